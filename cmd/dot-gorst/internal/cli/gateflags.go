package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

// gateSettings say what a network must withstand, beside the gates in planner.Options.
type gateSettings struct {
	maxLoad        *amount.Amount
	budgetCurrency string // of --max-price; empty if it names none
	survive        audit.Survive
	growth         float64 // 0.3 adds 30% to all traffic

	routing             audit.Routing // empty unless given
	fail                []string
	baselineFile        string
	baselineTrafficFile string
	maxGap              *float64
	requireTree         bool
	failures            []int // nil unless given
}

func (s *settings) gateFlags() []flagSpec {
	return []flagSpec{
		{name: "max-utilization", argument: "PERCENT", choices: []string{"80%", "100%", "unlimited"}, set: s.setMaxUtilization,
			help: "the fullest that a link may be: 80%, or unlimited (default 100%, which a plan may miss with a warning)"},
		{name: "max-load", argument: "AMOUNT", set: s.setMaxLoad,
			help: "the most that a link may carry, both ways together: 10G"},
		{name: "max-hops", argument: "N", set: wholeNumber(&s.planning.MaxHops),
			help: "the farthest apart that a pair with traffic may be"},
		{name: "max-price", argument: "PRICE", set: s.setMaxPrice, help: "the most that the new cables may cost"},
		{name: "survive", argument: "WHAT,...", choices: []string{"links", "hosts", "srlg"}, set: s.setSurvive,
			help: "what may fail, one at a time: links, hosts, srlg; a plan takes links, and adds standby cables"},
		{name: "growth", argument: "PERCENT", set: s.setGrowth,
			help: "scale all traffic: 30% adds that much, and 100% doubles it"},
	}
}

func (s *settings) auditFlags() []flagSpec {
	return []flagSpec{
		{name: "baseline", argument: "FILE", set: text(&s.baselineFile),
			help: "audit against this earlier file: only new or worse findings fail"},
		{name: "baseline-traffic", argument: "FILE", set: text(&s.baselineTrafficFile),
			help: "the baseline's own traffic, so that a change of traffic is judged too (default: the same traffic)"},
		{name: "routing", argument: "ROUTING", choices: []string{"ecmp", "stp"}, set: oneOf(&s.routing, audit.ECMP, audit.STP),
			help: "ecmp: shortest paths by metric; or stp: the tree that 802.1D forms (default: the graph's routing, else ecmp)"},
		{name: "fail", argument: "WHAT", repeats: true, set: list(&s.fail),
			help: "judge with this host, A--B link or srlg down"},
		{name: "max-gap", argument: "PERCENT", set: s.setMaxGap,
			help: "fail if the cost is more than this over the best tree's: 5%"},
		{name: "require-tree", set: toggle(&s.requireTree), help: "fail unless the links form a tree"},
		{name: "failures", argument: "K,...", set: s.setFailures,
			help: "report the traffic lost on average with so many random failures (in JSON, by default 1,2)"},
	}
}

func (s *settings) setMaxGap(value string) error {
	percent, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(value, "%")), 64)
	s.maxGap = new(percent / 100)
	if err != nil || !(percent >= 0) {
		return errors.New("write a percentage from 0, such as 5%")
	}
	return nil
}

func (s *settings) setMaxLoad(value string) error {
	load, err := amount.Parse(value)
	s.maxLoad = &load
	if err != nil {
		return fmt.Errorf("that %w", err)
	}
	return nil
}

func (s *settings) setMaxPrice(value string) error {
	price, currency, err := amount.ParsePrice(value)
	s.planning.MaxPrice, s.budgetCurrency = &price, currency
	if err != nil {
		return fmt.Errorf("that %w", err)
	}
	return nil
}

func (s *settings) setFailures(value string) error {
	s.failures = nil
	for field := range strings.SplitSeq(value, ",") {
		k, err := strconv.Atoi(strings.TrimSpace(field))
		if err != nil || k < 1 {
			return errors.New("write numbers of failures from 1, such as 1,2,3")
		}
		s.failures = append(s.failures, k)
	}
	return nil
}

func (s *settings) setMaxUtilization(value string) error {
	if value == "unlimited" {
		s.planning.MaxUtilization = new(math.Inf(1))
		return nil
	}
	number, hasSign := strings.CutSuffix(strings.TrimSpace(value), "%")
	percent, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	switch {
	case err != nil || !(percent > 0) || math.IsInf(percent, 0):
		return errors.New("write a percentage above 0, such as 80%, or unlimited")
	case !hasSign && percent <= 1:
		return fmt.Errorf("that could be a ratio or a percentage; write %g%% or %g%%", 100*percent, percent)
	}
	s.planning.MaxUtilization = new(percent / 100)
	return nil
}

func (s *settings) setSurvive(value string) error {
	kinds := map[string]*bool{"links": &s.survive.Links, "hosts": &s.survive.Hosts, "srlg": &s.survive.Groups}
	for field := range strings.SplitSeq(value, ",") {
		kind := kinds[strings.TrimSpace(field)]
		if kind == nil {
			return errors.New("write any of links, hosts and srlg, parted by commas")
		}
		*kind = true
	}
	return nil
}

func (s *settings) hasUtilizationGate() bool {
	return s.planning.MaxUtilization != nil && !math.IsInf(*s.planning.MaxUtilization, 1)
}

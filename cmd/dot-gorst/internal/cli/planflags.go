package cli

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/report"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// planSettings steer the search for the best tree.
type planSettings struct {
	cost           string   // empty unless given
	failureRatio   *float64 // nil unless given
	planning       planner.Options
	requireOptimal bool
	tradeoff       bool
	script         report.ScriptOptions // its System is empty unless commands are asked for
}

func (s *settings) searchFlags() []flagSpec {
	return []flagSpec{
		{name: "cost", argument: "COST",
			choices: []string{"hops", "length", "delay", "price", "power:2", "over:3", "failure:1", "failure:2"},
			set:     s.setCost,
			help:    "what to minimise: hops (default), length, delay, price, power:P, over:H, table:G1,G2,... or failure:K"},
		{name: "failure-ratio", argument: "R", set: s.setFailureRatio,
			help: "odds of a host failing against those of a link: 1 by default, 0 for links only, inf for hosts only"},
		{name: "method", argument: "METHOD", choices: []string{"auto", "tstar", "exact"},
			set:  oneOf(&s.planning.Method, planner.Auto, planner.TStar, planner.Exact),
			help: "auto (default), tstar (the paper's tree) or exact"},
		{name: "links", argument: "WHERE", choices: []string{"any", "site", "listed"},
			set: oneOf(&s.reading.Links, network.AnyLinks, network.SiteLinks, network.ListedLinks),
			help: "where a new link may go: any, listed (on candidates) or site (within a site too); default any, " +
				"or site if there are candidates"},
		{name: "max-new-links", argument: "N", set: wholeNumber(&s.planning.MaxNewLinks),
			help: "use at most N links that do not exist today"},
		{name: "effort", argument: "X", set: s.setEffort, help: "search X times as much as by default"},
		{name: "time-limit", argument: "DURATION", set: duration(&s.planning.TimeLimit),
			help: "stop searching after this long: 30s, 2m"},
		{name: "seed", argument: "N", set: s.setSeed, help: "seed of the search (default 0)"},
		{name: "require-optimal", set: toggle(&s.requireOptimal), help: "exit 1 unless the best tree is proven optimal"},
	}
}

func (s *settings) planFlags() []flagSpec {
	return []flagSpec{
		{name: "tradeoff", set: toggle(&s.tradeoff),
			help: "add a table of the cost that each number of new links can give, " +
				"or with --max-price or --cost price each budget"},
		{name: "diff", set: toggle(&s.writing.Diff), help: "draw the removed links too"},
		{name: "stp-commands", argument: "SYSTEM", choices: []string{"linux", "ios"},
			set:  oneOf(&s.script.System, report.Linux, report.IOS),
			help: "write -T stp as commands for linux or ios"},
		{name: "vlans", argument: "LIST", set: s.setVLANs,
			help: "the VLANs that the commands for ios are for: 10,20-29 (default all)"},
		{name: "undo", set: toggle(&s.script.Undo), help: "write the commands that go back to the file's settings"},
	}
}

func (s *settings) setCost(value string) error {
	s.cost = value
	if _, err := planner.ParseCost(value, 1); err != nil {
		_, remedy, _ := strings.Cut(err.Error(), strconv.Quote(value)+": ")
		return errors.New(cmp.Or(remedy, err.Error()))
	}
	return nil
}

func (s *settings) setFailureRatio(value string) error {
	ratio, err := strconv.ParseFloat(value, 64)
	s.failureRatio = &ratio
	if err != nil || !(ratio >= 0) {
		return errors.New("write a number from 0, or inf")
	}
	return nil
}

func (s *settings) setEffort(value string) error {
	effort, err := strconv.ParseFloat(value, 64)
	if err != nil || !(effort >= 0) || math.IsInf(effort, 0) {
		return errors.New("write a number from 0, such as 0.1 or 10")
	}
	s.planning.Effort = max(effort, math.SmallestNonzeroFloat64) // 0 would mean the default
	return nil
}

func (s *settings) setSeed(value string) (err error) {
	s.planning.Seed, err = strconv.ParseUint(value, 10, 64)
	if err != nil {
		return errors.New("write a whole number from 0")
	}
	return nil
}

func (s *settings) setVLANs(value string) error {
	const lastVLAN = 4094
	s.script.VLANs = strings.ReplaceAll(value, " ", "")
	for span := range strings.SplitSeq(s.script.VLANs, ",") {
		previous := uint64(0)
		for _, number := range strings.SplitN(span, "-", 2) {
			vlan, err := strconv.ParseUint(number, 10, 16)
			if err != nil || vlan <= previous || vlan > lastVLAN {
				return errors.New("write numbers and ranges from 1 to 4094, such as 10,20-29")
			}
			previous = vlan
		}
	}
	return nil
}

package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

func (s *settings) networkFlags() []flagSpec {
	return []flagSpec{
		{name: "max-degree", argument: "N", choices: []string{"current", "unlimited"}, set: s.setMaxDegree,
			help: "port limit of hosts that state none: a number, current (the cables each has today) or unlimited"},
		{name: "ignore", argument: "GLOB", repeats: true, set: list(&s.reading.Ignore),
			help: "leave matching hosts out of the problem"},
		{name: "capacity-attr", argument: "NAME", set: text(&s.reading.CapacityAttr),
			help: "read port limits from this attribute"},
		{name: "bandwidth-attr", argument: "NAME", set: text(&s.reading.BandwidthAttr), help: "read rates from this attribute"},
		{name: "path-costs", argument: "METHOD", choices: []string{"long", "short"}, set: s.setPathCosts,
			help: "the default costs of spanning tree: long (20000 at 1G, the default) or short (4 at 1G)"},
		{name: "bandwidth-unit", argument: "UNIT", choices: []string{"bps", "kbps", "Mbps", "Gbps"},
			set:  unit(&s.reading.BandwidthUnit, amount.ParseRateUnit),
			help: "the unit of rates given as bare numbers"},
		{name: "link-price", argument: "PRICE", set: s.setLinkPrice,
			help: "the price of a new cable that states none (for fix, 1 by default)"},
		{name: "roles", argument: "MODE", choices: []string{"keep", "ignore"}, set: oneOf(&s.reading.Roles, "keep", "ignore"),
			help: "keep (default): servers forward nothing, management is left out, " +
				"and new links join roles as cables do today; or ignore"},
		{name: "graph-attr", short: "G", argument: "NAME=VALUE", repeats: true, set: attribute(&s.reading.GraphAttrs),
			help: "set a graph attribute, as in dot"},
		{name: "node-attr", short: "N", argument: "NAME=VALUE", repeats: true, set: attribute(&s.reading.NodeAttrs),
			help: "set a default for nodes: -Ncapacity=3"},
		{name: "edge-attr", short: "E", argument: "NAME=VALUE", repeats: true, set: attribute(&s.reading.EdgeAttrs),
			help: "set a default for edges: -Elink=false"},
	}
}

func (s *settings) setMaxDegree(value string) (err error) {
	switch degree := &s.reading.MaxDegree; value {
	case "current":
		*degree = dotio.DegreeCurrent
	case "unlimited":
		*degree = dotio.DegreeUnlimited
	default:
		*degree, err = strconv.Atoi(value)
		if err != nil || *degree < 1 {
			return errors.New("write a whole number from 1, current or unlimited")
		}
		*degree = min(*degree, math.MaxInt32)
	}
	return nil
}

// required lists what a flag asks for, and so must be understood.
func (s *settings) required() (topics []string) {
	for topic, asked := range map[string]bool{
		"bandwidth": s.hasUtilizationGate() || s.reading.BandwidthUnit+s.reading.BandwidthAttr != "",
		"metric":    s.routing == audit.ECMP,
		"stp":       s.routing == audit.STP || s.format == formatSTP || s.script.System != "",
		"length":    s.cost == "length",
		"delay":     s.cost == "delay",
		"candidate": s.reading.Links != "" && s.reading.Links != network.AnyLinks,
		"price":     s.cost == "price" || s.planning.MaxPrice != nil || s.reading.LinkPrice != "" || s.subcommand.is(fixCommand),
	} {
		if asked {
			topics = append(topics, topic)
		}
	}
	return topics
}

// setPathCosts acts as the graph's attribute, so that a plan keeps it.
func (s *settings) setPathCosts(value string) error {
	if err := oneOf(new(network.PathCosts), network.LongCosts, network.ShortCosts)(value); err != nil {
		return err
	}
	return attribute(&s.reading.GraphAttrs)("path_costs=" + value)
}

func (s *settings) setLinkPrice(value string) error {
	s.reading.LinkPrice = value
	if _, _, err := amount.ParsePrice(value); err != nil {
		return fmt.Errorf("that %w", err)
	}
	return nil
}

package fit_test

import (
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

// Package planner compares whole layouts with brute force.

func TestTheCablesOfOneLink(t *testing.T) {
	const g = 1e9
	for name, c := range map[string]struct {
		today, candidates []float64
		ports, load       float64 // the speed that both hosts state, or 0
		budget            int
		rate              float64
		cables, newLinks  int
	}{
		"one of a bond will do": {today: []float64{g, g}, load: g, budget: 9,
			rate: g, cables: 1},
		"the bond is needed": {today: []float64{g, g}, load: 2 * g, budget: 9,
			rate: 2 * g, cables: 2},
		"unequal cables are no bond": {today: []float64{g, 10 * g}, load: 11 * g, budget: 9,
			rate: 10 * g, cables: 1},
		"a candidate joins the bond": {today: []float64{g}, candidates: []float64{g}, load: 2 * g, budget: 9,
			rate: 2 * g, cables: 2, newLinks: 1},
		"a candidate replaces": {today: []float64{g}, candidates: []float64{10 * g}, load: 6 * g, budget: 9,
			rate: 10 * g, cables: 1, newLinks: 1},
		"but not without a budget": {today: []float64{g}, candidates: []float64{10 * g}, load: 6 * g,
			rate: g, cables: 1},
		"stated ports allow more": {today: []float64{g}, ports: 10 * g, load: 6 * g, budget: 9,
			rate: 10 * g, cables: 1, newLinks: 1},
		"stated ports cap a candidate": {candidates: []float64{10 * g}, ports: g, load: 6 * g, budget: 9,
			rate: g, cables: 1, newLinks: 1},
	} {
		link, facts := network.Link{A: 0, B: 1}, &network.HostFacts{}
		if c.ports > 0 {
			facts.Speeds = []network.PortGroup{{Count: 4, Speed: c.ports}}
		}
		net := &network.Network{Hosts: []network.Host{{Name: "a", Limit: 4}, {Name: "b", Limit: 4}}}
		net.HostFacts = []*network.HostFacts{facts, facts}
		net.Traffic = network.Traffic{Pairs: []network.Demand{{A: 0, B: 1, Amount: c.load}}, Forward: []float64{c.load}}
		for _, rate := range c.today {
			net.Cables, net.CableFacts = append(net.Cables, link), append(net.CableFacts, &network.CableFacts{Rate: rate})
		}
		for _, rate := range c.candidates {
			net.Candidates = append(net.Candidates, network.Cable{Link: link, CableFacts: network.CableFacts{Rate: rate}})
		}
		r, tree := testnet.Rank(t, net), routing.Tree{-1, 0}
		l := fit.New(r, fit.TermsOf(nil, "", &c.budget)).LayLoads(tree, tree.Flows(&r.Traffic))
		if l.Bonds[1].Rate != c.rate || len(l.Cables) != c.cables || l.NewLinks() != c.newLinks {
			t.Errorf("%s: %d cables, %d of them new, carry %v", name, len(l.Cables), l.NewLinks(), l.Bonds[1].Rate)
		}
	}
}

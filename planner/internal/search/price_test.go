package search

import (
	"math/rand/v2"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// byPrice states a network by price, with no link over its rate.
func byPrice(t *testing.T, net *network.Network) *problem.Problem {
	r, err := net.Rank()
	if err != nil {
		t.Fatal(err)
	}
	p, err := problem.Of(r, routing.HopCosts(len(r.Hosts)), fit.TermsOf(nil, "", nil).WithPrices(nil, nil), nil)
	if err != nil {
		t.Fatal(err)
	}
	gates := problem.NoGates()
	gates.Utilization = 1
	return p.InPrice().Under(gates)
}

func TestARunsPriceEqualsARecount(t *testing.T) {
	for seed, random := range testnet.Seeds(20) {
		p := byPrice(t, testnet.Survey(random, 10+random.IntN(20)))
		start := repair(t.Context(), p, NearestFirst(p), 1)
		if start == nil {
			continue
		}
		const hot = 3000 // about the price of a link
		r := newSpace(p).newRun(start, schedule{hot: hot}, uint64(seed))
		for range 2000 {
			r.step(hot)
		}
		run, meter, want := p.Cost(start)+r.cost, r.gates.meter.reading.price, p.Cost(r.walk.tree())
		if run != want || meter != want {
			t.Fatalf("seed %d: the run has %v and the meter %v, but the price is %v", seed, run, meter, want)
		}
	}
}

func TestWindowsLowerThePriceOfALargeSurvey(t *testing.T) {
	p := byPrice(t, testnet.Survey(rand.New(rand.NewPCG(1, 1)), 300))
	start := ranked(p, repair(t.Context(), p, NearestFirst(p), 1))[0]
	found := ranked(p, newSearcher(t.Context(), Options{}).improveByWindows(p, start, 3e8))[0]
	if !p.Allows(found.tree) || found.excess > 0 || found.cost > 0.9*start.cost {
		t.Errorf("from %v to %v, with an excess of %v", start.cost, found.cost, found.excess)
	}
}

func TestBranchesAgainstBruteForce(t *testing.T) {
	const n, rate = 6, 10
	for seed, random := range testnet.Seeds(30) {
		net := &network.Network{NewLinks: network.ListedLinks, Hosts: make([]network.Host, n)}
		for a := range n {
			net.Hosts[a].Name = string(rune('a' + a))
			for b := range a {
				facts := network.CableFacts{Rate: rate, Price: new(float64(1 + random.IntN(30)))}
				net.Candidates = append(net.Candidates, network.Cable{Link: network.Link{A: b, B: a}, CableFacts: facts})
			}
			if amount := float64(1 + random.IntN(rate-1)); a > 0 {
				net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: 0, B: a, Amount: amount})
				net.Traffic.Forward = append(net.Traffic.Forward, amount)
			}
		}
		p := byPrice(t, net)
		if !SuitsBranches(p) {
			t.Fatalf("seed %d: the problem is not taken on", seed)
		}
		var all []routing.Tree
		for links := range testnet.Trees(n) {
			all = append(all, routing.TreeOf(n, links))
		}
		got, want := ranked(p, Branches(t.Context(), p, Options{Work: 1e6})...)[0], ranked(p, all...)[0]
		if got.excess > 0 || got.cost != want.cost {
			t.Errorf("seed %d: %+v, but the cheapest is %+v", seed, got, want)
		}
	}
}

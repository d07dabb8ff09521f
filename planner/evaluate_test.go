package planner_test

import (
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

func TestEvaluateAgainstTheNaiveRouter(t *testing.T) {
	for seed, random := range testnet.Seeds(200) {
		n := 2 + random.IntN(12)
		net, g := testnet.Random(random, n), randomCost(random, n)
		net.Cables = testnet.Links(random, n, 0.3)
		ranked, err := net.Rank()
		if err != nil {
			t.Fatal(err)
		}
		links := testnet.Tree(random, n) // it often breaks the limits
		tree, err := planner.Evaluate(ranked, append(links, links[0]), planner.CostFunc("g", g))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		traffic := testnet.Matrix(&ranked.Network)
		hops := testnet.Cost(traffic, links, func(d int) float64 { return float64(d) })
		if !testnet.Close(tree.Cost, testnet.Cost(traffic, links, g)) || !testnet.Close(tree.MeanHops*ranked.Total, hops) {
			t.Fatalf("seed %d: the cost is %v, at %v hops on average", seed, tree.Cost, tree.MeanHops)
		}
		if len(tree.Links) != n-1 {
			t.Fatalf("seed %d: %d links for %d hosts", seed, len(tree.Links), n)
		}
		unlimited := &network.Network{Hosts: hostsWith(make([]int, n)...), Cables: links, Traffic: ranked.Traffic}
		loads := testnet.Route(unlimited, false, nil, nil).Load
		for _, l := range tree.Links {
			down, up := loads[l.Parent][l.Child], loads[l.Child][l.Parent]
			existing := slices.Contains(ranked.Cables, network.Link{A: l.Parent, B: l.Child}.Sorted())
			if !testnet.Close(l.Down, down) || !testnet.Close(l.Up, up) || !testnet.Close(l.Load, down+up) ||
				l.Existing != existing {
				t.Fatalf("seed %d: %+v, but it carries %v down and %v up, and existing is %v", seed, l, down, up, existing)
			}
		}
	}
}

func TestEvaluateRefusesWhatIsNoSpanningTree(t *testing.T) {
	ranked, err := (&network.Network{Hosts: hostsWith(2, 2, 2, 2), Traffic: network.Uniform(4)}).Rank()
	if err != nil {
		t.Fatal(err)
	}
	for name, links := range map[string][]network.Link{
		"too few links":   {{A: 0, B: 1}, {A: 1, B: 2}},
		"a loop":          {{A: 0, B: 1}, {A: 1, B: 2}, {A: 2, B: 0}},
		"an unknown host": {{A: 0, B: 1}, {A: 1, B: 2}, {A: 2, B: 4}},
	} {
		if _, err := planner.Evaluate(ranked, links, planner.Cost{}); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

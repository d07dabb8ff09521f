package problem_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// estate returns a random problem with its gates, and the same as brute force takes it. The
// problem is nil if the network admits no tree at all.
func estate(t *testing.T, random *rand.Rand) (*problem.Problem, *network.Network, testnet.Terms) {
	t.Helper()
	net, terms := testnet.Estate(random, 3+random.IntN(3))
	r, err := net.Rank()
	if err != nil {
		t.Fatal(err)
	}
	g, figure := routing.HopCosts(len(r.Hosts)), network.Figure("")
	switch terms.Cost {
	case "length":
		figure = network.Length
	case "power:2":
		for hops := range g {
			g[hops] *= g[hops]
		}
	}
	p, err := problem.Of(r, g, fit.TermsOf(terms.Utilization, figure, terms.Budget), terms.Budget)
	if err != nil || constraints.Check(r) != nil {
		return nil, nil, terms
	}
	return p, &r.Network, terms
}

func TestRulesAndCostsAgainstBruteForce(t *testing.T) {
	lawful := 0
	for seed, random := range testnet.Seeds(200) {
		p, net, terms := estate(t, random)
		if p == nil {
			continue
		}
		for links := range testnet.Trees(p.N) {
			tree, want := routing.TreeOf(p.N, links), testnet.JudgeFit(net, terms, links)
			if p.Allows(tree) != want.Lawful {
				t.Fatalf("seed %d: %v is lawful: %v", seed, links, want.Lawful)
			}
			if !want.Lawful {
				continue
			}
			lawful++
			// The problem takes each link's shortest cable, and brute force the shortest that fits.
			isShorter := terms.Cost == "length" && want.Fits && p.Cost(tree) < want.Cost
			if !testnet.Close(p.Cost(tree), want.Cost) && !isShorter {
				t.Fatalf("seed %d: %v costs %v, not %v", seed, links, want.Cost, p.Cost(tree))
			}
			if tree.Count(p.Usable()) != p.N-1 || !p.CanConnect() {
				t.Fatalf("seed %d: %v is lawful, but the usable links are %v", seed, links, p.Usable())
			}
		}
	}
	if lawful < 500 {
		t.Errorf("only %d trees were lawful", lawful)
	}
}

func TestMissesOfLoadAndHopsAgainstARecount(t *testing.T) {
	for seed, random := range testnet.Seeds(200) {
		n := 3 + random.IntN(8)
		r, err := testnet.Random(random, n).Rank()
		if err != nil {
			t.Fatal(err)
		}
		ungated, err := problem.Of(r, routing.HopCosts(n), fit.TermsOf(nil, "", nil), nil)
		if err != nil {
			t.Fatal(err)
		}
		gates := problem.NoGates()
		gates.Load, gates.Hops = r.Total*random.Float64(), 1+random.IntN(n)
		links := testnet.Tree(random, n)
		built := &network.Network{Hosts: make([]network.Host, n), Cables: links, Traffic: r.Traffic}
		naive := testnet.Route(built, false, nil, nil)
		want := 0
		for _, l := range links {
			if naive.Load[l.A][l.B]+naive.Load[l.B][l.A] > gates.Load {
				want++
			}
		}
		if routing.Sum(naive.ByHops[min(gates.Hops+1, len(naive.ByHops)):]) > 0 {
			want++
		}
		p, tree := ungated.Under(gates), routing.TreeOf(n, links)
		if misses, _ := p.Misses(tree); len(misses) != want || (p.Excess(tree) > 0) != (want > 0) {
			t.Fatalf("seed %d: %v with the excess %v, but there are %d misses", seed, misses, p.Excess(tree), want)
		}
	}
}

func TestTStarMeetsTheLimitsAndHasTheMostNearPairs(t *testing.T) {
	for seed, random := range testnet.Seeds(60) {
		n := 2 + random.IntN(5)
		r, err := testnet.Random(random, n).Rank()
		if err != nil {
			t.Fatal(err)
		}
		p := problem.New(r, constraints.LinkLimits(r), routing.HopCosts(n))
		if tstar, _ := problem.TStar(p.Limit); !testnet.Lawful(&r.Network, tstar.Links(), n) {
			t.Fatalf("seed %d: T* is %v under the limits %v", seed, tstar, p.Limit)
		}
		ones, most := slices.Repeat([][]float64{slices.Repeat([]float64{1}, n)}, n), p.MostPairsByHops()
		for links := range testnet.Trees(n) {
			if !testnet.Lawful(&r.Network, links, n) {
				continue
			}
			for within := 1; within < len(most); within++ {
				pairs := testnet.Cost(ones, links, func(hops int) float64 { return float64(min(max(within+1-hops, 0), 1)) })
				if pairs > routing.Sum(most[1:within+1]) {
					t.Fatalf("seed %d: %v has %v pairs within %d hops, beyond %v", seed, links, pairs, within, most)
				}
			}
		}
	}
}

func TestABlockOfOneLinkIsABridge(t *testing.T) {
	for seed, random := range testnet.Seeds(200) {
		n := 2 + random.IntN(9)
		links := append(testnet.Tree(random, n), testnet.Links(random, n, 0.15)...)
		for i := range links {
			links[i] = links[i].Sorted()
		}
		slices.SortFunc(links, network.Link.Compare)
		links = slices.Compact(links)
		blocks := problem.BlocksOf(n, links)
		if !slices.Equal(slices.SortedFunc(slices.Values(slices.Concat(blocks...)), network.Link.Compare), links) {
			t.Fatalf("seed %d: %v do not divide %v", seed, blocks, links)
		}
		for _, block := range blocks {
			for _, l := range block {
				others := slices.DeleteFunc(slices.Clone(links), func(other network.Link) bool { return other == l })
				_, parts := network.Parts(n, others)
				if (parts > 1) != (len(block) == 1) {
					t.Fatalf("seed %d: without %v of the block %v, there are %d parts", seed, l, block, parts)
				}
			}
		}
	}
}

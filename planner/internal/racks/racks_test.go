package racks

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/exact"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// randomRacks returns n hosts of which the first few branch, and have ports enough.
func randomRacks(random *rand.Rand, n, hubs int) *problem.Problem {
	p := &problem.Problem{
		N: n, Limit: slices.Repeat([]int{1}, n), Totals: make([]float64, n), G: routing.HopCosts(n), Affine: true,
		Rules: problem.Rules{Budget: problem.NoBudget},
	}
	for port := range n + hubs - 2 + random.IntN(3) - hubs {
		hub := port % hubs
		if port >= 2*hubs && random.IntN(3) == 0 {
			hub = random.IntN(hubs)
		}
		p.Limit[hub] = min(p.Limit[hub]+1, n-1)
	}
	hubsTalk := random.IntN(3) == 0
	for _, l := range testnet.Links(random, n, []float64{0.3, 0.6, 1}[random.IntN(3)]) {
		if amount := float64(10 + random.IntN(30)); l.A >= hubs || hubsTalk {
			p.Pairs, p.Total = append(p.Pairs, network.Demand{A: l.A, B: l.B, Amount: amount}), p.Total+amount
			p.Totals[l.A] += amount
			p.Totals[l.B] += amount
		}
	}
	slices.SortFunc(p.Pairs, func(a, b network.Demand) int {
		return network.Link{A: a.A, B: a.B}.Compare(network.Link{A: b.A, B: b.B})
	})
	return p
}

func sorted(links []network.Link) problem.LinkSet {
	for i, l := range links {
		links[i] = l.Sorted()
	}
	slices.SortFunc(links, network.Link.Compare)
	return slices.Compact(links)
}

func TestSolveUnderAnyCostAndRuleAgainstBruteForce(t *testing.T) {
	solved := 0
	for seed, random := range testnet.Seeds(150) {
		n := 5 + random.IntN(3)
		p := randomRacks(random, n, 2+random.IntN(2))
		p.Today, p.Forbid = sorted(testnet.Tree(random, n)), sorted(testnet.Links(random, n, 0.1*float64(seed%2)))
		switch seed % 5 {
		case 0:
			p.Budget = 2 + random.IntN(3)
		case 1:
			p.Keep, p.Forbid = problem.LinkSet{{A: 0, B: 1 + random.IntN(n-1)}}, nil
		case 2:
			p.Weight = func(a, b int) float64 { return float64(1 + (a+b)*(a*b+3)%7) }
		case 3:
			p.G, p.Affine = []float64{0, 0, 0, 1, 5, 6, 6}, false
		}
		best := math.Inf(1)
		for links := range testnet.Trees(n) {
			if tree := routing.TreeOf(n, links); p.Allows(tree) {
				best = min(best, p.Cost(tree))
			}
		}
		tree, finished := Solve(t.Context(), p, math.Inf(1), 1e12, nil)
		found := tree != nil
		if !finished || found == math.IsInf(best, 1) || found && !(p.Allows(tree) && testnet.Close(p.Cost(tree), best)) {
			t.Fatalf("seed %d: %v, but the optimum is %v", seed, tree, best)
		}
		if tree != nil {
			solved++
		}
	}
	if solved < 100 {
		t.Errorf("only %d had a tree", solved)
	}
}

func TestSolveAnnealAndBoundAgainstTheSubsetProgramme(t *testing.T) {
	raised, found := 0, 0
	for seed, random := range testnet.Seeds(60) {
		p := randomRacks(random, 12+random.IntN(3), 2+random.IntN(4))
		start, _ := problem.TStar(p.Limit)
		optimum := exact.Subsets(t.Context(), p, start, func(float64) {})
		best := p.Cost(optimum)
		tree, _ := Solve(t.Context(), p, math.Inf(1), 1e12, nil)
		bound := Bound(t.Context(), p, 1e6)
		if !p.Allows(tree) || !testnet.Close(p.Cost(tree), best) || bound > best {
			t.Fatalf("seed %d: %v with the bound %v, but the optimum is %v", seed, p.Cost(tree), bound, best)
		}
		if bound > 2*p.Total {
			raised++
		}
		s := splitOf(p)
		skeleton, seats := s.parts(optimum)
		random.Shuffle(len(seats), func(i, j int) { seats[i], seats[j] = seats[j], seats[i] })
		annealed := Anneal(t.Context(), p, s.tree(skeleton, seats), Run{Hot: 0.9, Cold: 0.05, Work: 5e6})
		if !p.Allows(annealed) {
			t.Fatalf("seed %d: annealing broke a limit", seed)
		}
		if testnet.Close(p.Cost(annealed), best) {
			found++
		}
	}
	if raised < 20 || found < 50 {
		t.Errorf("only %d bounds are above two hops, and annealing found %d optima", raised, found)
	}
}

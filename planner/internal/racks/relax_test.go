package racks

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

func TestSidesAgainstEverySet(t *testing.T) {
	for seed, random := range testnet.Seeds(60) {
		n := 1 + seed%15
		traffic, duals := problem.NewMatrix(n, n), make([]float64, n)
		for _, l := range testnet.Links(random, n, 0.6) {
			amount := float64(random.IntN(50))
			traffic[l.A][l.B], traffic[l.B][l.A], duals[l.A] = amount, amount, float64(random.IntN(200)-100)
		}
		size, weight := random.IntN(n+1), float64(random.IntN(3))
		var all []side
		for set := range leafSet(1 << n) {
			if set.size() != size {
				continue
			}
			cost := set.sum(duals)
			for i := range n {
				cost += weight * float64(set>>i&1) * (^set).sum(traffic[i])
			}
			all = append(all, side{set, cost})
		}
		slices.SortFunc(all, side.compare)
		search := sideSearch{sides: newSides(traffic), limit: all[len(all)/10].cost + 0.5}
		want := slices.DeleteFunc(slices.Clone(all), func(s side) bool { return s.cost > search.limit })
		var got []side
		search.each(size, terms{weight, duals, math.Inf(1)}, func(s side) {
			got = append(got, side{s.leaves, math.Round(s.cost)})
		})
		slices.SortFunc(got, side.compare)
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		if best := search.cheapest(3, size, terms{weight, duals, math.Inf(1)})[0]; math.Round(best.cost) != all[0].cost {
			t.Fatalf("seed %d: the cheapest is %v, want %v", seed, best, all[0])
		}
	}
}

// solveEachSkeleton returns the least cost of each under a ceiling, by the relaxation alone or without it.
func solveEachSkeleton(t *testing.T, p *problem.Problem, ceiling float64, relaxed bool) (costs []float64) {
	s := splitOf(p)
	seatCosts, order := s.seatCosts(), s.leafOrder()
	kinds, traffic, shared := s.kinds(seatCosts), s.trafficIn(order), &sharedWork{ctx: t.Context()}
	shared.left.Store(math.MaxInt64)
	for _, skeleton := range s.skeletons(kinds) {
		b := newBrancher(s.seatingOf(skeleton, seatCosts), order, traffic, twins(skeleton, kinds), shared)
		if b.spare < 0 {
			continue
		}
		if p.Gates != nil {
			b.judge = withinLoad(p)
		}
		b.solveSuffixes()
		b.whole, b.best, b.ceiling = true, nil, ceiling
		if relaxed {
			b.solveByOccupancy(newRelaxation(b.seating, order, newSides(traffic), ceiling))
		} else {
			b.branch(0, b.fixed, progress{spare: b.spare})
		}
		costs = append(costs, ceiling)
		if b.best != nil {
			costs[len(costs)-1] = p.Cost(s.tree(skeleton, b.best))
		}
	}
	return costs
}

func withinLoad(p *problem.Problem) Judge {
	return func(t routing.Tree) (cost float64, work int64) {
		if slices.Max(p.Loads(t)) > p.Gates.Load {
			return math.Inf(1), 0
		}
		return p.Cost(t), 0
	}
}

func withRandomRules(random *rand.Rand, p *problem.Problem, kind int) *problem.Problem {
	today, _ := problem.TStar(p.Limit)
	random.Shuffle(p.N-Hubs(p), func(i, j int) { today[p.N-1-i], today[p.N-1-j] = today[p.N-1-j], today[p.N-1-i] })
	p.Today = sorted(today.Links())
	switch kind {
	case 0:
		p.Budget = 1 + random.IntN(8)
	case 1:
		p.Keep, p.Forbid = problem.LinkSet{{A: 0, B: p.N - 1}}, sorted(testnet.Links(random, p.N-1, 0.15))
	case 2:
		p.Weight = func(a, b int) float64 { return math.Pow(10, float64((a+b)*(a*b+3)%7-3)) }
	case 3:
		p.G = routing.HopCosts(p.N)
		for hops := range p.G[1:] {
			p.G[hops+1] = 0.3*p.G[hops+1] + 5
		}
	case 4:
		p.Limit[0], p.Limit[1] = min(p.Limit[0]+4, p.N-1), min(p.Limit[1]+4, p.N-1)
	case 5: // a gate that the cheapest tree just misses
		cheapest, _ := Solve(context.Background(), p, math.Inf(1), math.MaxInt64, nil)
		p.Gates = new(problem.NoGates())
		p.Gates.Load = slices.Max(p.Loads(cheapest)) - 1
	}
	return p
}

// Plain branching is checked against brute force, and reaches further than that does.
func TestTheRelaxationLosesNoSeating(t *testing.T) {
	under := 0
	for seed, random := range testnet.Seeds(180) {
		kind, n := seed%6, 10+random.IntN(7)
		if kind == 5 {
			n = 10 // plain branching may have to judge every tree
		}
		p := withRandomRules(random, randomRacks(random, n, 2+random.IntN(3)), kind)
		want := solveEachSkeleton(t, p, math.MaxFloat64, false)
		if len(want) == 0 || slices.Min(want) == math.MaxFloat64 {
			continue
		}
		for _, slack := range []float64{1e-9, 0.05} {
			ceiling := slices.Min(want) * (1 + slack)
			for i, got := range solveEachSkeleton(t, p, ceiling, true) {
				if !testnet.Close(got, min(want[i], ceiling)) {
					t.Fatalf("seed %d: skeleton %d costs %v under %v, want %v", seed, i, got, ceiling, want[i])
				}
				if got < ceiling {
					under++
				}
			}
		}
	}
	if under < 300 {
		t.Errorf("only %d skeletons had a seating under the ceiling", under)
	}
}

// Plain branching needs over ten times this work.
func TestRandomTrafficOnFiveSwitchesIsProvenWithLittleWork(t *testing.T) {
	for seed, random := range testnet.Seeds(3) {
		p := randomRacks(random, 25, 5)
		start, _ := problem.TStar(p.Limit)
		if tree, finished := Solve(t.Context(), p, p.Cost(start), 1e9, nil); !finished || !p.Allows(tree) {
			t.Errorf("seed %d: got %v, and finished is %v", seed, tree, finished)
		}
	}
}

func TestALoweredCeilingKeepsTheNextCost(t *testing.T) {
	s := &split{costStep: 250}
	for ceiling, next := range map[float64]float64{1000: 750, 1000.0000000000001: 750, 1001: 1000, 999: 750, 250: 0} {
		if got := s.lowered(ceiling); !beats(next, got) || got > next+1 || s.lowered(got) != got {
			t.Errorf("%v is lowered to %v, want just over %v", ceiling, got, next)
		}
	}
}

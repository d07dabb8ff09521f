package planner_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

func hostsWith(limits ...int) (hosts []network.Host) {
	for v, limit := range limits {
		hosts = append(hosts, network.Host{Name: fmt.Sprintf("h%05d", v), Limit: limit})
	}
	return hosts
}

func linksOf(plan *planner.Result) (links []network.Link) {
	for _, l := range plan.Links {
		links = append(links, network.Link{A: l.Parent, B: l.Child})
	}
	return links
}

func mustPlan(t *testing.T, net *network.Network, o planner.Options) *planner.Result {
	t.Helper()
	plan, err := planner.Plan(t.Context(), net, o)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// randomCost returns hops, an affine function, or any nondecreasing one.
func randomCost(random *rand.Rand, n int) func(int) float64 {
	kind, table := random.IntN(4), []float64{float64(random.IntN(3))}
	for range n {
		table = append(table, table[len(table)-1]+float64(random.IntN(4)))
	}
	return func(d int) float64 { return [...]float64{float64(d), 0.3 + 0.7*float64(d), table[d], table[d]}[kind] }
}

func TestFigure1(t *testing.T) {
	net := &network.Network{Hosts: hostsWith(4, 3, 2, 2, 2, 2, 2, 2, 2),
		Traffic: network.Traffic{Volumes: []float64{9, 8, 7, 6, 5, 4, 3, 2, 1}}}
	plan := mustPlan(t, net, planner.Options{})
	if got, want := fmt.Sprint(linksOf(plan)), "[{0 1} {0 2} {0 3} {0 4} {1 5} {1 6} {2 7} {3 8}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if plan.Proof != planner.ByTheorem || !plan.IsTStar {
		t.Errorf("proof %q, T* %v", plan.Proof, plan.IsTStar)
	}
}

func TestTStarPullsABranchingHostForward(t *testing.T) {
	net := &network.Network{Hosts: hostsWith(1, 1, 1, 3), Traffic: network.Traffic{Volumes: []float64{4, 3, 2, 1}}}
	plan := mustPlan(t, net, planner.Options{Method: planner.TStar})
	if got := fmt.Sprint(linksOf(plan), plan.Pulled); got != "[{0 3} {3 1} {3 2}] [3]" {
		t.Error(got)
	}
}

func TestEveryMethodAgainstBruteForce(t *testing.T) {
	proofs := map[planner.Proof]int{}
	for seed, random := range testnet.Seeds(300) {
		n := 1 + random.IntN(7)
		net, g := testnet.Random(random, n), randomCost(random, n)
		optimum := testnet.Optimum(net, g, n)
		for _, method := range []planner.Method{planner.TStar, planner.Auto, planner.Exact} {
			plan := mustPlan(t, net, planner.Options{Cost: planner.CostFunc("g", g), Method: method, Effort: 0.01})
			ranked := &plan.Network.Network
			switch {
			case !testnet.Lawful(ranked, linksOf(plan), n),
				!testnet.Close(plan.Cost, testnet.Cost(testnet.Matrix(ranked), linksOf(plan), g)):
				t.Fatalf("seed %d, %s: a wrong tree or cost: %+v", seed, method, plan.Tree)
			case plan.LowerBound > optimum+1e-9:
				t.Fatalf("seed %d, %s: bound %v is over the optimum %v", seed, method, plan.LowerBound, optimum)
			case plan.Optimal() && !testnet.Close(plan.Cost, optimum), method != planner.TStar && !plan.Optimal():
				t.Fatalf("seed %d, %s: cost %v by %q, optimum %v", seed, method, plan.Cost, plan.Proof, optimum)
			case plan.Theorem.Holds && !testnet.Close(plan.TStarCost, optimum):
				t.Fatalf("seed %d: the theorem holds, but T* costs %v, not %v", seed, plan.TStarCost, optimum)
			}
			proofs[plan.Proof]++
		}
	}
	if len(proofs) != 5 {
		t.Errorf("not every kind of proof was tried: %v", proofs)
	}
}

func TestRulesAgainstBruteForce(t *testing.T) {
	for seed, random := range testnet.Seeds(500) {
		n := 2 + random.IntN(6)
		net, g, budget := testnet.Random(random, n), randomCost(random, n), random.IntN(n+1)
		net.Cables, net.Forbid = testnet.Links(random, n, 0.6), testnet.Links(random, n, 0.15)
		net.Keep = testnet.Links(random, n, 0.07)
		net.Keep = append(net.Keep, net.Keep[:min(len(net.Keep), random.IntN(2))]...)
		net.Hosts[0].NoTransit = random.IntN(4) == 0
		optimum := testnet.Optimum(net, g, budget)
		o := planner.Options{Cost: planner.CostFunc("g", g), MaxNewLinks: &budget, Effort: 0.001}
		plan, err := planner.Plan(t.Context(), net, o)
		_, conflict := errors.AsType[*constraints.Conflict](err)
		if conflict != math.IsInf(optimum, 1) || err != nil && !conflict {
			t.Fatalf("seed %d: error %v, optimum %v", seed, err, optimum)
		}
		if err == nil && !(plan.Optimal() && testnet.Close(plan.Cost, optimum) &&
			testnet.Lawful(&plan.Network.Network, linksOf(plan), budget)) {
			t.Fatalf("seed %d: %+v by %q, optimum %v", seed, plan.Tree, plan.Proof, optimum)
		}
	}
}

// sparse returns a network too large for the exact methods, with a ring today.
func sparse(random *rand.Rand, n int) *network.Network {
	net := &network.Network{Hosts: hostsWith(slices.Repeat([]int{3}, n)...)}
	for v := range n {
		net.Hosts[v].Limit = 2 + random.IntN(4)
		net.Cables = append(net.Cables, network.Link{A: v, B: (v + 1) % n})
		for range 3 {
			net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: v, B: random.IntN(n), Amount: random.ExpFloat64()})
		}
	}
	return net
}

func TestSearchKeepsTheRulesAtAnySize(t *testing.T) {
	for seed, random := range testnet.Seeds(12) {
		n := []int{30, 90, 900}[seed%3]
		net, budget := sparse(random, n), []int{0, 5, n, n}[seed%4]
		net.Keep, net.Forbid = net.Cables[:4], []network.Link{net.Cables[9], {A: 0, B: 20}}
		g := randomCost(random, n)
		plan := mustPlan(t, net, planner.Options{Cost: planner.CostFunc("g", g), MaxNewLinks: &budget, Effort: 0.01})
		if !testnet.Lawful(&plan.Network.Network, linksOf(plan), budget) || plan.LowerBound > plan.Cost {
			t.Errorf("seed %d: unlawful, or bound %v over cost %v", seed, plan.LowerBound, plan.Cost)
		}
	}
}

func TestSearchFindsAPlantedTree(t *testing.T) {
	for seed, random := range testnet.Seeds(2) {
		n := []int{120, 1200}[seed]
		net, planted := &network.Network{}, testnet.Tree(random, n)
		net.Hosts = hostsWith(network.Degrees(n, planted)...)
		for _, l := range planted {
			net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: l.A, B: l.B, Amount: 1000},
				network.Demand{A: l.A, B: random.IntN(n), Amount: 0.01})
		}
		for _, l := range linksOf(mustPlan(t, net, planner.Options{Effort: 0.01})) {
			ranked, _ := net.Rank()
			if testnet.Count(planted, network.Link{A: ranked.Index[l.A], B: ranked.Index[l.B]}) == 0 {
				t.Fatalf("%d hosts: link %v is not in the planted tree", n, l)
			}
		}
	}
}

func TestSamePlanOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for seed, random := range testnet.Seeds(2) {
		net := sparse(random, []int{50, 800}[seed])
		runtime.GOMAXPROCS(1)
		one := mustPlan(t, net, planner.Options{Effort: 0.02})
		runtime.GOMAXPROCS(7)
		if diff := cmp.Diff(one.Tree, mustPlan(t, net, planner.Options{Effort: 0.02}).Tree); diff != "" {
			t.Error(diff)
		}
	}
}

func TestAnEquallyGoodTreeStays(t *testing.T) {
	for seed, random := range testnet.Seeds(10) {
		const n = 22
		net := &network.Network{Hosts: hostsWith(slices.Repeat([]int{3}, n)...), Traffic: network.Uniform(n)}
		shuffle := random.Perm(n)
		for _, l := range linksOf(mustPlan(t, net, planner.Options{})) {
			net.Cables = append(net.Cables, network.Link{A: shuffle[l.A], B: shuffle[l.B]})
		}
		// With extra cables today is no tree, but still contains a best one.
		net.Cables = append(net.Cables, testnet.Tree(random, n)[:seed%2*3]...)
		plan := mustPlan(t, net, planner.Options{})
		if !plan.Optimal() || slices.ContainsFunc(plan.Links, func(l planner.Link) bool { return !l.Existing }) {
			t.Errorf("seed %d: rewired for nothing: %+v", seed, plan.Links)
		}
	}
}

func TestInterruptReturnsTheBestSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	net := sparse(rand.New(rand.NewPCG(1, 1)), 60)
	plan, err := planner.Plan(ctx, net, planner.Options{Effort: 0.05, Progress: func(string, float64) { cancel() }})
	if err != nil || !plan.Interrupted || plan.Optimal() || plan.Cost >= plan.TStarCost {
		t.Fatalf("%+v, %v", plan, err)
	}
}

func TestExactRefusesWhatWouldNotFit(t *testing.T) {
	_, err := planner.Plan(t.Context(), sparse(rand.New(rand.NewPCG(1, 1)), 40), planner.Options{Method: planner.Exact})
	if !errors.Is(err, planner.ErrTooLarge) {
		t.Fatal(err)
	}
}

func TestVolumesCostWhatTheirPairsDo(t *testing.T) {
	for seed, random := range testnet.Seeds(4) {
		const n = 1000 // a path this long takes the Fourier transform
		net := &network.Network{Hosts: hostsWith(slices.Repeat([]int{2 + seed/2}, n)...)}
		for range n {
			net.Traffic.Volumes = append(net.Traffic.Volumes, random.ExpFloat64())
		}
		pairs := &network.Network{Hosts: net.Hosts}
		for a, row := range testnet.Matrix(net) {
			for b, amount := range row[:a] {
				pairs.Traffic.Pairs = append(pairs.Traffic.Pairs, network.Demand{A: a, B: b, Amount: amount})
			}
		}
		cost, _ := planner.ParseCost([]string{"hops", "power:2"}[seed%2], 1)
		a, b := mustPlan(t, net, planner.Options{Cost: cost}), mustPlan(t, pairs, planner.Options{Cost: cost})
		if !testnet.Close(a.Cost, b.Cost) || !testnet.Close(a.MeanHops, b.MeanHops) || b.Proof != planner.ByTheorem {
			t.Errorf("seed %d: volumes cost %v, pairs %v by %q", seed, a.Cost, b.Cost, b.Proof)
		}
	}
}

// exactCost adds up without rounding.
func exactCost(traffic [][]float64, links []network.Link, g func(int) float64) *big.Rat {
	sum := new(big.Rat)
	for a, row := range testnet.Distances(len(traffic), links, func(int) bool { return true }) {
		for b, hops := range row[:a] {
			term := new(big.Rat).SetFloat64(traffic[a][b])
			sum.Add(sum, term.Mul(term, new(big.Rat).SetFloat64(g(hops))))
		}
	}
	return sum
}

func TestProofsSurviveRounding(t *testing.T) {
	for seed, random := range testnet.Seeds(400) {
		n := 3 + random.IntN(4)
		net := testnet.Random(random, n)
		net.Traffic = network.Traffic{}
		for _, l := range testnet.Links(random, n, 0.5) {
			amount := []float64{1e15, 0.001, 0.001, 0.1, 0.3}[random.IntN(5)] * float64(1+random.IntN(2))
			net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: l.A, B: l.B, Amount: amount})
		}
		g := []func(int) float64{
			func(d int) float64 { return float64(d - 1) }, func(d int) float64 { return float64(min(d-1, 1)) },
			func(d int) float64 { return float64((d - 1) * (d - 1)) }, func(d int) float64 { return float64(d) },
		}[seed%4]
		optimum := testnet.Optimum(net, g, n) // its terms are never negative, so it rounds well
		for _, method := range []planner.Method{planner.TStar, planner.Auto} {
			plan := mustPlan(t, net, planner.Options{Cost: planner.CostFunc("g", g), Method: method, Effort: 0.01})
			cost, _ := exactCost(testnet.Matrix(&plan.Network.Network), linksOf(plan), g).Float64()
			const rounding = 1 + 3e-12
			if plan.LowerBound > optimum*rounding || plan.Optimal() && cost > optimum*rounding ||
				method == planner.Auto && !plan.Optimal() {
				t.Fatalf("seed %d, %s: cost %v by %q, bound %v, optimum %v",
					seed, method, cost, plan.Proof, plan.LowerBound, optimum)
			}
		}
	}
}

func TestNoCableMovesForNoGain(t *testing.T) {
	for seed, random := range testnet.Seeds(300) {
		n := 4 + random.IntN(3)
		net := testnet.Random(random, n)
		net.Cables, net.Forbid = testnet.Links(random, n, 0.5), testnet.Links(random, n, 0.1)
		cost, _ := planner.ParseCost([]string{"over:2", "over:3", "hops"}[seed%3], 1)
		plan, err := planner.Plan(t.Context(), net, planner.Options{Cost: cost, Effort: 0.001})
		if err != nil {
			continue
		}
		g, _ := cost.ByHops(plan.Network)
		added := len(slices.DeleteFunc(slices.Clone(plan.Links), func(l planner.Link) bool { return l.Existing }))
		if added > 0 && testnet.Close(testnet.Optimum(net, func(d int) float64 { return g[d] }, added-1), plan.Cost) &&
			!math.IsInf(testnet.Optimum(net, func(int) float64 { return 0 }, added-1), 1) {
			t.Fatalf("seed %d: %d new links, where fewer cost the same", seed, added)
		}
	}
}

func TestTheSearchImprovesALargeNetwork(t *testing.T) {
	net := sparse(rand.New(rand.NewPCG(1, 1)), 1100)
	started := mustPlan(t, net, planner.Options{Effort: 1e-9})
	searched := mustPlan(t, net, planner.Options{Effort: 0.03})
	if searched.Optimal() || searched.Cost > 0.97*started.Cost ||
		!testnet.Lawful(&searched.Network.Network, linksOf(searched), len(net.Hosts)) {
		t.Errorf("the search went from %v to %v", started.Cost, searched.Cost)
	}
}

func TestSmallVolumesAreSolvedExactly(t *testing.T) {
	// The busiest host has one port, so the theorem does not apply.
	net := &network.Network{Hosts: hostsWith(1, 2, 3, 2, 1, 3, 2)}
	net.Traffic.Volumes = []float64{9, 8, 1, 5, 7, 2, 3}
	cost, _ := planner.ParseCost("power:2", 1)
	plan := mustPlan(t, net, planner.Options{Cost: cost})
	want := testnet.Optimum(net, func(d int) float64 { return float64(d * d) }, 7)
	if plan.Proof != planner.ByExhaustion || !testnet.Close(plan.Cost, want) {
		t.Errorf("cost %v by %q, want %v", plan.Cost, plan.Proof, want)
	}
}

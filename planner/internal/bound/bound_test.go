package bound

import (
	"math"
	"testing"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

func TestNoBoundExceedsTheOptimum(t *testing.T) {
	gains := 0
	for seed, random := range testnet.Seeds(600) {
		n := 3 + random.IntN(5)
		net, g := testnet.Random(random, n), routing.HopCosts(n)
		if seed%2 == 0 {
			for d := 1; d < n; d++ {
				g[d] = g[d-1] + float64(random.IntN(4))
			}
		}
		r, _ := net.Rank()
		p := problem.New(r, constraints.LinkLimits(r), g)
		optimum := testnet.Optimum(net, func(d int) float64 { return g[d] }, n)
		bounds := map[string]float64{"simple": Simple(p), "packing": Packing(t.Context(), p, 3e5)}
		_, bounds["cut tree"] = GomoryHu(t.Context(), p, math.MaxInt64)
		if constraints.Certify(r).Monge {
			bounds["sorted T*"] = SortedTStar(p)
		}
		for name, bound := range bounds {
			if RoundUp(p, bound) > optimum+1e-9 {
				t.Fatalf("seed %d: the %s bound is %v, the optimum %v", seed, name, bound, optimum)
			}
		}
		if bounds["packing"] > 1.01*bounds["simple"] {
			gains++
		}
	}
	if gains < 100 {
		t.Errorf("packing beat the simple bounds only %d times", gains)
	}
}

func TestGomoryHuIsOptimalWithoutLimits(t *testing.T) {
	for seed, random := range testnet.Seeds(300) {
		n := 2 + random.IntN(5)
		net := testnet.Random(random, n)
		if seed == 0 {
			net.Traffic = network.Uniform(n)
		}
		for v := range net.Hosts {
			net.Hosts[v].Limit = network.Unlimited
		}
		r, _ := net.Rank()
		p := problem.New(r, constraints.LinkLimits(r), routing.HopCosts(n))
		tree, bound := GomoryHu(t.Context(), p, math.MaxInt64)
		optimum := testnet.Optimum(net, func(d int) float64 { return float64(d) }, n)
		if !testnet.Close(bound, optimum) || !testnet.Close(p.Cost(tree), optimum) {
			t.Fatalf("seed %d: bound %v, cost %v, optimum %v", seed, bound, p.Cost(tree), optimum)
		}
	}
}

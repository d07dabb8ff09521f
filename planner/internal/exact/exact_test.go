package exact

import (
	"math"
	"testing"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// Up to 7 hosts both methods meet brute force; beyond that they check each
// other. Each gets no help from a good incumbent, and then the most.
func TestExactMethodsAgree(t *testing.T) {
	for seed, random := range testnet.Seeds(400) {
		n := 3 + random.IntN(8)
		net := testnet.Random(random, n)
		r, _ := net.Rank()
		p := problem.New(r, constraints.LinkLimits(r), routing.HopCosts(n))
		branched, proven := Branch(t.Context(), p, nil, math.MaxInt64)
		want := p.Cost(branched)
		hops := func(d int) float64 { return float64(d) }
		if !proven || !p.Allows(branched) || n <= 7 && !testnet.Close(want, testnet.Optimum(net, hops, n)) {
			t.Fatalf("seed %d: branch and bound gave %v, which is not the optimum", seed, want)
		}
		tstar, _ := problem.TStar(p.Limit)
		for _, known := range []routing.Tree{tstar, branched} {
			if got := Subsets(t.Context(), p, known, func(float64) {}); !p.Allows(got) || !testnet.Close(p.Cost(got), want) {
				t.Fatalf("seed %d: the subset programme gave %v, want %v", seed, p.Cost(got), want)
			}
		}
	}
}

func TestSubsetsByParentAgreeWithBranchAndBound(t *testing.T) {
	outcomes := map[bool]int{}
	for seed, random := range testnet.Seeds(600) {
		n := 3 + random.IntN(7)
		net := testnet.Random(random, n)
		net.Keep, net.Forbid = testnet.Links(random, n, 0.06), testnet.Links(random, n, 0.25)
		r, _ := net.Rank()
		if constraints.Check(r) != nil {
			continue
		}
		p := problem.New(r, constraints.LinkLimits(r), routing.HopCosts(n))
		p.Keep, p.Forbid = r.Keep, r.Forbid
		want, _ := Branch(t.Context(), p, nil, math.MaxInt64)
		got, _, finished := SubsetsByParent(t.Context(), p)
		found := got != nil
		if !finished || found != (want != nil) || found && !(p.Allows(got) && testnet.Close(p.Cost(got), p.Cost(want))) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		outcomes[got == nil]++
	}
	if len(outcomes) != 2 {
		t.Errorf("the cases are one-sided: %v", outcomes)
	}
}

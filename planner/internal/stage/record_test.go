package stage_test

import (
	"math"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// The three trees on three hosts, by the host in the middle. They cost 7, 8 and 9, and their
// busiest links carry 4, 5 and 5.
var through = []routing.Tree{{-1, 0, 0}, {-1, 0, 1}, {-1, 2, 0}}

func ungated(t *testing.T) *stage.Stage {
	t.Helper()
	net := &network.Network{
		Hosts: []network.Host{{Name: "a"}, {Name: "b"}, {Name: "c"}},
		Traffic: network.Traffic{Pairs: []network.Demand{
			{A: 0, B: 1, Amount: 3}, {A: 0, B: 2, Amount: 2}, {A: 1, B: 2, Amount: 1},
		}},
	}
	r, err := net.Rank()
	if err != nil {
		t.Fatal(err)
	}
	p, err := problem.Of(r, routing.HopCosts(3), fit.TermsOf(nil, "", nil), nil)
	if err != nil {
		t.Fatal(err)
	}
	return stage.Ungated(p, p.Cost)
}

func want(t *testing.T, r *stage.Record, cost, bound float64, proof stage.Proof) {
	t.Helper()
	if r.Best().Cost != cost || r.LowerBound() != bound || r.Proof() != proof {
		t.Errorf("the cost is %v and the bound %v, by %q; want %v and %v, by %q",
			r.Best().Cost, r.LowerBound(), r.Proof(), cost, bound, proof)
	}
}

func TestATreeIsProvenOnceItMeetsTheBound(t *testing.T) {
	var r stage.Record
	r.Enter(ungated(t))
	r.Apply(stage.Finding{Trees: []routing.Tree{through[1], nil, through[2]}, Bound: 7, By: stage.ByGomoryHu})
	r.Apply(stage.Finding{Bound: 6, By: stage.ByBound})
	r.Apply(stage.Finding{Bound: 8})
	want(t, &r, 8, 7, stage.Unproven)
	if r.Prefer(through[2]) || !r.Prefer(through[0]) {
		t.Error("it prefers the dearer tree, or not the cheaper one")
	}
	want(t, &r, 7, 7, stage.ByGomoryHu)
}

func TestAProofEndsWithAGateThatItsTreeMisses(t *testing.T) {
	var r stage.Record
	s, gates := ungated(t), problem.NoGates()
	r.Enter(s)
	r.Apply(stage.Finding{Trees: through, Finished: true})
	gates.Load = 4
	r.Enter(s.Gated(gates, false))
	want(t, &r, 7, 7, stage.ByExhaustion)

	gates.Load = 3
	r.Enter(s.Gated(gates, false))
	want(t, &r, 7, 7, stage.Unproven)
	if r.NoneFits() || !math.IsInf(r.Ceiling(), 1) {
		t.Errorf("before any method has run, none fits is %v and the ceiling %v", r.NoneFits(), r.Ceiling())
	}
	r.Apply(stage.Finding{Trees: through, Finished: true})
	want(t, &r, 7, 7, stage.Unproven)
	if !r.NoneFits() {
		t.Error("a finished method did not prove that no tree fits")
	}
}

func TestANewObjectiveDropsTheBoundAndTheTraits(t *testing.T) {
	var r stage.Record
	s := ungated(t)
	r.Enter(s)
	r.Apply(stage.Finding{Trees: through, Finished: true})
	reversed := s.WithObjective(func(t routing.Tree) float64 { return 10 - s.Cost(t) })
	r.Enter(reversed)
	want(t, &r, 3, 0, stage.Unproven)
	for _, trait := range []stage.Traits{stage.ByPaths, stage.ByHops, stage.ByLoads} {
		if !s.Has(trait) || reversed.Has(trait) {
			t.Errorf("trait %b: %v before and %v after", trait, s.Has(trait), reversed.Has(trait))
		}
	}
}

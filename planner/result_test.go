package planner_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

func TestWorkIsLaidOnceAndFollowsAProgramsOwnLinks(t *testing.T) {
	plan := mustPlan(t, triangle(), planner.Options{})
	if first, again := plan.Work(), plan.Work(); first != again {
		t.Error("the cables were laid twice")
	}
	built := &planner.Result{Network: plan.Network, Tree: plan.Tree}
	if diff := cmp.Diff(plan.Cabling(), built.Cabling()); diff != "" {
		t.Error(diff)
	}

	// The ranks are east, west and core. The plan leaves west -- core spare, and this tree east -- west.
	other, err := planner.Evaluate(plan.Network, []network.Link{{A: 0, B: 2}, {A: 1, B: 2}}, planner.Cost{})
	if err != nil {
		t.Fatal(err)
	}
	copy(plan.Links, other.Links)
	want := planner.Cabling{
		Active: []planner.Cable{{A: "east", B: "core", Rate: 10e9}, {A: "core", B: "west", Rate: 10e9}},
		Spare:  []planner.Cable{{A: "east", B: "west", Rate: 1e9}},
	}
	if diff := cmp.Diff(want, plan.Cabling()); diff != "" {
		t.Error(diff)
	}
}

func TestAGateOnUtilizationNeedsSomethingToJudge(t *testing.T) {
	noRates, unrated := triangle(), triangle()
	noRates.CableFacts, unrated.Traffic.Unrated = nil, true
	for _, net := range []*network.Network{noRates, unrated} {
		if plan := mustPlan(t, net, planner.Options{MaxUtilization: new(0.9)}); plan.MeetsGates() || len(plan.Warnings) != 1 {
			t.Errorf("it meets the gates: %v, with the warnings %q", plan.MeetsGates(), plan.Warnings)
		}
		for _, off := range []*float64{nil, new(math.Inf(1))} {
			if plan := mustPlan(t, net, planner.Options{MaxUtilization: off}); !plan.MeetsGates() || plan.Warnings != nil {
				t.Errorf("without the gate, it meets the gates: %v, with the warnings %q", plan.MeetsGates(), plan.Warnings)
			}
		}
	}
}

func TestAClaimSaysWhenTheTrafficIsAnEstimate(t *testing.T) {
	net := triangle()
	net.Traffic.Estimated = true
	for _, o := range []planner.Options{{}, {MaxLoad: new(1.0)}} {
		if claim := mustPlan(t, net, o).Claim(); !slices.Contains(strings.Fields(claim), "estimate:") {
			t.Error(claim)
		}
	}
}

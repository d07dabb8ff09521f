package pipeline

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

func TestEveryStageComparesWithTheDraft(t *testing.T) {
	isDraft := func(s step) bool {
		return reflect.ValueOf(s.method.run).Pointer() == reflect.ValueOf(theDraft.run).Pointer()
	}
	for i, phase := range schedule {
		onlyTies := !slices.ContainsFunc(phase.steps, func(s step) bool { return !s.method.breaksTies })
		if !onlyTies && !slices.ContainsFunc(phase.steps, isDraft) {
			t.Errorf("phase %d has no step for the draft, so the tradeoff could quote what a plan does not give", i)
		}
	}
}

func TestAMethodRunsOnlyWhereItIsValid(t *testing.T) {
	for _, random := range testnet.Seeds(1) {
		r, err := testnet.Random(random, 5).Rank()
		if err != nil {
			t.Fatal(err)
		}
		p, err := problem.Of(r, routing.HopCosts(5), fit.TermsOf(nil, "", nil), nil)
		if err != nil {
			t.Fatal(err)
		}
		errRan := errors.New("it ran")
		onHops := step{Auto, method{needs: stage.ByHops, refuse: func(*job, *stage.Stage) error { return errRan }}, always}
		record, s := new(stage.Record), stage.Ungated(p, p.Cost)
		ran := func(mode Mode, s *stage.Stage) bool {
			j := job{Request: Request{Mode: mode}, trees: record}
			return errors.Is(j.take(onHops, s, record), errRan)
		}
		if !ran(Auto, s) || ran(Exact, s) || ran(Auto, s.WithObjective(p.Cost)) {
			t.Errorf("it ran: %v; in another mode: %v; under another objective: %v",
				ran(Auto, s), ran(Exact, s), ran(Auto, s.WithObjective(p.Cost)))
		}
	}
}

func TestABudgetedPlanIsNeverWorseThanItsDraft(t *testing.T) {
	compared := 0
	for seed, random := range testnet.Seeds(12) {
		const n = 24
		net := testnet.Random(random, n)
		for v := range net.Hosts {
			net.Hosts[v].Limit = 4
		}
		net.Cables = testnet.Links(random, n, 0.25)
		r, err := net.Rank()
		if err != nil {
			t.Fatal(err)
		}
		budget := 4 + random.IntN(8)
		p, err := problem.Of(r, routing.HopCosts(n), fit.TermsOf(nil, "", &budget), &budget)
		if err != nil {
			t.Fatal(err)
		}
		request := Request{Problem: p, Mode: Draft, Gates: problem.NoGates(), MaxNewLinks: &budget, Effort: 0.002}
		request.Gates.Hops, request.SurviveLinks = 5+seed%3, seed%2 == 0
		draft, err := Run(t.Context(), request)
		if err != nil || !draft.Fits() {
			continue
		}
		compared++
		request.Mode = Auto
		if plan, err := Run(t.Context(), request); err != nil || !plan.Fits() || !problem.AtMost(plan.Cost, draft.Cost) {
			t.Fatalf("seed %d: the draft costs %v, but the plan is %+v, %v", seed, draft.Cost, plan, err)
		}
	}
	if compared < 6 {
		t.Errorf("only %d drafts fitted", compared)
	}
}

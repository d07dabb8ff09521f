package pipeline

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/physical/standby"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

func ungated(j *job, _ *stage.Stage) *stage.Stage {
	return stage.Ungated(j.Problem, func(t routing.Tree) float64 {
		if slices.Equal(t, j.tstar.Tree) {
			return j.tstar.Cost // on a large network, working it out twice would show
		}
		return j.Problem.Cost(t)
	})
}

// asLaid costs trees by the cables that they are given, where the problem's cost cannot.
func asLaid(j *job, before *stage.Stage) *stage.Stage {
	p := j.Problem
	hasOtherWeight := func(o *fit.Offer, b fit.Bundle) bool { return b.Weight != o.Weight }
	isParallel := func(_ *fit.Offer, b fit.Bundle) bool { return len(b.Cables) > 1 }
	switch {
	case p.Model.HasStacks() && j.SplitFailures != nil:
		return before.WithObjective(j.laidRisk)
	case p.Model.HasStacks():
		return before.WithObjective(func(t routing.Tree) float64 { return p.Route(p.Lay(t)).Cost })
	case p.Weight != nil && hasBundle(p, hasOtherWeight):
		return before.Dearer(func(t routing.Tree) float64 { return laidWeight(p, t) })
	case j.SplitFailures != nil && (len(p.Model.Keep) > len(p.Keep) || p.Model.IsRated() && hasBundle(p, isParallel)):
		return before.WithObjective(j.laidRisk)
	}
	return nil
}

// hasBundle reports whether any link can be built in a certain way.
func hasBundle(p *problem.Problem, is func(*fit.Offer, fit.Bundle) bool) bool {
	return slices.ContainsFunc(p.Listed, func(l network.Link) bool {
		offer := p.Model.Offer(l)
		return slices.ContainsFunc(offer.Bundles, func(b fit.Bundle) bool { return is(&offer, b) })
	})
}

// laidWeight returns Σ weight × load. The problem's cost takes each link's shortest cable,
// but that one may be too slow, or lack a port or room in the budget.
func laidWeight(p *problem.Problem, t routing.Tree) float64 {
	layout, costs := p.Lay(t), p.Loads(t)
	for v := 1; v < p.N; v++ {
		costs[v] *= layout.Bundles[v].Weight
	}
	return routing.Sum(costs)
}

// laidRisk has the router work out the risk of failures, as an audit would. The paper's formula
// takes each link for one cable.
func (j *job) laidRisk(t routing.Tree) float64 {
	mesh := routing.New(j.Problem.Lay(t).Network(), routing.ECMP)
	split, err := j.SplitFailures(mesh.N, len(mesh.Cables))
	if err != nil {
		return math.Inf(1)
	}
	return mesh.Risk(context.WithoutCancel(j.ctx), split, j.Seed).Probability
}

func withGates(j *job, before *stage.Stage) *stage.Stage {
	if !j.Gates.Any() {
		return nil
	}
	return before.Gated(j.Gates, j.UtilizationAsked)
}

func withStandby(j *job, before *stage.Stage) *stage.Stage {
	if !j.SurviveLinks {
		return nil
	}
	terms := standby.Terms{Budget: math.MaxInt32, Gate: j.Gates.Utilization}
	if j.MaxNewLinks != nil {
		terms.Budget = *j.MaxNewLinks
	}
	return before.WithStandby(terms)
}

func unchanged(_ *job, before *stage.Stage) *stage.Stage { return before }

package pipeline

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/physical/standby"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

func ungated(j *job, _ *stage.Stage) *stage.Stage {
	return stage.Ungated(j.Problem, func(t routing.Tree) float64 {
		if slices.Equal(t, j.tstar.Tree) {
			return j.tstar.Cost // on a large network, pricing it twice would show
		}
		return j.Problem.Cost(t)
	})
}

// withDoubledCables corrects the cost of failures where a link may have several cables.
// The paper's formula takes each link for one cable, so here the router prices each tree,
// as an audit would.
func withDoubledCables(j *job, before *stage.Stage) *stage.Stage {
	if j.SplitFailures == nil || !mayDoubleCables(j.Problem) {
		return nil
	}
	return before.Repriced(func(t routing.Tree) float64 {
		mesh := routing.New(j.Problem.Lay(t).Network(), routing.ECMP)
		split, err := j.SplitFailures(mesh.N, len(mesh.Cables))
		if err != nil {
			return math.Inf(1)
		}
		return mesh.Risk(context.WithoutCancel(j.ctx), split, j.Seed).Probability
	})
}

func mayDoubleCables(p *problem.Problem) bool {
	hasChoice := func(l network.Link) bool { return len(p.Model.Offer(l).Bundles) > 1 }
	return len(p.Model.Keep) > len(p.Keep) || p.Model.IsRated() && slices.ContainsFunc(p.Listed, hasChoice)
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

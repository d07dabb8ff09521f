// Package stage says what makes one tree better than another, and keeps the record of
// the best tree and of what is proven about it.
//
// A plan is made in stages. Each asks more of a tree than the one before it, so a lower
// bound that is proven in one stage holds in the later ones, unless they change the objective.
package stage

import (
	"context"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/physical/standby"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A Stage is a problem with its objective and the way to judge them. It never
// changes; its methods return the next stage.
type Stage struct {
	*problem.Problem
	objective *objective

	utilizationAsked bool           // the gate on utilisation was asked for, and is not the default
	standby          *standby.Terms // nil unless trees must survive a failure; the budget includes the tree's new links
}

// An objective gives the cost of a tree. Stages in which trees cost the same share the pointer.
type objective struct {
	of func(routing.Tree) float64
	// These compare it with the problem's cost, by which the methods work.
	atLeastCost, isCost bool
}

// Ungated returns the first stage, in which any tree within the limits and rules will
// do. cost must agree with p.Cost.
func Ungated(p *problem.Problem, cost func(routing.Tree) float64) *Stage {
	return &Stage{Problem: p, objective: &objective{of: cost, atLeastCost: true, isCost: true}}
}

// Dearer returns the stage with an objective that is never less than its problem's cost, so
// that the bounds on that cost still hold.
func (s Stage) Dearer(cost func(routing.Tree) float64) *Stage {
	s.objective = &objective{of: cost, atLeastCost: true}
	return &s
}

// WithObjective returns the stage with an objective that has nothing to do with its problem's cost.
// The objective must never be negative.
func (s Stage) WithObjective(cost func(routing.Tree) float64) *Stage {
	s.objective = &objective{of: cost}
	return &s
}

// Gated returns the stage in which trees must also meet the gates.
func (s Stage) Gated(gates problem.Gates, utilizationAsked bool) *Stage {
	s.Problem, s.utilizationAsked = s.Under(gates), utilizationAsked
	return &s
}

// WithStandby returns the stage in which standby cables must also protect a tree. The
// budget of the terms is for the tree's new links and the standby cables together.
func (s Stage) WithStandby(terms standby.Terms) *Stage {
	s.standby = &terms
	return &s
}

// CostOf returns what a tree costs in this stage, standby cables aside.
func (s *Stage) CostOf(t routing.Tree) float64 { return s.objective.of(t) }

// WorkPerTree returns about how many nanoseconds it takes to cost and judge a tree, standby cables aside.
func (s *Stage) WorkPerTree() int64 {
	const perHost, perPair = 2000, 50
	return int64(perHost*s.N + perPair*len(s.Pairs) + routing.SeriesWork(&s.Traffic))
}

// Traits are the facts about a stage that a method's claims can depend on.
type Traits uint

const (
	// ByPaths means that the objective is at least the problem's cost, a sum over the traffic's paths.
	ByPaths Traits = 1 << iota
	// ByHops means that the objective is at least Σ traffic·G[hops].
	ByHops
	// ByLoads means that the objective is at least Σ weight × load, up to scale.
	ByLoads
	// PairsListed means that the traffic is given as pairs, and not as volumes.
	PairsListed
	// RulesOnly means that every tree within the limits and rules fits, at the problem's
	// cost. A method that does not have the record judge its trees needs it to finish.
	RulesOnly
	// MeansMustFit means that a link misses its gate whenever its mean load does. That
	// is not so where a series is judged at a percentile.
	MeansMustFit
	// NoStandby means that trees are judged without standby cables.
	NoStandby
	// TreeLoads means that all traffic takes the tree's paths. That is not so beside a stack.
	TreeLoads
	// ByPrices means that the objective is at least the sum of the links' prices.
	ByPrices
)

// Has reports whether the stage has all of the traits.
func (s *Stage) Has(wanted Traits) bool {
	var traits Traits
	add := func(trait Traits, holds bool) {
		if holds {
			traits |= trait
		}
	}
	byPaths := s.objective.atLeastCost && !s.ByPrice
	add(ByPaths, byPaths)
	add(ByHops, byPaths && s.Weight == nil)
	add(ByLoads, byPaths && s.Affine)
	add(ByPrices, s.objective.atLeastCost && s.ByPrice)
	add(PairsListed, s.Volumes == nil)
	add(RulesOnly, s.objective.isCost && !s.Gates.Any() && s.standby == nil)
	add(MeansMustFit, !s.Gates.Any() || s.Series == nil || s.Series.Percentile == 0)
	add(NoStandby, s.standby == nil)
	add(TreeLoads, s.Model == nil || !s.Model.HasStacks())
	return traits&wanted == wanted
}

// judge returns the verdict on a tree. Standby cables take long to choose, so it leaves
// them out if the tree loses to the rival whatever they are. The rival may be nil.
func (s *Stage) judge(t routing.Tree, rival *Verdict) (v Verdict) {
	var layout *fit.Layout
	if s.Gates.OnCables() || s.standby != nil || !s.objective.isCost {
		layout = s.Lay(t)
	}
	misses, extraHops := s.MissesAsLaid(t, layout)
	for _, m := range misses {
		switch {
		case m.Gate == problem.OnPrice:
			v.overBudget, v.overspent = true, m.Value
		case m.Gate == problem.OnUtilization && !s.utilizationAsked:
			v.overloads = append(v.overloads, m.Ratio())
		default:
			v.asked = append(v.asked, m.Ratio())
		}
	}
	v.extraHops = extraHops
	if s.standby != nil && (rival == nil || v.compareAsked(*rival) <= 0) {
		v.Protection = s.protect(layout)
		if s.Gates.OnPrice() && routing.Exceeds(v.Protection.Price(), s.Gates.Price) {
			v.overspent = v.Protection.Price()
		}
	}
	otherCablesMayDo := layout != nil && layout.Uncertain && (!v.Fits() || !s.objective.isCost)
	v.inconclusive = otherCablesMayDo || v.Protection != nil && s.otherStandbyMayDo(v)
	return v
}

// otherStandbyMayDo reports whether another choice of standby cables might make a tree fit, or cost less.
func (s *Stage) otherStandbyMayDo(v Verdict) bool {
	if !v.survives() {
		return !v.Protection.Certain
	}
	return (s.ByPrice || v.overspent > 0) && !v.Protection.Cheapest
}

// costWith returns what a tree costs with the standby cables of its verdict. Only a price counts those.
func (s *Stage) costWith(t routing.Tree, v Verdict) float64 {
	if s.ByPrice && v.Protection != nil {
		return v.Protection.Price()
	}
	return s.CostOf(t)
}

// breakTie is negative if the first of two trees that cost the same is the better. Of two at one
// price, that is the one with fewer hops. Under a budget, it is the cheaper.
func (s *Stage) breakTie(c, rival Candidate) int {
	switch {
	case s.ByPrice:
		return compareRoughly(routing.Sum(s.Loads(c.Tree)), routing.Sum(s.Loads(rival.Tree)))
	case s.Gates.OnPrice():
		return compareRoughly(s.PriceOf(c), s.PriceOf(rival))
	}
	return 0
}

// PriceOf returns what a tree's new cables cost, standby ones included.
func (s *Stage) PriceOf(c Candidate) float64 {
	if c.Protection != nil {
		return c.Protection.Price()
	}
	return s.Lay(c.Tree).Price()
}

// Protect chooses the standby cables for a tree.
func (s *Stage) Protect(t routing.Tree) *standby.Protection { return s.protect(s.Lay(t)) }

// protect takes no context, because a plan that is cut short needs its standby cables too.
func (s *Stage) protect(layout *fit.Layout) *standby.Protection {
	terms := *s.standby
	terms.Budget -= layout.NewLinks()
	return new(standby.Protect(context.Background(), layout, terms))
}

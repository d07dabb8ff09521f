package planner

import (
	"context"
	"math"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/pipeline"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A Budget is a number of new links, and a cost that can be had with it.
type Budget struct {
	NewLinks int
	Cost     float64
}

// Tradeoff returns up to ten budgets, from the least that it finds a tree for up to
// the plan's own, with falling costs. The plan must be of this network.
//
// With one of them as MaxNewLinks, and its other Options the same, Plan gives that cost
// or less, unless a time limit cuts it short or Exact finds it too large. That holds
// because a row quotes either that plan itself, or the short search that it starts from.
func Tradeoff(ctx context.Context, net *network.Network, plan *Result) (rows []Budget) {
	own := plan.cables().layout.NewLinks()
	if plan.Options.Method == TStar { // it has only the one tree
		return []Budget{{own, plan.Cost}}
	}
	add := func(budget int, r *Result) {
		if r != nil && (rows == nil || r.Cost <= rows[len(rows)-1].Cost) {
			rows = append(rows, Budget{budget, max(r.Cost, plan.Cost)})
		}
	}
	for _, budget := range budgetsBelow(own) {
		add(budget, quote(ctx, net, plan, budget, false))
	}
	if given := plan.Options.MaxNewLinks; given != nil {
		add(*given, plan)
	} else {
		add(own, quote(ctx, net, plan, own, true))
	}
	return rows
}

// budgetsBelow returns up to nine budgets from 0. The first few new links bring most of the
// gain, so the budgets are closest there.
func budgetsBelow(most int) (budgets []int) {
	const count = 9
	for i := range count {
		if budget := max(int(math.Round(float64(most*i*i)/(count*count))), i); budget < most {
			budgets = append(budgets, budget)
		}
	}
	return budgets
}

// quote returns a result whose cost Plan matches or beats under a budget, or nil if it finds
// none that meets the gates as well as the given plan does.
//
// A draft serves only if it fits, since Plan would accept a higher cost for a smaller miss. At
// the given plan's own number of new links, it must also match that plan's cost.
func quote(ctx context.Context, net *network.Network, given *Result, budget int, isOwn bool) *Result {
	if ctx.Err() != nil {
		return nil
	}
	o := given.Options
	o.MaxNewLinks, o.Progress = &budget, nil
	draft, err := plan(ctx, net, o, pipeline.Draft)
	switch {
	case err == nil && draft.fitsWhole() && (!isOwn || problem.AtMost(draft.Cost, given.Cost)):
		return draft
	case !isOwn && (err != nil || !draft.fitsAsWellAs(given)):
		return nil
	}
	full, err := Plan(ctx, net, o)
	if err != nil || full.Interrupted || !full.fitsAsWellAs(given) {
		return nil
	}
	return full
}

// fitsWhole reports whether a plan misses nothing and keeps to the roles.
func (r *Result) fitsWhole() bool { return len(r.Misses)+len(r.Unprotected) == 0 && !r.RolesYielded }

// fitsAsWellAs reports whether a plan has no more misses than another and no worse one, and
// leaves no more links unprotected.
func (r *Result) fitsAsWellAs(other *Result) bool {
	return len(r.Misses) <= len(other.Misses) && problem.AtMost(r.worstMiss(), other.worstMiss()) &&
		len(r.Unprotected) <= len(other.Unprotected) && (!r.RolesYielded || other.RolesYielded)
}

// worstMiss returns it as a multiple of its limit, or 0 if there is none.
func (r *Result) worstMiss() (ratio float64) {
	for _, m := range r.Misses {
		ratio = max(ratio, m.Value/m.Limit)
	}
	return ratio
}

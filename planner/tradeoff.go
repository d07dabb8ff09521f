package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/pipeline"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A Budget is a number of new links or an amount of money, and a cost that can be had with it.
type Budget struct {
	NewLinks int
	Cost     float64
	// Price is the budget if that is money, and else nil. NewLinks is then what one plan within it has.
	Price *float64
}

// Tradeoff returns up to ten budgets, from the least that it finds a tree for up to
// the plan's own, with falling costs. The plan must be of this network.
//
// With one of them as MaxNewLinks, and its other Options the same, Plan gives that cost
// or less, unless a time limit cuts it short or Exact finds it too large. That holds
// because a row quotes either that plan itself, or the short search that it starts from.
//
// If the plan has a MaxPrice, the budgets are for that instead. So they are if its cost is the
// price; they then start from the plan's, and their costs count hops.
func Tradeoff(ctx context.Context, net *network.Network, plan *Result) (rows []Budget) {
	own := plan.cables().layout.NewLinks()
	switch {
	case plan.Options.Method == TStar: // it has only the one tree
		return []Budget{{NewLinks: own, Cost: plan.Cost}}
	case plan.cables().layout.Priced:
		return tradeoffByPrice(ctx, net, plan)
	}
	add := func(budget int, r *Result) {
		if r != nil && (rows == nil || r.Cost <= rows[len(rows)-1].Cost) {
			rows = append(rows, Budget{NewLinks: budget, Cost: max(r.Cost, plan.Cost)})
		}
	}
	within := func(budget int) Options {
		o := plan.Options
		o.MaxNewLinks = &budget
		return o
	}
	for _, budget := range budgetsBelow(own) {
		add(budget, quote(ctx, net, plan, within(budget), noTarget))
	}
	if given := plan.Options.MaxNewLinks; given != nil {
		add(*given, plan)
	} else {
		add(own, quote(ctx, net, plan, within(own), plan.Cost))
	}
	return rows
}

// tradeoffByPrice lists only budgets that buy more than the one before.
func tradeoffByPrice(ctx context.Context, net *network.Network, given *Result) (rows []Budget) {
	within := func(cost Cost, budget float64) Options {
		o := given.Options
		o.Cost, o.MaxPrice = cost, &budget
		return o
	}
	cost, cheapest, best := given.Objective, given, given
	if cost.isPrice {
		cost = Cost{}
		best = quote(ctx, net, given, within(cost, *cmp.Or(given.Options.MaxPrice, new(math.Inf(1)))), anyCost)
	} else {
		cheapest = quote(ctx, net, given, within(PriceCost(), math.Inf(1)), 0)
	}
	if cheapest == nil || best == nil {
		return nil
	}
	add := func(budget float64, r *Result) {
		if r != nil && r.isWithinPrice() && (rows == nil || !problem.AtMost(rows[len(rows)-1].Cost, max(r.Cost, best.Cost))) {
			rows = append(rows, Budget{r.cables().layout.NewLinks(), max(r.Cost, best.Cost), &budget})
		}
	}
	least, most := cheapest.Cost, best.cables().layout.Price()
	add(least, quote(ctx, net, given, within(cost, least), anyCost))
	for _, budget := range pricesBetween(least, most) {
		add(budget, quote(ctx, net, given, within(cost, budget), noTarget))
	}
	if most > least {
		add(most, quote(ctx, net, given, within(cost, most), best.Cost))
	}
	if best == given {
		add(*given.Options.MaxPrice, given)
	}
	return rows
}

// pricesBetween returns up to seven round prices, which are closest near the least.
func pricesBetween(least, most float64) (prices []float64) {
	const parts = 8
	for i := 1.0; i < parts; i++ {
		if price := amount.RoundUp(least + (most-least)*math.Pow(i/parts, 1.5)); least < price && price < most {
			prices = append(prices, price)
		}
	}
	return slices.Compact(prices)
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

// These are targets for quote.
const (
	noTarget = -1 // a budget that no draft meets is not worth a plan
	anyCost  = math.MaxFloat64
)

// quote returns a result whose cost Plan matches or beats under some options, or nil if it finds
// none that meets the gates as well as the given plan does.
//
// A draft serves only if it fits, since Plan would accept a higher cost for a smaller miss. It
// must also cost no more than any target.
func quote(ctx context.Context, net *network.Network, given *Result, o Options, target float64) *Result {
	if ctx.Err() != nil {
		return nil
	}
	o.Progress = nil
	draft, err := plan(ctx, net, o, pipeline.Draft)
	switch {
	case err == nil && draft.fitsWhole() && (target == noTarget || problem.AtMost(draft.Cost, target)):
		return draft
	case target == noTarget && (err != nil || !draft.fitsAsWellAs(given)):
		return nil
	}
	full, err := Plan(ctx, net, o)
	if err != nil || full.Interrupted || !full.fitsAsWellAs(given) {
		return nil
	}
	return full
}

func (r *Result) isWithinPrice() bool {
	return !slices.ContainsFunc(r.Misses, func(m Miss) bool { return m.Gate == GatePrice })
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

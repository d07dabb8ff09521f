package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A Budget is a number of new links, and a cost that can be had with it.
type Budget struct {
	NewLinks int
	Cost     float64
}

// The shares of the effort that a draft gets.
const (
	draftShare      = 0.2
	briefDraftShare = 0.02 // beside a plan that needed no search, or for a rough count
)

// Tradeoff returns up to ten budgets, from the least that it finds a tree for up to
// the plan's own, with falling costs. The plan must be of this network.
//
// With one of them as MaxNewLinks, and its other Options the same, Plan gives that
// cost or less, unless a time limit cuts it short. For each row is a quick draft, and
// a plan with a budget makes the same drafts before it gives up on a proof.
func Tradeoff(ctx context.Context, net *network.Network, plan *Result) (rows []Budget) {
	const drafts = 9
	own, share := Budget{plan.newLinks(), plan.Cost}, draftShare
	if plan.Proof == ByTheorem || plan.Proof == ByGomoryHu {
		share = briefDraftShare
	}
	for i := 0; i < drafts && ctx.Err() == nil; i++ {
		// The first few moves bring most of the gain, so the budgets are closest there.
		budget := max(int(math.Round(float64(own.NewLinks*i*i)/(drafts*drafts))), i)
		if budget >= own.NewLinks {
			break
		}
		d := draft(ctx, net, plan.Options, &budget, share)
		if d != nil && d.verdict.isAsGoodAs(plan) && problem.AtMost(own.Cost, d.cost) && (rows == nil || d.cost <= rows[len(rows)-1].Cost) {
			rows = append(rows, Budget{budget, max(d.cost, own.Cost)})
		}
	}
	if given := plan.Options.MaxNewLinks; given != nil {
		own.NewLinks = *given // only the same run is sure to find the same
	} else {
		own.NewLinks = max(own.NewLinks, ampleBudget(ctx, net, plan.Options))
	}
	return append(rows, own)
}

func (r *Result) newLinks() int {
	kept := func(l Link) bool { return l.Existing }
	spare := func(c Standby) bool { return c.Today >= 0 }
	return len(slices.DeleteFunc(slices.Clone(r.Links), kept)) + len(slices.DeleteFunc(slices.Clone(r.Standby), spare))
}

// isAsGoodAs reports whether a tree misses only gates that a plan misses too, and no worse.
func (v verdict) isAsGoodAs(plan *Result) bool {
	worst := 0.0
	for _, m := range plan.Misses {
		worst = max(worst, m.Value/m.Limit)
	}
	misses := slices.Concat(v.asked, v.overloads)
	return len(misses) <= len(plan.Misses) && problem.AtMost(slices.Max(append(misses, 0)), worst) && (v.isProtected() || !plan.MeetsGates())
}

// draft searches briefly under a budget, which may be nil, and proves nothing. It
// returns nil if it finds no tree.
func draft(ctx context.Context, net *network.Network, o Options, budget *int, share float64) *solver {
	o.MaxNewLinks, o.Effort, o.Method, o.Progress = budget, share*cmp.Or(o.Effort, 1), Auto, nil
	s, _, err := solveEased(ctx, net, o, true)
	if err != nil {
		return nil
	}
	return s
}

// ampleBudget is that from which a plan also tries the one without a budget.
func ampleBudget(ctx context.Context, net *network.Network, o Options) int {
	free := draft(ctx, net, o, nil, briefDraftShare)
	if free == nil {
		return 0
	}
	return free.p.NewLinks(free.best) / 2
}

// keepTradeoffsPromise tries the trees that Tradeoff would quote for this budget.
func (s *solver) keepTradeoffsPromise(net *network.Network) {
	o := s.options
	if o.MaxNewLinks == nil || o.Method == TStar || s.proof != Unproven || s.ctx.Err() != nil {
		return
	}
	for _, share := range []float64{draftShare, briefDraftShare} {
		if d := draft(s.ctx, net, o, o.MaxNewLinks, share); d != nil {
			s.consider(d.best)
		}
	}
	if *o.MaxNewLinks < ampleBudget(s.ctx, net, o) {
		return
	}
	o.MaxNewLinks = nil
	if free, _, err := solveEased(s.ctx, net, o, false); err == nil {
		s.consider(free.best)
	}
}

// Package standby adds cables to a tree so that no single cable cuts off anything
// but an end host that has only one cable today.
//
// Each further cable protects the tree's path between its ends. Covering every
// link with the fewest is the tree augmentation problem, here with ports, a budget
// and rates, and with today's spare cables for free.
package standby

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// Terms limit the standby cables.
type Terms struct {
	Budget int     // of new cables
	Gate   float64 // on utilisation after a failure; +Inf for none
}

// A Protection is a tree's standby cables, and what they leave open.
type Protection struct {
	// Layout is the tree's own cables. Some may be faster than were given, to carry the
	// loads after a failure.
	Layout      *fit.Layout
	Cables      []fit.Cable
	Unprotected []Gap      // the most traffic first
	Overloads   []Overload // the fullest first
	// Certain means that no other choice of cables would leave nothing open.
	Certain bool
	// Cheapest means that no other choice of cables, the tree's included, protects it for less.
	Cheapest bool
	Work     int64 // in about nanoseconds

	mesh *routing.Mesh // the cables under their settings; nil if there was nothing to judge
}

// A Gap is a link whose one cable cuts hosts off.
type Gap struct {
	network.Link // parent first
	Lost         float64
}

// An Overload is a link that is over the gate once a cable of another is down.
type Overload struct {
	Link, Cause network.Link
	Utilization float64
}

// Protect chooses the fewest new cables, or in a plan that goes by prices the cheapest, and
// then as many of today's spares as fit. On a small network that is the best possible; on a
// large one the search is cut short.
func Protect(ctx context.Context, layout *fit.Layout, terms Terms) Protection {
	if !layout.IsRated() {
		terms.Gate = math.Inf(1)
	}
	best := protectAsLaid(ctx, layout, terms)
	if len(best.Overloads) > 0 && layout.StatesPrices() {
		return withFasterLinks(ctx, best, terms)
	}
	return best
}

func protectAsLaid(ctx context.Context, layout *fit.Layout, terms Terms) Protection {
	t := newTask(layout, terms, false)
	chosen := t.cover(nil, byConnection)
	certain := t.finished
	best := t.complete(ctx, chosen)
	best.Cheapest = certain && t.hasCheapestCables()
	if len(best.Overloads) > 0 {
		// First protect what can be within the rates, and then the rest anyhow.
		rated := t.complete(ctx, t.cover(t.cover(nil, withinRates), byConnection))
		if rated.Compare(best) < 0 {
			rated.Cheapest = best.Cheapest && rated.CompareGaps(best) == 0 && compareRounded(rated.Price(), best.Price()) == 0
			best = rated
		}
	}
	best.Certain, best.Work = certain && len(best.Unprotected) > 0, t.work
	return best
}

// Wish returns the cables that would protect a tree if no host were short of
// ports, and there were no budget.
func Wish(layout *fit.Layout) (cables []fit.Cable) {
	t := newTask(layout, Terms{Budget: len(layout.Tree), Gate: math.Inf(1)}, true)
	for _, o := range t.cover(nil, byConnection) {
		cables = append(cables, o.Cable)
	}
	return cables
}

func (p Protection) lost() (sum float64) {
	for _, gap := range p.Unprotected {
		sum += gap.Lost
	}
	return sum
}

// Compare is negative if p leaves less open than q: fewer gaps, and then milder overloads.
func (p Protection) Compare(q Protection) int {
	fuller := func(a, b Overload) int { return cmp.Compare(a.Utilization, b.Utilization) }
	return cmp.Or(p.CompareGaps(q), slices.CompareFunc(p.Overloads, q.Overloads, fuller))
}

// CompareGaps is negative if p leaves less traffic unprotected than q, or else fewer links.
func (p Protection) CompareGaps(q Protection) int {
	return cmp.Or(compareRounded(p.lost(), q.lost()), len(p.Unprotected)-len(q.Unprotected))
}

func compareRounded(a, b float64) int {
	if a == b { // rounding is slow
		return 0
	}
	return cmp.Compare(routing.Rounded(a), routing.Rounded(b))
}

// complete adds today's spares to the cables that protect, and leaves out again
// any spare through which a failure would overload a link.
func (t *task) complete(ctx context.Context, essential []*option) Protection {
	const mostWork = 1e9
	spares := t.fillWithSpares(essential)
	best := t.judge(ctx, slices.Concat(essential, spares))
	stopAt := t.work + mostWork
	for i := len(spares) - 1; i >= 0; i-- {
		if len(best.Overloads) == 0 || t.work >= stopAt {
			break
		}
		fewer := slices.Delete(slices.Clone(spares), i, i+1)
		if without := t.judge(ctx, slices.Concat(essential, fewer)); without.Compare(best) < 0 {
			best, spares = without, fewer
		}
	}
	return best
}

// judge fails each cable under the settings that the switches would get.
func (t *task) judge(ctx context.Context, chosen []*option) (p Protection) {
	covered := make([]bool, len(t.Tree))
	p.Layout = t.Layout
	for _, o := range chosen {
		p.Cables = append(p.Cables, o.Cable)
		for _, child := range o.covers[byConnection] {
			covered[child] = true
		}
	}
	slices.SortStableFunc(p.Cables, func(a, b fit.Cable) int { return a.Link.Compare(b.Link) })
	for _, child := range t.order[1:] {
		if t.needs[byConnection][child] && !covered[child] {
			p.Unprotected = append(p.Unprotected, Gap{network.Link{A: t.Tree[child], B: child}, t.loads[child]})
		}
	}
	byLost := func(a, b Gap) int { return cmp.Compare(b.Lost, a.Lost) }
	slices.SortStableFunc(p.Unprotected, byLost)
	if math.IsInf(t.Gate, 1) && !t.HasStacks() {
		return p
	}
	settings := bridging.Settle(t.WithStandby(p.Cables).Network())
	settings.SteerFailovers(ctx, t.Gate)
	mesh := settings.After
	p.mesh = mesh
	if t.HasStacks() {
		p.Unprotected = slices.SortedStableFunc(slices.Values(gapsOf(ctx, mesh)), byLost)
	}
	for _, o := range bridging.Overloads(ctx, mesh, t.Gate) {
		p.Overloads = append(p.Overloads, Overload{mesh.Links[o.Link], mesh.Cables[o.Cable], routing.Rounded(o.Utilization)})
	}
	t.work += int64((2 + 2*len(p.Overloads)) * bridging.SurveyWork(mesh.Ranked))
	return p
}

// gapsOf asks the router which cables cut hosts off. Beside a stack, the tree's paths do not tell.
func gapsOf(ctx context.Context, mesh *routing.Mesh) (gaps []Gap) {
	for cable, outcome := range bridging.FailEachCable(ctx, mesh).Outcomes {
		if outcome.Unexcused > 0 {
			gaps = append(gaps, Gap{mesh.Cables[cable], outcome.Stranded})
		}
	}
	return gaps
}

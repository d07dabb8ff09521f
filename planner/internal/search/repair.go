package search

import (
	"context"
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// countTemperature is the temperature of walks that count links, not traffic: a move
// that loses one link is taken about once in 150 tries.
const countTemperature = 0.2

// repair turns a tree into one that meets the limits and rules, or returns nil if it
// cannot. It rebuilds the tree greedily, then anneals on the number of broken rules.
func repair(ctx context.Context, p *problem.Problem, t routing.Tree, seed uint64) routing.Tree {
	const triesPerHost, mostTries, triesPerCheck = 20_000, 5_000_000, 4096
	links, hints := [][]network.Link{t.Links()}, cableHints(p)
	if p.Budget != problem.NoBudget && p.NewLinks(t) > p.Budget {
		var existing []network.Link
		for _, l := range links[0] {
			if p.Today.Has(l.A, l.B) {
				existing = append(existing, l)
			}
		}
		links = [][]network.Link{existing, p.Today, links[0]}
	}
	if p.Open != nil {
		links = append(links, p.Today)
	}
	t = greedy(p, links...)
	w, kinds := newWalk(p, hints, t, seed), newLinkKinds(p)
	forbidden, spare := p.BarredLinks(t), spareLinks(p, t)
	faults := func(forbidden, spare int) int { return forbidden + max(-spare, 0) }
	// A larger tree has more moves that add a fault, so each must be less likely.
	temperature := countTemperature * min(1, 4/math.Log(float64(p.N)))
	for tries := min(triesPerHost*p.N, mostTries); faults(forbidden, spare) > 0; tries-- {
		if tries == 0 || tries%triesPerCheck == 0 && ctx.Err() != nil {
			return nil
		}
		if !w.propose() {
			continue
		}
		change, _ := kinds.change(w.shape, &w.move)
		rise := faults(forbidden+change.forbidden, spare+change.existing) - faults(forbidden, spare)
		if change.kept >= 0 && w.accepts(float64(rise), temperature) {
			w.apply(&w.move)
			forbidden, spare = forbidden+change.forbidden, spare+change.existing
		}
	}
	return w.tree()
}

// PreferToday looks among the trees that cost no more than t, and meet the
// rules as it does, for one that keeps more of today's links.
func PreferToday(ctx context.Context, p *problem.Problem, t routing.Tree, budget int64, seed uint64) routing.Tree {
	if len(p.Today) >= p.N-1 {
		// No walk is needed to a tree of today's links, and it might not find one.
		if own := greedy(p, outward(p, p.Today)); own.Count(p.Today) > t.Count(p.Today) && isAsGood(p, own, t) {
			t = own
		}
	}
	kept, most := t.Count(p.Today), min(len(p.Today), p.N-1)
	if kept == most || p.N > maxHosts || needsLinks(p) && p.N > tableUpTo {
		return t
	}
	// Hops stand in where no evaluator fits. Swaps that are free in hops are
	// those of equal hosts, and so free under any cost.
	costing, swapsOnly := p, p.Volumes != nil && !p.Affine
	if swapsOnly {
		costing = p.InHops()
	}
	space := newSpace(costing)
	w := newWalk(p, cableHints(p), t, seed)
	costs := space.evaluator(w.shape, t)
	noise := network.Tolerance / 10 * math.Abs(costing.Cost(t))
	// staysWithin reports whether the move just evaluated adds nothing to the gates' penalty.
	staysWithin := func() bool {
		links, ok := costs.(*linkEvaluator)
		return !ok || links.meter == nil || links.tryGates(&w.move, 0)
	}
	best, bestKept, spare := w.links(nil), kept, spareLinks(p, t)
	budget += costs.spent()
	work := int64(0)
	for work+costs.spent() < budget && kept < most && ctx.Err() == nil {
		temperature := 2 * countTemperature * (1 - float64(work+costs.spent())/float64(budget))
		for range max(p.N/4, 64) {
			work += proposalWork
			if !w.propose() || swapsOnly && w.move.kind != swapHosts {
				continue
			}
			change, lookups := space.kinds.change(w.shape, &w.move)
			work += lookups + int64(pathSlotWork*len(w.move.path))
			accepted := change.feasible(spare) && w.accepts(float64(-change.existing), temperature)
			if accepted && costs.delta(&w.move) <= noise && staysWithin() {
				costs.apply(&w.move)
				w.apply(&w.move)
				kept, spare = kept+change.existing, spare+change.existing
			}
			if kept == most || work+costs.spent() > budget {
				break
			}
		}
		if kept > bestKept {
			best, bestKept = w.links(best[:0]), kept
			work += int64(p.N)
		}
	}
	if found := routing.TreeOf(p.N, best); isAsGood(p, found, t) {
		return found
	}
	return t
}

// isAsGood reports whether t meets the rules, with no more cost or excess than other.
func isAsGood(p *problem.Problem, t, other routing.Tree) bool {
	return p.Allows(t) && problem.AtMost(p.Cost(t), p.Cost(other)) && !routing.Exceeds(p.Excess(t), p.Excess(other))
}

package search

import (
	"cmp"
	"context"
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// The work of the steps that every move takes.
const (
	proposalWork = 45 // drawing a move
	pathSlotWork = 3  // finding one slot of its path
	applyWork    = 90 // changing the shape
)

// A schedule says how one annealing run cools.
type schedule struct {
	hot, cold float64 // first and last temperature
	work      int64
}

// temperature falls geometrically as progress goes from 0 to 1, and is 0 for
// the last stretch, which leaves a local optimum.
func (s schedule) temperature(progress float64) float64 {
	const cooling = 0.97 // the share of the run before that stretch
	if progress >= cooling || s.hot == 0 {
		return 0
	}
	return s.hot * math.Pow(s.cold/s.hot, progress/cooling)
}

// An adaptivePenalty is the cost of each new link beyond the budget. Good trees are
// often joined only through trees that exceed the budget, so a run may visit those.
// The amount adapts so that about a third of the steps end within the budget.
type adaptivePenalty struct {
	amount          float64
	feasible, steps int // since the last adapt
}

// count records whether a step ended within the budget.
func (f *adaptivePenalty) count(feasible bool) {
	f.steps++
	if feasible {
		f.feasible++
	}
}

// adapt raises the amount if too few steps were feasible, and else lowers it, down to least.
func (f *adaptivePenalty) adapt(least float64) {
	const factor, feasibleOneIn = 1.3, 3
	if feasibleOneIn*f.feasible < f.steps {
		f.amount *= factor
	} else {
		f.amount = max(f.amount/factor, least)
	}
	f.feasible, f.steps = 0, 0
}

// A run is one simulated annealing of a tree (Kirkpatrick, Gelatt and Vecchi, 1983).
type run struct {
	*space
	walk  *walk
	costs evaluator
	gates *linkEvaluator // nil without gates
	work  int64          // done so far, not counting the evaluator's
	noise float64        // changes of cost up to this are taken for rounding

	cost, bestCost     float64 // relative to the start
	excess, bestExcess float64
	best               []network.Link
	// eager is set if the best tree is recorded after every move, and not only after
	// each stage. Copying a large tree that often would cost more than the search.
	eager bool

	spare         int             // new links left in the budget; negative if it is exceeded
	overBudget    int             // new links that the run may have beyond the budget
	budgetPenalty adaptivePenalty // the cost of each of those
	gatePenalty   float64         // the cost of one unit of the gateMeter's weighted penalty
}

// anneal returns the best tree that one run from start visits: the one with the
// least excess, and then the cheapest. If start meets the rules, so does the result.
func (t *space) anneal(ctx context.Context, start routing.Tree, s schedule, seed uint64) routing.Tree {
	const (
		stages       = 200 // how often the temperature and the penalties change
		gatedStages  = 500 // the gates' weights need more steps to adapt
		longestStage = 4e6 // in units of work, so that ctx is checked often
	)
	r := t.newRun(start, s, seed)
	stage := min(max(s.work/stages, 1), longestStage)
	if r.gates != nil {
		stage = max(stage*stages/gatedStages, 1)
	}
	for r.spent() < s.work && ctx.Err() == nil {
		temperature := s.temperature(float64(r.spent()) / float64(s.work))
		for end := r.spent() + stage; r.spent() < end; {
			r.step(temperature)
			r.budgetPenalty.count(r.spare >= 0)
		}
		r.noteBest()
		r.budgetPenalty.adapt(temperature)
		if r.gates != nil {
			r.gates.meter.updateWeights()
		}
	}
	return routing.TreeOf(t.N, r.best)
}

func (t *space) newRun(start routing.Tree, s schedule, seed uint64) *run {
	const (
		eagerUpTo       = 200  // hosts
		noiseShare      = 1e-6 // of the last temperature
		linksOverBudget = 2    // enough to exchange two links one at a time

		// The penalties start at these multiples of the first temperature.
		budgetPenalty, gatePenalty = 4, 10
		// At temperature 0 no saving may buy any excess, so the penalty is this multiple of the cost.
		prohibitive = 1e6
	)
	w := newWalk(t.Problem, t.hints, start, seed)
	r := &run{
		space: t, walk: w, costs: t.evaluator(w.shape, start), noise: s.cold * noiseShare,
		best: w.links(nil), eager: t.patterns != nil || t.N <= eagerUpTo,
		spare: spareLinks(t.Problem, start), budgetPenalty: adaptivePenalty{amount: budgetPenalty * s.hot},
	}
	if r.eager && s.hot > 0 && (t.Budget != 0 || t.LimitsBind()) {
		r.overBudget = linksOverBudget
	}
	if links, ok := r.costs.(*linkEvaluator); ok && links.meter != nil {
		r.gates, r.excess, r.bestExcess = links, links.meter.excess(), links.meter.excess()
		r.gatePenalty = cmp.Or(gatePenalty*s.hot, prohibitive*t.Cost(start), 1)
	}
	return r
}

func (r *run) spent() int64 { return r.work + r.costs.spent() }

// noteBest records the current tree if it is within the budget and the best so far.
func (r *run) noteBest() {
	if r.spare < 0 || r.excess > r.bestExcess && routing.Exceeds(r.excess, r.bestExcess) {
		return
	}
	if r.cost < r.bestCost-r.noise || r.excess < r.bestExcess && routing.Exceeds(r.bestExcess, r.excess) {
		r.bestCost, r.bestExcess, r.best = r.cost, r.excess, r.walk.links(r.best[:0])
	}
}

// step draws a move, and makes it if it is allowed and accepted.
func (r *run) step(temperature float64) {
	// Most moves that leave the cost as it is only exchange equal hosts, so few are worth making.
	const neutralOneIn = 4
	w := r.walk
	r.work += proposalWork
	if !w.propose() {
		return
	}
	r.work += int64(pathSlotWork * len(w.move.path))
	var change tally
	if r.Constrained() {
		var lookups int64
		change, lookups = r.kinds.change(w.shape, &w.move)
		r.work += lookups
		if !change.feasible(r.spare + r.overBudget) {
			return
		}
	}
	delta := r.costs.delta(&w.move)
	rise := delta + r.budgetPenalty.amount*float64(min(r.spare, 0)-min(r.spare+change.existing, 0))
	if r.gates != nil {
		if !r.acceptsUnderGates(rise, temperature) {
			return
		}
	} else if !w.accepts(rise, temperature) || math.Abs(rise) <= r.noise && w.random.Uint64()%neutralOneIn != 0 {
		return
	}
	r.costs.apply(&w.move)
	w.apply(&w.move)
	r.work += applyWork
	r.cost, r.spare = r.cost+delta, r.spare+change.existing
	if r.eager {
		r.noteBest()
	}
}

// acceptsUnderGates is the Metropolis rule with the gates' penalty added to the rise.
// It draws the threshold first, because most moves then fail on their cost alone.
// If it returns true, the meter has taken the move, and the caller must apply it.
func (r *run) acceptsUnderGates(rise, temperature float64) bool {
	allowed := (r.walk.tolerance(temperature) + r.noise - rise) / r.gatePenalty
	if -r.gates.meter.weighted() > allowed || !r.gates.tryGates(&r.walk.move, allowed) {
		return false
	}
	r.excess = r.gates.meter.excess()
	return true
}

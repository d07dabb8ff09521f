package search

import (
	"cmp"
	"context"
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// proposalWork is what drawing a move takes, beside its path.
const proposalWork = 45

// A schedule says how one annealing run cools.
type schedule struct {
	hot, cold float64 // first and last temperature
	work      int64
}

// temperature falls geometrically as progress goes from 0 to 1, and is 0 for
// the last stretch, which leaves a local optimum.
func (s schedule) temperature(progress float64) float64 {
	const cooling = 0.97
	if progress >= cooling || s.hot == 0 {
		return 0
	}
	return s.hot * math.Pow(s.cold/s.hot, progress/cooling)
}

// A fine lets a run overdraw a used-up budget a little, which would else wall good
// trees off from one another. It is tuned to keep the tree lawful about a
// third of the time.
type fine struct {
	amount        float64
	lawful, steps int
}

func (f *fine) count(lawful bool) {
	f.steps++
	if lawful {
		f.lawful++
	}
}

func (f *fine) tune(least float64) {
	const pace = 1.3
	if 3*f.lawful < f.steps {
		f.amount *= pace
	} else {
		f.amount = max(f.amount/pace, least)
	}
	f.lawful, f.steps = 0, 0
}

// A run is one annealing of a tree.
type run struct {
	*space
	walk   *walk
	prices evaluator
	gates  *linkPricer // nil without gates
	work   int64       // beside the evaluator's
	noise  float64

	cost, bestCost     float64 // relative to the start
	excess, bestExcess float64
	best               []network.Link
	// eager notes the best tree after every move. Copying a large one that often
	// would cost more than the search.
	eager bool

	spare, overdraft int     // new links: left in the budget, and allowed beyond it
	budgetFine       fine    // for each such link
	gateFine         float64 // the cost of a unit of the gates' dues
}

// anneal returns the best tree that it meets on one run from start: that with
// the least excess, and then the cheapest. If start meets the rules, so does it.
func (t *space) anneal(ctx context.Context, start routing.Tree, s schedule, seed uint64) routing.Tree {
	const (
		eagerUpTo    = 200 // hosts
		stages       = 200 // how often the temperature and the fines change
		gatedStages  = 500 // the gates' prices need more
		longestStage = 4e6
	)
	w := newWalk(t.Problem, t.hints, start, seed)
	r := &run{space: t, walk: w, prices: t.evaluator(w.shape, start), noise: s.cold * 1e-6, best: w.links(nil),
		eager: t.patterns != nil || t.N <= eagerUpTo, spare: spareLinks(t.Problem, start), budgetFine: fine{amount: 4 * s.hot}}
	if r.eager && s.hot > 0 && (t.Budget != 0 || t.LimitsBind()) {
		r.overdraft = 2
	}
	stage := min(max(s.work/stages, 1), longestStage)
	if links, ok := r.prices.(*linkPricer); ok && links.meter != nil {
		r.gates, r.excess, r.bestExcess = links, links.meter.excess(), links.meter.excess()
		// Without heat, no saving is worth any excess.
		const finePerHeat, prohibitive = 10, 1e6
		r.gateFine, stage = cmp.Or(finePerHeat*s.hot, prohibitive*t.Cost(start), 1), max(stage*stages/gatedStages, 1)
	}
	for r.spent() < s.work && ctx.Err() == nil {
		temperature := s.temperature(float64(r.spent()) / float64(s.work))
		for end := r.spent() + stage; r.spent() < end; {
			r.step(temperature)
			r.budgetFine.count(r.spare >= 0)
		}
		r.noteBest()
		r.budgetFine.tune(temperature)
		if r.gates != nil {
			r.gates.meter.reprice()
		}
	}
	return routing.TreeOf(t.N, r.best)
}

func (r *run) spent() int64 { return r.work + r.prices.spent() }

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
	w := r.walk
	r.work += proposalWork
	if !w.propose() {
		return
	}
	r.work += int64(3 * len(w.move.path))
	var change tally
	if r.Constrained() {
		var lookups int64
		change, lookups = r.kinds.change(w.shape, &w.move)
		r.work += lookups
		if !change.lawful(r.spare + r.overdraft) {
			return
		}
	}
	delta := r.prices.delta(&w.move)
	rise := delta + r.budgetFine.amount*float64(min(r.spare, 0)-min(r.spare+change.existing, 0))
	if r.gates != nil {
		if !r.acceptsUnderGates(rise, temperature) {
			return
		}
	} else if !w.accepts(rise, temperature) || math.Abs(rise) <= r.noise && w.random.Uint64()%4 != 0 {
		return // most moves that change nothing only trade like for like
	}
	r.prices.apply(&w.move)
	w.apply(&w.move)
	r.work += 2 * proposalWork
	r.cost, r.spare = r.cost+delta, r.spare+change.existing
	if r.eager {
		r.noteBest()
	}
}

// acceptsUnderGates draws the rise that it will accept first, because most moves
// then fail on their cost alone.
func (r *run) acceptsUnderGates(rise, temperature float64) bool {
	affordable := (r.walk.tolerance(temperature) + r.noise - rise) / r.gateFine
	if -r.gates.meter.dues() > affordable || !r.gates.tryGates(&r.walk.move, affordable) {
		return false
	}
	r.excess = r.gates.meter.excess()
	return true
}

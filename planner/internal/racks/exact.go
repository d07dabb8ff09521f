package racks

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// MaxExactHubs is the most hubs whose skeletons Solve lists: 1,296 at most.
const MaxExactHubs = 6

// A Judge returns the cost of a tree, or +Inf if it will not do, and the work that took.
type Judge func(routing.Tree) (cost float64, work int64)

// Solve returns the cheapest tree under a ceiling that meets the rules, or nil. If
// the work runs out first, it reports so, and returns a tree or nil. It
// takes any cost. Without a judge it leaves the gates aside.
func Solve(ctx context.Context, p *problem.Problem, ceiling float64, work int64, judge Judge) (best routing.Tree, finished bool) {
	s := splitOf(p)
	seatCosts := s.seatCosts()
	kinds := s.kinds(seatCosts)
	skeletons, order := s.skeletons(kinds), s.leafOrder()
	traffic := s.trafficIn(order)
	allSides := sync.OnceValue(func() *sides { return newSides(traffic) })
	shared := &allowance{ctx: ctx}
	shared.left.Store(work)
	s.grain = grainOf(p)
	ceiling = s.lowered(ceiling)
	// The skeletons of one batch start from the same ceiling, and count only if all
	// finish. So the cores have no say in the result.
	for size := 1; len(skeletons) > 0; {
		if judge == nil {
			size *= 4
		}
		searches := make([]*brancher, min(size, len(skeletons)))
		parallel.Each(len(searches), func(i int) {
			if !shared.isSpent() {
				b := newBrancher(s.seatingOf(skeletons[i], seatCosts), order, traffic, twins(skeletons[i], kinds), shared)
				b.judge, searches[i] = judge, b
				b.solve(ceiling, allSides)
			}
		})
		if shared.isSpent() {
			return best, false
		}
		for _, b := range searches {
			if b.best != nil && b.ceiling < ceiling {
				best, ceiling = s.mostLikeToday(b.skeleton, b.best, kinds), b.ceiling
			}
		}
		skeletons = skeletons[len(searches):]
	}
	return best, true
}

// An allowance is the work that is left to all cores.
type allowance struct {
	ctx  context.Context
	left atomic.Int64
}

func (a *allowance) isSpent() bool { return a.left.Load() < 0 || a.ctx.Err() != nil }

// leafOrder starts at the busiest leaf, and goes on with the one most tied to those before.
func (s *split) leafOrder() []int {
	const ownWeight = 0.3 // of a leaf's whole traffic, beside that with those before
	order, drawn := make([]int, len(s.leaves)), make([]float64, len(s.leaves))
	for u, leaf := range s.leaves {
		order[u], drawn[u] = u, s.Totals[leaf]*ownWeight
	}
	for placed := range order {
		slices.SortStableFunc(order[placed:], func(u, v int) int { return cmp.Compare(drawn[v], drawn[u]) })
		for _, t := range s.ties[order[placed]] {
			drawn[t.to] += t.amount
		}
	}
	return order
}

// trafficIn returns the traffic between leaves by their places in an order.
func (s *split) trafficIn(order []int) [][]float64 {
	traffic := problem.NewMatrix(len(order), len(order))
	for i, u := range order {
		for _, t := range s.ties[u] {
			traffic[i][slices.Index(order, int(t.to))] += t.amount
		}
	}
	return traffic
}

// Relaxes reports whether Solve has its strong bound for a problem, with which the
// time hardly depends on the traffic.
func Relaxes(p *problem.Problem) bool {
	hubs := Hubs(p)
	return p.Affine && hubs > 1 && hubs < p.N && p.N-hubs <= mostSetLeaves
}

// solve finds a skeleton's best seats under a ceiling. Where leaves talk in groups, plain
// branching is the quickest. If that drags on, a relaxation takes over.
func (b *brancher) solve(ceiling float64, allSides func() *sides) {
	const leastPatience, setsPerWork = 2e5, 200 // about a tenth of what the relaxation takes
	const mostCost = 1e290                      // leaves room for the prices
	if b.spare < 0 {
		return
	}
	ceiling = min(ceiling, b.overEverySeating())
	if Relaxes(b.Problem) && max(ceiling, b.Total*b.widest()) < mostCost {
		b.patience = leastPatience + 1<<len(b.order)/setsPerWork
	}
	b.solveDolls()
	b.whole, b.best, b.ceiling = true, nil, ceiling
	b.branch(0, b.fixed, progress{spare: b.spare})
	if b.stopped && !b.shared.isSpent() {
		b.stopped, b.patience = false, math.MaxInt64
		b.solveByHeadcounts(newRelaxation(b.seating, b.order, allSides(), b.ceiling))
	}
}

// overEverySeating returns a ceiling for when there is none.
func (e *seating) overEverySeating() float64 {
	most := e.fixed + e.Total*max(e.widest(), 0)
	for _, own := range e.own {
		most += slices.Max(append(slices.DeleteFunc(slices.Clone(own), func(cost float64) bool { return math.IsInf(cost, 1) }), 0))
	}
	return most + math.Abs(most)/10 + math.SmallestNonzeroFloat64
}

// solveByHeadcounts rules most of them out together, and most others one by one. It
// branches on the rest, with a guide.
func (b *brancher) solveByHeadcounts(r *relaxation) {
	counts := r.sift(r.bound(headcounts(len(b.order), b.room, b.twin, r.cuts), b.ceiling), b.ceiling)
	b.twin = slices.Repeat([]int{-1}, len(b.hubs)) // the headcounts have told twins apart
	charge := func() {
		b.spend(r.search.work)
		r.search.work = 0
	}
	charge()
	for i := 0; i < len(counts) && !b.stopped; i++ {
		count := &counts[i]
		if beats(count.bound, b.ceiling) && len(r.sift(counts[i:i+1], b.ceiling)) > 0 {
			for h := range b.room {
				b.room[h] = int(count.seated[h])
			}
			b.guide = r.guideFor(count, b.ceiling)
			b.branch(0, b.fixed, progress{spare: b.spare})
		}
		charge()
	}
}

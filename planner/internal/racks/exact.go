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

// A Judge returns the cost of a tree, or +Inf if it is not acceptable, and the work that took.
type Judge func(routing.Tree) (cost float64, work int64)

// Solve returns the cheapest tree under a ceiling that meets the rules, or nil if there is
// none. If the work runs out first, finished is false, and best is the best so far or nil.
// It is valid for any cost, and up to MaxExactHubs hubs. Without a judge it ignores the gates.
func Solve(
	ctx context.Context, p *problem.Problem, ceiling float64, work int64, judge Judge,
) (best routing.Tree, finished bool) {
	s := splitOf(p)
	seatCosts := s.seatCosts()
	kinds := s.kinds(seatCosts)
	skeletons, order := s.skeletons(kinds), s.leafOrder()
	traffic := s.trafficIn(order)
	allSides := sync.OnceValue(func() *sides { return newSides(traffic) })
	shared := &sharedWork{ctx: ctx}
	shared.left.Store(work)
	s.costStep = costStepOf(p)
	ceiling = s.lowered(ceiling)
	// The skeletons of one batch start from the same ceiling, and count only if all
	// finish, so the result does not depend on the number of cores. Early batches are
	// small, to lower the ceiling soon. A judge is never called concurrently.
	const growth = 4
	for size := 1; len(skeletons) > 0; {
		if judge == nil {
			size *= growth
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

// An sharedWork is the work that is left to all cores.
type sharedWork struct {
	ctx  context.Context
	left atomic.Int64
}

func (a *sharedWork) isSpent() bool { return a.left.Load() < 0 || a.ctx.Err() != nil }

// leafOrder starts at the busiest leaf, and goes on with the one that has the most traffic
// with those before it, so that costs show early in the branching.
func (s *split) leafOrder() []int {
	const ownWeight = 0.3 // of a leaf's whole traffic, beside that with those before
	order, score := make([]int, len(s.leaves)), make([]float64, len(s.leaves))
	for u, leaf := range s.leaves {
		order[u], score[u] = u, s.Totals[leaf]*ownWeight
	}
	for placed := range order {
		slices.SortStableFunc(order[placed:], func(u, v int) int { return cmp.Compare(score[v], score[u]) })
		for _, t := range s.peers[order[placed]] {
			score[t.to] += t.amount
		}
	}
	return order
}

// trafficIn returns the traffic between leaves by their places in an order.
func (s *split) trafficIn(order []int) [][]float64 {
	traffic := problem.NewMatrix(len(order), len(order))
	for i, u := range order {
		for _, t := range s.peers[u] {
			traffic[i][slices.Index(order, int(t.to))] += t.amount
		}
	}
	return traffic
}

// Relaxes reports whether Solve can use the Lagrangian relaxation on a problem. Its time
// then hardly depends on the traffic.
func Relaxes(p *problem.Problem) bool {
	hubs := Hubs(p)
	return p.Affine && hubs > 1 && hubs < p.N && p.N-hubs <= mostSetLeaves
}

// solve finds a skeleton's best seats under a ceiling. Where leaves talk in groups, plain
// branching is the quickest. If that takes too long, the relaxation takes over.
func (b *brancher) solve(ceiling float64, allSides func() *sides) {
	const leastWorkLimit, setsPerWork = 2e5, 200 // about a tenth of what the relaxation takes
	const mostCost = 1e290                       // so that sums of duals cannot overflow
	if b.spare < 0 {
		return
	}
	ceiling = min(ceiling, b.overEverySeating())
	if Relaxes(b.Problem) && max(ceiling, b.Total*b.mostUnitCost()) < mostCost {
		b.workLimit = leastWorkLimit + 1<<len(b.order)/setsPerWork
	}
	b.solveSuffixes()
	b.whole, b.best, b.ceiling = true, nil, ceiling
	b.branch(0, b.fixed, progress{spare: b.spare})
	if b.stopped && !b.shared.isSpent() {
		b.stopped, b.workLimit = false, math.MaxInt64
		b.solveByOccupancy(newRelaxation(b.seating, b.order, allSides(), b.ceiling))
	}
}

// overEverySeating returns a finite ceiling that every seating beats.
func (e *seating) overEverySeating() float64 {
	most := e.fixed + e.Total*max(e.mostUnitCost(), 0)
	for _, own := range e.own {
		finite := slices.DeleteFunc(slices.Clone(own), func(cost float64) bool { return math.IsInf(cost, 1) })
		most += slices.Max(append(finite, 0))
	}
	return most + math.Abs(most)/10 + math.SmallestNonzeroFloat64
}

// solveByOccupancy rules out most occupancies with duals that they share, and most of
// the others with duals of their own. It branches on the rest, with their prefix bounds.
func (b *brancher) solveByOccupancy(r *relaxation) {
	counts := r.prune(r.bound(occupancies(len(b.order), b.room, b.twin, r.cuts), b.ceiling), b.ceiling)
	b.twin = slices.Repeat([]int{-1}, len(b.hubs)) // the occupancies already break the symmetry of twins
	charge := func() {
		b.spend(r.search.work)
		r.search.work = 0
	}
	charge()
	for i := range counts {
		if b.stopped {
			break
		}
		count := &counts[i]
		if beats(count.bound, b.ceiling) && len(r.prune(counts[i:i+1], b.ceiling)) > 0 {
			for h := range b.room {
				b.room[h] = int(count.seated[h])
			}
			b.prefixBound = r.prefixBoundFor(count, b.ceiling)
			b.branch(0, b.fixed, progress{spare: b.spare})
		}
		charge()
	}
}

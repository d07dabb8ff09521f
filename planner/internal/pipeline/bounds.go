package pipeline

import (
	"github.com/dot-gorst/dot-gorst/planner/internal/bound"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/racks"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// bounded is the Finding of a method that only gives a bound.
func bounded(least float64) stage.Finding { return stage.Finding{Bound: least, By: stage.ByBound} }

// cutTreeHosts is the size beyond which the Gomory–Hu tree gets limited work.
const cutTreeHosts = 300

// cutTree builds the Gomory–Hu tree, which has the fewest hops when nothing is limited (Hu
// 1974). It is the answer if it meets the rules, and else a bound and a start.
var cutTree = method{needs: stage.ByHops | stage.PairsListed, run: func(j *job, s *stage.Stage) stage.Finding {
	const workForABound = 5e7
	work := int64(workForABound)
	if s.N <= cutTreeHosts {
		work = untilDone
	} else if isUnlimited(s.Problem) && s.Budget == problem.NoBudget {
		work = j.work(search.DefaultWork(s.Problem)/4, 0.25, 1)
	}
	t, least := bound.GomoryHu(j.ctx, s.Problem, work)
	if t == nil {
		return stage.Finding{}
	}
	f := found(t)
	f.Bound, f.By = least, stage.ByBound
	if s.Affine && s.Allows(t) {
		f.By = stage.ByGomoryHu
	}
	return f
}}

// cutTreeBound is cutTree without the tree.
var cutTreeBound = method{needs: cutTree.needs, run: func(j *job, s *stage.Stage) stage.Finding {
	f := cutTree.run(j, s)
	if f.Trees == nil {
		return f
	}
	return bounded(f.Bound)
}}

func isSmallForCutTree(_ *job, s *stage.Stage) bool { return s.N <= cutTreeHosts }

// cutTreePays is false on large racks whose switches only forward. The cut tree then joins
// leaves to leaves, and spreading is by far the better bound.
func cutTreePays(j *job, s *stage.Stage) bool {
	for v, limit := range s.Limit {
		if limit > 1 && s.Totals[v] > 0 {
			return true
		}
	}
	return isSmallForCutTree(j, s) || !hasRacks(j, s)
}

var sortedTStarBound = method{needs: stage.ByHops, run: func(_ *job, s *stage.Stage) stage.Finding {
	return bounded(bound.SortedTStar(s.Problem))
}}

func isMonge(j *job, _ *stage.Stage) bool { return j.tstar.Theorem.Monge }

var simpleBounds = method{needs: stage.ByHops | stage.PairsListed, run: func(_ *job, s *stage.Stage) stage.Finding {
	return bounded(bound.RoundUp(s.Problem, bound.Simple(s.Problem)))
}}

// shortestPathsBound puts no pair nearer than over all usable links, or than in a straight line.
var shortestPathsBound = method{needs: stage.ByPaths, run: func(j *job, s *stage.Stage) stage.Finding {
	least, _ := bound.ShortestPaths(j.ctx, s.Problem)
	switch {
	case s.Weight != nil && least == 0:
		return bounded(bound.Crow(s.Problem, s.DirectWeight))
	case least > 0:
		return bounded(least)
	}
	return stage.Finding{}
}}

func isWeightedOrSparse(_ *job, s *stage.Stage) bool { return s.Weight != nil || s.IsSparse() }

// spreadingBound bounds the traffic between racks.
var spreadingBound = method{needs: stage.ByHops | stage.PairsListed, run: func(j *job, s *stage.Stage) stage.Finding {
	const partOfSearch, mostWork = 14, 1.2e9
	work := j.work(min(search.DefaultWork(s.Problem)/partOfSearch, mostWork), 0.5, cores())
	return bounded(bound.RoundUp(s.Problem, racks.Bound(j.ctx, s.Problem, work)))
}}

var packingBound = method{needs: stage.ByHops | stage.PairsListed, run: func(j *job, s *stage.Stage) stage.Finding {
	const partOfSearch, mostWork = 5, 1.5e8
	work := j.work(min(search.DefaultWork(s.Problem)/partOfSearch, mostWork), 0.5, 1)
	return bounded(bound.RoundUp(s.Problem, bound.Packing(j.ctx, s.Problem, work)))
}}

func affordsPacking(j *job, s *stage.Stage) bool {
	const mostPairs = 50_000 // beyond this, packing does not beat the simple bounds in time
	return len(s.Pairs) <= mostPairs && wasNotCutShort(j, s)
}

func wasNotCutShort(j *job, _ *stage.Stage) bool { return j.ctx.Err() == nil }

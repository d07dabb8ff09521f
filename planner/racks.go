package planner

import (
	"math"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/bound"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/racks"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
)

// The sizes, in hosts, that branching on leaves takes on.
const (
	sureRackHosts = 25 // it nearly always finishes
	rackHosts     = 50 // it finishes where the traffic forms groups
)

// The work that it gets.
const (
	sureRackWork    = 6e9
	relaxedRackWork = 2e9 // enough for most problems that it relaxes
	rackWork        = 4e8
	exactRackWork   = 4e11
)

// hasFewHubs reports whether branching on leaves is the method to prove a problem by.
// On the smallest, and with six hubs on those that subsets takes, the others do as well.
func hasFewHubs(p *problem.Problem) bool {
	hubs := racks.Hubs(p)
	return autoBranchHosts < p.N && p.N <= rackHosts && (hubs < racks.MaxExactHubs || hubs == racks.MaxExactHubs && p.N > autoSubsetHosts)
}

// isAllLeafTraffic reports whether the hubs of racks only forward. The cut tree then joins
// leaves to leaves, and spreading is the far better bound.
func isAllLeafTraffic(p *problem.Problem) bool {
	for v, limit := range p.Limit {
		if limit > 1 && p.Totals[v] > 0 {
			return false
		}
	}
	return racks.Suits(p)
}

// branchOnLeaves is valid for every cost and rule.
func (s *solver) branchOnLeaves() {
	if s.p.N > autoSubsetHosts {
		s.search() // a low ceiling pays for itself
	}
	if s.proof == Unproven {
		s.solveRacks(nil)
	}
}

// solveRacks has the solver judge each tree, unless the judge is nil.
func (s *solver) solveRacks(judge racks.Judge) {
	work, ceiling := s.work(rackWork, 0.5, cores()), math.Inf(1)
	switch {
	case s.options.Method == Exact && judge == nil:
		work = exactRackWork
	case s.p.N <= sureRackHosts && s.verdict.fits():
		work = s.work(sureRackWork, 0.5, cores())
	case racks.Relaxes(s.p) && judge == nil:
		work = s.work(relaxedRackWork, 0.5, cores())
	}
	if s.best != nil && s.verdict.fits() {
		ceiling = s.cost
	}
	s.progress("solving")(0)
	t, finished := racks.Solve(s.ctx, s.p, ceiling, work, judge)
	s.offer(t)
	s.exhaust(finished)
	if finished && s.best != nil && s.verdict.fits() {
		s.raise(s.cost, ByExhaustion)
	}
}

// solveRacksWithinGates goes on through the trees that are cheaper than the best that
// fits. If none does, it looks for those that miss by less.
func (s *solver) solveRacksWithinGates() {
	const rounds = 8
	s.solveRacks(s.judge)
	for i := 0; i < rounds && s.exhausted && racks.Relaxes(s.p); i++ {
		p := s.justUnderWorstMiss()
		if p == nil {
			return
		}
		judge := func(t routing.Tree) (cost float64, work int64) {
			_, work = s.judge(t)
			if p.Excess(t) > 0 {
				return math.Inf(1), 2 * work
			}
			return p.Cost(t), 2 * work
		}
		if t, _ := racks.Solve(s.ctx, p, math.Inf(1), s.work(rackWork/2, 0.2, 1), judge); t == nil {
			return
		}
	}
}

// justUnderWorstMiss eases the gates on links until the best tree only just misses them.
// It returns nil if that tree misses none that it could meet, or one on hops most.
func (s *solver) justUnderWorstMiss() *problem.Problem {
	const step = 1e-4
	gates := s.unavoidable
	misses, _ := s.p.Under(gates).Misses(s.best)
	if len(misses) == 0 || misses[0].Gate == problem.OnHops || misses[0].Limit == 0 {
		return nil
	}
	easing := misses[0].Ratio() * (1 - step)
	gates.Utilization, gates.Load = easing*gates.Utilization, easing*gates.Load
	return s.p.Under(gates)
}

// generalShare is how much of its work the general search gets. Where leaves are many,
// it only has to find a skeleton.
func generalShare(p *problem.Problem) float64 {
	const inFullUpTo, least = 60, 0.03 // hosts, and a share
	if !racks.Suits(p) {
		return 1
	}
	return min(max(inFullUpTo/float64(p.N), least), 1)
}

// seatingShare is how much of the default work reseating gets. That work grows faster
// with the hosts than reseating needs.
func seatingShare(p *problem.Problem) float64 {
	const manyHosts = 500
	if p.N > manyHosts {
		return 0.1
	}
	return 0.2
}

// reseat anneals the leaves of the best tree in rounds, each cooler and from the best so far.
func (s *solver) reseat(share float64) {
	if !racks.Suits(s.p) {
		return
	}
	// A run settles in about so much work for each host. More buys more runs.
	const settling, mostRuns = 4e5, 16
	rounds := []struct{ share, hot, cold float64 }{{0.7, 0.9, 0.17}, {0.3, 0.3, 0.03}}
	options := s.searchOptions(seatingShare(s.p)*share, "seating the hosts")
	for i, round := range rounds {
		if s.best == nil || s.proof != Unproven {
			return
		}
		work := round.share * float64(options.Work)
		found := make([]routing.Tree, 2*min(max(int(work/(2*settling*float64(s.p.N))), 1), mostRuns/2))
		seed, start := options.Seed<<16+uint64(len(s.starts)), s.best
		parallel.Each(len(found), func(run int) {
			found[run] = racks.Anneal(s.ctx, s.p, start, racks.Run{Hot: round.hot, Cold: round.cold, Work: int64(work) / int64(len(found)), Seed: seed + uint64(run)})
		})
		for _, t := range found {
			s.offer(t)
		}
		options.Progress(float64(i+1) / float64(len(rounds)))
	}
}

// spreading bounds the traffic between racks.
func (s *solver) spreading() {
	const share, mostWork = 14, 1.2e9
	work := s.work(min(search.DefaultWork(s.p)/share, mostWork), 0.5, cores())
	s.raise(bound.RoundUp(s.p, racks.Bound(s.ctx, s.p, work)), ByBound)
}

package pipeline

import (
	"math"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/racks"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// The sizes, in hosts, that branching on leaves takes on.
const (
	sureRackHosts = 25 // it nearly always finishes
	rackHosts     = 50 // it finishes where the traffic forms groups
)

// The work that it gets.
const (
	sureRackWork    = 6e9
	relaxedRackWork = 2e9 // enough for most problems that have the Lagrangian bound
	rackWork        = 4e8
	exactRackWork   = 4e11
)

func hasRacks(_ *job, s *stage.Stage) bool { return racks.Suits(s.Problem) }

// hasFewHubs reports whether branching on leaves is the method to prove a problem by. The
// others do as well on the smallest problems, and with six hubs on those that subsets takes.
func hasFewHubs(_ *job, s *stage.Stage) bool {
	hubs := racks.Hubs(s.Problem)
	fewEnough := hubs < racks.MaxExactHubs || hubs == racks.MaxExactHubs && s.N > autoSubsetHosts
	return autoBranchHosts < s.N && s.N <= rackHosts && fewEnough
}

// branchOnLeaves goes through the trees that are cheaper than the best that fits. Under
// gates, the record judges each of them.
var branchOnLeaves = method{needs: stage.ByPaths, run: func(j *job, s *stage.Stage) stage.Finding {
	var judge racks.Judge
	if !s.Has(stage.RulesOnly) {
		judge = j.Consider
	}
	work := j.work(rackWork, 0.5, cores())
	switch {
	case j.Mode == Exact && judge == nil:
		work = exactRackWork
	case s.N <= sureRackHosts && j.Best().Fits():
		work = j.work(sureRackWork, 0.5, cores())
	case racks.Relaxes(s.Problem) && judge == nil:
		work = j.work(relaxedRackWork, 0.5, cores())
	}
	j.progress("solving")(0)
	t, finished := racks.Solve(j.ctx, s.Problem, j.Ceiling(), work, judge)
	if finished && !j.Best().Fits() && racks.Relaxes(s.Problem) {
		lowerWorstMiss(j, s.Problem)
	}
	return stage.Finding{Trees: []routing.Tree{t}, Finished: finished}
}}

// lowerWorstMiss branches on leaves for trees that miss the gates by less than the best.
func lowerWorstMiss(j *job, gated *problem.Problem) {
	const rounds = 8
	attainable := findUnavoidable(gated, j.Best().Tree).gates
	for range rounds {
		p := justUnderWorstMiss(gated.Under(attainable), j.Best().Tree)
		if p == nil {
			return
		}
		judge := func(t routing.Tree) (cost float64, work int64) {
			_, work = j.Consider(t)
			if p.Excess(t) > 0 {
				return math.Inf(1), 2 * work
			}
			return p.Cost(t), 2 * work
		}
		if t, _ := racks.Solve(j.ctx, p, math.Inf(1), j.work(rackWork/2, 0.2, 1), judge); t == nil {
			return
		}
	}
}

// justUnderWorstMiss raises the gates on links until a tree only just misses them. It returns
// nil if the tree misses none, or if its worst miss is on hops or price.
func justUnderWorstMiss(p *problem.Problem, t routing.Tree) *problem.Problem {
	const margin = 1e-4
	misses, _ := p.Misses(t)
	if len(misses) == 0 || misses[0].Gate == problem.OnHops || misses[0].Gate == problem.OnPrice || misses[0].Limit == 0 {
		return nil
	}
	gates, factor := *p.Gates, misses[0].Ratio()*(1-margin)
	gates.Utilization, gates.Load = factor*gates.Utilization, factor*gates.Load
	return p.Under(gates)
}

// reseat anneals the leaves of the best tree in rounds, each cooler and from the best so far.
func reseat(j *job, p *problem.Problem, share float64) {
	if !racks.Suits(p) {
		return
	}
	// A run settles in about so much work for each host. More work buys more runs.
	const settling, mostRuns = 4e5, 16
	rounds := []struct{ share, hot, cold float64 }{{0.7, 0.9, 0.17}, {0.3, 0.3, 0.03}}
	options := j.searchOptions(p, seatingShare(p)*share, "seating the hosts")
	for i, round := range rounds {
		start := j.Best().Tree
		if start == nil || j.isProven() {
			return
		}
		work := round.share * float64(options.Work)
		seated := make([]routing.Tree, 2*min(max(int(work/(2*settling*float64(p.N))), 1), mostRuns/2))
		seed := options.Seed<<16 + uint64(len(j.Starts()))
		parallel.Each(len(seated), func(k int) {
			run := racks.Run{Hot: round.hot, Cold: round.cold, Work: int64(work) / int64(len(seated)), Seed: seed + uint64(k)}
			seated[k] = racks.Anneal(j.ctx, p, start, run)
		})
		for _, t := range seated {
			j.Offer(t)
		}
		options.Progress(float64(i+1) / float64(len(rounds)))
	}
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

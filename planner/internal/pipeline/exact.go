package pipeline

import (
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/bound"
	"github.com/dot-gorst/dot-gorst/planner/internal/exact"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// The sizes, in hosts, that the exact methods take on.
const (
	autoSubsetHosts  = 18
	autoBranchHosts  = 10 // always finished; a little beyond, it gets limited work
	exactBranchHosts = 12
	allTreesHosts    = 7 // 16,807 trees, each of which can be judged on its own
)

// The work that they get at the default effort.
const (
	branchWork     = 1.5e8
	byParentWork   = 1e9
	blockWork      = 2e9
	exactBlockWork = 1e11
)

func isSmall(_ *job, s *stage.Stage) bool         { return s.N <= autoBranchHosts }
func isSmallOrSparse(j *job, s *stage.Stage) bool { return isSmall(j, s) || s.IsSparse() }

// solvedByLoads is the Finding of a method that adds up loads, and has shown that no tree
// costs less than some amount. It allows for the rounding of those sums.
func solvedByLoads(p *problem.Problem, least float64, trees ...routing.Tree) stage.Finding {
	if p.Weight == nil {
		least = bound.RoundUp(p, p.ProvenByHops(least))
	}
	return stage.Finding{Trees: trees, Bound: least, By: stage.ByExhaustion}
}

// subsets solves the problem without its rules. Under rules, that gives a bound.
var subsets = method{needs: stage.ByHops | stage.ByLoads, run: func(j *job, s *stage.Stage) stage.Finding {
	free := s.InHops()
	free.Rules = problem.Rules{Budget: problem.NoBudget}
	known := search.Best(j.ctx, free, nil, search.Options{Work: search.DefaultWork(free) / 8})
	t := exact.Subsets(j.ctx, free, known, j.progress("solving"))
	if t == nil {
		return found(known)
	}
	return solvedByLoads(s.Problem, s.Cost(t), known, t)
}}

func affordsSubsets(j *job, s *stage.Stage) bool {
	return s.N >= 3 && (s.N <= autoSubsetHosts || j.Mode == Exact && !hasRulesBesideRoles(s.Problem))
}

// hasRulesBesideRoles leaves out the roles, which a file may have without meaning them as rules.
func hasRulesBesideRoles(p *problem.Problem) bool {
	return len(p.Keep)+len(p.Forbid) > 0 || p.Budget != problem.NoBudget || p.Weight != nil ||
		p.Model.Policy() != network.AnyLinks
}

// subsetsByParent solves the problem without a budget above 0, and with each link only held
// to the best cables that it could have. Where its tree does not do, that gives a bound.
var subsetsByParent = method{needs: stage.ByLoads | stage.MeansMustFit, run: func(j *job, s *stage.Stage) stage.Finding {
	t, _, finished := exact.SubsetsByParent(j.ctx, s.Problem)
	if t == nil {
		return stage.Finding{Finished: finished}
	}
	return solvedByLoads(s.Problem, s.Cost(t), t)
}}

func affordsSubsetsByParent(j *job, s *stage.Stage) bool {
	return s.N >= 3 && s.N <= exact.MaxByParentHosts && (j.Mode == Exact || exact.ByParentSteps(s.Problem) <= byParentWork)
}

// parentsMatter reports whether subsetsByParent can find out more than subsets has.
func parentsMatter(j *job, s *stage.Stage) bool {
	linksDiffer := len(s.Keep)+len(s.Forbid) > 0 || s.Open != nil || s.Weight != nil || s.Budget == 0
	return linksDiffer && affordsSubsetsByParent(j, s)
}

func mayFitBySubsets(j *job, s *stage.Stage) bool {
	return !j.NoneFits() && affordsSubsetsByParent(j, s)
}

// branchOnBlocks solves, or else bounds, each biconnected block of the usable links.
var branchOnBlocks = method{needs: stage.ByLoads, run: func(j *job, s *stage.Stage) stage.Finding {
	best, work := j.Best().Tree, j.work(blockWork, 0.5, cores())
	switch {
	case j.Mode == Exact:
		work = exactBlockWork
	case affordsSubsetsByParent(j, s):
		work = min(work, int64(exact.ByParentSteps(s.Problem))) // that method will prove it anyway
	case j.Gates.Any() && s.Under(j.Gates).Excess(best) > 0:
		work /= 8 // the cheapest tree misses the gates, so this will be no more than a bound
	}
	j.progress("solving")(0)
	blocks := exact.Blocks(j.ctx, s.Problem, best, work)
	if s.Weight == nil {
		blocks.Bound = s.FromHops(blocks.Bound)
	}
	return solvedByLoads(s.Problem, blocks.Bound, routing.TreeOf(s.N, blocks.Tree))
}}

func hasSmallBlocks(j *job, s *stage.Stage) bool {
	const mostLinks = 1000 // each branch searches from every host of the block
	return s.IsSparse() && j.Best().Tree != nil && s.LargestBlock() <= mostLinks
}

// branchAndBound runs to the end on few hosts, and briefly on more.
var branchAndBound = method{needs: stage.ByHops | stage.RulesOnly, run: func(j *job, s *stage.Stage) stage.Finding {
	work := int64(untilDone)
	if s.N <= autoBranchHosts || j.Mode == Exact && s.N <= exactBranchHosts {
		j.progress("solving")(0)
	} else {
		work = j.work(branchWork, 0.5, 1)
	}
	t, finished := exact.Branch(j.ctx, s.Problem, j.Best().Tree, work)
	return stage.Finding{Trees: []routing.Tree{t}, Finished: finished}
}}

// affordsBranching is true on few hosts, and where the rules may leave few trees.
func affordsBranching(j *job, s *stage.Stage) bool {
	return s.N <= exactBranchHosts || s.N <= exact.MaxBranchHosts && (s.Budget > 0 || hasNoTree(j, s))
}

// branchOnLoops has the record consider the trees in the order of their bounds, or all of
// them if the objective has no bound. So it is valid for every stage.
var branchOnLoops = method{run: func(j *job, s *stage.Stage) stage.Finding {
	const mostHosts, mostLinks = 200, 500
	if s.N > mostHosts || s.Usable() == nil || len(s.Usable()) > mostLinks {
		return stage.Finding{}
	}
	g := exact.GraphOf(s.Problem)
	if !s.Has(stage.ByPaths) {
		g.Traffic = nil
	}
	g.Judge = func(links []network.Link) (cost float64, work int64) { return j.Consider(routing.TreeOf(s.N, links)) }
	searched := g.Search(j.ctx, j.Ceiling(), loopsWork(j, s))
	if g.Traffic == nil && !g.ByPrice || math.IsInf(searched.Bound, 1) {
		return stage.Finding{Finished: searched.Finished}
	}
	return stage.Finding{Bound: searched.Bound, By: stage.ByExhaustion, Finished: searched.Finished}
}}

func loopsWork(j *job, s *stage.Stage) int64 {
	switch {
	case s.N <= allTreesHosts && s.Has(stage.NoStandby):
		return untilDone
	case s.N <= allTreesHosts:
		return blockWork
	case j.Mode == Exact:
		return exactBlockWork
	}
	return j.work(blockWork/4, 0.5, cores())
}

// isLeftToLoops is true of what the other methods leave open: any cost on few links, and
// weights under a budget.
func isLeftToLoops(j *job, s *stage.Stage) bool {
	return s.IsSparse() && (!s.Affine || hasNoTree(j, s)) || s.Weight != nil && s.N <= exactBranchHosts
}

// affordsLoopsAsLaid takes on a sparse network only if there is a bound to prune by.
func affordsLoopsAsLaid(j *job, s *stage.Stage) bool {
	return isSmall(j, s) || s.Has(stage.ByPaths) && s.IsSparse()
}

// affordsLoopsWithinGates asks for few loops until a tree fits, as there is no cost to prune by.
func affordsLoopsWithinGates(j *job, s *stage.Stage) bool {
	const fewLoops = 16
	return isSmall(j, s) || s.IsSparse() && (j.Best().Fits() || s.Loops() <= fewLoops)
}

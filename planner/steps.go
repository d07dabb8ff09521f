package planner

import (
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/bound"
	"github.com/dot-gorst/dot-gorst/planner/internal/exact"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/racks"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
)

// A step is a method, with the problems that it is valid for. So a proof about
// hops is never claimed under lengths. None of these heeds the gates, which
// makes each bound one on the trees that meet them too.
type step struct {
	run      func(*solver)
	validFor func(*problem.Problem) bool
}

func always(*problem.Problem) bool    { return true }
func byHops(p *problem.Problem) bool  { return p.Weight == nil }
func byLoads(p *problem.Problem) bool { return p.Affine } // Σ weight × load, up to scale

var (
	quickSteps = []step{
		{(*solver).cutTree, func(p *problem.Problem) bool { return byHops(p) && p.Volumes == nil }},
		{(*solver).simpleBounds, byHops},
		{(*solver).shortestPaths, func(p *problem.Problem) bool { return !byHops(p) || p.IsSparse() }},
	}
	solvingSteps = []step{
		{(*solver).branchOnLeaves, hasFewHubs},
		{(*solver).search, (*problem.Problem).IsSparse},
		{(*solver).blocks, func(p *problem.Problem) bool { return byLoads(p) && p.IsSparse() }},
		{(*solver).subsets, func(p *problem.Problem) bool { return byHops(p) && byLoads(p) }},
		{(*solver).subsetsByParent, byLoads},
		{(*solver).search, always},
		{(*solver).branch, byHops},
		{(*solver).branchOnLoops, always},
	}
	boundingSteps = []step{
		{(*solver).spreading, func(p *problem.Problem) bool { return byHops(p) && racks.Suits(p) }},
		{(*solver).packing, func(p *problem.Problem) bool { return byHops(p) && p.Volumes == nil }},
	}
)

// The sizes, in hosts, that each method takes on.
const (
	cutTreeHosts     = 300 // beyond this the Gomory–Hu tree gets limited work
	autoSubsetHosts  = 18
	autoBranchHosts  = 10 // always finished; a little beyond, it gets limited work
	exactBranchHosts = 12
	allTreesHosts    = 7      // 16,807 trees, each of which can be judged on its own
	packingPairs     = 50_000 // beyond this packing does not beat the simple bounds in time
)

// The work of each method at the default effort, in units of about a nanosecond.
const (
	largeCutTreeWork = 5e7
	packingWork      = 1.5e8
	branchWork       = 1.5e8
	byParentWork     = 1e9
	blockWork        = 2e9
	exactBlockWork   = 1e11
	untilDone        = math.MaxInt64
)

// cores is how many the work is sized for, as far as there are so many.
func cores() int { return min(runtime.GOMAXPROCS(0), 2) }

// cutTree builds the Gomory–Hu tree: an answer if it fits, and a bound and a start if not.
func (s *solver) cutTree() {
	p, work := s.p, int64(untilDone)
	switch {
	case p.N <= cutTreeHosts:
	case s.options.Method == TStar, isAllLeafTraffic(p):
		return
	case p.Affine && slices.Min(p.Limit) == p.N-1 && !p.Constrained():
		work = s.work(search.DefaultWork(p)/4, 0.25, 1) // it will be the answer
	default:
		work = largeCutTreeWork
	}
	t, least := bound.GomoryHu(s.ctx, p, work)
	if t == nil {
		return
	}
	if s.options.Method != TStar {
		s.offer(t)
		if p.Affine && p.Allows(t) {
			s.raise(least, ByGomoryHu)
		}
	}
	s.raise(least, ByBound)
}

func (s *solver) simpleBounds() {
	if s.theorem.Monge {
		s.raise(bound.SortedTStar(s.p), ByBound)
	}
	if s.p.Volumes == nil {
		s.raise(bound.RoundUp(s.p, bound.Simple(s.p)), ByBound)
	}
}

func (s *solver) shortestPaths() {
	least, _ := bound.ShortestPaths(s.ctx, s.p)
	if figure, weighted := s.options.Cost.Figure(); weighted && least == 0 {
		least = bound.Crow(s.p, func(a, b int) (float64, bool) { return directFigure(s.p, figure, a, b) })
	}
	if least > 0 || s.p.Weight != nil {
		s.raise(least, ByBound)
	}
}

func (s *solver) packing() {
	if len(s.p.Pairs) <= packingPairs && s.ctx.Err() == nil {
		work := s.work(min(search.DefaultWork(s.p)/5, packingWork), 0.5, 1)
		s.raise(bound.RoundUp(s.p, bound.Packing(s.ctx, s.p, work)), ByBound)
	}
}

// proveByLoads raises the bound to what a method found that adds up loads.
func (s *solver) proveByLoads(cost float64, by Proof) {
	if s.p.Weight == nil {
		cost = bound.RoundUp(s.p, s.p.ProvenByHops(cost))
	}
	s.raise(cost, by)
}

// fromLoads converts Σ weight × load to the cost.
func (s *solver) fromLoads(sum float64) float64 {
	if s.p.Weight != nil {
		return sum
	}
	return s.p.FromHops(sum)
}

// subsets solves the problem without its rules. Under rules that is a bound.
func (s *solver) subsets() {
	p := s.p
	if p.N < 3 || p.N > autoSubsetHosts && (s.options.Method != Exact || s.hasRulesBesideRoles()) {
		return
	}
	free := p.InHops()
	free.Rules = problem.Rules{Budget: problem.NoBudget}
	known := search.Best(s.ctx, free, nil, search.Options{Work: search.DefaultWork(free) / 8})
	s.offer(known)
	if t := exact.Subsets(s.ctx, free, known, s.progress("solving")); t != nil {
		s.offer(t)
		s.proveByLoads(p.Cost(t), ByExhaustion)
	}
}

func (s *solver) affordsSubsetsByParent() bool {
	return !s.isDraft && s.p.N >= 3 && s.p.N <= exact.MaxByParentHosts && (s.options.Method == Exact || exact.ByParentSteps(s.p) <= byParentWork)
}

// subsetsByParent solves the problem without its budget, unless that is 0.
func (s *solver) subsetsByParent() {
	p := s.p
	if !s.affordsSubsetsByParent() || len(p.Keep)+len(p.Forbid) == 0 && p.Open == nil && p.Weight == nil && p.Budget != 0 {
		return
	}
	t, finished := exact.SubsetsByParent(s.ctx, p)
	s.exhausted = finished && t == nil
	if t != nil {
		s.offer(t)
		s.proveByLoads(p.Cost(t), ByExhaustion)
	}
}

func (s *solver) search() {
	share := generalShare(s.p)
	if s.p.IsSparse() && !s.p.LimitsBind() {
		share *= 0.4 // every exchange of links is open to it, so it settles early
	}
	if !s.searched {
		s.searched = true
		s.offer(search.Best(s.ctx, s.p, s.starts, s.searchOptions(share, "searching")))
		s.reseat(1)
	}
}

// searchOptions gives a search a share of the default work.
func (s *solver) searchOptions(share float64, stage string) search.Options {
	const shareOfTime = 0.85
	return search.Options{Work: s.work(int64(share*float64(search.DefaultWork(s.p))), share*shareOfTime, cores()),
		Seed: s.options.Seed, Progress: s.progress(stage)}
}

// blocks proves, or else bounds, each biconnected block of the usable links.
func (s *solver) blocks() {
	const largestBlock = 1000 // links; each branch searches from every host
	if s.best == nil || s.p.LargestBlock() > largestBlock {
		return
	}
	work := s.work(blockWork, 0.5, cores())
	switch gates := gatesOf(s.p, s.options); {
	case s.options.Method == Exact:
		work = exactBlockWork
	case s.affordsSubsetsByParent():
		work = min(work, int64(exact.ByParentSteps(s.p))) // which will prove it anyway
	case gates.Any() && s.p.Under(gates).Excess(s.best) > 0:
		work /= 8 // it will be no more than a bound
	}
	s.progress("solving")(0)
	found := exact.Blocks(s.ctx, s.p, s.best, work)
	s.offer(routing.TreeOf(s.p.N, found.Tree))
	s.proveByLoads(s.fromLoads(found.Bound), ByExhaustion)
}

// branch runs branch and bound: to the end on few hosts, and briefly where the
// constraints may leave few trees.
func (s *solver) branch() {
	p, work := s.p, int64(untilDone)
	switch {
	case p.N <= autoBranchHosts || s.options.Method == Exact && p.N <= exactBranchHosts:
		s.progress("solving")(0)
	case p.N <= exactBranchHosts || p.N <= exact.MaxBranchHosts && (p.Budget > 0 || s.best == nil):
		work = s.work(branchWork, 0.5, 1)
	default:
		return
	}
	t, exhausted := exact.Branch(s.ctx, p, s.best, work)
	s.offer(t)
	s.exhausted = exhausted
	if exhausted && s.best != nil {
		s.raise(s.cost, ByExhaustion)
	}
}

// branchOnLoops takes the whole network at once, for what the other methods leave
// open: any cost on few links, and weights under a budget.
func (s *solver) branchOnLoops() {
	p := s.p
	if p.IsSparse() && (!p.Affine || s.best == nil) || p.Weight != nil && p.N <= exactBranchHosts {
		s.judgeByLoops(true)
	}
}

// judgeByLoops has the solver consider the trees in the order of their bounds,
// or all of them if there is no bound to go by.
func (s *solver) judgeByLoops(bounded bool) {
	const mostHosts, mostLinks = 200, 500
	p, work := s.p, int64(untilDone)
	if s.isDraft || p.N > mostHosts || p.Usable() == nil || len(p.Usable()) > mostLinks {
		return
	}
	if p.N > allTreesHosts && s.options.Method == Exact {
		work = exactBlockWork
	} else if p.N > allTreesHosts {
		work = s.work(blockWork/4, 0.5, cores())
	} else if s.surviving {
		work = blockWork
	}
	g := exact.GraphOf(p)
	if !bounded {
		g.Traffic = nil
	}
	g.Judge = func(links []network.Link) (cost float64, work int64) { return s.judge(routing.TreeOf(p.N, links)) }
	ceiling := math.Inf(1)
	if s.best != nil && s.verdict.fits() {
		ceiling = s.cost
	}
	found := g.Search(s.ctx, ceiling, work)
	s.exhaust(found.Finished && !s.doubtful)
	if !math.IsInf(found.Bound, 1) && (bounded || found.Finished) && !s.doubtful {
		s.raise(found.Bound, ByExhaustion)
	}
}

// hasRulesBesideRoles leaves out what a file may say without meaning to.
func (s *solver) hasRulesBesideRoles() bool {
	p := s.p
	return len(p.Keep)+len(p.Forbid) > 0 || p.Budget != problem.NoBudget || p.Weight != nil || s.ranked.Policy() != network.AnyLinks
}

func (s *solver) checkExactSize() error {
	limit, under := exactBranchHosts, "under a cost that is not linear in hops"
	switch {
	case !s.p.Affine:
	case s.p.Budget > 0:
		under = "with a budget of new links"
	case s.p.Weight != nil:
		limit, under = exact.MaxByParentHosts, "under lengths or delays"
	case s.hasRulesBesideRoles():
		limit, under = exact.MaxByParentHosts, "with kept or forbidden links"
	default:
		limit, under = exact.SubsetsReach(s.p), "with these port limits"
	}
	if s.p.N <= limit {
		return nil
	}
	if hasFewHubs(s.p) {
		return fmt.Errorf("%w: the traffic leaves too many ways to seat the hosts at the switches; the method auto gives a tree with a bound", ErrTooLarge)
	}
	return fmt.Errorf("%w: the network has %d hosts, and the limit is %d hosts %s; the method auto gives a tree with a bound",
		ErrTooLarge, s.p.N, limit, under)
}

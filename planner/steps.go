package planner

import (
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/dot-gorst/dot-gorst/planner/internal/bound"
	"github.com/dot-gorst/dot-gorst/planner/internal/exact"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
)

// The sizes, in hosts, that each method takes on.
const (
	cutTreeHosts     = 300 // beyond this the Gomory–Hu tree gets limited work
	autoSubsetHosts  = 18
	autoBranchHosts  = 10 // always finished; a little beyond, it gets limited work
	exactBranchHosts = 12
	packingPairs     = 50_000 // beyond this packing does not beat the simple bounds in time
)

// cutTree builds the Gomory–Hu tree: an answer if it fits, and a bound and a start if not.
func (s *solver) cutTree() {
	p, work := s.p, int64(math.MaxInt64)
	switch {
	case p.Volumes != nil:
		return
	case p.N <= cutTreeHosts:
	case s.options.Method == TStar:
		return
	case p.Affine && slices.Min(p.Limit) == p.N-1 && !p.Constrained():
		work = s.work(search.DefaultWork(p)/4, 0.25, 1) // it will be the answer
	default:
		work = 5e7
	}
	t, least := bound.GomoryHu(s.ctx, p, work)
	if t == nil {
		return
	}
	if s.options.Method != TStar {
		if s.offer(t); p.Affine && p.Allows(t) {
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

func (s *solver) packing() {
	if s.p.Volumes == nil && len(s.p.Pairs) <= packingPairs && s.ctx.Err() == nil {
		work := s.work(min(search.DefaultWork(s.p)/5, 1.5e8), 0.5, 1)
		s.raise(bound.RoundUp(s.p, bound.Packing(s.ctx, s.p, work)), ByBound)
	}
}

// subsets solves the problem without its rules. Under rules that is a bound.
func (s *solver) subsets() {
	p := s.p
	if !p.Affine || p.N < 3 || p.N > autoSubsetHosts && (s.options.Method != Exact || p.Constrained()) {
		return
	}
	free := p.InHops()
	free.Rules = problem.Rules{Budget: problem.NoBudget}
	known := search.Best(s.ctx, free, nil, search.Options{Work: search.DefaultWork(p) / 8})
	s.offer(known)
	if t := exact.Subsets(s.ctx, free, known, s.progress("solving")); t != nil {
		s.offer(t)
		s.raise(p.Cost(t), ByExhaustion)
	}
}

// ruledSubsets solves the problem without its budget.
func (s *solver) ruledSubsets() {
	const autoSteps = 1e9
	p := s.p
	if !p.Affine || p.N < 3 || p.N > exact.MaxRuledHosts || len(p.Keep)+len(p.Forbid) == 0 ||
		s.options.Method != Exact && exact.RuledSteps(p) > autoSteps {
		return
	}
	t, finished := exact.RuledSubsets(s.ctx, p)
	if s.exhausted = finished && t == nil; t != nil {
		s.offer(t)
		s.raise(p.Cost(t), ByExhaustion)
	}
}

func (s *solver) search() {
	s.offer(search.Best(s.ctx, s.p, s.starts, search.Options{
		Work: s.work(search.DefaultWork(s.p), 0.85, min(runtime.GOMAXPROCS(0), 2)),
		Seed: s.options.Seed, Progress: s.progress("searching"),
	}))
}

// branch runs branch and bound: to the end on few hosts, and briefly where the
// constraints may leave few trees.
func (s *solver) branch() {
	p, work := s.p, int64(math.MaxInt64)
	switch {
	case p.N <= autoBranchHosts || s.options.Method == Exact && p.N <= exactBranchHosts:
		s.progress("solving")(0)
	case p.N <= exactBranchHosts || p.N <= exact.MaxBranchHosts && (p.Budget != problem.NoBudget || s.best == nil):
		work = s.work(1.5e8, 0.5, 1)
	default:
		return
	}
	t, exhausted := exact.Branch(s.ctx, p, s.best, work)
	s.offer(t)
	if s.exhausted = exhausted; exhausted && s.best != nil {
		s.raise(s.cost, ByExhaustion)
	}
}

func (s *solver) checkExactSize() error {
	limit, under := exactBranchHosts, "under a cost that is not linear in hops"
	switch {
	case !s.p.Affine:
	case s.p.Budget != problem.NoBudget:
		under = "with a budget of new links"
	case s.p.Constrained():
		limit, under = exact.MaxRuledHosts, "with kept or forbidden links"
	default:
		limit, under = exact.SubsetsReach(s.p), "with these port limits"
	}
	if s.p.N <= limit {
		return nil
	}
	return fmt.Errorf("%w: the network has %d hosts, and the limit is %d hosts %s; the method auto gives a tree with a bound",
		ErrTooLarge, s.p.N, limit, under)
}

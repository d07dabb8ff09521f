package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/network"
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

// A solver runs the methods from the cheapest up, each of which may improve
// the best tree or the bound, until the two meet.
type solver struct {
	ctx     context.Context
	ranked  *network.Ranked
	p       *problem.Problem
	options Options

	theorem   constraints.Certificate
	tstar     problem.Tree
	tstarCost float64
	pulled    []int

	starts    []problem.Tree // trees worth searching from, lawful or not
	best      problem.Tree   // nil until a tree meets the rules
	cost      float64
	bound     float64
	boundBy   Proof // what meeting the bound would be called
	proof     Proof
	exhausted bool // every tree but the best, if there is one, is ruled out
	hurried   bool // the time limit reduced the work
}

func newSolver(ctx context.Context, r *network.Ranked, p *problem.Problem, o Options) *solver {
	s := &solver{ctx: ctx, ranked: r, p: p, options: o, bound: math.Inf(-1)}
	var certifying sync.WaitGroup
	certifying.Go(func() { s.theorem = constraints.Certify(r) })
	s.tstar, s.pulled = problem.TStar(p.Limit)
	s.tstarCost = p.Cost(s.tstar)
	certifying.Wait()
	return s
}

func (s *solver) solve() error {
	if s.starts = []problem.Tree{s.tstar}; s.p.Allows(s.tstar) {
		s.best, s.cost = s.tstar, s.tstarCost
	}
	if s.theorem.Holds {
		s.raise(s.tstarCost, ByTheorem)
	}
	if s.options.Method == TStar {
		if s.best == nil {
			return s.explainTStar()
		}
		s.run(s.cutTree, s.simpleBounds)
		return nil
	}

	today := problem.TreeOf(s.p.N, s.p.Today)
	s.offer(today)
	s.run(s.cutTree, s.simpleBounds)
	if s.options.Method == Exact && s.proof == Unproven {
		if err := s.checkExactSize(); err != nil {
			return err
		}
	}
	s.run(s.subsets, s.ruledSubsets, s.search, s.branch)
	if s.best == nil {
		return s.explainNoTree()
	}
	s.run(s.packing)

	if today != nil && s.p.Allows(today) && problem.AtMost(s.p.Cost(today), s.cost) {
		s.best, s.cost = today, s.p.Cost(today)
	} else if closer := search.PreferToday(s.ctx, s.p, s.best, s.options.Seed); !slices.Equal(closer, s.best) {
		s.best, s.cost = closer, s.p.Cost(closer)
		s.checkProof()
	}
	return nil
}

// run takes the steps in order, as long as the question is open.
func (s *solver) run(steps ...func()) {
	for _, step := range steps {
		if s.proof == Unproven && !s.exhausted {
			step()
		}
	}
}

// offer makes t the best tree if it is lawful and cheaper. It may be nil.
func (s *solver) offer(t problem.Tree) {
	if t == nil {
		return
	}
	if s.starts = append(s.starts, t); !s.p.Allows(t) {
		return
	}
	if cost := s.p.Cost(t); s.best == nil || !problem.AtMost(s.cost, cost) {
		s.best, s.cost = t, cost
		s.checkProof()
	}
}

// raise lifts the lower bound.
func (s *solver) raise(bound float64, by Proof) {
	if bound > s.bound {
		s.bound, s.boundBy = bound, by
		s.checkProof()
	}
}

func (s *solver) checkProof() {
	if s.proof == Unproven && s.best != nil && problem.AtMost(s.cost, s.bound) {
		s.proof = s.boundBy
	}
}

func (s *solver) lowerBound() float64 {
	if s.proof != Unproven {
		return s.cost
	}
	return s.bound
}

// work scales a default amount of work by the effort, and down to what a share
// of the remaining time allows on so many cores.
func (s *solver) work(standard int64, share float64, cores int) int64 {
	const unit = 1.7 * float64(time.Nanosecond)
	work := min(float64(standard)*cmp.Or(s.options.Effort, 1), 1e18)
	if deadline, limited := s.ctx.Deadline(); limited {
		if fits := share * float64(time.Until(deadline)) * float64(cores) / unit; fits < work {
			work, s.hurried = fits, true
		}
	}
	return max(int64(work), 1)
}

func (s *solver) progress(stage string) func(done float64) {
	return func(done float64) {
		if s.options.Progress != nil {
			s.options.Progress(stage, done)
		}
	}
}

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

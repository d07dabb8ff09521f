package planner

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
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
	s.preferToday(today)
	return nil
}

// preferToday keeps as many of today's links as the best cost allows. Today's
// tree is nil if its links form none.
func (s *solver) preferToday(today problem.Tree) {
	if today != nil && s.p.Allows(today) {
		if cost := s.p.Cost(today); problem.AtMost(cost, s.cost) {
			s.best, s.cost = today, cost
			return
		}
	}
	if closer := search.PreferToday(s.ctx, s.p, s.best, s.options.Seed); !slices.Equal(closer, s.best) {
		s.best, s.cost = closer, s.p.Cost(closer)
		s.checkProof()
	}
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

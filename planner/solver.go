package planner

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A solver runs the methods from the cheapest up, each of which may improve
// the best tree or the bound, until the two meet. It first leaves the gates
// aside, since the cheapest tree often meets them anyway.
type solver struct {
	ctx     context.Context
	ranked  *network.Ranked
	p       *problem.Problem
	options Options
	price   func(routing.Tree) float64

	theorem   constraints.Certificate
	tstar     routing.Tree
	tstarCost float64
	pulled    []int

	starts  []routing.Tree // trees worth searching from, lawful or not
	best    routing.Tree   // nil until a tree meets the rules
	cost    float64
	verdict verdict // how it misses the gates

	bound        float64 // on the trees that meet the gates
	ungatedBound float64 // on all trees
	boundBy      Proof   // what meeting the bound would be called
	proof        Proof
	exhausted    bool // every tree but the best, if there is one, is ruled out
	searched     bool
	isDraft      bool // it only searches
	hurried      bool // the time limit reduced the work

	repriced bool // the methods' prices and bounds are not those of price

	bridges     map[network.Link]bool // of the usable links
	unavoidable problem.Gates         // excuses what every tree misses
	noneFits    bool
	snapshots   []int // those of a series in which trees have missed the gates, the latest last

	surviving   bool  // verdicts include standby cables
	doubtful    bool  // a tree was found wanting that other standby cables might have saved
	judgingWork int64 // spent on standby cables
}

func newSolver(ctx context.Context, r *network.Ranked, p *problem.Problem, o Options) *solver {
	s := &solver{ctx: ctx, ranked: r, p: p, options: o, bound: math.Inf(-1)}
	var certifying sync.WaitGroup
	certifying.Go(func() { s.theorem = constraints.Certify(r) })
	s.tstar, s.pulled = problem.TStar(p.Limit)
	s.tstarCost = p.Cost(s.tstar)
	s.price = func(t routing.Tree) float64 {
		if slices.Equal(t, s.tstar) {
			return s.tstarCost
		}
		return p.Cost(t)
	}
	certifying.Wait()
	if p.Weight != nil {
		s.theorem = constraints.Certificate{Reason: "it is about hops, and the cost is " + o.Cost.String()}
	}
	return s
}

func (s *solver) solve() error {
	s.offer(s.tstar)
	if s.theorem.Holds {
		s.raise(s.tstarCost, ByTheorem)
	}
	if s.options.Method == TStar && s.best == nil {
		return s.explainTStar()
	}
	if s.options.Method == TStar {
		s.run(quickSteps)
	} else if err := s.solveUngated(); err != nil {
		return err
	}
	s.priceDoubledCables()
	s.applyGates()
	s.surviveLinks()
	if s.options.Method != TStar && !(s.isDraft && s.options.MaxNewLinks != nil) {
		s.preferToday()
	}
	return nil
}

func (s *solver) solveUngated() error {
	s.offer(routing.TreeOf(s.p.N, s.p.Today))
	if s.isDraft {
		return s.draftUngated()
	}
	s.run(quickSteps)
	var tooLarge error
	if s.options.Method == Exact && s.proof == Unproven {
		tooLarge = s.checkExactSize()
	}
	// How long a sparse network takes, or one with few hubs, shows only on trying.
	if tooLarge != nil && !s.p.IsSparse() && !hasFewHubs(s.p) {
		return tooLarge
	}
	s.run(solvingSteps)
	switch {
	case s.best == nil:
		return s.explainNoTree()
	case s.proof == Unproven && tooLarge != nil && s.ctx.Err() == nil:
		return tooLarge
	}
	s.run(boundingSteps)
	return nil
}

func (s *solver) draftUngated() error {
	s.search()
	if s.best == nil {
		return s.explainNoTree()
	}
	return nil
}

// run takes the steps that suit the problem, as long as the question is open.
func (s *solver) run(steps []step) {
	for _, step := range steps {
		if s.proof == Unproven && !s.exhausted && step.validFor(s.p) {
			step.run(s)
		}
	}
}

// offer makes t a start, and the best tree if it is lawful and better. It may be nil.
func (s *solver) offer(t routing.Tree) {
	if t != nil {
		s.starts = append(s.starts, t)
		s.consider(t)
	}
}

// consider returns the cost of a tree, or +Inf if it is nil, breaks a rule or
// misses a gate.
func (s *solver) consider(t routing.Tree) float64 {
	if t == nil || !s.p.Allows(t) {
		return math.Inf(1)
	}
	v := s.verdictOf(t)
	order := v.compare(s.verdict)
	if s.best != nil && order > 0 {
		return math.Inf(1)
	}
	cost := s.price(t)
	if s.best == nil || order < 0 || !problem.AtMost(s.cost, cost) {
		s.best, s.cost, s.verdict = t, cost, v
		s.checkProof()
	}
	if !v.fits() {
		return math.Inf(1)
	}
	return cost
}

// judge is consider for an exact method, which must know the work that it took.
func (s *solver) judge(t routing.Tree) (cost float64, work int64) {
	const workPerHost, workPerPair = 2000, 50
	before := s.judgingWork
	cost = s.consider(t)
	return cost, s.judgingWork - before + int64(workPerHost*s.p.N+workPerPair*len(s.p.Pairs)+routing.SeriesWork(&s.p.Traffic))
}

// restart judges the best tree and the starts anew, after the terms have changed.
func (s *solver) restart() {
	best := s.best
	s.best, s.proof, s.exhausted = nil, Unproven, false
	s.consider(best)
	for i := 0; i < len(s.starts) && s.options.Method != TStar; i++ {
		s.consider(s.starts[i])
	}
}

// exhaust notes whether a method has ruled out every tree but the best.
func (s *solver) exhaust(finished bool) {
	s.exhausted = finished
	s.noneFits = s.noneFits || finished && !s.verdict.fits()
}

// raise lifts the lower bound.
func (s *solver) raise(bound float64, by Proof) {
	if bound > s.bound {
		s.bound, s.boundBy = bound, by
		s.checkProof()
	}
}

func (s *solver) checkProof() {
	if s.proof == Unproven && s.best != nil && s.verdict.fits() && problem.AtMost(s.cost, s.bound) {
		s.proof = s.boundBy
	}
}

func (s *solver) lowerBound() float64 {
	switch {
	case s.proof != Unproven:
		return s.cost
	case !s.verdict.fits():
		return min(s.ungatedBound, s.cost)
	}
	return s.bound
}

// work scales a default amount of work by the effort, and down to what a share
// of the remaining time allows on so many cores.
func (s *solver) work(standard int64, share float64, cores int) int64 {
	const (
		unit     = 1.7 * float64(time.Nanosecond) // on a slow core
		mostWork = 1e18                           // fits an int64
	)
	work := min(float64(standard)*cmp.Or(s.options.Effort, 1), mostWork)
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

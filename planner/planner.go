// Package planner finds the tree that carries a network's traffic at the least
// cost within its hosts' limits: the generalized optimum requirement spanning
// tree of T. Anazawa, J. Oper. Res. Soc. Japan 43(3), 2000.
//
// A plan says how it was proven optimal, or else how far from the optimum it
// may be.
package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A Method says how hard to look.
type Method string

const (
	// Auto proves what is quick to prove, and searches otherwise.
	Auto Method = "auto"
	// TStar returns the paper's tree T*, optimal or not.
	TStar Method = "tstar"
	// Exact returns a proven tree, or ErrTooLarge.
	Exact Method = "exact"
)

// A Proof says why no tree is cheaper than a plan.
type Proof string

const (
	// Unproven marks the best tree found.
	Unproven Proof = ""
	// ByTheorem means that the plan costs what T* does, and the paper's theorem applies.
	ByTheorem Proof = "theorem"
	// ByGomoryHu means that it costs what the best tree without limits does.
	ByGomoryHu Proof = "gomory-hu"
	// ByExhaustion means that an exact method ruled out every other tree.
	ByExhaustion Proof = "exhaustive"
	// ByBound means that it meets a lower bound.
	ByBound Proof = "bound"
)

// Plan wraps these errors. It returns a *constraints.Conflict instead when it
// has proven that no tree exists.
var (
	ErrNotFound = errors.New("no tree was found")
	ErrTooLarge = errors.New("too large to solve exactly")
)

// Options steer Plan. The zero value minimises hops by Auto.
type Options struct {
	Cost   Cost
	Method Method

	// MaxNewLinks, if not nil, caps the links that do not exist today.
	MaxNewLinks *int

	// Effort multiplies the work of the search; 0 means 1. The same network,
	// effort and seed give the same plan on any number of cores.
	Effort float64
	Seed   uint64
	// TimeLimit, if not 0, cuts the work to fit and stops when it is up.
	TimeLimit time.Duration

	// Progress, if not nil, is told how far each long stage has come, from 0
	// to 1. Calls come one at a time.
	Progress func(stage string, done float64)
}

// A Link is a link of a tree, with its hosts given by rank.
type Link struct {
	Parent, Child int
	Load          float64 // the traffic that crosses it, both directions together
	Existing      bool    // today's network has it
}

// A Tree is a spanning tree with its figures.
type Tree struct {
	Links    []Link  // level by level from rank 0
	Cost     float64 // Σ traffic·g(hops) over unordered pairs
	MeanHops float64 // weighted by traffic; 0 without traffic
}

// A Result is a plan.
type Result struct {
	Network   *network.Ranked
	Objective Cost
	Tree

	Proof      Proof
	LowerBound float64 // no tree costs less; equals Cost when proven

	Theorem   constraints.Certificate
	TStarCost float64
	IsTStar   bool
	// Pulled lists the hosts that T* places ahead of their rank, because the
	// traffic order alone would run out of ports.
	Pulled []int

	Interrupted bool // the context ended first: this is the best tree so far
	TimedOut    bool // TimeLimit cut the work short
}

// Optimal reports whether the plan is proven to be the cheapest tree that
// meets the constraints, to within network.Tolerance.
func (r *Result) Optimal() bool { return r.Proof != Unproven }

// Plan finds a tree for the network. If ctx ends, it returns the best tree so
// far, marked Interrupted.
func Plan(ctx context.Context, net *network.Network, o Options) (*Result, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	ranked, err := net.Rank()
	if err != nil {
		return nil, err
	}
	p, err := newProblem(ranked, o.Cost)
	if err != nil {
		return nil, err
	}
	if err := constraints.Check(ranked); err != nil {
		return nil, err
	}
	if o.MaxNewLinks != nil {
		if err := constraints.CheckBudget(ranked, *o.MaxNewLinks); err != nil {
			return nil, err
		}
		if *o.MaxNewLinks < p.N-1 {
			p.Budget = *o.MaxNewLinks
		}
	}
	limited := ctx
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	s := newSolver(limited, ranked, p, o)
	if err := s.solve(); err != nil {
		return nil, err
	}
	return &Result{
		Network: ranked, Objective: o.Cost, Tree: describe(p, s.best, s.cost),
		Proof: s.proof, LowerBound: s.lowerBound(),
		Theorem: s.theorem, TStarCost: s.tstarCost, IsTStar: slices.Equal(s.best, s.tstar), Pulled: s.pulled,
		Interrupted: ctx.Err() != nil,
		TimedOut:    ctx.Err() == nil && s.proof == Unproven && (s.hurried || limited.Err() != nil),
	}, nil
}

func (o *Options) validate() error {
	switch {
	case !slices.Contains([]Method{"", Auto, TStar, Exact}, o.Method):
		return fmt.Errorf("unknown method %q: choose auto, tstar or exact", o.Method)
	case !(o.Effort >= 0) || math.IsInf(o.Effort, 0):
		return fmt.Errorf("the effort is %v; it must be a number above 0", o.Effort)
	case o.MaxNewLinks != nil && *o.MaxNewLinks < 0:
		return fmt.Errorf("the budget of new links is %d; it must be 0 or more", *o.MaxNewLinks)
	}
	return nil
}

func newProblem(r *network.Ranked, cost Cost) (*problem.Problem, error) {
	g, err := cost.ByHops(r)
	if err != nil {
		return nil, err
	}
	p := problem.New(r, constraints.LinkLimits(r), g)
	p.Today, p.Keep, p.Forbid = problem.SetOf(r.Cables), problem.SetOf(r.Keep), problem.SetOf(r.Forbid)
	return p, nil
}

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
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Method says how hard to look.
type Method string

const (
	// Auto proves what is quick to prove, and searches otherwise.
	Auto Method = "auto"
	// TStar returns the paper's tree T*, optimal or not.
	TStar Method = "tstar"
	// Exact returns a proven tree, or ErrTooLarge. Where roles or gates rule out
	// the tree that it proves, it returns the best that it finds.
	Exact Method = "exact"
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

	// MaxUtilization, MaxLoad and MaxHops are the audit's gates; nil is off. A plan
	// that cannot meet them is returned with its Misses. Without MaxUtilization, a
	// plan overloads no link if it can help it; with +Inf it pays no heed.
	MaxUtilization *float64 // 0.8 is 80%
	MaxLoad        *float64 // on any link, both directions together
	MaxHops        *int     // for pairs that have traffic
	// SurviveLinks adds standby cables, so that no one cable cuts off anything but
	// an end host, or overloads a link. They use ports, and count in MaxNewLinks.
	SurviveLinks bool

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

// Plan finds a tree for the network. If ctx ends, it returns the best tree so
// far, marked Interrupted.
func Plan(ctx context.Context, net *network.Network, o Options) (*Result, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	limited := ctx
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	s, yielded, err := solveEased(limited, net, o, false)
	if err != nil {
		return nil, err
	}
	s.keepTradeoffsPromise(net)
	r := &Result{
		Network: s.ranked, Objective: o.Cost, Options: o, Tree: describe(s.p, s.best, s.cost),
		Proof: s.proof, LowerBound: s.lowerBound(), Misses: s.misses(), NoneFits: s.noneFits, RolesYielded: yielded,
		Theorem: s.theorem, TStarCost: s.tstarCost, IsTStar: slices.Equal(s.best, s.tstar), Pulled: s.pulled,
		Interrupted: ctx.Err() != nil,
		TimedOut:    ctx.Err() == nil && s.proof == Unproven && (s.hurried || limited.Err() != nil),
	}
	r.Usage = usageOf(s.p, s.best, r.Links)
	s.describeProtection(r)
	return r, nil
}

// solveEased reports whether the roles had to yield.
func solveEased(ctx context.Context, net *network.Network, o Options, isDraft bool) (s *solver, yielded bool, err error) {
	s, err = solve(ctx, net, o, isDraft)
	for eased := easeRoles(net, err); eased != nil; eased = easeRoles(eased, err) {
		s, err = solve(ctx, eased, o, isDraft)
		yielded = true
	}
	return s, yielded, err
}

// easeRoles returns the network with less heed to roles, if no tree was found:
// first to which may be joined, and then to which forward. Else it returns nil.
func easeRoles(net *network.Network, err error) *network.Network {
	if _, conflict := errors.AsType[*constraints.Conflict](err); !conflict && !errors.Is(err, ErrNotFound) {
		return nil
	}
	if fit.RolePairs(net) == nil {
		return net.WithTransitRestored()
	}
	eased := *net
	eased.AnyRoles = true
	return &eased
}

func solve(ctx context.Context, net *network.Network, o Options, isDraft bool) (*solver, error) {
	ranked, err := net.Rank()
	if err != nil {
		return nil, err
	}
	p, err := newProblem(ranked, o)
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
	}
	if err := checkReach(p); err != nil {
		return nil, err
	}
	s := newSolver(ctx, ranked, p, o)
	s.isDraft = isDraft
	return s, s.solve()
}

func (o *Options) validate() error {
	switch {
	case !slices.Contains([]Method{"", Auto, TStar, Exact}, o.Method):
		return fmt.Errorf("unknown method %q: choose auto, tstar or exact", o.Method)
	case !(o.Effort >= 0) || math.IsInf(o.Effort, 0):
		return fmt.Errorf("the effort is %v; it must be a number above 0", o.Effort)
	case o.MaxNewLinks != nil && *o.MaxNewLinks < 0:
		return fmt.Errorf("the budget of new links is %d; it must be 0 or more", *o.MaxNewLinks)
	case o.MaxUtilization != nil && !(*o.MaxUtilization >= 0), o.MaxLoad != nil && !(*o.MaxLoad >= 0), o.MaxHops != nil && *o.MaxHops < 0:
		return errors.New("a gate on utilisation, load or hops must be 0 or more")
	}
	return nil
}

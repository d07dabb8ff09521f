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
	"time"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/pipeline"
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
	ErrNotFound = pipeline.ErrNotFound
	ErrTooLarge = pipeline.ErrTooLarge
)

// Options steer Plan. The zero value minimises hops by Auto.
type Options struct {
	Cost   Cost
	Method Method

	// MaxNewLinks, if not nil, caps the links that do not exist today. A cable that replaces
	// one of today's, or is added to a bond, counts as one too.
	MaxNewLinks *int

	// MaxUtilization, MaxLoad and MaxHops are the audit's gates; nil is off. A plan
	// that cannot meet them is returned with its Misses. Without MaxUtilization, a
	// plan overloads no link if it can help it; with +Inf it pays no heed. Where
	// no link has a rate to judge by, a finite MaxUtilization is not met.
	MaxUtilization *float64 // 0.8 is 80%
	MaxLoad        *float64 // on any link, both directions together
	MaxHops        *int     // for pairs that have traffic
	// MaxPrice, if not nil, is a gate on the price of the new cables, standby ones included.
	// A plan then has only new cables whose price is known, beside the kept ones.
	MaxPrice *float64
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
	r, err := plan(limited, net, o, modes[o.Method])
	if err != nil {
		return nil, err
	}
	r.Interrupted = ctx.Err() != nil
	r.TimedOut = !r.Interrupted && !r.Optimal() && (r.TimedOut || limited.Err() != nil)
	return r, nil
}

var modes = map[Method]pipeline.Mode{"": pipeline.Auto, Auto: pipeline.Auto, TStar: pipeline.TStar, Exact: pipeline.Exact}

// plan runs the pipeline, and again with less heed to roles if they leave no tree.
func plan(ctx context.Context, net *network.Network, o Options, mode pipeline.Mode) (*Result, error) {
	ranked, err := net.Rank()
	if err != nil {
		return nil, err
	}
	request, err := o.request(ranked, mode)
	if err != nil {
		return nil, err
	}
	outcome, err := pipeline.Run(ctx, request)
	if err == nil {
		return resultOf(outcome, o), nil
	}
	eased := easeRoles(net, err)
	if eased == nil {
		return nil, err
	}
	r, err := plan(ctx, eased, o, mode)
	if err != nil {
		return nil, err
	}
	r.RolesYielded = true
	return r, nil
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

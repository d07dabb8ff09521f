// Package fix finds the least change that makes a failing audit pass: other metrics, more cables, or both.
//
// It judges every design with package audit, so the two cannot disagree. docs/fix.md describes the method.
package fix

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/network"
)

// Stage is the stage that Progress is told of.
const Stage = "searching for a fix"

// defaultMaxMetrics is how many metrics may change unless Options.MaxChanges is set.
const defaultMaxMetrics = 10

// Options steer Fix. With the zero value it mends links over 100%, by any means.
type Options struct {
	// Audit has the gates. Of its Plan, the search takes Effort, TimeLimit and Progress.
	Audit audit.Options

	KeepMetrics, KeepCables bool // these may not change
	// MaxChanges counts a link's metric, or one cable, as one. If it is nil, up to
	// 10 metrics and any number of cables may change.
	MaxChanges *int
	// AssumedLimits lists the hosts whose Limit nobody stated, as dotio.Document does. Such a limit does not bind.
	AssumedLimits []int
}

// An Action is a kind of change.
type Action string

// The actions.
const (
	SetMetric    Action = "metric"
	AddCable     Action = "add"
	ReplaceCable Action = "replace"
)

// None is the index of no cable or candidate.
const None = -1

// A Change is one link's metric, or one cable.
type Change struct {
	Action Action
	// Cables has indexes in Result.Network.Cables: of the new cable, or of all that take the metric.
	Cables []int
	// A new cable is a Candidate of the network that was given, or is Like one of its cables. The other is None.
	Candidate, Like int
	// Model is the first of the Cables as the given network has it: before its metric changed, or as that candidate or cable.
	Model network.Cable
	Price *float64 // nil if it is unknown, as for Result.Unpriced
	// Mends has the findings that there would be without the link's new metric, or without all its new cables.
	// If the work did not last to audit that, it has the link's findings of today, and OfToday is set.
	Mends   []string
	OfToday bool
}

// A Bottleneck is a link that is too full under any metrics.
type Bottleneck struct {
	network.Link
	Utilization float64 // with all traffic gone that has another way
	Cause       string  // the failure that it takes; empty for none
	Rate, Needs float64 // the rate that it has, and the least that would pass
}

// An Alternative is the best that was found with cables alone.
type Alternative struct {
	Pass       bool // it mends all, within any budget
	OverBudget bool // it would but for the budget
	Cables     int
	Bill
}

// A Bill is what some new cables cost.
type Bill struct {
	Price float64
	// Unpriced counts those that Price leaves out. A cable with no price costs 1 where there is no budget and none
	// has a price. Otherwise nothing is made up for it, and it is used only where priced ones will not do.
	Unpriced int
}

// A Result is a changed network. It numbers hosts as the given network does, and cables too: one that replaces
// another takes its place, and the added ones come last.
type Result struct {
	Network *network.Network
	Changes []Change // metrics first
	Bill
	// Before and After are the audits of the two networks. They have no best tree unless MaxGap needs one.
	Before, After *audit.Report
	// Least means that the result passes, and that it is proven that no lower price does, nor fewer changes at this one.
	Least bool

	Bottlenecks []Bottleneck // of the given network, the worst first; perhaps not all
	OutOfPorts  []int        // the hosts that have no port for a cable which the result still needs
	CablesAlone *Alternative // nil unless metrics change, and cables may
	Warnings    []string     // beside those of the audits, each as a clause

	Interrupted, TimedOut bool // the search was cut short
}

// Fix returns the cheapest change that it finds to pass the audit, and of those the one with the fewest
// changes. It removes no link, and makes no finding new or worse but overloads. If nothing passes, it returns
// the change that leaves the fewest hosts cut off, and then the lowest peak.
//
// The result is the same on any number of cores. If ctx ends during the search, the result is the best so far;
// if it ends sooner, Fix returns its error.
//
// The given cables count as paid for, so a result with any change has only its own new ones marked Added.
func Fix(ctx context.Context, net *network.Network, o Options) (*Result, error) {
	if o.MaxChanges != nil && *o.MaxChanges < 0 {
		return nil, errors.New("MaxChanges is negative; give a number from 0, or nil")
	}
	if slices.ContainsFunc(o.AssumedLimits, func(v int) bool { return v < 0 || v >= len(net.Hosts) }) {
		return nil, errors.New("AssumedLimits names no host; give indexes in Hosts")
	}
	o.Audit.SkipBest = true
	before, err := audit.Audit(ctx, net, o.Audit)
	if err != nil {
		return nil, err
	}
	if before.Pass() {
		return &Result{Network: net, Before: before, After: before, Least: true}, nil
	}
	limited, cancel := withTimeLimit(ctx, o.Audit.Plan.TimeLimit)
	defer cancel()
	s, err := newSearch(ctx, asPaidFor(net), before, o)
	if err != nil {
		return nil, err
	}
	s.run(limited)
	result := &Result{Before: before, Interrupted: ctx.Err() != nil, TimedOut: ctx.Err() == nil && limited.Err() != nil}
	// A result that was cut short needs its reasons and its audit too.
	ctx = context.WithoutCancel(ctx)
	s.describe(ctx, result)
	if result.Changes == nil {
		result.Network = net
	}
	result.After, err = audit.Audit(ctx, result.Network, o.Audit)
	if err = cmp.Or(s.err, err); err != nil {
		return nil, err
	}
	result.Least = s.isProven && result.After.Pass()
	result.Warnings = s.warningsOn(ctx, result)
	return result, nil
}

func withTimeLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit > 0 {
		return context.WithTimeout(ctx, limit)
	}
	return context.WithCancel(ctx)
}

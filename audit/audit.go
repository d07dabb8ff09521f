// Package audit judges the cables that a network has, whether they form a tree
// or a mesh: are they valid, does anything overload, also with one thing down,
// what has a change done, and how far are they from the best tree.
//
// Hosts are given by rank throughout.
package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A Routing decides which paths traffic takes.
type Routing string

// The routings. The zero Routing is ECMP.
const (
	ECMP Routing = "ecmp" // shortest paths by metric, split evenly at each hop
	STP  Routing = "stp"  // the one tree that 802.1D forms
)

// Options steer Audit. With the zero value, only broken constraints and links
// over 100% fail.
type Options struct {
	// Plan gives the cost, and steers the search for the best tree. Its Progress
	// is told of the failures too.
	Plan    planner.Options
	Routing Routing

	// Gates; those that are nil or false are off.
	RequireTree bool
	MaxGap      *float64 // 0.05 allows a cost 5% over the best tree's
	MaxHops     *int     // for pairs that have traffic
	MaxLoad     *float64 // on any link, all its cables together
	// MaxUtilization is 1 if it is nil, and off if it is +Inf.
	MaxUtilization *float64

	// Survive says which things fail in turn, each on its own.
	Survive Survive
	// Fail names what is down throughout: hosts, groups, and links as "a--b".
	Fail []string
	// Baseline is the network before a change, with the same traffic. A finding
	// that it had too, no worse, does not fail the audit.
	Baseline *network.Network

	// SkipBestOfMesh leaves out the search for the best tree if the links form a
	// loop, where that search is most of an audit's time. MaxGap overrides it.
	SkipBestOfMesh bool

	// Failures lists the cases to report the risk of.
	Failures []planner.Failures

	// Format writes amounts of traffic in findings. It may be nil.
	Format func(amount float64) string
}

// Survive lists kinds of failure.
type Survive struct{ Links, Hosts, Groups bool }

// An auditor judges one network.
type auditor struct {
	*Report
	options Options
	given   *network.Network // as it was before ranking
	intact  *routing.Mesh
	down    routing.Failure // what Options.Fail names
	mesh    *routing.Mesh   // with that down
	found   []finding
	// unlistedHops has a finding for each pair that one of those only counts.
	unlistedHops []finding
	// isBaseline means that the findings serve only to compare with.
	isBaseline bool
}

// Audit judges the network's Cables. A mesh of n hosts and m links takes
// O(n·m) time, a tree about linear time, and either only linear memory. Each
// failure to survive adds about the work of the paths that it breaks.
//
// If ctx ends during the search for the best tree, the report is made with the
// best so far; if it ends sooner, Audit returns its error.
func Audit(ctx context.Context, net *network.Network, o Options) (*Report, error) {
	if o.Format == nil {
		o.Format = func(amount float64) string { return strconv.FormatFloat(amount, 'g', 6, 64) }
	}
	a, before := &auditor{options: o}, &auditor{options: o, isBaseline: true}
	if err := a.judge(ctx, net); err != nil {
		return nil, err
	}
	if o.Baseline != nil {
		if err := before.judge(ctx, o.Baseline); err != nil {
			return nil, fmt.Errorf("the baseline: %w", err)
		}
	}
	if err := cmp.Or(a.measureRisks(ctx), a.suggest(ctx), ctx.Err()); err != nil {
		return nil, err
	}
	if err := a.compareWithBest(ctx); err != nil {
		return nil, err
	}
	if o.Baseline != nil && o.MaxGap != nil {
		if err := before.compareWithBest(ctx); err != nil {
			return nil, fmt.Errorf("the baseline: %w", err)
		}
	}
	if o.Baseline != nil {
		a.compareWithBaseline(before)
	}
	for _, f := range a.found {
		a.Findings = append(a.Findings, f.Finding)
	}
	return a.Report, nil
}

// judge applies every rule but the gap.
func (a *auditor) judge(ctx context.Context, net *network.Network) error {
	if err := a.build(net); err != nil {
		return err
	}
	if err := a.measure(ctx); err != nil {
		return err
	}
	a.checkConnected()
	a.checkCabling()
	a.checkGates(ctx)
	a.survive(ctx)
	return ctx.Err()
}

func (a *auditor) build(net *network.Network) error {
	o := &a.options
	if o.Routing != "" && o.Routing != ECMP && o.Routing != STP {
		return fmt.Errorf("unknown routing %q: choose ecmp or stp", o.Routing)
	}
	ranked, err := net.Rank()
	if err != nil {
		return err
	}
	a.Report = &Report{Objective: o.Plan.Cost, Gap: math.NaN(), Routing: cmp.Or(o.Routing, ECMP), MaxUtilization: *cmp.Or(o.MaxUtilization, new(1.0))}
	a.given, a.intact = net, o.Routing.mesh(ranked)
	if restored := net.WithTransitRestored(); restored != nil && !a.intact.Connected() {
		ranked, _ := restored.Rank() // it differs in nothing that is checked
		if mesh := o.Routing.mesh(ranked); mesh.Connected() {
			a.given, a.intact = restored, mesh
			a.note("roles yield: hosts forward whatever their role, because the network would else be disconnected")
		}
	}
	a.Network, a.mesh = a.intact.Ranked, a.intact
	return a.takeDown()
}

func (a *auditor) note(format string, args ...any) {
	a.Notes = append(a.Notes, fmt.Sprintf(format, args...))
}

func (a *auditor) suggest(ctx context.Context) (err error) {
	// The tree formula, which prices rewirings, knows no doubled cables.
	_, onFailures := a.Objective.Failures()
	if a.mesh == a.intact && a.mesh.Tree() != nil && (!onFailures || len(a.mesh.Links) == len(a.Network.Cables)) {
		const suggestions = 3
		a.Suggestions, err = planner.Rewirings(ctx, a.Network, a.Network.Cables, a.Objective, suggestions)
	}
	return err
}

func (a *auditor) compareWithBest(ctx context.Context) (err error) {
	if a.options.SkipBestOfMesh && a.options.MaxGap == nil && a.hasLoop() {
		return nil
	}
	o := a.options.Plan
	o.MaxUtilization = cmp.Or(o.MaxUtilization, a.options.MaxUtilization)
	a.Best, err = planner.Plan(ctx, a.given, o)
	if _, conflict := errors.AsType[*constraints.Conflict](err); conflict || errors.Is(err, planner.ErrNotFound) {
		a.NoBest = err
	} else if err != nil {
		return err
	}
	// With a host down, the two would not carry the same traffic.
	if a.Best != nil && a.Connected && len(a.down.Hosts) == 0 {
		a.Gap = gap(a.Cost, a.Best.Cost)
	}
	a.checkGap()
	return nil
}

func (a *auditor) hasLoop() bool {
	_, parts := network.Parts(a.intact.N, a.intact.Links)
	return len(a.intact.Links) > a.intact.N-parts
}

func gap(cost, best float64) float64 {
	switch {
	case math.Abs(cost-best) <= network.Tolerance*math.Abs(best):
		return 0
	case best == 0:
		return math.NaN()
	}
	return cost/best - 1
}

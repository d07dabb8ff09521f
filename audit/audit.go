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

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A Routing decides which paths traffic takes.
type Routing string

// The routings. In Options the zero Routing is each network's own, or else ECMP.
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
	MaxPrice    *float64 // of the cables that the baseline lacks, or without one of those marked Added
	// MaxUtilization is 1 if it is nil, and off if it is +Inf.
	MaxUtilization *float64

	// Survive says which things fail in turn, each on its own.
	Survive Survive
	// Fail names what is down throughout: hosts, groups, and links as "a--b".
	Fail []string
	// Baseline is the network before a change, with the same traffic or its own. A
	// finding that it had too, no worse, does not fail the audit, and is marked
	// InBaseline. A baseline with no cables stands for no network, and excuses nothing.
	Baseline *network.Network

	// SkipBestOfMesh leaves out the search for the best tree if the links form a
	// loop, where that search is most of an audit's time. MaxGap overrides it.
	SkipBestOfMesh bool
	// SkipBest leaves it out of any audit, and the suggestions too. MaxGap overrides it.
	SkipBest bool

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

	rolesYielded bool // hosts forward whatever their role

	// These serve the comparison with a baseline.
	isBaseline bool
	isFirst    bool     // the baseline stands for no network
	before     *auditor // the baseline's, already judged; nil for the baseline itself
	severities map[faultKey]severity
	exposures  map[string][]exposure // by kind of failure, then by host
}

// Audit judges the network's Cables. A mesh of n hosts and m links takes
// O(n·m) time, a tree about linear time, and either only linear memory. Each
// failure to survive adds about the work of the paths that it breaks.
//
// If ctx ends during the search for the best tree, the report is made with the
// best so far; if it ends sooner, Audit returns its error.
func Audit(ctx context.Context, net *network.Network, o Options) (*Report, error) {
	judge, err := NewJudge(ctx, net, o)
	if err != nil {
		return nil, err
	}
	a := judge.newAuditor()
	if err := a.judge(ctx, net); err != nil {
		return nil, err
	}
	if err := cmp.Or(a.warnOfAssumptions(ctx), a.measureRisks(ctx), a.suggest(ctx), ctx.Err()); err != nil {
		return nil, err
	}
	if a.before != nil && o.MaxGap != nil && !a.isFirst {
		if err := a.before.compareWithBest(ctx); err != nil {
			return nil, fmt.Errorf("the baseline: %w", err)
		}
	}
	if err := a.compareWithBest(ctx); err != nil {
		return nil, err
	}
	if a.before != nil {
		a.compareWithBaseline()
	}
	return a.report(), nil
}

func newAuditor(o Options) *auditor {
	return &auditor{options: o, severities: map[faultKey]severity{}}
}

func (a *auditor) report() *Report {
	for _, f := range a.found {
		a.Findings = append(a.Findings, f.Finding)
	}
	return a.Report
}

// judge applies every rule but the gap.
func (a *auditor) judge(ctx context.Context, net *network.Network) error {
	if err := a.build(net); err != nil {
		return err
	}
	if err := a.measure(ctx); err != nil {
		return err
	}
	a.checkPrice()
	a.checkConnected()
	a.checkCabling()
	a.checkGates(ctx)
	a.survive(ctx)
	a.checkMeasured()
	return ctx.Err()
}

// build ranks the network, and makes its meshes.
func (a *auditor) build(net *network.Network) error {
	ranked, err := net.Rank()
	if err != nil {
		return err
	}
	o := &a.options
	a.Report = &Report{Objective: o.Plan.Cost, Gap: math.NaN(), MaxUtilization: *cmp.Or(o.MaxUtilization, new(1.0))}
	a.Routing = cmp.Or(o.Routing, Routing(net.Routing), ECMP)
	if a.Routing != ECMP && a.Routing != STP {
		return fmt.Errorf("unknown routing %q: choose ecmp or stp", a.Routing)
	}
	a.given, a.intact = net, a.Routing.mesh(ranked)
	// Where roles held in the baseline they hold now, or a change that leaves only a
	// path through a server would pass.
	if a.before == nil || a.before.rolesYielded || a.isFirst {
		a.yieldRoles()
	}
	a.Network, a.mesh = a.intact.Ranked, a.intact
	return a.takeDown()
}

// yieldRoles lets hosts forward whatever their role, if only that connects the network.
func (a *auditor) yieldRoles() {
	restored := a.given.WithTransitRestored()
	if restored == nil || a.intact.Connected() {
		return
	}
	ranked, _ := restored.Rank() // it differs in nothing that is checked
	if mesh := a.Routing.mesh(ranked); mesh.Connected() {
		a.given, a.intact, a.rolesYielded = restored, mesh, true
	}
}

func (a *auditor) note(format string, args ...any) {
	a.Notes = append(a.Notes, fmt.Sprintf(format, args...))
}

// suggest finds the best rewirings of a tree.
func (a *auditor) suggest(ctx context.Context) (err error) {
	// The tree formula, which prices rewirings, knows no doubled cables.
	_, onFailures := a.Objective.Failures()
	isTree := a.mesh == a.intact && a.mesh.Tree() != nil
	if isTree && !a.options.SkipBest && (!onFailures || len(a.mesh.Links) == len(a.Network.Cables)) {
		const suggestions = 3
		a.Suggestions, err = planner.Rewirings(ctx, a.Network, a.Network.Cables, a.Objective, suggestions)
	}
	return err
}

func (a *auditor) compareWithBest(ctx context.Context) (err error) {
	if a.options.MaxGap == nil && (a.options.SkipBest || a.options.SkipBestOfMesh && a.hasLoop()) {
		return nil
	}
	o := a.options.Plan
	o.MaxUtilization = cmp.Or(o.MaxUtilization, a.options.MaxUtilization)
	o.SurviveLinks = o.SurviveLinks || o.Cost.IsPrice() && a.options.Survive.Links // the price has the standby cables
	a.Best, err = planner.Plan(ctx, a.beforeBuilding(), o)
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

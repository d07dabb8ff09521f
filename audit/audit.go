// Package audit judges the cables that a network has, whether they form a tree
// or a mesh: are they valid, how far from the best tree, and where fragile.
//
// Hosts are given by rank throughout.
package audit

import (
	"context"
	"errors"
	"math"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// Options steer Audit. With the zero value, only broken constraints fail.
type Options struct {
	// Plan gives the cost, and steers the search for the best tree.
	Plan planner.Options

	// Gates; those that are nil or false are off.
	RequireTree bool
	MaxGap      *float64 // 0.05 allows a cost 5% over the best tree's
	MaxHops     *int     // for pairs that have traffic
	MaxLoad     *float64 // on any link, all its cables together

	// Failures lists the cases to report the risk of.
	Failures []planner.Failures

	// Format writes amounts of traffic in findings. It may be nil.
	Format func(amount float64) string
}

// A Link joins two hosts by one or more cables.
type Link struct {
	network.Link
	Cables int
	Load   float64 // on all its cables, both directions together
}

// A Report is the outcome of an audit.
type Report struct {
	Network   *network.Ranked
	Objective planner.Cost
	Findings  []Finding
	Measurement
	Links []Link

	// Best is the best tree for the same constraints. If there is none, it is
	// nil and NoBest says why.
	Best   *planner.Result
	NoBest error
	// Gap is Cost/Best.Cost − 1, or 0 if both are 0. It is NaN if either is
	// missing, or only Best.Cost is 0.
	Gap float64

	Risks        []Risk
	SinglePoints []SinglePoint      // worst first
	Suggestions  []planner.Rewiring // for a tree: alternatives, best first
}

// Pass reports whether there are no findings.
func (r *Report) Pass() bool { return len(r.Findings) == 0 }

// Audit judges the network's Cables. A mesh of n hosts and m links takes
// O(n·m) time, a tree about linear time, and either only linear memory.
//
// If ctx ends during the search for the best tree, the report is made with the
// best so far; if it ends sooner, Audit returns its error.
func Audit(ctx context.Context, net *network.Network, o Options) (*Report, error) {
	ranked, err := net.Rank()
	if err != nil {
		return nil, err
	}
	t := newTopology(ranked)
	r := &Report{Network: ranked, Objective: o.Plan.Cost, Gap: math.NaN()}
	if err := r.measure(ctx, t, o); err != nil {
		return nil, err
	}
	// The tree formula, which prices rewirings, knows no doubled cables.
	if _, onFailures := o.Plan.Cost.Failures(); t.isPlainTree() || t.isTree && !onFailures {
		const suggestions = 3
		if r.Suggestions, err = planner.Rewirings(ctx, ranked, ranked.Cables, o.Plan.Cost, suggestions); err != nil {
			return nil, err
		}
	}
	r.Findings = t.findings(r, o)
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	r.Best, err = planner.Plan(ctx, net, o.Plan)
	if _, conflict := errors.AsType[*constraints.Conflict](err); conflict || errors.Is(err, planner.ErrNotFound) {
		r.NoBest = err
	} else if err != nil {
		return nil, err
	}
	if r.Best != nil && r.Connected {
		r.Gap = gap(r.Cost, r.Best.Cost)
	}
	r.Findings = append(r.Findings, gapFindings(r, o)...)
	return r, nil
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

// measure fills in the cost, the loads and the failure figures.
func (r *Report) measure(ctx context.Context, t *topology, o Options) (err error) {
	var loads []float64
	if r.Measurement, loads, err = t.measure(ctx, o.Plan.Cost, o.Plan.Seed, true); err != nil {
		return err
	}
	for i, l := range t.links {
		r.Links = append(r.Links, Link{l, t.cables[i], loads[i]})
	}
	r.SinglePoints = t.singlePoints(ctx)
	for _, f := range o.Failures {
		risk, err := t.risk(ctx, f, o.Plan.Seed)
		if err != nil {
			return err
		}
		r.Risks = append(r.Risks, risk)
	}
	return nil
}

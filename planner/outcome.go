package planner

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/physical/standby"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/pipeline"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

var gateNames = map[problem.Gate]Gate{
	problem.OnUtilization: GateUtilization, problem.OnLoad: GateLoad, problem.OnHops: GateHops, problem.OnPrice: GatePrice,
}

// resultOf states what the pipeline found in the public types, and lays its cables.
func resultOf(found *pipeline.Outcome, o Options) *Result {
	p, tstar := found.Problem, found.TStar
	r := &Result{
		Network: p.Model.Ranked, Objective: o.Cost, Options: o, Tree: describe(p, found.Tree, found.Cost),
		Proof: Proof(found.Proof), LowerBound: found.LowerBound, NoneFits: found.NoneFits, TimedOut: found.Hurried,
		Theorem: tstar.Theorem, TStarCost: tstar.Cost, IsTStar: slices.Equal(found.Tree, tstar.Tree), Pulled: tstar.Pulled,
	}
	for _, m := range found.Misses {
		miss := Miss{Gate: gateNames[m.Gate], Link: m.Link, Value: m.Value, Limit: m.Limit, Unavoidable: m.Unavoidable}
		r.Misses = append(r.Misses, miss)
	}
	for _, s := range found.Shortfalls {
		r.Shortfalls = append(r.Shortfalls, Shortfall(s))
	}
	var needs []routing.Load
	if found.Protection != nil {
		r.addProtection(found.Protection)
		needs = found.Protection.Layout.Needs
	}
	inputs := r.cableInputs()
	inputs.needs = needs
	r.laid = lay(inputs, p.Model)
	if p.Model.HasStacks() {
		r.reroute(p)
	} else {
		r.Usage = usageOf(r.laid.layout, r.Links)
	}
	if r.lacksUtilization() {
		r.Warnings = append(r.Warnings, "the gate on utilisation is not met, because no link's rate and load can be compared")
	}
	r.Warnings = append(r.Warnings, priceWarnings(r.laid.layout)...)
	return r
}

// addProtection fills in the standby cables, and what they leave open.
func (r *Result) addProtection(p *standby.Protection) {
	for _, c := range p.Cables {
		r.Standby = append(r.Standby, Standby{c.Link, int(c.Today), int(c.Candidate), c.Rate})
	}
	for _, gap := range p.Unprotected {
		r.Unprotected = append(r.Unprotected, Unprotected{gap.Link, gap.Lost})
	}
	gate := r.Options.utilizationGate()
	for _, o := range p.Overloads {
		r.Misses = append(r.Misses, Miss{Gate: GateFailure, Link: o.Link, Cause: o.Cause, Value: o.Utilization, Limit: gate})
	}
}

// reroute adds the legs of stacks to the links, and takes all figures from the router.
func (r *Result) reroute(p *problem.Problem) {
	routed := p.Route(r.laid.layout)
	r.MeanHops, r.Links = routed.MeanHops, nil
	for _, l := range routed.Links {
		r.Links = append(r.Links, Link{l.A, l.B, l.Mean.Total(), p.Today.Has(l.A, l.B), l.Mean.AB, l.Mean.BA})
		if r.laid.layout.Bonds != nil {
			r.Usage = append(r.Usage, usageAt(l.Peak, l.Bond, &r.Network.Traffic))
		}
	}
	r.laid.from = r.cableInputs()
}

// usageOf returns nil if no rate is known.
func usageOf(layout *fit.Layout, links []Link) (usage []Usage) {
	if layout.Bonds == nil {
		return nil
	}
	peaks := layout.Tree.Peaks(&layout.Traffic)
	for _, l := range links {
		usage = append(usage, usageAt(peaks[l.Child], layout.Bonds[l.Child], &layout.Traffic))
	}
	return usage
}

func usageAt(peak routing.Peak, bond routing.Bond, traffic *network.Traffic) Usage {
	judged := bond.Judged(peak.Load)
	u := Usage{Rate: bond.Rate, BackRate: bond.BackRate, PeakDown: judged.AB, PeakUp: judged.BA}
	if share := bond.Utilization(peak.Load, traffic); !math.IsNaN(share) {
		u.Judged, u.Utilization, u.Time = true, routing.Rounded(share), peak.Time(traffic, bond)
	}
	return u
}

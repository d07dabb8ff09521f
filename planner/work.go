package planner

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// Work returns the plan as cables, for the other packages of this module. Its type is
// internal, and may change from release to release.
func (r *Result) Work() *cabling.Work {
	ranked := r.Network
	tree, flows := slices.Repeat(routing.Tree{-1}, len(ranked.Hosts)), make([]routing.Load, len(ranked.Hosts))
	for _, l := range r.Links {
		tree[l.Child], flows[l.Child] = l.Parent, routing.Load{AB: l.Down, BA: l.Up}
	}
	figure, _ := r.Objective.Figure()
	model := fit.New(ranked, fit.TermsOf(r.Options.MaxUtilization, figure, r.Options.MaxNewLinks))
	var standby []fit.Cable
	for _, c := range r.Standby {
		standby = append(standby, fit.Cable{Link: c.Link, Origin: fit.Origin{Today: int32(c.Today), Candidate: int32(c.Candidate)}, Rate: c.Rate})
	}
	if ranked.Traffic.Series != nil {
		flows = routing.LoadsAt(tree.Peaks(&ranked.Traffic))
	}
	terms := cabling.Terms{Gate: *cmp.Or(r.Options.MaxUtilization, new(1.0)), SurviveLinks: r.Options.SurviveLinks}
	return cabling.Of(model.LayLoads(tree, flows).WithStandby(standby), terms)
}

package planner

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// Work returns the plan as cables, for the other packages of this module. Its type is
// internal, and may change from release to release; programs use Cabling and SpanningTree.
//
// It is what Plan laid, and must not be changed. If a program has built the Result or
// changed its links, the cables are laid anew.
func (r *Result) Work() *cabling.Work { return r.cables().work }

func (r *Result) cables() *laidCables {
	inputs := r.cableInputs()
	if r.laid != nil && r.laid.from.equal(inputs) {
		return r.laid
	}
	return lay(inputs, fit.New(r.Network, inputs.fit))
}

// laidCables are the cables of a Result, with the fields that they follow from.
type laidCables struct {
	from   cableInputs
	layout *fit.Layout
	work   *cabling.Work
}

// cableInputs is a copy of all in a Result that decides its cables.
type cableInputs struct {
	tree    routing.Tree
	flows   []routing.Load // by child
	needs   []routing.Load // what the cables must carry after a failure; nil if that changes none
	standby []Standby
	cableTerms
}

type cableTerms struct {
	network *network.Ranked
	fit     fit.Terms
	work    cabling.Terms
}

func (r *Result) cableInputs() cableInputs {
	n, o := len(r.Network.Hosts), r.Options
	in := cableInputs{tree: slices.Repeat(routing.Tree{-1}, n), flows: make([]routing.Load, n), standby: slices.Clone(r.Standby)}
	for _, l := range r.Links[:min(len(r.Links), n-1)] {
		in.tree[l.Child], in.flows[l.Child] = l.Parent, routing.Load{AB: l.Down, BA: l.Up}
	}
	if r.laid != nil && slices.Equal(in.tree, r.laid.from.tree) {
		in.needs = r.laid.from.needs
	}
	in.cableTerms = cableTerms{
		network: r.Network,
		fit:     o.terms(r.Objective),
		work:    cabling.Terms{Gate: o.utilizationGate(), SurviveLinks: o.SurviveLinks},
	}
	return in
}

func (in cableInputs) equal(other cableInputs) bool {
	return in.cableTerms == other.cableTerms &&
		slices.Equal(in.tree, other.tree) && slices.Equal(in.flows, other.flows) && slices.Equal(in.standby, other.standby)
}

func lay(in cableInputs, model *fit.Model) *laidCables {
	flows := in.flows
	if model.Traffic.Series != nil || model.HasStacks() {
		flows = routing.LoadsAt(in.tree.Peaks(&model.Traffic))
	}
	var standby []fit.Cable
	for _, c := range in.standby {
		origin := fit.Origin{Today: int32(c.Today), Candidate: int32(c.Candidate)}
		standby = append(standby, fit.Cable{Link: c.Link, Origin: origin, Rate: c.Rate})
	}
	layout := model.LayLoads(in.tree, flows).SizedFor(in.needs).WithStandby(standby)
	return &laidCables{in, layout, cabling.Of(layout, in.work)}
}

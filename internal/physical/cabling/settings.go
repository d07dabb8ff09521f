package cabling

import (
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
)

// HasLoops reports whether any cable is spare or standby, so that only spanning
// tree makes the plan's tree of them.
func (w *Work) HasLoops() bool {
	return len(w.Standby) > 0 || w.Spares() > 0
}

// Settings returns those that make the switches form the plan's tree, once the
// work is done and with the spares left plugged.
func (w *Work) Settings() *bridging.Settings {
	if w.settings != nil {
		return w.settings
	}
	plugged := slices.Concat(w.inUse, slices.DeleteFunc(slices.Clone(w.Removed), func(c Cable) bool { return !c.Spare }))
	cables := make([]fit.Cable, len(plugged))
	for i, c := range plugged {
		cables[i] = c.Cable
		cables[i].Standby = i >= len(w.Plan)
	}
	r := w.Model.With(cables)
	for place, i := range r.CableIndex {
		ends := plugged[i].Sockets()
		if ends[0].Host > ends[1].Host {
			ends[0], ends[1] = ends[1], ends[0]
		}
		r.CableFacts[place].APort, r.CableFacts[place].BPort = ends[0].Port, ends[1].Port
	}
	w.settings = bridging.Settle(context.Background(), r, w.Tree, w.gate)
	return w.settings
}

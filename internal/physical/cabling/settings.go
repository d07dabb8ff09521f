package cabling

import (
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// HasLoops reports whether any cable is spare, standby or beside a bond, so that only spanning
// tree makes the plan's tree of them.
func (w *Work) HasLoops() bool {
	for cables := range w.Links {
		if len(cables) > 1 && len(routing.BondsAmong(w.asBuilt(cables))) > 1 {
			return true
		}
	}
	return len(w.Standby) > 0 || w.Spares() > 0
}

// IsInBond reports whether a spare or standby cable is bonded with one of the plan's.
func (w *Work) IsInBond(c *Cable) bool {
	return w.Tree.Has(c.A, c.B) && slices.ContainsFunc(w.Plan, func(active Cable) bool {
		if active.Sorted() != c.Sorted() {
			return false
		}
		if active.A != c.A {
			active = active.Reversed()
		}
		return len(routing.BondsAmong(w.asBuilt([]Cable{active, *c}))) == 1
	})
}

func (w *Work) asBuilt(cables []Cable) []network.Cable {
	built := make([]network.Cable, len(cables))
	for i, c := range cables {
		built[i] = w.Model.AsBuilt(c.Cable)
	}
	return built
}

// Loads splits the load of a link of the plan over its cables.
func (w *Work) Loads(cables []Cable, load routing.Load) []float64 {
	loads, _ := routing.LoadsOn(w.asBuilt(cables), routing.STP, load)
	return loads
}

// NewCosts returns the spanning tree cost that each cable of InUse is to get, or 0 if its own stays.
func (w *Work) NewCosts() []int {
	s, costs := w.Settings(), make([]int, len(w.inUse))
	for _, segment := range s.ChangedCosts() {
		for _, cable := range s.Before.Segments()[segment].Cables {
			if i := s.Before.CableIndex[cable]; i < len(costs) {
				costs[i] = int(s.Costs[segment])
			}
		}
	}
	return costs
}

// Settings returns those that make the switches form the plan's tree, once the
// work is done and with the spares left plugged.
func (w *Work) Settings() *bridging.Settings { return w.settings() }

// PluggedAtLast lists the cables in use, and then the spares.
func (w *Work) PluggedAtLast() []Cable {
	return slices.Concat(w.inUse, slices.DeleteFunc(slices.Clone(w.Removed), func(c Cable) bool { return !c.Spare }))
}

// PortsAtLast counts, by host, the ports that those cables take.
func (w *Work) PortsAtLast() []int {
	ports := slices.Clone(w.Degrees)
	for _, c := range w.Removed {
		if c.Spare {
			ports[c.A]++
			ports[c.B]++
		}
	}
	return ports
}

func (w *Work) settle() *bridging.Settings {
	plugged := w.PluggedAtLast()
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
	settings := bridging.Settle(r)
	// Settings that are right already are not changed for the sake of failures, unless those are asked about.
	if w.terms.SurviveLinks || Added(w.inUse) > 0 || w.Unplugs() || settings.ChangedCosts() != nil {
		settings.SteerFailovers(context.Background(), w.terms.Gate)
	}
	return settings
}

// ChangedUplinks lists the ports that end hosts are to use, and do not use today.
func (w *Work) ChangedUplinks() []bridging.Port {
	s := w.Settings()
	if s.Uplinks() == nil {
		return nil
	}
	plugged, blockedToday := w.PluggedAtLast(), routing.New(w.Model.Ranked, routing.STP).Spanning().CableBlockedAt
	return slices.DeleteFunc(s.Uplinks(), func(port bridging.Port) bool {
		return slices.ContainsFunc(s.Before.Segments()[port.Segment].Cables, func(cable int) bool {
			c := plugged[s.Before.CableIndex[cable]]
			return !c.Added && blockedToday[c.Today] < 0
		})
	})
}

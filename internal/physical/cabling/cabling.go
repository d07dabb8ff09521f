// Package cabling turns a plan into work on cables: which of today's stay, which
// must go, and which port each new one takes.
package cabling

import (
	"slices"
	"sync"

	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Cable is a cable of a plan, or one of today's that the plan does without.
type Cable struct {
	fit.Cable
	ports *[2]string // nil if neither is named; never changed in place
	// Added means that it has to be plugged. A cable of today that must move to
	// another port is both removed and added.
	Added bool
	// Spare is set on a removed cable that is in nobody's way: it may stay
	// plugged, if it is blocked.
	Spare bool
}

// Port returns the name of the port at A (side 0) or at B (side 1), or "".
func (c *Cable) Port(side int) string {
	if c.ports == nil {
		return ""
	}
	return c.ports[side]
}

// Sockets returns the cable's two ends.
func (c *Cable) Sockets() [2]network.Socket {
	return [2]network.Socket{{Host: c.A, Port: c.Port(0)}, {Host: c.B, Port: c.Port(1)}}
}

// Reversed returns the same cable as seen from its other end.
func (c Cable) Reversed() Cable {
	c.A, c.B, c.Speeds[0], c.Speeds[1], c.ports = c.B, c.A, c.Speeds[1], c.Speeds[0], &[2]string{c.Port(1), c.Port(0)}
	return c
}

func (c *Cable) setPort(side int, name string) {
	if name != c.Port(side) {
		c.ports = &[2]string{c.Port(0), c.Port(1)}
		c.ports[side] = name
	}
}

// Work is a plan as cables.
type Work struct {
	Model *fit.Model
	Tree  routing.Tree
	// Plan follows the plan's links in order, parent first. A link has several
	// cables if they are kept, or if its load needs them.
	Plan    []Cable
	Standby []Cable
	Removed []Cable
	Degrees []int // the ports that the plan uses, by host
	// Unnamed lists the hosts that name their ports, but have no freed one for
	// a new cable.
	Unnamed []int

	inUse    []Cable // the plan's and the standby ones
	terms    Terms
	upgraded []network.Link // those whose new cables replace today's, or join them
	settings func() *bridging.Settings
	changes  func() []Step // those of cables
	steps    func() []Step
	warnings func() []string
}

// Terms are what a plan asks of the work.
type Terms struct {
	Gate         float64 // on utilisation after a failure; +Inf for none
	SurviveLinks bool    // the standby cables are all that may stay beside the tree
}

// Of works out what it takes to get from today's cables to a layout, in O(n + m log m).
func Of(layout *fit.Layout, terms Terms) *Work {
	model, r := layout.Model, layout.Ranked
	w := &Work{Model: model, Tree: layout.Tree, inUse: make([]Cable, len(layout.Cables)), Degrees: layout.Used, terms: terms}
	for v, b := range layout.Bundles {
		if b != nil && b.Upgrades > 0 {
			w.upgraded = append(w.upgraded, network.Link{A: v, B: layout.Tree[v]}.Sorted())
		}
	}
	w.Plan, w.Standby = w.inUse[:layout.Active:layout.Active], w.inUse[layout.Active:]
	stays := make([]bool, len(r.Cables))
	for i, c := range layout.Cables {
		w.inUse[i] = w.withPorts(c)
		if c.Today != fit.None {
			stays[c.Today] = true
		}
	}
	for _, moved := range w.settleClaims() {
		stays[moved] = false
	}
	for i := range r.Cables {
		if !stays[i] {
			w.Removed = append(w.Removed, w.withPorts(model.TodaysCable(i)))
		}
	}
	w.settings, w.changes, w.steps = sync.OnceValue(w.settle), sync.OnceValue(w.orderChanges), sync.OnceValue(w.listSteps)
	w.warnings = sync.OnceValue(w.listWarnings)
	w.freePorts()
	return w
}

// withPorts gives a cable the names that the network has for its ports.
func (w *Work) withPorts(c fit.Cable) Cable {
	out := Cable{Cable: c, Added: c.Today == fit.None}
	if c.Origin == fit.NewCable {
		return out
	}
	facts := w.Model.Facts(c.Link, c.Origin)
	if facts.A != c.A {
		facts = facts.Reversed()
	}
	out.setPort(0, facts.APort)
	out.setPort(1, facts.BPort)
	return out
}

// settleClaims leaves each named port to one cable of the plan: a kept one
// before a candidate, that before any other, and a standby one last. The loser needs another port.
// It returns those of today's cables that must move.
func (w *Work) settleClaims() (moved []int32) {
	var claimants []*Cable
	for i := range w.inUse {
		if w.inUse[i].ports != nil {
			claimants = append(claimants, &w.inUse[i])
		}
	}
	weakness := func(c *Cable) int {
		switch {
		case w.Model.Facts(c.Link, c.Origin).Keep:
			return 0
		case c.Standby:
			return 3
		case c.Added:
			return 1
		}
		return 2
	}
	slices.SortStableFunc(claimants, func(a, b *Cable) int { return weakness(a) - weakness(b) })
	taken := w.heldPorts()
	for _, c := range claimants {
		for side, s := range c.Sockets() {
			if s.Port != "" && taken[s] {
				c.setPort(side, "")
				c.Added = true
			}
			taken[s] = true
		}
		if c.Added && c.Today != fit.None {
			moved = append(moved, c.Today)
		}
	}
	return moved
}

func (w *Work) heldPorts() map[network.Socket]bool {
	held := map[network.Socket]bool{}
	for v := range w.Model.HostFacts {
		for _, port := range w.Model.FactsOf(v).HeldPorts {
			held[network.Socket{Host: v, Port: port}] = true
		}
	}
	return held
}

// Links yields the cables of each link of the plan, in order.
func (w *Work) Links(yield func(cables []Cable) bool) {
	for rest := w.Plan; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].Link == rest[0].Link {
			count++
		}
		if !yield(rest[:count]) {
			return
		}
		rest = rest[count:]
	}
}

// InUse lists the plan's cables, and then the standby ones.
func (w *Work) InUse() []Cable { return w.inUse }

// Spares counts the removed cables that may stay plugged.
func (w *Work) Spares() (count int) {
	for i := range w.Removed {
		if w.Removed[i].Spare {
			count++
		}
	}
	return count
}

// Unplugs reports whether any cable has to come out.
func (w *Work) Unplugs() bool { return w.Spares() < len(w.Removed) }

// Added counts those of some cables that have to be plugged.
func Added(cables []Cable) (count int) {
	for i := range cables {
		if cables[i].Added {
			count++
		}
	}
	return count
}

// Change returns what a plan does with a cable, as JSON and DOT give it.
func Change(added bool) string {
	if added {
		return "added"
	}
	return "kept"
}

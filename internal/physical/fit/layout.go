package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Layout is a tree as cables.
type Layout struct {
	*Model
	Tree  routing.Tree
	Flows []routing.Load // by child; of a series, those that each link is judged by
	// Needs holds the loads that the cables were chosen for, if those are not the Flows.
	Needs []routing.Load
	// Cables lists the tree's cables link by link from the root down, then the legs of
	// stacks, and then the standby ones.
	Cables []Cable
	Active int            // how many of them are not standby
	Used   []int          // ports, by host
	Bonds  []routing.Bond // by child, from the parent down; nil if no rate is known
	// Bundles holds each link's choice, by child. It is nil if no link has a choice.
	Bundles []*Bundle
	// Uncertain means that links compete for ports or for the budget in too many ways to try
	// all, so that another choice of cables may be better.
	Uncertain bool

	free []Ports
}

// LayLoads chooses the cables of a tree that meets the limits, and their ports, for the loads
// to be carried, by child.
//
// Each link takes the bundle that Choose gives it, as far as ports and the budget last. If
// they do not, other choices are tried.
func (m *Model) LayLoads(t routing.Tree, flows []routing.Load) *Layout {
	l := &Layout{Model: m, Tree: t, Flows: flows, Used: make([]int, len(t)), Cables: make([]Cable, 0, len(t)-1)}
	order := t.TopDown()[1:]
	if m.Ports == nil && len(m.Candidates)+len(m.Keep) == 0 && m.Figure == "" && !m.HasStacks() {
		l.layPlain(order)
		return l
	}
	return newChooser(l, order).choose()
}

// SizedFor returns the same tree with cables for other loads, such as those after a failure.
func (l *Layout) SizedFor(needs []routing.Load) *Layout {
	if needs == nil {
		return l
	}
	sized := l.LayLoads(l.Tree, needs)
	sized.Flows, sized.Needs = l.Flows, needs
	return sized
}

// layPlain gives each link one cable, in O(n + m).
func (l *Layout) layPlain(order []int) {
	today := slices.Repeat([]int32{None}, len(l.Tree))
	for i, link := range slices.Backward(l.Model.Cables) {
		if l.Tree[link.A] == link.B {
			today[link.A] = int32(i)
		} else if l.Tree[link.B] == link.A {
			today[link.B] = int32(i)
		}
	}
	for _, v := range order {
		l.Cables = append(l.Cables, Cable{Link: network.Link{A: l.Tree[v], B: v}, Origin: Origin{today[v], None}})
		l.Used[v]++
		l.Used[l.Tree[v]]++
	}
	l.Active = len(l.Cables)
}

// withBundles returns the layout with the cables of a bundle on each link, in their ports.
func (l Layout) withBundles(order []int, bundles []*Bundle) *Layout {
	l.Bundles, l.Cables, l.Used = slices.Clone(bundles), make([]Cable, 0, len(order)+len(l.Legs)), make([]int, len(l.Tree))
	for _, v := range order {
		for _, origin := range bundles[v].Cables {
			l.Cables = append(l.Cables, Cable{Link: network.Link{A: l.Tree[v], B: v}, Origin: origin})
		}
	}
	l.Cables = append(l.Cables, l.Legs...)
	for _, c := range l.Cables {
		l.Used[c.A]++
		l.Used[c.B]++
		if !c.Standby {
			l.Active++
		}
	}
	if l.Ports != nil {
		l.assignPorts()
	}
	return &l
}

// Room returns how many more cables a host can take.
func (l *Layout) Room(host int) int { return cmp.Or(l.Hosts[host].Limit, math.MaxInt32) - l.Used[host] }

// NewLinks counts what the layout takes of a budget: the tree's links that today lacks, its
// upgrades, and the new standby cables.
func (l *Layout) NewLinks() int {
	count := len(l.Tree) - 1 - l.Tree.Count(slices.Compact(slices.Clone(l.Model.Cables)))
	for _, b := range l.Bundles {
		if b != nil {
			count += b.Upgrades
		}
	}
	for _, c := range l.Cables[l.Active:] {
		if c.Today == None {
			count++
		}
	}
	return count
}

// Utilization returns that of the link above a host, or NaN if it is not judged.
func (l *Layout) Utilization(child int) float64 {
	if l.Bonds == nil {
		return math.NaN()
	}
	return l.Bonds[child].Utilization(l.Flows[child], &l.Traffic)
}

// Network returns the network with the layout's cables in place of today's.
func (l *Layout) Network() *network.Ranked { return l.With(l.Cables) }

// With returns the network with some cables in place of today's. CableIndex
// gives the place of each among them.
func (m *Model) With(cables []Cable) *network.Ranked {
	r := *m.Ranked
	r.Cables, r.CableIndex = make([]network.Link, len(cables)), make([]int, len(cables))
	r.CableFacts = make([]*network.CableFacts, len(cables))
	for i := range cables {
		r.CableIndex[i] = i
	}
	slices.SortStableFunc(r.CableIndex, func(i, j int) int { return cables[i].Sorted().Compare(cables[j].Sorted()) })
	for place, i := range r.CableIndex {
		c := m.AsBuilt(cables[i])
		if c.A > c.B {
			c = c.Reversed()
		}
		r.Cables[place], r.CableFacts[place] = c.Link, &c.CableFacts
	}
	return &r
}

package fit

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// Stacks is what a plan must leave alone: the cables between the members of a stack, and
// every bond that leads to several of them. Such a bond forwards if it does today.
//
// The tree takes one link of each forwarding bond, and enough links to join the members.
// The other cables are Legs, which stay beside it.
type Stacks struct {
	// Planned is the network that the tree is planned on. It keeps those links, forbids
	// the Legs' links, and lacks their ports. Without stacks it is the network itself.
	Planned *network.Ranked
	Legs    []Cable // those that forward first

	inTree []network.Link // the links that the tree takes for them, once for each cable
}

// HasStacks reports whether only the router can tell a plan's loads, for they are not those of its tree.
func (m *Model) HasStacks() bool { return m.Planned != m.Ranked }

// Forwarding returns the cables of a layout that carry traffic, for the router.
func (l *Layout) Forwarding() *routing.Mesh {
	return routing.New(l.With(l.Cables[:l.Active]), routing.STP).Forwarding()
}

// ActiveLinks lists the links of a layout that carry traffic: the tree's, each with the parent
// first, and then those of the legs.
func (l *Layout) ActiveLinks() []network.Link {
	links := make([]network.Link, l.Active)
	for i := range links {
		links[i] = l.Cables[i].Link
	}
	return slices.Compact(links)
}

func (m *Model) fixStacks() Stacks {
	if routing.Stacks(&m.Network) == nil {
		return Stacks{Planned: m.Ranked}
	}
	today := routing.New(m.Ranked, routing.STP)
	blockedAt := today.Spanning().CableBlockedAt
	var fixed []int
	for i, l := range m.Cables {
		if today.BridgeOf(l.A) == today.BridgeOf(l.B) {
			fixed = append(fixed, i)
		}
	}
	for _, s := range today.Segments() {
		if slices.ContainsFunc(s.Cables, func(i int) bool { return m.Cables[i] != m.Cables[s.Cables[0]] }) {
			fixed = append(fixed, s.Cables...)
		}
	}
	planned := *m.Ranked
	planned.Hosts, planned.HostFacts = slices.Clone(m.Hosts), slices.Clone(m.HostFacts)
	s := Stacks{Planned: &planned}
	var inTree []network.Link
	for _, i := range fixed {
		l := m.Cables[i]
		partOf, _ := network.Parts(len(m.Hosts), inTree)
		staysLeaf := func(v int) bool {
			return m.IsEndHost(v) && slices.ContainsFunc(inTree, func(t network.Link) bool { return t.A == v || t.B == v })
		}
		if blockedAt[i] < 0 && (slices.Contains(inTree, l) || partOf[l.A] != partOf[l.B] && !staysLeaf(l.A) && !staysLeaf(l.B)) {
			inTree = append(inTree, l)
			continue
		}
		leg := m.TodaysCable(i)
		leg.Standby = blockedAt[i] >= 0
		s.add(leg)
	}
	isFixed := func(l network.Link) bool {
		return slices.Contains(inTree, l) || slices.Contains(planned.Forbid[len(m.Forbid):], l)
	}
	s.inTree, planned.Keep = inTree, slices.Concat(slices.DeleteFunc(slices.Clone(m.Keep), isFixed), inTree)
	planned.Forbid = slices.DeleteFunc(slices.Clone(planned.Forbid), func(l network.Link) bool {
		return slices.Contains(inTree, l)
	})
	slices.SortFunc(planned.Keep, network.Link.Compare)
	planned.Forbid = slices.Compact(slices.SortedFunc(slices.Values(planned.Forbid), network.Link.Compare))
	forwarding := slices.DeleteFunc(slices.Clone(s.Legs), func(c Cable) bool { return c.Standby })
	s.Legs = append(forwarding, slices.DeleteFunc(s.Legs, func(c Cable) bool { return !c.Standby })...)
	return s
}

// add takes a leg's link and ports out of the planned network.
func (s *Stacks) add(leg Cable) {
	p := s.Planned
	s.Legs, p.Forbid = append(s.Legs, leg), append(slices.Clip(p.Forbid), leg.Link)
	for _, v := range [2]int{leg.A, leg.B} {
		if p.Hosts[v].Limit > 1 {
			p.Hosts[v].Limit--
			p.HostFacts[v] = new(p.FactsOf(v))
			p.HostFacts[v].LimitAssumed = true // it is no end host for having one port left
		}
	}
}

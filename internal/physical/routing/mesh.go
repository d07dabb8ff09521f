// Package routing puts traffic on cables. Plans, today's network and audits
// all take their loads and costs from it, so they cannot disagree.
//
// A Mesh is any set of cables, routed by ECMP or by spanning tree, with or
// without failures. A Tree is the case that needs no routing, and is far faster.
// Hosts are given by rank throughout.
package routing

import (
	"slices"
	"sync"

	"github.com/dot-gorst/dot-gorst/internal/helper/adjacency"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Protocol decides which paths traffic takes.
type Protocol int

const (
	// ECMP takes the shortest paths by metric, and splits evenly at each hop.
	ECMP Protocol = iota
	// STP takes the one tree that 802.1D forms.
	STP
)

// A Mesh is a network's cables, grouped into links. It does not change once
// made, and is safe for concurrent use.
type Mesh struct {
	*network.Ranked
	N     int
	Links []network.Link // sorted; those that are down too
	Arcs  [][]Arc        // by host; only of links that are up

	protocol     Protocol
	isForwarding bool    // it is the result of Forwarding
	first        []int32 // each link's first cable, and one entry more
	relays       []bool  // by host
	hostDown     []bool  // nil if none is
	// cableDown is nil if none is. A cable is down with either of its hosts.
	cableDown []bool
	// idle marks the cables that spanning tree blocks beside others that forward. It is
	// nil unless the mesh is the result of Forwarding, and has such cables.
	idle []bool
	// lanes holds how ECMP sees each direction of each link. It is nil if all are alike.
	lanes         []lane
	metricScale   float64
	blockedMetric float64 // is added for a link that is seen to block; no other path is so long
	asBridges     func() *bridges

	Volume float64 // Σ Volumes
	peers  func() [][]Peer
	points *foundPoints
}

// foundPoints holds the single points, which a report and its risks both need.
type foundPoints struct {
	once sync.Once
	list []SinglePoint
}

// An Arc is a link as one of its hosts sees it.
type Arc struct {
	To   int32
	lane int32 // twice the link's index, and 1 more from B to A
}

// Link returns the arc's index in Links.
func (a Arc) Link() int { return int(a.lane / 2) }

// New groups a network's cables into links, in O(n + m).
func New(r *network.Ranked, protocol Protocol) *Mesh {
	m := &Mesh{Ranked: r, N: len(r.Hosts), protocol: protocol, relays: make([]bool, len(r.Hosts)), Volume: Sum(r.Traffic.Volumes),
		Links: make([]network.Link, 0, len(r.Cables)), first: make([]int32, 0, len(r.Cables)+1)}
	for i, l := range r.Cables {
		if i == 0 || l != r.Cables[i-1] {
			m.Links, m.first = append(m.Links, l), append(m.first, int32(i))
		}
	}
	m.first = append(m.first, int32(len(r.Cables)))
	for v, h := range r.Hosts {
		m.relays[v] = !h.NoTransit && (protocol != STP || !r.IsEndHost(v))
	}
	m.peers = sync.OnceValue(func() [][]Peer { return PeersOf(m.N, r.Traffic.Pairs) })
	m.joinLinks(func(int) bool { return true })
	m.asBridges = sync.OnceValue(m.findBridges)
	if protocol == ECMP {
		m.weighLanes()
	}
	return m
}

func (m *Mesh) joinLinks(usable func(link int) bool) {
	m.points = new(foundPoints)
	ends := func(link int) (a, b int) {
		if !usable(link) {
			return 0, 0
		}
		return m.Links[link].A, m.Links[link].B
	}
	m.Arcs = adjacency.Lists(m.N, len(m.Links), ends, func(link, peer int) Arc {
		if peer == m.Links[link].A {
			return Arc{int32(peer), int32(2*link + 1)}
		}
		return Arc{int32(peer), int32(2 * link)}
	})
}

// Find returns the index of a link, and whether it has a cable, up or down.
func (m *Mesh) Find(l network.Link) (link int, found bool) {
	return slices.BinarySearchFunc(m.Links, l.Sorted(), network.Link.Compare)
}

// Span returns the range of a link's cables in Cables, up or down.
func (m *Mesh) Span(link int) (first, end int) { return int(m.first[link]), int(m.first[link+1]) }

// CablesUp counts the cables of a link that work.
func (m *Mesh) CablesUp(link int) int {
	first, end := m.Span(link)
	up := end - first
	if m.cableDown == nil {
		return up
	}
	for _, down := range m.cableDown[first:end] {
		if down {
			up--
		}
	}
	return up
}

// IsCableDown reports whether a cable, or one of its hosts, has failed.
func (m *Mesh) IsCableDown(cable int) bool { return m.cableDown != nil && m.cableDown[cable] }

// IsHostDown reports whether a host has failed.
func (m *Mesh) IsHostDown(host int) bool { return m.hostDown != nil && m.hostDown[host] }

// Relays reports whether a host forwards traffic for others.
func (m *Mesh) Relays(host int) bool { return m.relays[host] && !m.IsHostDown(host) }

func (m *Mesh) isUsable(cable int) bool {
	return !m.IsCableDown(cable) && (m.idle == nil || !m.idle[cable])
}

// working lists the cables of a link that are up and not idle, and not among the given ones.
func (m *Mesh) working(link int, without []int) (cables []network.Cable) {
	first, end := m.Span(link)
	for i := first; i < end; i++ {
		if m.isUsable(i) && !slices.Contains(without, i) {
			cables = append(cables, m.Cable(i))
		}
	}
	return cables
}

// Bond returns what a link's working cables amount to; nothing if it is down. Under STP,
// ask the mesh that Forwarding returns, which knows which of them block.
func (m *Mesh) Bond(link int) Bond {
	if m.CableFacts == nil {
		return Bond{}
	}
	return BondOf(m.working(link, nil), m.protocol)
}

// CableLoads splits a link's load over all its cables, and says which of them carry at all.
func (m *Mesh) CableLoads(link int, load Load) (loads []float64, carries []bool) {
	first, end := m.Span(link)
	loads, carries = LoadsOn(m.working(link, nil), m.protocol, load)
	for i := first; i < end; i++ {
		if !m.isUsable(i) {
			loads, carries = slices.Insert(loads, i-first, 0), slices.Insert(carries, i-first, false)
		}
	}
	return loads, carries
}

// Figure returns a link's length or delay, and whether it is known.
func (m *Mesh) Figure(link int, f network.Figure) (float64, bool) {
	cables := m.working(link, nil)
	if len(cables) == 0 {
		return 0, false
	}
	return m.FigureOf(cables[BondOf(cables, m.protocol).Lead], f)
}

// A Failure is hosts and cables that are down together.
type Failure struct {
	Hosts  []int
	Cables []int // indexes in Cables
}

// With returns the mesh after a failure, in O(n + m). Links keep their numbers.
func (m *Mesh) With(f Failure) *Mesh {
	after := *m
	after.hostDown, after.cableDown = make([]bool, m.N), make([]bool, len(m.Cables))
	copy(after.hostDown, m.hostDown)
	copy(after.cableDown, m.cableDown)
	for _, v := range f.Hosts {
		after.hostDown[v] = true
	}
	failed := m.cablesOf(f)
	for _, cable := range failed {
		after.cableDown[cable] = true
	}
	if m.lanes != nil {
		after.lanes = slices.Clone(m.lanes)
		for _, cable := range failed {
			link, _ := m.Find(m.Cables[cable])
			after.lanes[2*link], after.lanes[2*link+1] = m.lanesOf(after.working(link, nil))
		}
	}
	after.joinLinks(func(link int) bool { return after.CablesUp(link) > 0 })
	return &after
}

// cablesOf lists the working cables that a failure takes down, in order.
func (m *Mesh) cablesOf(f Failure) []int {
	cables := slices.Clone(f.Cables)
	for _, v := range f.Hosts {
		for _, arc := range m.Arcs[v] {
			first, end := m.Span(arc.Link())
			for i := first; i < end; i++ {
				cables = append(cables, i)
			}
		}
	}
	slices.Sort(cables)
	return slices.DeleteFunc(slices.Compact(cables), m.IsCableDown)
}

// Connected reports whether every two hosts that are up have a path. That holds
// when one host that forwards reaches all others. If none forwards, every pair
// needs a link of its own.
func (m *Mesh) Connected() bool {
	up, root, arcs := 0, -1, 0
	for v := m.N - 1; v >= 0; v-- {
		if !m.IsHostDown(v) {
			up++
		}
		if m.Relays(v) {
			root = v
		}
		arcs += len(m.Arcs[v])
	}
	if root < 0 {
		return arcs == up*(up-1)
	}
	s := newSweep(m)
	s.toward(root, nil)
	return len(s.order) == up
}

// Tree returns the tree that the working links form, or nil if they form none
// or a path in it leads through a host that forwards nothing.
func (m *Mesh) Tree() Tree {
	links := m.LinksUp()
	if len(links) != m.N-1 {
		return nil
	}
	for v, arcs := range m.Arcs {
		if len(arcs) > 1 && !m.Relays(v) {
			return nil
		}
	}
	return TreeOf(m.N, links)
}

// LinksUp lists the links that can carry traffic, in order.
func (m *Mesh) LinksUp() []network.Link {
	links := make([]network.Link, 0, len(m.Links))
	for v, arcs := range m.Arcs {
		for _, arc := range arcs {
			if v < int(arc.To) {
				links = append(links, m.Links[arc.Link()])
			}
		}
	}
	return links
}

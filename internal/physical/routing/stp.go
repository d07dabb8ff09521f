package routing

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
	"github.com/dot-gorst/dot-gorst/network"
)

// Spanning is the outcome of the spanning tree protocol.
type Spanning struct {
	Roots    []int     // one for each connected set of bridges
	RootCost []float64 // by bridge; +Inf for an end host
	// CableBlockedAt is, by cable, the host whose port blocks or stands by; −1 if the
	// cable forwards or is down. BlockedAt is the same by link, where no cable forwards.
	CableBlockedAt, BlockedAt []int
	Ties                      []Tie
}

// A Tie is a choice that only the hosts' names decided. On real switches their
// addresses do.
type Tie struct {
	Host          int // whose uplink it is; −1 for the election of a root
	Chosen, Other int
}

// A spanner works out a Spanning.
type spanner struct {
	*Mesh
	Spanning
	*bridges
	costs  []float64 // by segment
	isUp   []bool    // by segment
	uplink []int     // by bridge or end host, the segment of its root port or that it uses; −1 for none
}

// Spanning returns the tree that 802.1D forms on the working cables, in O(m log n).
// End hosts are no bridges, and a stack is one.
func (m *Mesh) Spanning() *Spanning {
	s := &spanner{Mesh: m, bridges: m.asBridges(), costs: m.STPCosts(), uplink: slices.Repeat([]int{-1}, m.N)}
	s.isUp = make([]bool, len(s.segments))
	for i, segment := range s.segments {
		s.isUp[i] = slices.ContainsFunc(segment.Cables, func(cable int) bool { return !m.IsCableDown(cable) })
		if s.isSeenToBlock(i) {
			s.costs[i] += float64(m.N) * MaxSTPCost // more than any other path
		}
	}
	s.electRoots()
	s.findRootCosts()
	for v := range m.N {
		if m.IsEndHost(v) {
			s.chooseEndHostLink(v)
		} else {
			s.chooseRootPort(v)
		}
	}
	s.block()
	return &s.Spanning
}

func (s *spanner) isSeenToBlock(segment int) bool {
	cable := s.segments[segment].Cables[0]
	return s.CableFacts != nil && s.CableFacts[cable] != nil && s.CableFacts[cable].Blocked
}

func (s *spanner) isBridge(v int) bool {
	if members, isStack := s.stacks[v]; isStack {
		return slices.ContainsFunc(members, func(member int) bool { return !s.IsHostDown(member) })
	}
	return s.of[v] == v && !s.IsEndHost(v) && !s.IsHostDown(v)
}

// Peer returns the end of a segment that is not the given one.
func (s Segment) Peer(end int) int { return s.A + s.B - end }

func (s *spanner) electRoots() {
	between := make([]network.Link, 0, len(s.segments))
	for i, segment := range s.segments {
		if s.isUp[i] && !s.IsEndHost(segment.A) && !s.IsEndHost(segment.B) {
			between = append(between, segment.Link)
		}
	}
	partOf, parts := network.Parts(s.N, between)
	elections := make([]election, parts)
	for v, part := range partOf {
		if s.isBridge(v) {
			elections[part].enter(&s.Network, v)
		}
	}
	for _, e := range elections {
		if e.entries > 0 {
			s.Roots = append(s.Roots, e.winner)
			s.Ties = append(s.Ties, e.tie(&s.Network, -1)...)
		}
	}
}

// An election finds the best of some bridges, and the second best.
type election struct{ entries, winner, second int }

func (e *election) enter(n *network.Network, v int) {
	beats := func(other int) bool {
		order, _ := CompareBridges(n, v, other)
		return order < 0
	}
	switch {
	case e.entries == 0 || beats(e.winner):
		e.winner, e.second = v, e.winner
	case e.entries == 1 || beats(e.second):
		e.second = v
	}
	e.entries++
}

func (e *election) tie(n *network.Network, host int) []Tie {
	if _, certain := CompareBridges(n, e.winner, e.second); certain || e.entries < 2 {
		return nil
	}
	return []Tie{{host, e.winner, e.second}}
}

func (s *spanner) findRootCosts() {
	s.RootCost = slices.Repeat([]float64{math.Inf(1)}, s.N)
	var frontier queue.Heap
	for _, root := range s.Roots {
		s.RootCost[root] = 0
		frontier.Push(root, 0)
	}
	for len(frontier) > 0 {
		nearest := frontier.Pop()
		if nearest.Key > s.RootCost[nearest.Item] {
			continue
		}
		for _, i := range s.at[nearest.Item] {
			peer, cost := s.segments[i].Peer(nearest.Item), nearest.Key+s.costs[i]
			if s.isUp[i] && cost < s.RootCost[peer] && !s.IsEndHost(peer) {
				s.RootCost[peer] = cost
				frontier.Push(peer, cost)
			}
		}
	}
}

// chooseRootPort takes the cheapest way to the root, of those the best neighbour, and of
// several ports to that neighbour the one that the neighbour numbers first.
func (s *spanner) chooseRootPort(v int) {
	var e election
	for _, i := range s.at[v] {
		peer := s.segments[i].Peer(v)
		switch {
		case !s.isUp[i] || s.IsEndHost(peer) || s.RootCost[peer]+s.costs[i] != s.RootCost[v]:
		case e.entries > 0 && peer == e.winner:
			if network.ComparePorts(s.portAt(peer, i), s.portAt(peer, s.uplink[v])) < 0 {
				s.uplink[v] = i
			}
		default:
			e.enter(&s.Network, peer)
			if e.winner == peer {
				s.uplink[v] = i
			}
		}
	}
	s.Ties = append(s.Ties, e.tie(&s.Network, v)...)
}

func (s *spanner) portAt(bridge, segment int) string {
	return s.CableFrom(bridge, s.segments[segment].Cables[0]).APort
}

// chooseEndHostLink takes a segment to a bridge that is not standby, else the fastest.
func (s *spanner) chooseEndHostLink(v int) {
	if len(s.at[v]) == 1 {
		s.uplink[v] = s.at[v][0]
		return
	}
	peer := func(i int) int { return s.segments[i].Peer(v) }
	merit := func(i int) []float64 {
		merit := []float64{0, 0, s.segmentRate(s.segments[i])}
		if !s.IsEndHost(peer(i)) {
			merit[0] = 1
		}
		isActive := func(cable int) bool { return !s.IsCableDown(cable) && !s.Cable(cable).Standby }
		if slices.ContainsFunc(s.segments[i].Cables, isActive) && !s.isSeenToBlock(i) {
			merit[1] = 1
		}
		return merit
	}
	choices := slices.DeleteFunc(slices.Clone(s.at[v]), func(i int) bool { return !s.isUp[i] })
	slices.SortStableFunc(choices, func(i, j int) int {
		return cmp.Or(slices.Compare(merit(j), merit(i)), strings.Compare(s.Hosts[peer(i)].Name, s.Hosts[peer(j)].Name))
	})
	if len(choices) == 0 {
		return
	}
	s.uplink[v] = choices[0]
	if len(choices) > 1 && peer(choices[0]) != peer(choices[1]) && slices.Equal(merit(choices[0]), merit(choices[1])) {
		s.Ties = append(s.Ties, Tie{v, peer(choices[0]), peer(choices[1])})
	}
}

// blockingEnd returns −1 for a segment that forwards. Between two bridges, the one
// that is nearer the root is designated, and the other blocks.
func (s *spanner) blockingEnd(segment int) int {
	l := s.segments[segment].Link
	for _, v := range [2]int{l.A, l.B} {
		if s.IsEndHost(v) && s.uplink[v] != segment {
			return v
		}
	}
	if s.uplink[l.A] == segment || s.uplink[l.B] == segment {
		return -1
	}
	order, _ := CompareBridges(&s.Network, l.A, l.B)
	if cmp.Or(cmp.Compare(s.RootCost[l.A], s.RootCost[l.B]), order) < 0 {
		return l.B
	}
	return l.A
}

// block fills in CableBlockedAt and BlockedAt.
func (s *spanner) block() {
	s.CableBlockedAt, s.BlockedAt = slices.Repeat([]int{-1}, len(s.Cables)), slices.Repeat([]int{-1}, len(s.Links))
	apart := s.splitOff()
	for i, segment := range s.segments {
		if !s.isUp[i] {
			continue
		}
		if end := s.blockingEnd(i); end >= 0 {
			for _, cable := range segment.Cables {
				s.CableBlockedAt[cable] = s.CableFrom(end, cable).A
			}
		} else if apart != nil {
			s.shutLegs(segment, apart)
		}
	}
	for link := range s.Links {
		forwards := false
		for cable, end := s.Span(link); cable < end; cable++ {
			if s.IsCableDown(cable) {
				s.CableBlockedAt[cable] = -1
			} else {
				s.BlockedAt[link], forwards = s.CableBlockedAt[cable], forwards || s.CableBlockedAt[cable] < 0
			}
		}
		if forwards {
			s.BlockedAt[link] = -1
		}
	}
}

// shutLegs blocks the legs of a bond that lead to a member which is apart from its stack, if
// the bond has others.
func (s *spanner) shutLegs(segment Segment, apart []bool) {
	isSound := func(cable int) bool {
		return !s.IsCableDown(cable) && !apart[s.Cables[cable].A] && !apart[s.Cables[cable].B]
	}
	if !slices.ContainsFunc(segment.Cables, isSound) {
		return
	}
	for _, cable := range segment.Cables {
		for _, v := range [2]int{s.Cables[cable].A, s.Cables[cable].B} {
			if apart[v] {
				s.CableBlockedAt[cable] = v
			}
		}
	}
}

package routing

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
	"github.com/dot-gorst/dot-gorst/network"
)

// The defaults and the range of IEEE 802.1D-2004.
const (
	DefaultPriority = 32768
	MaxSTPCost      = 200_000_000
	unratedSTPCost  = 20_000 // that of 1 Gbit/s
	stpCostOfOneBit = 2e13   // a port's default cost is this over its bit/s
)

// Spanning is the outcome of the spanning tree protocol.
type Spanning struct {
	Roots    []int     // one for each connected set of bridges
	RootCost []float64 // by host; +Inf for an end host
	// Uplink is, by host, the link of a bridge's root port or the link that an
	// end host uses; −1 if it has none.
	Uplink []int
	// BlockedAt is, by link, the host whose port blocks or stands by; −1 if
	// the link forwards or is down.
	BlockedAt []int
	Ties      []Tie
}

// A Tie is a choice that only the hosts' names decided. On real switches their
// addresses do.
type Tie struct {
	Host          int // whose uplink it is; −1 for the election of a root
	Chosen, Other int
}

// Priority returns a host's bridge priority.
func Priority(n *network.Network, host int) int {
	return *cmp.Or(n.FactsOf(host).STPPriority, new(DefaultPriority))
}

// CompareBridges orders hosts by bridge identifier, best first. It reports
// whether the order is certain: a name stands in for a missing address.
func CompareBridges(n *network.Network, a, b int) (order int, certain bool) {
	if order := Priority(n, a) - Priority(n, b); order != 0 {
		return order, true
	}
	// Any address sorts before none.
	x, y := cmp.Or(n.FactsOf(a).MAC, "~"), cmp.Or(n.FactsOf(b).MAC, "~")
	return cmp.Or(strings.Compare(x, y), strings.Compare(n.Hosts[a].Name, n.Hosts[b].Name), a-b), x != y && x != "~" && y != "~"
}

// STPCosts returns the cost of each link's ports: the least that one of its
// cables states, or else the default for the sum of their rates.
func (m *Mesh) STPCosts() []float64 {
	costs := m.DefaultSTPCosts()
	for link := 0; link < len(costs) && m.CableFacts != nil; link++ {
		stated := math.MaxInt
		for _, c := range m.working(link, nil) {
			stated = min(stated, cmp.Or(c.STPCost, math.MaxInt))
		}
		if stated != math.MaxInt {
			costs[link] = float64(stated)
		}
	}
	return costs
}

// DefaultSTPCosts returns the costs that the links' rates give.
func (m *Mesh) DefaultSTPCosts() []float64 {
	costs := slices.Repeat([]float64{unratedSTPCost}, len(m.Links))
	if m.CableFacts == nil {
		return costs
	}
	reference := m.stpReference()
	for link := range costs {
		if rate := BondOf(m.working(link, nil), STP).Rate; rate > 0 {
			costs[link] = min(max(math.Round(reference/rate), 1), MaxSTPCost)
		}
	}
	return costs
}

// stpReference is a rate times its cost. Bare rates too small to be bit/s have
// only their ratios, so the slowest is taken for 1 Gbit/s.
func (m *Mesh) stpReference() float64 {
	const plausibleBits = 1e6
	slowest := math.Inf(1)
	for i := 0; i < len(m.Cables) && m.Bare.Rates; i++ {
		slowest = min(slowest, cmp.Or(m.Cable(i).Rate, slowest))
	}
	if slowest < plausibleBits {
		return unratedSTPCost * slowest
	}
	return stpCostOfOneBit
}

// Spanning returns the tree that 802.1D forms on the working links, in
// O(m log n). End hosts are no bridges.
func (m *Mesh) Spanning() *Spanning {
	s := &Spanning{RootCost: slices.Repeat([]float64{math.Inf(1)}, m.N), Uplink: slices.Repeat([]int{-1}, m.N),
		BlockedAt: slices.Repeat([]int{-1}, len(m.Links))}
	costs := m.STPCosts()
	m.electRoots(s)
	m.findRootCosts(s, costs)
	for v := range m.N {
		if m.isBridge(v) {
			m.chooseRootPort(s, v, costs)
		} else {
			m.chooseEndHostLink(s, v)
		}
	}
	for link, l := range m.Links {
		if m.CablesUp(link) > 0 {
			s.BlockedAt[link] = m.blockingEnd(s, link, l)
		}
	}
	return s
}

func (m *Mesh) isBridge(v int) bool { return !m.IsEndHost(v) && !m.IsHostDown(v) }

func (m *Mesh) electRoots(s *Spanning) {
	between := slices.DeleteFunc(m.LinksUp(), func(l network.Link) bool { return !m.isBridge(l.A) || !m.isBridge(l.B) })
	partOf, parts := network.Parts(m.N, between)
	elections := make([]election, parts)
	for v, part := range partOf {
		if m.isBridge(v) {
			elections[part].enter(&m.Network, v)
		}
	}
	for _, e := range elections {
		if e.entries > 0 {
			s.Roots = append(s.Roots, e.winner)
			s.Ties = append(s.Ties, e.tie(&m.Network, -1)...)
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

func (m *Mesh) findRootCosts(s *Spanning, costs []float64) {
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
		for _, arc := range m.Arcs[nearest.Item] {
			if cost := nearest.Key + costs[arc.Link()]; cost < s.RootCost[arc.To] && m.isBridge(int(arc.To)) {
				s.RootCost[arc.To] = cost
				frontier.Push(int(arc.To), cost)
			}
		}
	}
}

// chooseRootPort takes the cheapest way to the root, and of those the best neighbour.
func (m *Mesh) chooseRootPort(s *Spanning, v int, costs []float64) {
	var e election
	for _, arc := range m.Arcs[v] {
		if s.RootCost[arc.To]+costs[arc.Link()] != s.RootCost[v] {
			continue
		}
		e.enter(&m.Network, int(arc.To))
		if e.winner == int(arc.To) {
			s.Uplink[v] = arc.Link()
		}
	}
	s.Ties = append(s.Ties, e.tie(&m.Network, v)...)
}

// chooseEndHostLink takes a link to a bridge that is not standby, else the fastest.
func (m *Mesh) chooseEndHostLink(s *Spanning, v int) {
	if len(m.Arcs[v]) == 0 {
		return
	}
	merit := func(arc Arc) []float64 {
		cables := m.working(arc.Link(), nil)
		merit := []float64{0, 0, BondOf(cables, STP).Rate}
		if m.isBridge(int(arc.To)) {
			merit[0] = 1
		}
		if slices.ContainsFunc(cables, func(c network.Cable) bool { return !c.Standby }) {
			merit[1] = 1
		}
		return merit
	}
	arcs := m.Arcs[v]
	if len(arcs) > 1 {
		arcs = slices.SortedFunc(slices.Values(arcs), func(a, b Arc) int {
			return cmp.Or(slices.Compare(merit(b), merit(a)), strings.Compare(m.Hosts[a.To].Name, m.Hosts[b.To].Name))
		})
		if slices.Equal(merit(arcs[0]), merit(arcs[1])) {
			s.Ties = append(s.Ties, Tie{v, int(arcs[0].To), int(arcs[1].To)})
		}
	}
	s.Uplink[v] = arcs[0].Link()
}

// blockingEnd returns −1 for a link that forwards. Between two bridges, the one
// that is nearer the root is designated, and the other blocks.
func (m *Mesh) blockingEnd(s *Spanning, link int, l network.Link) int {
	for _, v := range [2]int{l.A, l.B} {
		if !m.isBridge(v) && s.Uplink[v] != link {
			return v
		}
	}
	if s.Uplink[l.A] == link || s.Uplink[l.B] == link {
		return -1
	}
	order, _ := CompareBridges(&m.Network, l.A, l.B)
	if cmp.Or(cmp.Compare(s.RootCost[l.A], s.RootCost[l.B]), order) < 0 {
		return l.B
	}
	return l.A
}

// forest hangs the working links, which must form no loop, from their first hosts.
func (m *Mesh) forest() forest {
	f := forest{make(Tree, m.N), slices.Repeat([]int{-1}, m.N)}
	for root := range m.N {
		if f.rootOf[root] >= 0 {
			continue
		}
		f.rootOf[root] = root
		for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
			for _, arc := range m.Arcs[queue[0]] {
				if f.rootOf[arc.To] < 0 {
					f.rootOf[arc.To], f.Tree[arc.To], queue = root, queue[0], append(queue, int(arc.To))
				}
			}
		}
	}
	f.Tree[0] = -1
	return f
}

package routing

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/adjacency"
	"github.com/dot-gorst/dot-gorst/network"
)

// DefaultPriority is the priority of a bridge that states none.
const DefaultPriority = 32768

// PriorityStep is what 802.1D-2004 leaves of a priority: its top four bits. A switch that
// runs a tree for each VLAN prints the VLAN's number in the rest.
const PriorityStep = 4096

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

// A Segment is what spanning tree takes for one port at each end: a cable, or a bond. A bond
// to a stack may lead to several of its members.
type Segment struct {
	network.Link       // its two bridges or end hosts, as BridgeOf gives them
	Cables       []int // indexes in the mesh's Cables
}

// bridges is the mesh as spanning tree sees it. Failures do not change it.
type bridges struct {
	of       []int // by host: itself, or the member that gives its stack its identifier
	segments []Segment
	at       [][]int // by bridge or end host, its segments
	stacks   map[int][]int
	// lanes make traffic cross a stack by the stack's own cables. They are nil if there is no stack.
	lanes []lane
}

// BridgeOf returns the host itself, or the member of its stack that has the best identifier.
func (m *Mesh) BridgeOf(host int) int { return m.asBridges().of[host] }

// Segments lists those of all cables, up or down, but for the cables within a stack. Those
// between the same two bridges go by the names of their ports. The list is shared.
func (m *Mesh) Segments() []Segment { return m.asBridges().segments }

// SegmentsAt lists the segments of a bridge or an end host.
func (m *Mesh) SegmentsAt(bridge int) []int { return m.asBridges().at[bridge] }

// Members lists the hosts that make up a bridge.
func (m *Mesh) Members(bridge int) []int {
	if members, isStack := m.asBridges().stacks[bridge]; isStack {
		return members
	}
	return []int{bridge}
}

// Stacks returns the members of each stack that has several, the best identifier first.
func Stacks(n *network.Network) (stacks [][]int) {
	byName := map[string][]int{}
	for v, facts := range n.HostFacts {
		if facts != nil && facts.Stack != "" && !n.IsEndHost(v) {
			byName[facts.Stack] = append(byName[facts.Stack], v)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		if members := byName[name]; len(members) > 1 {
			slices.SortFunc(members, func(a, b int) int {
				order, _ := CompareBridges(n, a, b)
				return order
			})
			stacks = append(stacks, members)
		}
	}
	return stacks
}

func (m *Mesh) findBridges() *bridges {
	b := &bridges{of: make([]int, m.N), stacks: map[int][]int{}}
	for v := range b.of {
		b.of[v] = v
	}
	for _, members := range Stacks(&m.Network) {
		b.stacks[members[0]] = members
		for _, v := range members {
			b.of[v] = members[0]
		}
	}
	between := func(cable int) network.Link {
		return network.Link{A: b.of[m.Cables[cable].A], B: b.of[m.Cables[cable].B]}.Sorted()
	}
	order := make([]int, 0, len(m.Cables))
	for cable := range m.Cables {
		if l := between(cable); l.A != l.B {
			order = append(order, cable)
		}
	}
	if len(b.stacks) > 0 {
		slices.SortStableFunc(order, func(i, j int) int { return between(i).Compare(between(j)) })
		b.lanes = b.stackLanes(m.Links)
	}
	for len(order) > 0 {
		count := 1
		for count < len(order) && between(order[count]) == between(order[0]) {
			count++
		}
		b.addSegments(m, between(order[0]), order[:count:count])
		order = order[count:]
	}
	ends := func(i int) (int, int) { return b.segments[i].A, b.segments[i].B }
	b.at = adjacency.Lists(m.N, len(b.segments), ends, func(i, _ int) int { return i })
	return b
}

// addSegments groups the cables between two bridges into bonds.
func (b *bridges) addSegments(m *Mesh, l network.Link, parallel []int) {
	if len(parallel) == 1 {
		b.segments = append(b.segments, Segment{l, parallel})
		return
	}
	cables := make([]network.Cable, len(parallel))
	for i, cable := range parallel {
		cables[i] = b.cableFrom(m, l.A, cable)
	}
	bonds := BondsAmong(cables)
	slices.SortStableFunc(bonds, func(x, y []int) int { return network.ComparePorts(cables[x[0]].APort, cables[y[0]].APort) })
	for _, bond := range bonds {
		for i, member := range bond {
			bond[i] = parallel[member]
		}
		b.segments = append(b.segments, Segment{l, bond})
	}
}

func (b *bridges) cableFrom(m *Mesh, bridge, cable int) network.Cable {
	c := m.Cable(cable)
	if b.of[c.A] != bridge {
		return c.Reversed()
	}
	return c
}

// CableFrom returns a cable of a segment as seen from one of its two bridges.
func (m *Mesh) CableFrom(bridge, cable int) network.Cable {
	return m.asBridges().cableFrom(m, bridge, cable)
}

// stackLanes makes a step between bridges longer than any way within the stacks. A bond does
// not pass on what came in by another of its cables, so it is no way across a stack.
func (b *bridges) stackLanes(links []network.Link) []lane {
	lanes := make([]lane, 2*len(links))
	for i := range lanes {
		lanes[i] = plainLane
		if l := links[i/2]; b.of[l.A] != b.of[l.B] {
			lanes[i].metric = float64(len(b.of))
		}
	}
	return lanes
}

// splitOff marks the members that failures have parted from the first working member of their
// stack. As in an MLAG pair that loses its peer link, they shut their legs of shared bonds.
func (m *Mesh) splitOff() (apart []bool) {
	b := m.asBridges()
	if len(b.stacks) == 0 || m.cableDown == nil {
		return nil
	}
	isOuter := func(l network.Link) bool { return b.of[l.A] != b.of[l.B] }
	before, _ := network.Parts(m.N, slices.DeleteFunc(slices.Clone(m.Links), isOuter))
	after, _ := network.Parts(m.N, slices.DeleteFunc(m.LinksUp(), isOuter))
	apart = make([]bool, m.N)
	for _, members := range b.stacks {
		if first := slices.IndexFunc(members, func(v int) bool { return !m.IsHostDown(v) }); first >= 0 {
			for _, v := range members {
				apart[v] = before[v] == before[members[first]] && after[v] != after[members[first]]
			}
		}
	}
	return apart
}

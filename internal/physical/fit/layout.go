package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Cable is one that a plan uses. In the tree, A is the parent.
type Cable struct {
	network.Link
	Origin
	Rate    float64    // 0 if unknown
	Speeds  [2]float64 // of its ports at A and B; 0 if unknown
	Standby bool       // it is not the tree's
}

// A Layout is a tree as cables.
type Layout struct {
	*Model
	Tree  routing.Tree
	Flows []routing.Load // by child; of a series, those that each link is judged by
	// Cables lists the tree's cables link by link from the root down, and then
	// the standby ones.
	Cables []Cable
	Active int            // how many of them are the tree's
	Used   []int          // ports, by host
	Bonds  []routing.Bond // by child; nil if no rate is known

	free []Ports
}

// Lay chooses the cables of a tree that meets the limits, and their ports.
//
// A link takes as many of its parallel cables as its load needs, while ports
// last. Cables that stay keep their ports, and at each host the busiest new link
// takes the fastest that is left. No other choice fits where that one does not.
func (m *Model) Lay(t routing.Tree) *Layout {
	return m.LayLoads(t, routing.LoadsAt(t.Peaks(&m.Traffic)))
}

// LayLoads is Lay for the loads to be carried, by child.
func (m *Model) LayLoads(t routing.Tree, flows []routing.Load) *Layout {
	l := &Layout{Model: m, Tree: t, Flows: flows, Used: make([]int, len(t)), Cables: make([]Cable, 0, len(t)-1)}
	order := t.TopDown()[1:]
	if m.Ports == nil && len(m.Candidates)+len(m.Keep) == 0 {
		l.layPlain(order)
		return l
	}
	bundles := l.chooseBundles(order)
	for _, v := range order {
		for _, origin := range bundles[v].Cables {
			l.Cables = append(l.Cables, Cable{Link: network.Link{A: t[v], B: v}, Origin: origin})
		}
	}
	l.Active = len(l.Cables)
	if m.Ports != nil {
		l.assignPorts(bundles)
	}
	return l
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

// Room returns how many more cables a host can take.
func (l *Layout) Room(host int) int { return cmp.Or(l.Hosts[host].Limit, math.MaxInt32) - l.Used[host] }

func (l *Layout) chooseBundles(order []int) []*Bundle {
	bundles, offers := make([]*Bundle, len(l.Tree)), make([]Offer, len(l.Tree))
	use := func(v int, b *Bundle) {
		more := len(b.Cables)
		if bundles[v] != nil {
			more -= len(bundles[v].Cables)
		}
		if bundles[v] == nil || more <= min(l.Room(v), l.Room(l.Tree[v])) {
			bundles[v], l.Used[v], l.Used[l.Tree[v]] = b, l.Used[v]+more, l.Used[l.Tree[v]]+more
		}
	}
	var bondable []int
	for _, v := range order {
		offers[v] = l.Offer(network.Link{A: l.Tree[v], B: v})
		use(v, &offers[v].Bundles[0])
		if len(offers[v].Bundles) > 1 {
			bondable = append(bondable, v)
		}
	}
	// Where ports are short, the fullest link gets them.
	fullness := func(v int) float64 { return bundles[v].Utilization(l.Flows[v], &l.Traffic) }
	slices.SortStableFunc(bondable, func(a, b int) int { return cmp.Compare(fullness(b), fullness(a)) })
	for _, v := range bondable {
		wanted := l.Choose(&offers[v], l.Flows[v])
		for i := 1; i < len(offers[v].Bundles) && bundles[v] != wanted; i++ {
			use(v, &offers[v].Bundles[i])
		}
	}
	return bundles
}

func (l *Layout) assignPorts(bundles []*Bundle) {
	l.free = make([]Ports, len(l.Ports))
	for v, ports := range l.Ports {
		l.free[v] = slices.Clone(ports)
	}
	var byPorts, ownRate []*Cable
	for i := range l.Cables {
		switch c := &l.Cables[i]; {
		case c.Today != None:
			l.plugAsToday(c)
		case bundles[c.B].ByPorts:
			byPorts = append(byPorts, c)
		default:
			c.Rate = cmp.Or(l.Facts(c.Link, c.Origin).Rate, Slower(l.Ports[c.A].Slowest(), l.Ports[c.B].Slowest()))
			ownRate = append(ownRate, c)
		}
	}
	need := func(c *Cable) float64 { return bundles[c.B].Busy(l.Flows[c.B]) }
	slices.SortStableFunc(byPorts, func(a, b *Cable) int { return cmp.Compare(need(b), need(a)) })
	slices.SortStableFunc(ownRate, func(a, b *Cable) int { return cmp.Compare(b.Rate, a.Rate) })
	// A link that needs a fast port goes before a candidate that would like one.
	needsSpeed := func(c *Cable) bool {
		slowest := routing.Bond{Rate: Slower(l.Ports[c.A].Slowest(), l.Ports[c.B].Slowest()), HalfDuplex: bundles[c.B].HalfDuplex}
		return routing.Exceeds(slowest.Utilization(l.Flows[c.B], &l.Traffic), l.Fill)
	}
	urgent := slices.DeleteFunc(slices.Clone(byPorts), func(c *Cable) bool { return !needsSpeed(c) })
	for _, c := range slices.Concat(urgent, ownRate, slices.DeleteFunc(byPorts, needsSpeed)) {
		l.plugNew(c)
	}
	for i := range l.Cables {
		l.spareFastPorts(&l.Cables[i])
	}
	l.Bonds = make([]routing.Bond, len(l.Tree))
	for _, c := range l.Cables {
		l.Bonds[c.B] = bundles[c.B].Bond
		if bundles[c.B].ByPorts {
			l.Bonds[c.B].Rate = c.Rate
		}
	}
}

func (l *Layout) plugAsToday(c *Cable) {
	c.Rate, c.Speeds = l.Cable(int(c.Today)).Rate, [2]float64{l.SpeedAt(c.Today, c.A), l.SpeedAt(c.Today, c.B)}
	l.free[c.A].Add(c.Speeds[0], -1)
	l.free[c.B].Add(c.Speeds[1], -1)
}

// plugNew gives a cable the fastest ports that are left, or if it has a rate of
// its own, the slowest that will do.
func (l *Layout) plugNew(c *Cable) {
	wanted := cmp.Or(c.Rate, math.Inf(1))
	c.Speeds = [2]float64{l.free[c.A].FreeFor(wanted), l.free[c.B].FreeFor(wanted)}
	l.free[c.A].Add(c.Speeds[0], -1)
	l.free[c.B].Add(c.Speeds[1], -1)
	c.Rate = cmp.Or(c.Rate, Slower(c.Speeds[0], c.Speeds[1]))
}

// spareFastPorts moves a new cable out of a port that is faster than its other end.
func (l *Layout) spareFastPorts(c *Cable) {
	for side, host := range [2]int{c.A, c.B} {
		if c.Today == None && c.Rate < c.Speeds[side] {
			l.free[host].Add(c.Speeds[side], 1)
			c.Speeds[side] = l.free[host].FreeFor(c.Rate)
			l.free[host].Add(c.Speeds[side], -1)
		}
	}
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
	r.Cables, r.CableFacts, r.CableIndex = make([]network.Link, len(cables)), make([]*network.CableFacts, len(cables)), make([]int, len(cables))
	for i := range cables {
		r.CableIndex[i] = i
	}
	slices.SortStableFunc(r.CableIndex, func(i, j int) int { return cables[i].Sorted().Compare(cables[j].Sorted()) })
	for place, i := range r.CableIndex {
		c := m.Facts(cables[i].Link, cables[i].Origin)
		c.Rate, c.Standby = cables[i].Rate, cables[i].Standby
		r.Cables[place], r.CableFacts[place] = c.Link, &c.CableFacts
	}
	return &r
}

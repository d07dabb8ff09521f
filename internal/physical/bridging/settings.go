// Package bridging finds the spanning tree settings under which switches form a
// given tree, whatever their addresses are.
//
// A bridge takes the port with the lowest sum of its own cost and its neighbour's
// cost to the root, and ties go by address. So the root must win on priority, and
// each spare link must cost more than its two ends differ in their cost to the root.
package bridging

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// PriorityStep is what 802.1D-2004 leaves of a priority: its top four bits.
const PriorityStep = 4096

// NoRoot is the Root of a network without a bridge.
const NoRoot = -1

// Settings are those of a set of cables, of which some form a tree.
type Settings struct {
	// Before routes the cables as the network sets them, and After as these do.
	Before, After *routing.Mesh
	Root          int
	Priorities    []int     // by host
	Costs         []float64 // by link, at both ends

	tree     routing.Tree
	spares   []int     // links between bridges that are not the tree's
	stated   []float64 // what the network makes each link cost
	defaults []float64 // what each link's rate would make it cost
}

// Settle changes few settings: the root's priority unless it wins already, and the
// cost of each spare that would else carry traffic. Then it raises further costs
// where that keeps the tree after a failure within a gate on utilisation.
func Settle(ctx context.Context, cables *network.Ranked, tree routing.Tree, gate float64) *Settings {
	mesh := routing.New(cables, routing.STP)
	s := &Settings{Before: mesh, tree: tree, Costs: mesh.STPCosts(), stated: mesh.STPCosts(), defaults: mesh.DefaultSTPCosts()}
	for link, l := range mesh.Links {
		if s.JoinsBridges(link) && !tree.Has(l.A, l.B) {
			s.spares = append(s.spares, link)
		}
	}
	s.chooseRoot()
	s.resetDearTreeLinks()
	s.Costs = s.CostsUpTo(routing.MaxSTPCost)
	s.After = s.apply(s.Costs)
	s.steerFailovers(ctx, gate)
	return s
}

// JoinsBridges reports whether a link is between two switches.
func (s *Settings) JoinsBridges(link int) bool {
	l := s.Before.Links[link]
	return !s.Before.IsEndHost(l.A) && !s.Before.IsEndHost(l.B)
}

// Bridges lists the switches from the root outward.
func (s *Settings) Bridges() []int {
	if s.Root == NoRoot {
		return nil
	}
	order, _ := s.walk(s.Root, s.Costs)
	return order
}

// walk follows the tree's links between bridges from a root, and adds up their costs.
func (s *Settings) walk(root int, costs []float64) (order []int, rootCost []float64) {
	order, rootCost = []int{root}, slices.Repeat([]float64{math.Inf(1)}, s.Before.N)
	rootCost[root] = 0
	for i := 0; i < len(order); i++ {
		v := order[i]
		for _, arc := range s.Before.Arcs[v] {
			if u := int(arc.To); math.IsInf(rootCost[u], 1) && s.tree.Has(v, u) && !s.Before.IsEndHost(u) {
				order, rootCost[u] = append(order, u), rootCost[v]+costs[arc.Link()]
			}
		}
	}
	return order, rootCost
}

// Width counts the bridges on the tree's longest path.
func (s *Settings) Width() int {
	if s.Root == NoRoot {
		return 0
	}
	ones := slices.Repeat([]float64{1}, len(s.Costs))
	order, _ := s.walk(s.Root, ones)
	order, hops := s.walk(order[len(order)-1], ones)
	return int(hops[order[len(order)-1]]) + 1
}

// slacks returns by how much each spare costs more than it must to stay blocked.
func (s *Settings) slacks(root int, costs []float64) []float64 {
	_, rootCost := s.walk(root, costs)
	slacks := make([]float64, len(s.spares))
	for i, link := range s.spares {
		l := s.Before.Links[link]
		slacks[i] = costs[link] - math.Abs(rootCost[l.A]-rootCost[l.B])
	}
	return slacks
}

// intruders counts the spares that would carry traffic, or might on a tie.
func (s *Settings) intruders(root int, costs []float64) int {
	return len(slices.DeleteFunc(s.slacks(root, costs), func(slack float64) bool { return slack > 0 }))
}

// resetDearTreeLinks takes off a cost that was set to block a link which is now
// the tree's, where that saves more changes than it makes.
func (s *Settings) resetDearTreeLinks() {
	const mostTries = 100
	tries := 0
	for link, l := range s.Before.Links {
		stated := s.Costs[link]
		if stated <= s.defaults[link] || !s.JoinsBridges(link) || !s.tree.Has(l.A, l.B) || tries == mostTries {
			continue
		}
		tries++
		before := s.intruders(s.Root, s.Costs)
		s.Costs[link] = s.defaults[link]
		if after := s.intruders(s.Root, s.Costs); after >= before || after == before-1 && stated < routing.MaxSTPCost/2 {
			s.Costs[link] = stated
		}
	}
}

// CostsUpTo returns costs that form the tree within a system's range: these, or
// else scaled down.
func (s *Settings) CostsUpTo(most float64) []float64 {
	for scale := 1.0; ; scale = nextScale(scale) {
		scaled := func(costs []float64) []float64 {
			out := make([]float64, len(costs))
			for link, cost := range costs {
				out[link] = max(math.Round(cost/scale), 1)
			}
			return out
		}
		costs := scaled(s.Costs)
		if s.Root == NoRoot {
			return costs
		}
		s.raiseSpares(costs, scaled(s.defaults))
		fits := true
		for link, cost := range costs {
			fits = fits && (cost <= most || !s.JoinsBridges(link))
		}
		if fits || scale > routing.MaxSTPCost {
			return costs
		}
	}
}

// nextScale goes 1, 2, 5, 10, 20, by which the usual costs divide without a remainder.
func nextScale(scale float64) float64 {
	if lead := scale / math.Pow10(int(math.Log10(scale)+1e-9)); lead == 2 {
		return 2.5 * scale
	}
	return 2 * scale
}

// raiseSpares gives each spare that must lose its own default cost as a margin. So
// after a failure a fast spare is still nearer than a slow one. A slow spare that
// loses by less than a faster one's margin is raised too.
func (s *Settings) raiseSpares(costs, defaults []float64) {
	slacks := s.slacks(s.Root, costs)
	var margins []float64
	for i, link := range s.spares {
		if slacks[i] <= 0 {
			margins = append(margins, defaults[link])
		}
	}
	slices.Sort(margins)
	for i, link := range s.spares {
		faster, _ := slices.BinarySearch(margins, defaults[link])
		if slacks[i] <= 0 || faster > 0 && slacks[i] <= margins[faster-1] {
			costs[link] += defaults[link] - slacks[i]
		}
	}
}

// apply returns the cables with the priorities and some costs set.
func (s *Settings) apply(costs []float64) *routing.Mesh {
	r := *s.Before.Ranked
	r.HostFacts, r.CableFacts = make([]*network.HostFacts, len(r.Hosts)), make([]*network.CableFacts, len(r.Cables))
	copy(r.HostFacts, s.Before.HostFacts)
	copy(r.CableFacts, s.Before.CableFacts)
	for _, v := range s.ChangedPriorities() {
		facts := r.FactsOf(v)
		facts.STPPriority = &s.Priorities[v]
		r.HostFacts[v] = &facts
	}
	for link, cost := range costs {
		for cable, end := s.Before.Span(link); cable < end && cost != s.stated[link] && s.JoinsBridges(link); cable++ {
			facts := r.Cable(cable).CableFacts
			facts.STPCost = int(cost)
			r.CableFacts[cable] = &facts
		}
	}
	return routing.New(&r, routing.STP)
}

// ChangedPriorities lists the hosts whose priority differs from the network's.
func (s *Settings) ChangedPriorities() (hosts []int) {
	for v, priority := range s.Priorities {
		if priority != routing.Priority(&s.Before.Network, v) {
			hosts = append(hosts, v)
		}
	}
	return hosts
}

// ChangedCosts lists the links whose cost differs from the network's.
func (s *Settings) ChangedCosts() (links []int) {
	for link, l := range s.Before.Links {
		if s.NewCost(l) > 0 {
			links = append(links, link)
		}
	}
	return links
}

// NewCost returns the cost of a link between two hosts, or 0 if it stays as it is.
func (s *Settings) NewCost(l network.Link) int {
	link, _ := s.Before.Find(l.Sorted())
	if s.Costs[link] == s.stated[link] || !s.JoinsBridges(link) {
		return 0
	}
	return int(s.Costs[link])
}

// Ports returns the names of a link's ports at one of its hosts, a cable each.
func (s *Settings) Ports(link, host int) (ports []string) {
	for cable, end := s.Before.Span(link); cable < end; cable++ {
		c := s.Before.Cable(cable)
		if c.B == host {
			c = c.Reversed()
		}
		ports = append(ports, c.APort)
	}
	slices.SortFunc(ports, network.ComparePorts)
	return ports
}

// A Block is a link that carries nothing until another fails.
type Block struct {
	Link       int
	Host, Peer int  // Host's port blocks, or as an end host's stands by
	Either     bool // the two bridges' addresses decide which of them blocks
}

// Blocks lists the links that are not the tree's.
func (s *Settings) Blocks() (blocks []Block) {
	spanning := s.After.Spanning()
	for link, host := range spanning.BlockedAt {
		if l := s.After.Links[link]; host >= 0 {
			_, certain := routing.CompareBridges(&s.After.Network, l.A, l.B)
			blocks = append(blocks, Block{link, host, l.A + l.B - host, s.JoinsBridges(link) && spanning.RootCost[l.A] == spanning.RootCost[l.B] && !certain})
		}
	}
	return blocks
}

// An Uplink is the link that an end host is to use, of several.
type Uplink struct{ Link, Host, Peer int }

// Uplinks lists the end hosts that have a choice.
func (s *Settings) Uplinks() (uplinks []Uplink) {
	for v, arcs := range s.After.Arcs {
		for _, arc := range arcs {
			if len(arcs) > 1 && s.After.IsEndHost(v) && s.tree.Has(v, int(arc.To)) {
				uplinks = append(uplinks, Uplink{arc.Link(), v, int(arc.To)})
			}
		}
	}
	return uplinks
}

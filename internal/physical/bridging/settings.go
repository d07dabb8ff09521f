// Package bridging finds the spanning tree settings under which switches form a
// given tree, whatever their addresses are.
//
// A bridge takes the port with the lowest sum of its own cost and its neighbour's
// cost to the root, and ties go by address. So the root must win on priority, and
// each spare link must cost more than its two ends differ in their cost to the root.
package bridging

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// NoRoot is the Root of a network without a bridge.
const NoRoot = -1

// Settings are those of a set of cables, of which some form a tree. Costs go by the
// segments of Before, and a stack goes by the member that routing.Mesh.BridgeOf gives.
type Settings struct {
	// Before routes the cables as the network sets them, and After as these do.
	Before, After *routing.Mesh
	Root          int
	// RootIsGuessed means that the network does not tell which bridge is the root today.
	RootIsGuessed bool
	Priorities    []int     // by host
	Costs         []float64 // by segment, at both ends

	segments []routing.Segment
	inTree   []bool    // by segment
	spares   []int     // segments between bridges that are not the tree's
	stated   []float64 // what the network makes each segment cost
	defaults []float64 // what each segment's rate would make it cost
}

// Settle finds settings under which the cables that are not marked Standby carry. It changes only
// what would go wrong: the root's priority unless it wins already, and the cost of each spare that
// would else carry traffic, or might on a tie that priorities do not break.
func Settle(cables *network.Ranked) *Settings {
	s := asStated(cables, func(cable int) bool { return !cables.Cable(cable).Standby })
	s.chooseRoot()
	s.resetDearTreeLinks()
	s.Costs = s.CostsUpTo(s.Before.MostSTPCost())
	s.After = s.apply(s.Costs)
	return s
}

// AsToday returns the settings that a network states, to go back to.
func AsToday(r *network.Ranked) *Settings {
	spanning := routing.New(r, routing.STP).Spanning()
	s := asStated(r, func(cable int) bool { return spanning.CableBlockedAt[cable] < 0 })
	s.spares = nil // none is to be raised
	if len(spanning.Roots) > 0 {
		s.Root = spanning.Roots[0]
	}
	return s
}

func asStated(r *network.Ranked, isActive func(cable int) bool) *Settings {
	mesh := routing.New(r, routing.STP)
	s := &Settings{Before: mesh, After: mesh, Root: NoRoot, Costs: mesh.STPCosts(), segments: mesh.Segments(),
		defaults: mesh.DefaultSTPCosts()}
	s.stated = slices.Clone(s.Costs)
	for v := range r.Hosts {
		s.Priorities = append(s.Priorities, routing.Priority(&r.Network, v))
	}
	s.findTree(isActive)
	return s
}

// HasSpares reports whether spanning tree has anything to block.
func (s *Settings) HasSpares() bool { return len(s.spares) > 0 }

// findTree marks the segments that are to forward. Of two kept ones between the same
// bridges, that is the faster.
func (s *Settings) findTree(isActive func(cable int) bool) {
	chosen := map[network.Link]int{}
	for i, segment := range s.segments {
		other, seen := chosen[segment.Link]
		if slices.ContainsFunc(segment.Cables, isActive) && (!seen || s.speed(i) > s.speed(other)) {
			chosen[segment.Link] = i
		}
	}
	s.inTree = make([]bool, len(s.segments))
	for _, i := range chosen {
		s.inTree[i] = true
	}
	for i, inTree := range s.inTree {
		if !inTree && s.JoinsBridges(i) {
			s.spares = append(s.spares, i)
		}
	}
}

// speed adds up a segment's rates in both directions, by which a plan chooses among parallel
// cables. Costs would not do, since short ones are the same for all rates from 20G.
func (s *Settings) speed(segment int) (sum float64) {
	for _, i := range s.segments[segment].Cables {
		sum += routing.BothWays(s.Before.Cable(i))
	}
	return sum
}

// JoinsBridges reports whether a segment is between two switches.
func (s *Settings) JoinsBridges(segment int) bool {
	return !s.Before.IsEndHost(s.segments[segment].A) && !s.Before.IsEndHost(s.segments[segment].B)
}

// Bridges lists the switches from the root outward.
func (s *Settings) Bridges() []int {
	if s.Root == NoRoot {
		return nil
	}
	order, rootCost := s.walk(s.Root, s.Costs)
	for v, cost := range rootCost { // today's network may be in parts
		if math.IsInf(cost, 1) && !s.Before.IsEndHost(v) && s.Before.BridgeOf(v) == v {
			order = append(order, v)
		}
	}
	return order
}

// walk follows the tree's segments between bridges from a root, and adds up their costs.
func (s *Settings) walk(root int, costs []float64) (order []int, rootCost []float64) {
	order, rootCost = []int{root}, slices.Repeat([]float64{math.Inf(1)}, s.Before.N)
	rootCost[root] = 0
	for i := 0; i < len(order); i++ {
		v := order[i]
		for _, segment := range s.Before.SegmentsAt(v) {
			if u := s.segments[segment].Peer(v); math.IsInf(rootCost[u], 1) && s.inTree[segment] && !s.Before.IsEndHost(u) {
				order, rootCost[u] = append(order, u), rootCost[v]+costs[segment]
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

// slacks returns by how much each spare costs more than it must to stay blocked. One that ties
// with the tree, and loses that tie on priority or address, gets a slack just above 0.
func (s *Settings) slacks(root int, costs []float64) []float64 {
	const wonTie = 0.5 // costs are whole numbers
	_, rootCost := s.walk(root, costs)
	slacks := make([]float64, len(s.spares))
	for i, spare := range s.spares {
		near, far := s.segments[spare].A, s.segments[spare].B
		if rootCost[near] > rootCost[far] {
			near, far = far, near
		}
		slacks[i] = costs[spare] - (rootCost[far] - rootCost[near])
		if slacks[i] == 0 && s.beats(s.parentOf(far, rootCost), near, root) {
			slacks[i] = wonTie
		}
	}
	return slacks
}

func (s *Settings) parentOf(bridge int, rootCost []float64) int {
	for _, segment := range s.Before.SegmentsAt(bridge) {
		if peer := s.segments[segment].Peer(bridge); s.inTree[segment] && rootCost[peer] < rootCost[bridge] {
			return peer
		}
	}
	return bridge
}

// beats reports whether one bridge has for certain a better identifier than another. Priorities
// count by their steps only, for not every switch takes the rest.
func (s *Settings) beats(a, b, root int) bool {
	stepA, stepB := s.Priorities[a]/routing.PriorityStep, s.Priorities[b]/routing.PriorityStep
	switch {
	case a == b || b == root:
		return false
	case a == root || stepA != stepB:
		return a == root || stepA < stepB
	}
	macA, macB := s.Before.FactsOf(a).MAC, s.Before.FactsOf(b).MAC
	return s.Priorities[a] == s.Priorities[b] && macA != "" && macA < macB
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
	for segment := range s.segments {
		stated := s.Costs[segment]
		if stated <= s.defaults[segment] || !s.JoinsBridges(segment) || !s.inTree[segment] || tries == mostTries {
			continue
		}
		tries++
		before := s.intruders(s.Root, s.Costs)
		s.Costs[segment] = s.defaults[segment]
		if after := s.intruders(s.Root, s.Costs); after >= before || after == before-1 && stated < s.Before.MostSTPCost()/2 {
			s.Costs[segment] = stated
		}
	}
}

// CostsUpTo returns costs that form the tree within a system's range: these, or
// else scaled down.
func (s *Settings) CostsUpTo(most float64) []float64 {
	for scale := 1.0; ; scale = nextScale(scale) {
		scaled := func(costs []float64) []float64 {
			out := make([]float64, len(costs))
			for segment, cost := range costs {
				out[segment] = max(math.Round(cost/scale), 1)
			}
			return out
		}
		costs := scaled(s.Costs)
		if s.Root == NoRoot {
			return costs
		}
		s.raiseSpares(costs, scaled(s.defaults))
		fits := true
		for segment, cost := range costs {
			fits = fits && (cost <= most || !s.JoinsBridges(segment))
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
	for i, segment := range s.spares {
		if slacks[i] <= 0 {
			margins = append(margins, defaults[segment])
		}
	}
	slices.Sort(margins)
	for i, segment := range s.spares {
		faster, _ := slices.BinarySearch(margins, defaults[segment])
		if slacks[i] <= 0 || faster > 0 && slacks[i] <= margins[faster-1] {
			costs[segment] += defaults[segment] - math.Floor(slacks[i])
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
	for i, cost := range costs {
		if cost == s.stated[i] || !s.JoinsBridges(i) {
			continue
		}
		for _, cable := range s.segments[i].Cables {
			facts := r.Cable(cable).CableFacts
			facts.STPCost = int(cost)
			r.CableFacts[cable] = &facts
		}
	}
	return routing.New(&r, routing.STP)
}

package bridging

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// chooseRoot keeps today's root if the network says which that is. Else it takes,
// of those with the best priority, the one that needs the fewest changes.
func (s *Settings) chooseRoot() {
	n := &s.Before.Network
	var best []int
	s.Root, s.Priorities = NoRoot, make([]int, len(n.Hosts))
	for v := range n.Hosts {
		s.Priorities[v] = routing.Priority(n, v)
		switch {
		case n.IsEndHost(v):
		case best == nil || s.Priorities[v] < s.Priorities[best[0]]:
			best = []int{v}
		case s.Priorities[v] == s.Priorities[best[0]]:
			best = append(best, v)
		}
	}
	if best == nil {
		return
	}
	s.Root = s.bestRootAmong(best)
	if len(best) == 1 {
		return
	}
	const customary = 24576 // what switches give a root that is asked for by name
	if shared := s.Priorities[s.Root]; shared > 0 {
		s.Priorities[s.Root] = min((shared-1)/PriorityStep*PriorityStep, customary)
		return
	}
	for _, v := range best {
		if v != s.Root {
			s.Priorities[v] = PriorityStep
		}
	}
}

func (s *Settings) bestRootAmong(tied []int) int {
	const mostWork = 2e7 // in hosts and links visited
	n := &s.Before.Network
	if !slices.ContainsFunc(tied, func(v int) bool { return n.FactsOf(v).MAC == "" }) {
		return slices.MinFunc(tied, func(a, b int) int {
			order, _ := routing.CompareBridges(n, a, b)
			return order
		})
	}
	// A host is as far from the middle as from the farther end of a longest path.
	ones := slices.Repeat([]float64{1}, len(s.Costs))
	order, _ := s.walk(tied[0], ones)
	order, fromOneEnd := s.walk(order[len(order)-1], ones)
	_, fromOther := s.walk(order[len(order)-1], ones)
	slices.SortStableFunc(tied, func(a, b int) int {
		return cmp.Or(cmp.Compare(max(fromOneEnd[a], fromOther[a]), max(fromOneEnd[b], fromOther[b])), len(s.Before.Arcs[b])-len(s.Before.Arcs[a]))
	})
	// A root at the edge may save a change, but would make every failover longer.
	radius := max(fromOneEnd[tied[0]], fromOther[tied[0]])
	root, fewest := tied[0], math.MaxInt
	for _, v := range tied[:min(len(tied), max(mostWork/(len(n.Hosts)+len(s.Costs)), 1))] {
		if changes := s.intruders(v, s.Costs); changes < fewest && (max(fromOneEnd[v], fromOther[v]) <= radius+1 || changes == 0) {
			root, fewest = v, changes
		}
	}
	return root
}

// DistinctPriorities returns priorities that leave no choice to the addresses, even
// after a failure, for systems that take any number of 16 bits.
func (s *Settings) DistinctPriorities() []int {
	priorities, bridges := slices.Clone(s.Priorities), s.Bridges()
	slices.SortFunc(bridges, func(a, b int) int {
		order, _ := routing.CompareBridges(&s.After.Network, a, b)
		return order
	})
	for i := 1; i < len(bridges); i++ {
		priorities[bridges[i]] = min(max(priorities[bridges[i]], priorities[bridges[i-1]]+1), math.MaxUint16)
	}
	return priorities
}

// SteppedPriorities returns multiples of PriorityStep with which the root still wins.
func (s *Settings) SteppedPriorities() []int {
	const highest = 15 * PriorityStep
	priorities := make([]int, len(s.Priorities))
	for v, priority := range s.Priorities {
		priorities[v] = min((priority+PriorityStep-1)/PriorityStep*PriorityStep, highest)
		if v == s.Root {
			priorities[v] = min(priority/PriorityStep*PriorityStep, highest-PriorityStep)
		}
	}
	return priorities
}

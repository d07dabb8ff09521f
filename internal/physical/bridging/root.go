package bridging

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

var coreRole = regexp.MustCompile(`(?i)(^|[^a-z])(core|spine|backbone)s?($|[^a-z])`)

// chooseRoot keeps today's root if the network says which that is. Else it takes,
// of those with the best priority, one with a core's role that needs the fewest changes.
func (s *Settings) chooseRoot() {
	n := &s.Before.Network
	var best []int
	for v := range n.Hosts {
		switch {
		case n.IsEndHost(v) || s.Before.BridgeOf(v) != v:
		case best == nil || s.Priorities[v] < s.Priorities[best[0]]:
			best = []int{v}
		case s.Priorities[v] == s.Priorities[best[0]]:
			best = append(best, v)
		}
	}
	if best == nil {
		return
	}
	s.Root = best[0]
	if len(best) == 1 {
		return
	}
	s.RootIsGuessed = slices.ContainsFunc(best, func(v int) bool { return n.FactsOf(v).MAC == "" })
	if !s.RootIsGuessed { // their addresses have decided, and still will
		s.Root = slices.MinFunc(best, func(a, b int) int { return strings.Compare(n.FactsOf(a).MAC, n.FactsOf(b).MAC) })
		return
	}
	cores := slices.DeleteFunc(slices.Clone(best), func(v int) bool { return !coreRole.MatchString(n.FactsOf(v).Role) })
	if len(cores) == 0 {
		cores = slices.Clone(best)
	}
	s.Root = s.bestRootAmong(cores)
	if !s.HasSpares() { // then any root gives the same tree
		return
	}
	const customary = 24576 // what switches give a root that is asked for by name
	if shared := s.Priorities[s.Root]; shared > 0 {
		s.setPriority(s.Root, min((shared-1)/routing.PriorityStep*routing.PriorityStep, customary))
		return
	}
	for _, v := range best {
		if v != s.Root {
			s.setPriority(v, routing.PriorityStep)
		}
	}
}

func (s *Settings) setPriority(bridge, priority int) {
	for _, v := range s.Before.Members(bridge) {
		s.Priorities[v] = priority
	}
}

func (s *Settings) bestRootAmong(tied []int) int {
	const mostWork = 2e7 // in hosts and links visited
	n := &s.Before.Network
	// A host is as far from the middle as from the farther end of a longest path.
	ones := slices.Repeat([]float64{1}, len(s.Costs))
	order, _ := s.walk(tied[0], ones)
	order, fromOneEnd := s.walk(order[len(order)-1], ones)
	_, fromOther := s.walk(order[len(order)-1], ones)
	slices.SortStableFunc(tied, func(a, b int) int {
		return cmp.Or(cmp.Compare(max(fromOneEnd[a], fromOther[a]), max(fromOneEnd[b], fromOther[b])),
			len(s.Before.SegmentsAt(b))-len(s.Before.SegmentsAt(a)))
	})
	// A root at the edge may save a change, but would make every failover longer.
	radius := max(fromOneEnd[tied[0]], fromOther[tied[0]])
	root, fewest := tied[0], math.MaxInt
	for _, v := range tied[:min(len(tied), max(mostWork/(len(n.Hosts)+len(s.Costs)), 1))] {
		changes, isCentral := s.intruders(v, s.Costs), max(fromOneEnd[v], fromOther[v]) <= radius+1
		if changes < fewest && (isCentral || changes == 0) {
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

// SteppedPriorities returns the priorities rounded down to multiples of routing.PriorityStep, as a switch
// that prints 32769 is set to 32768. Where the root would then tie, it goes a step lower, or
// the others a step higher.
func (s *Settings) SteppedPriorities() []int {
	priorities := make([]int, len(s.Priorities))
	for v, priority := range s.Priorities {
		priorities[v] = priority - priority%routing.PriorityStep
	}
	for _, v := range s.Bridges() {
		switch {
		case v == s.Root || priorities[v] > priorities[s.Root]:
		case priorities[s.Root] > 0:
			priorities[s.Root] -= routing.PriorityStep
		default:
			priorities[v] = routing.PriorityStep
		}
	}
	return priorities
}

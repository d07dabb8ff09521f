package routing

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/network"
)

// The highest cost of a port, in 802.1D-2004 and in 802.1D-1998.
const (
	MaxSTPCost   = 200_000_000
	MaxShortCost = math.MaxUint16
)

const (
	longCostOfOneBit = 2e13 // a port's long cost is this over its bit/s
	unratedBits      = 1e9  // a cable with no rate costs what one of this rate does
)

// shortCosts gives the cost from each rate up. 802.1D-1998 lists 4, 10, 16 and 100 Mbit/s, and 1
// and 10 Gbit/s. The steps at twice those rates are what switches commonly give to a bond.
var shortCosts = []struct{ from, cost float64 }{
	{20e9, 1}, {10e9, 2}, {2e9, 3}, {1e9, 4}, {200e6, 12}, {100e6, 19}, {16e6, 62}, {10e6, 100}, {0, 250},
}

// MostSTPCost returns the highest cost that the network's bridges take.
func (m *Mesh) MostSTPCost() float64 {
	if m.PathCosts == network.ShortCosts {
		return MaxShortCost
	}
	return MaxSTPCost
}

// STPCosts returns the cost of each segment's ports: the least that one of its working
// cables states, or else the default for the sum of their rates.
func (m *Mesh) STPCosts() []float64 {
	costs := m.DefaultSTPCosts()
	if m.CableFacts == nil {
		return costs
	}
	for i, s := range m.Segments() {
		stated := math.MaxInt
		for _, cable := range s.Cables {
			if facts := m.CableFacts[cable]; facts != nil && facts.STPCost > 0 && !m.IsCableDown(cable) {
				stated = min(stated, facts.STPCost)
			}
		}
		if stated != math.MaxInt {
			costs[i] = float64(stated)
		}
	}
	return costs
}

// DefaultSTPCosts returns the costs that the segments' rates give. Beside a parallel
// segment that has a rate, one with none is the slower.
func (m *Mesh) DefaultSTPCosts() []float64 {
	segments, scale := m.Segments(), m.bitsOfUnit()
	costs := make([]float64, len(segments))
	for first, end := 0, 0; first < len(segments); first = end {
		dearest := 0.0
		for end = first; end < len(segments) && segments[end].Link == segments[first].Link; end++ {
			if rate := m.segmentRate(segments[end]); rate > 0 {
				costs[end] = m.costOfRate(scale * rate)
				dearest = max(dearest, costs[end])
			}
		}
		for i := first; i < end; i++ {
			costs[i] = cmp.Or(costs[i], max(m.costOfRate(unratedBits), dearest+1))
		}
	}
	return costs
}

func (m *Mesh) costOfRate(bits float64) float64 {
	if m.PathCosts != network.ShortCosts {
		return min(max(math.Round(longCostOfOneBit/bits), 1), MaxSTPCost)
	}
	step := slices.IndexFunc(shortCosts, func(s struct{ from, cost float64 }) bool { return bits >= s.from })
	return shortCosts[step].cost
}

// segmentRate adds up the working cables, each at the rate of its faster direction, which is the
// speed of its ports. It is 0 if one of them has no rate.
func (m *Mesh) segmentRate(s Segment) (sum float64) {
	for _, cable := range s.Cables {
		if m.IsCableDown(cable) {
			continue
		}
		if m.CableFacts == nil || m.CableFacts[cable] == nil || m.CableFacts[cable].Rate == 0 {
			return 0
		}
		sum += max(m.CableFacts[cable].Rate, m.CableFacts[cable].BackRate)
	}
	return sum
}

// bitsOfUnit returns the bit/s that a rate of 1 stands for. Bare rates too small to be bit/s
// have only their ratios, so the slowest is taken for 1 Gbit/s.
func (m *Mesh) bitsOfUnit() float64 {
	const plausibleBits = 1e6
	if !m.Bare.Rates {
		return 1
	}
	slowest := math.Inf(1)
	for i := range m.Cables {
		slowest = min(slowest, cmp.Or(m.Cable(i).Rate, slowest))
	}
	if slowest < plausibleBits {
		return unratedBits / slowest
	}
	return 1
}

// STPWarnings says where spanning tree rests on a reading of the network that may be wrong,
// and that decides which cables block.
func (m *Mesh) STPWarnings() (warnings []string) {
	blocked := m.Spanning().CableBlockedAt
	differs := func(r network.Ranked) bool {
		other := New(&r, STP)
		other.hostDown, other.cableDown, other.Arcs = m.hostDown, m.cableDown, m.Arcs
		return !slices.EqualFunc(other.Spanning().CableBlockedAt, blocked, func(a, b int) bool { return a < 0 == (b < 0) })
	}
	short := *m.Ranked
	short.PathCosts = network.ShortCosts
	if m.PathCosts == "" && differs(short) {
		warnings = append(warnings,
			"long path costs are assumed, and short ones, the default of many switches, give another tree; "+
				"say which with --path-costs, or path_costs in the graph")
	}
	stepped, odd := *m.Ranked, []int(nil)
	stepped.HostFacts = slices.Clone(m.HostFacts)
	for v := range m.HostFacts {
		if priority := Priority(&m.Network, v); priority%PriorityStep != 0 {
			stepped.HostFacts[v], odd = new(m.FactsOf(v)), append(odd, v)
			stepped.HostFacts[v].STPPriority = new(priority - priority%PriorityStep)
		}
	}
	if odd != nil && differs(stepped) {
		warnings = append(warnings, "the priority of "+words.ListOf(odd, m.HostName)+
			" seems to include a VLAN's number, as 32769 does, "+
			"and without that the tree is another; write all priorities with it, or all without")
	}
	return warnings
}

package routing

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// Cost returns Σ traffic·g[hops] over all pairs. It takes O((n + m) log n) for
// n hosts and m pairs, and at most O(n log² n) for volumes.
func (t Tree) Cost(traffic *network.Traffic, g []float64) float64 {
	var cost exactSum
	if traffic.Volumes == nil {
		for batch := range t.Paths().meetings(traffic.Pairs) {
			for _, m := range batch {
				cost.add(traffic.Pairs[m.pair].Amount * g[m.hops])
			}
		}
	} else if volume := Sum(traffic.Volumes); volume > 0 {
		for hops, product := range Profile(t, traffic.Volumes) {
			cost.add(product / volume * g[hops])
		}
	}
	return cost.value()
}

// Loads returns the traffic between each host and its parent, both directions
// together, in O((n + m) log n).
func (t Tree) Loads(traffic *network.Traffic) []float64 { return forest{Tree: t}.loads(traffic) }

// Flows returns the traffic on the link above each host: AB from the parent
// down, and BA up.
func (t Tree) Flows(traffic *network.Traffic) []Load { return forest{Tree: t}.flows(traffic) }

// ExpandUpTo is the most hosts whose volumes count as pairs on a tree, which lets
// the planner use every method for pairs.
const ExpandUpTo = 300

// Expanded returns traffic with any volumes turned into pairs.
func Expanded(traffic network.Traffic) network.Traffic {
	volumes, sum := traffic.Volumes, Sum(traffic.Volumes)
	traffic.Volumes = nil
	for a, pa := range volumes {
		for b := a + 1; b < len(volumes); b++ {
			if product := pa * volumes[b]; product > 0 {
				traffic.Pairs = append(traffic.Pairs, network.Demand{A: a, B: b, Amount: product / sum})
			}
		}
	}
	return traffic
}

// A forest is several trees, whose roots hang from host 0 by links that carry
// nothing. Traffic between two of them has no path.
type forest struct {
	Tree
	rootOf []int // by host; nil if there is one tree
}

func (f forest) root(v int) int {
	if f.rootOf == nil {
		return 0
	}
	return f.rootOf[v]
}

func (f forest) loads(traffic *network.Traffic) []float64 {
	if traffic.Volumes != nil {
		return f.volumeLoads(traffic.Volumes)
	}
	return f.climbing(traffic.Pairs, func(i int) (fromA, fromB float64) {
		return traffic.Pairs[i].Amount, traffic.Pairs[i].Amount
	})
}

func (f forest) flows(traffic *network.Traffic) []Load {
	flows := make([]Load, len(f.Tree))
	if traffic.Forward == nil {
		for v, load := range f.loads(traffic) {
			flows[v] = Load{AB: load / 2, BA: load / 2}
		}
		return flows
	}
	up := f.climbing(traffic.Pairs, traffic.Directions)
	down := f.climbing(traffic.Pairs, func(i int) (toA, toB float64) {
		toB, toA = traffic.Directions(i)
		return toA, toB
	})
	for v := range flows {
		flows[v] = Load{AB: down[v], BA: up[v]}
	}
	return flows
}

// A climb is the traffic on a link. Its flows are counted too, so that an idle
// link gets exactly 0.
type climb struct {
	exactSum
	flows int
}

// count adds a flow, or with the sign −1 takes it away.
func (c *climb) count(amount float64, sign int) {
	if amount > 0 {
		c.add(amount * float64(sign))
		c.flows += sign
	}
}

// climbing adds, for each pair, one amount to the links from A up to the top of
// their path, and another to those from B.
func (f forest) climbing(pairs []network.Demand, amounts func(i int) (fromA, fromB float64)) []float64 {
	loads := make([]float64, len(f.Tree))
	if len(pairs) == 0 {
		return loads
	}
	below := make([]climb, len(f.Tree))
	for batch := range f.Paths().meetings(pairs) {
		if f.rootOf != nil {
			batch = slices.DeleteFunc(batch, func(m meeting) bool {
				return f.rootOf[pairs[m.pair].A] != f.rootOf[pairs[m.pair].B]
			})
		}
		for _, m := range batch { // in a short loop, the far ends' cache misses overlap
			_, fromB := amounts(m.pair)
			below[pairs[m.pair].B].count(fromB, 1)
		}
		for _, m := range batch {
			fromA, fromB := amounts(m.pair)
			below[pairs[m.pair].A].count(fromA, 1)
			below[m.top].count(fromA, -1)
			below[m.top].count(fromB, -1)
		}
	}
	for _, v := range slices.Backward(f.TopDown()[1:]) {
		parent := &below[f.Tree[v]]
		parent.add(below[v].high)
		parent.add(below[v].low)
		parent.flows += below[v].flows
		if below[v].flows > 0 {
			loads[v] = max(below[v].value(), 0)
		}
	}
	return loads
}

// volumeLoads multiplies the volumes on a link's two sides.
func (f forest) volumeLoads(volumes []float64) []float64 {
	below := make([]exactSum, len(volumes))
	for v, volume := range volumes {
		below[v].add(volume)
	}
	for _, v := range slices.Backward(f.TopDown()[1:]) {
		if f.root(v) != v {
			below[f.Tree[v]].add(below[v].high)
			below[f.Tree[v]].add(below[v].low)
		}
	}
	loads, total := make([]float64, len(volumes)), below[0].value()
	if f.rootOf != nil {
		total = Sum(volumes)
	}
	for v, inside := range below {
		if f.root(v) != v && inside.high > 0 {
			outside := below[f.root(v)]
			outside.add(-inside.high)
			outside.add(-inside.low)
			loads[v] = inside.value() * max(outside.value(), 0) / total
		}
	}
	return loads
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

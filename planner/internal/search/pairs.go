package search

import (
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// pairWalker prices moves under any cost from O(n) memory, by visiting the
// pairs of the hosts that move. Two hosts in different groups of the path are
// as far apart as their groups, plus each one's depth within its group.
type pairWalker struct {
	*shape
	g     []float64
	peers [][]routing.Peer
	reach int // moves of more hosts than this are too dear to price

	spots  []spot
	stamp  uint32
	places []int32
	climb  []int32
	queue  []slotPair
	work   int64
}

// A spot is where a slot lies relative to the path being priced.
type spot struct {
	stamp        uint32 // the move it is valid for
	group, depth int32
}

func newPairWalker(p *problem.Problem, s *shape, reach int) *pairWalker {
	return &pairWalker{shape: s, g: p.G, peers: p.Peers(), reach: reach, spots: make([]spot, p.N), work: int64(20 * p.N)}
}

func (w *pairWalker) spent() int64 { return w.work }

func (w *pairWalker) apply(*move) {}

func (w *pairWalker) delta(m *move) float64 {
	if m.kind == swapHosts {
		w.markPath(m)
		first, last := m.ends()
		k := int32(len(m.path) - 1)
		return w.hostDelta(first, last, 0, k) + w.hostDelta(last, first, k, 0)
	}
	from, to, moved := w.largestBlock(m)
	if moved > w.reach {
		return math.Inf(1)
	}
	w.markPath(m)
	w.places = w.places[:0]
	for i := range m.path {
		w.places = append(w.places, int32(m.place(i)))
	}
	delta := 0.0
	for i := range m.path {
		if i < from || i > to {
			delta += w.groupDelta(m, int32(i), int32(from), int32(to))
		}
	}
	return delta
}

// largestBlock finds the largest run of groups that keep their distances to
// one another, so that their hosts need no visit. It also counts the others.
func (w *pairWalker) largestBlock(m *move) (from, to, others int) {
	n, k := len(w.host), len(m.path)-1
	before := func(t int) int { // hosts in the groups up to t
		if t == k {
			return n
		}
		if slot, sign := m.side(t); sign < 0 {
			return n - int(w.size[slot])
		}
		return int(w.size[m.path[t]])
	}
	largest, start, earlier := 0, 0, 0
	for t := range m.path {
		if t < k && m.place(t+1) == m.place(t)+1 {
			continue
		}
		sum := before(t)
		if sum-earlier > largest {
			from, to, largest = start, t, sum-earlier
		}
		start, earlier = t+1, sum
	}
	return from, to, n - largest
}

// markPath records the spots of the path and of the slots above it, so that
// climbing from any other slot ends at a known spot.
func (w *pairWalker) markPath(m *move) {
	w.stamp++
	if w.stamp == 0 {
		clear(w.spots)
		w.stamp = 1
	}
	for i, v := range m.path {
		w.spots[v] = spot{w.stamp, int32(i), 0}
	}
	depth := int32(0)
	for v := w.parent[m.path[m.top]]; v >= 0; v = w.parent[v] {
		depth++
		w.spots[v] = spot{w.stamp, int32(m.top), depth}
	}
	w.work += 3 * (int64(len(m.path)) + int64(depth))
}

// locate climbs to a known spot and records the slots on the way.
func (w *pairWalker) locate(slot int32) spot {
	climb := w.climb[:0]
	for ; w.spots[slot].stamp != w.stamp; slot = w.parent[slot] {
		climb = append(climb, slot)
	}
	at := w.spots[slot]
	for i := len(climb) - 1; i >= 0; i-- {
		at.depth++
		w.spots[climb[i]] = at
	}
	w.climb = climb
	w.work += int64(6 + 3*len(climb))
	return at
}

// hostDelta prices taking one host from an end of the path to the other.
func (w *pairWalker) hostDelta(slot, partner, from, to int32) (delta float64) {
	peers := w.peers[w.host[slot]]
	w.work += int64(2 * len(peers))
	for _, peer := range peers {
		peerSlot := w.slot[peer.Host]
		at := w.spots[peerSlot]
		if at.stamp != w.stamp {
			at = w.locate(peerSlot)
		}
		if peerSlot != partner {
			delta += peer.Amount * (w.g[at.depth+abs(at.group-to)] - w.g[at.depth+abs(at.group-from)])
		}
	}
	return delta
}

// groupDelta prices the pairs between one group and the rest. A pair that
// does not end in the unvisited groups from..to is counted from its lower one.
func (w *pairWalker) groupDelta(m *move, group, from, to int32) (delta float64) {
	place := w.places[group]
	w.queue = append(w.queue[:0], slotPair{m.path[group], -1})
	for i := 0; i < len(w.queue); i++ {
		slot, cameFrom := w.queue[i].a, w.queue[i].b
		depth := w.spots[slot].depth
		for _, next := range w.neighbors[slot] {
			if at := w.spots[next]; next != cameFrom && (at.stamp != w.stamp || at.depth > 0) {
				w.spots[next] = spot{w.stamp, group, depth + 1}
				w.queue = append(w.queue, slotPair{next, slot})
			}
		}
	}
	for _, member := range w.queue {
		depth := w.spots[member.a].depth
		peers := w.peers[w.host[member.a]]
		w.work += int64(15 + 3*len(peers))
		for _, peer := range peers {
			at := w.spots[w.slot[peer.Host]]
			if at.stamp != w.stamp {
				at = w.locate(w.slot[peer.Host])
			}
			if at.group > group || from <= at.group && at.group <= to {
				depths := depth + at.depth
				delta += peer.Amount * (w.g[depths+abs(w.places[at.group]-place)] - w.g[depths+abs(at.group-group)])
			}
		}
	}
	return delta
}

func abs(x int32) int32 { return max(x, -x) }

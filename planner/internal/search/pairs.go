package search

import (
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// pairEvaluator evaluates moves under any cost from O(n) memory, by visiting the
// pairs of the hosts that move. Two hosts in different groups of the path are
// as far apart as their groups, plus each one's depth within its group.
type pairEvaluator struct {
	*shape
	g     []float64
	peers [][]routing.Peer
	reach int // a move of more hosts than this is not evaluated, and costs +Inf

	positions []position
	stamp     uint32
	places    []int32
	climb     []int32
	queue     []slotPair
	work      int64
}

// A position is where a slot lies relative to the path being evaluated.
type position struct {
	stamp        uint32 // the move it is valid for
	group, depth int32
}

func newPairEvaluator(p *problem.Problem, s *shape, reach int) *pairEvaluator {
	return &pairEvaluator{
		shape: s, g: p.G, peers: p.Peers(), reach: reach,
		positions: make([]position, p.N), work: int64(20 * p.N),
	}
}

func (w *pairEvaluator) spent() int64 { return w.work }

func (w *pairEvaluator) apply(*move) {}

func (w *pairEvaluator) delta(m *move) float64 {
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
func (w *pairEvaluator) largestBlock(m *move) (from, to, others int) {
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

// markPath records the positions of the path and of the slots above it, so that
// climbing from any other slot ends at a known position.
func (w *pairEvaluator) markPath(m *move) {
	w.stamp++
	if w.stamp == 0 {
		clear(w.positions)
		w.stamp = 1
	}
	for i, v := range m.path {
		w.positions[v] = position{w.stamp, int32(i), 0}
	}
	depth := int32(0)
	for v := w.parent[m.path[m.top]]; v >= 0; v = w.parent[v] {
		depth++
		w.positions[v] = position{w.stamp, int32(m.top), depth}
	}
	w.work += 3 * (int64(len(m.path)) + int64(depth))
}

// locate returns a slot's position. It climbs to a known one, and records those on the way.
func (w *pairEvaluator) locate(slot int32) position {
	climb := w.climb[:0]
	for ; w.positions[slot].stamp != w.stamp; slot = w.parent[slot] {
		climb = append(climb, slot)
	}
	at := w.positions[slot]
	for i := len(climb) - 1; i >= 0; i-- {
		at.depth++
		w.positions[climb[i]] = at
	}
	w.climb = climb
	w.work += int64(6 + 3*len(climb))
	return at
}

// hostDelta returns the change in cost of taking one host from an end of the path to the other.
func (w *pairEvaluator) hostDelta(slot, partner, from, to int32) (delta float64) {
	peers := w.peers[w.host[slot]]
	w.work += int64(2 * len(peers))
	for _, peer := range peers {
		peerSlot := w.slot[peer.Host]
		at := w.positions[peerSlot]
		if at.stamp != w.stamp {
			at = w.locate(peerSlot)
		}
		if peerSlot != partner {
			delta += peer.Amount * (w.g[at.depth+abs(at.group-to)] - w.g[at.depth+abs(at.group-from)])
		}
	}
	return delta
}

// groupDelta returns the change in cost of the pairs between one group and the rest.
// Groups from..to are never visited, so pairs with them always count here. Any other
// pair counts at the group with the lower index.
func (w *pairEvaluator) groupDelta(m *move, group, from, to int32) (delta float64) {
	place := w.places[group]
	w.queue = append(w.queue[:0], slotPair{m.path[group], -1})
	for i := 0; i < len(w.queue); i++ {
		slot, cameFrom := w.queue[i].a, w.queue[i].b
		depth := w.positions[slot].depth
		for _, next := range w.neighbors[slot] {
			if at := w.positions[next]; next != cameFrom && (at.stamp != w.stamp || at.depth > 0) {
				w.positions[next] = position{w.stamp, group, depth + 1}
				w.queue = append(w.queue, slotPair{next, slot})
			}
		}
	}
	for _, member := range w.queue {
		depth := w.positions[member.a].depth
		peers := w.peers[w.host[member.a]]
		w.work += int64(15 + 3*len(peers))
		for _, peer := range peers {
			at := w.positions[w.slot[peer.Host]]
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

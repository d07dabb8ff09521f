package search

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A shape is a tree that is cheap to change. Hosts sit in slots and links join
// slots, so swapping two hosts touches no link. Slot 0 is the root.
type shape struct {
	parent    []int32
	size      []int32 // slots in each subtree
	neighbors [][]int32
	host      []int32 // by slot
	slot      []int32 // by host
	order     []int32 // scratch for apply
}

func newShape(t routing.Tree) *shape {
	n := len(t)
	s := &shape{
		parent: make([]int32, n), size: make([]int32, n), neighbors: make([][]int32, n),
		host: make([]int32, n), slot: make([]int32, n),
	}
	const spare = 2 // room in each list of neighbours, so that few must grow
	store := make([]int32, (2+spare)*n)
	for v, degree := range t.Degrees() {
		s.neighbors[v], store = store[:0:degree+spare], store[degree+spare:]
		s.parent[v], s.host[v], s.slot[v] = int32(t[v]), int32(v), int32(v)
	}
	for _, v := range slices.Backward(t.TopDown()) {
		s.size[v]++
		if v != 0 {
			s.size[t[v]] += s.size[v]
			s.link(int32(v), int32(t[v]))
		}
	}
	return s
}

// links appends the tree's links, by host, to a buffer.
func (s *shape) links(buffer []network.Link) []network.Link {
	for v := 1; v < len(s.parent); v++ {
		buffer = append(buffer, network.Link{A: int(s.host[v]), B: int(s.host[s.parent[v]])})
	}
	return buffer
}

func (s *shape) tree() routing.Tree { return routing.TreeOf(len(s.host), s.links(nil)) }

func (s *shape) link(a, b int32) {
	s.neighbors[a] = append(s.neighbors[a], b)
	s.neighbors[b] = append(s.neighbors[b], a)
}

func (s *shape) unlink(a, b int32) {
	drop := func(list []int32, v int32) []int32 {
		last := len(list) - 1
		list[slices.Index(list, v)] = list[last]
		return list[:last]
	}
	s.neighbors[a], s.neighbors[b] = drop(s.neighbors[a], b), drop(s.neighbors[b], a)
}

// path returns the slots from a to b, in a buffer of twice the tree's size.
func (s *shape) path(a, b int32, buffer []int32) []int32 {
	front, back := 0, len(buffer)
	for a != b {
		// The smaller subtree cannot hold the other slot, so no depth is needed.
		if s.size[a] <= s.size[b] {
			buffer[front] = a
			front++
			a = s.parent[a]
		} else {
			back--
			buffer[back] = b
			b = s.parent[b]
		}
	}
	buffer[front] = a
	front++
	for _, v := range buffer[back:] {
		buffer[front] = v
		front++
	}
	return buffer[:front]
}

// top returns the index of the path's slot that is nearest the root.
func (s *shape) top(path []int32) int {
	top := 0
	for top+1 < len(path) && s.parent[path[top]] == path[top+1] {
		top++
	}
	return top
}

// apply makes the move. An evaluator must have seen it first.
func (s *shape) apply(m *move) {
	if m.kind == swapHosts {
		u, v := m.ends()
		s.host[u], s.host[v] = s.host[v], s.host[u]
		s.slot[s.host[u]], s.slot[s.host[v]] = u, v
		return
	}
	var removed, added [3]slotPair
	for i := range m.exchanged(&removed, &added) {
		s.unlink(removed[i].a, removed[i].b)
		s.link(added[i].a, added[i].b)
	}
	s.order = m.reordered(s.order)
	regroup(m, s.order,
		func(parent, child int32) { s.size[parent] -= s.size[child] },
		func(parent, child int32) {
			s.size[parent] += s.size[child]
			s.parent[child] = parent
		})
}

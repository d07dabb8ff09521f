// Package unionfind keeps numbered items in disjoint sets.
package unionfind

// Sets is a partition of the items 0..n−1. It halves paths, so an operation takes
// O(log n) amortised time (Tarjan and van Leeuwen, 1984).
type Sets struct{ parent []int }

// New returns n sets of one item each.
func New(n int) Sets {
	s := Sets{make([]int, n)}
	s.Reset()
	return s
}

// Reset puts each item in a set of its own again.
func (s Sets) Reset() {
	for v := range s.parent {
		s.parent[v] = v
	}
}

// Find returns the item that represents the set of v.
func (s Sets) Find(v int) int {
	for s.parent[v] != v {
		s.parent[v] = s.parent[s.parent[v]]
		v = s.parent[v]
	}
	return v
}

// Union merges the sets of a and b, and reports whether they were distinct. The
// representative of a's set represents the result.
func (s Sets) Union(a, b int) bool {
	a, b = s.Find(a), s.Find(b)
	s.parent[b] = a
	return a != b
}

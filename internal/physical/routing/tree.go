package routing

import (
	"iter"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Tree gives each host's parent. Host 0 is the root and has the parent −1,
// so equal trees are equal slices.
type Tree []int

// TreeOf returns the tree that links form on n hosts, or nil if they form none.
func TreeOf(n int, links []network.Link) Tree {
	if len(links) != n-1 {
		return nil
	}
	if _, parts := network.Parts(n, links); parts != 1 {
		return nil
	}
	// Peel leaves: the XOR of a leaf's remaining neighbours is its parent.
	degree := network.Degrees(n, links)
	t := make(Tree, n)
	for _, l := range links {
		t[l.A] ^= l.B
		t[l.B] ^= l.A
	}
	for leaf := 1; leaf < n; leaf++ {
		for v := leaf; v != 0 && degree[v] == 1; v = t[v] {
			degree[v] = 0
			degree[t[v]]--
			t[t[v]] ^= v
		}
	}
	t[0] = -1
	return t
}

// Has reports whether a and b are linked.
func (t Tree) Has(a, b int) bool { return t[a] == b || t[b] == a }

// Count returns how many of the links are in the tree.
func (t Tree) Count(links []network.Link) (count int) {
	for _, l := range links {
		if t.Has(l.A, l.B) {
			count++
		}
	}
	return count
}

// Degrees counts each host's links.
func (t Tree) Degrees() []int {
	degrees := make([]int, len(t))
	for v := 1; v < len(t); v++ {
		degrees[v]++
		degrees[t[v]]++
	}
	return degrees
}

// Links lists the links by child, each with the parent as A.
func (t Tree) Links() []network.Link {
	links := make([]network.Link, 0, len(t)-1)
	for v := 1; v < len(t); v++ {
		links = append(links, network.Link{A: t[v], B: v})
	}
	return links
}

// TopDown lists the hosts level by level, siblings in rising order.
func (t Tree) TopDown() []int {
	firstChild, sibling := make([]int32, len(t)), make([]int32, len(t))
	for v := len(t) - 1; v > 0; v-- {
		sibling[v], firstChild[t[v]] = firstChild[t[v]], int32(v)
	}
	order := make([]int, 1, len(t))
	for i := 0; i < len(order); i++ {
		for c := firstChild[order[i]]; c != 0; c = sibling[c] {
			order = append(order, int(c))
		}
	}
	return order
}

// Paths answers distance queries on a tree in O(log n) each, from O(n) memory, by
// Myers's jump pointers (1983). A query climbs from its first host only, which stays
// in the cache while pairs that are sorted by it go by.
type Paths []pathStep

type pathStep struct {
	depth, parent int32
	jump          int32 // an ancestor, so placed that any other is a few jumps away
	first, size   int32 // the host's subtree, as a walk round the tree meets it
}

// Paths prepares the tree for distance queries.
func (t Tree) Paths() Paths {
	order, paths := t.TopDown(), make(Paths, len(t))
	for _, v := range slices.Backward(order) {
		paths[v].size++
		if v != 0 {
			paths[t[v]].size += paths[v].size
		}
	}
	placed := make([]int32, len(t))
	for _, v := range order[1:] {
		step, parent := &paths[v], &paths[t[v]]
		step.depth, step.parent, step.jump, step.first = parent.depth+1, int32(t[v]), int32(t[v]), parent.first+1+placed[t[v]]
		placed[t[v]] += step.size
		if next := &paths[parent.jump]; parent.depth-next.depth == next.depth-paths[next.jump].depth {
			step.jump = next.jump
		}
	}
	return paths
}

// Between returns the hops from a to b, and their lowest common ancestor.
func (p Paths) Between(a, b int) (hops, ancestor int) { return p.to(a, p[b]) }

func (p Paths) to(a int, b pathStep) (hops, ancestor int) {
	top := int32(a)
	holds := func(v int32) bool { return uint32(b.first-p[v].first) < uint32(p[v].size) }
	for !holds(top) {
		if holds(p[top].jump) {
			top = p[top].parent
		} else {
			top = p[top].jump
		}
	}
	return int(p[a].depth + b.depth - 2*p[top].depth), int(top)
}

// A meeting is the answer of Between for a pair, by its index.
type meeting struct{ pair, hops, top int }

// meetings yields those of all pairs, in batches. The far ends of a batch are fetched
// in a loop of their own, so that the processor waits for their cache misses at once.
func (p Paths) meetings(pairs []network.Demand) iter.Seq[[]meeting] {
	return func(yield func([]meeting) bool) {
		const batchSize = 128
		var ends [batchSize]pathStep
		met := make([]meeting, min(batchSize, len(pairs)))
		for start := 0; start < len(pairs); start += batchSize {
			batch := pairs[start:min(start+batchSize, len(pairs))]
			for i := range batch {
				ends[i] = p[batch[i].B]
			}
			for i := range batch {
				hops, top := p.to(batch[i].A, ends[i])
				met[i] = meeting{start + i, hops, top}
			}
			if !yield(met[:len(batch)]) {
				return
			}
		}
	}
}

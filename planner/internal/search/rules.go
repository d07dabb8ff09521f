package search

import (
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A tally counts a tree's links, or a change in them, against the rules.
type tally struct{ existing, kept, forbidden int }

// linkKinds tells what the rules say of a link.
type linkKinds struct {
	n      int
	matrix []uint8 // for small networks
	sparse map[slotPair]uint8
	open   func(a, b int) bool // for the links that sparse lacks; nil if all are
}

const (
	isToday uint8 = 1 << iota
	isKept
	isForbidden
	isListed
)

func newLinkKinds(p *problem.Problem) *linkKinds {
	const matrixUpTo = 2000
	k := &linkKinds{n: p.N}
	if p.N <= matrixUpTo {
		k.matrix = make([]uint8, p.N*p.N)
	} else {
		k.sparse, k.open = make(map[slotPair]uint8, len(p.Today)), p.Open
	}
	sets := []problem.LinkSet{p.Today, p.Keep, p.Forbid}
	if p.Open != nil {
		sets = append(sets, p.Listed)
	}
	for bit, links := range sets {
		for _, l := range links {
			if k.matrix != nil {
				k.matrix[l.A*p.N+l.B] |= 1 << bit
				k.matrix[l.B*p.N+l.A] |= 1 << bit
			} else {
				k.sparse[slotPair{int32(l.A), int32(l.B)}] |= 1 << bit
			}
		}
	}
	if p.Open != nil {
		for i, kind := range k.matrix {
			if kind&isListed == 0 && !p.Open(i/p.N, i%p.N) {
				k.matrix[i] |= isForbidden
			}
		}
	}
	return k
}

// count adds the link between two hosts to t (sign 1) or takes it off (−1).
func (k *linkKinds) count(t *tally, a, b int32, sign int) {
	var kind uint8
	if k.matrix != nil {
		kind = k.matrix[int(a)*k.n+int(b)]
	} else {
		kind = k.sparse[slotPair{min(a, b), max(a, b)}]
		if k.open != nil && kind&isListed == 0 && !k.open(int(a), int(b)) {
			kind |= isForbidden
		}
	}
	t.existing += sign * int(kind&isToday)
	t.kept += sign * int(kind&isKept/isKept)
	t.forbidden += sign * int(kind&isForbidden/isForbidden)
}

// change returns what a move does to the tally, and the work it took to tell.
func (k *linkKinds) change(s *shape, m *move) (t tally, work int64) {
	lookups := 0
	if m.kind == swapHosts {
		u, v := m.ends()
		for _, ends := range [2]slotPair{{u, v}, {v, u}} {
			for _, next := range s.neighbors[ends.a] {
				if next != ends.b {
					k.count(&t, s.host[ends.a], s.host[next], -1)
					k.count(&t, s.host[ends.b], s.host[next], 1)
					lookups += 2
				}
			}
		}
	} else {
		var removed, added [3]slotPair
		for i := range m.exchanged(&removed, &added) {
			k.count(&t, s.host[removed[i].a], s.host[removed[i].b], -1)
			k.count(&t, s.host[added[i].a], s.host[added[i].b], 1)
			lookups += 2
		}
	}
	if k.matrix == nil {
		return t, int64(15 * lookups)
	}
	return t, int64(2 * lookups)
}

// feasible reports whether a tree that meets the rules, with room for spare more
// new links, still does after the change.
func (t tally) feasible(spare int) bool {
	return t.kept >= 0 && t.forbidden <= 0 && -t.existing <= spare
}

// spareLinks returns how many new links the budget allows beyond those of t.
func spareLinks(p *problem.Problem, t routing.Tree) int {
	if p.Budget == problem.NoBudget {
		return p.N
	}
	return p.Budget - p.NewLinks(t)
}

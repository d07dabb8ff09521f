package search

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A pattern is traffic as a loadTable needs it.
type pattern struct {
	matrix  [][]float64 // both directions together
	totals  []float64
	surplus []float64 // what each host sends, less what it receives
}

func patternOf(n int, traffic *network.Traffic) *pattern {
	p := &pattern{matrix: problem.NewMatrix(n, n), totals: make([]float64, n), surplus: make([]float64, n)}
	for i, d := range traffic.Pairs {
		forward, back := traffic.Directions(i)
		p.matrix[d.A][d.B] += d.Amount
		p.matrix[d.B][d.A] += d.Amount
		p.totals[d.A] += d.Amount
		p.totals[d.B] += d.Amount
		p.surplus[d.A] += forward - back
		p.surplus[d.B] -= forward - back
	}
	return p
}

// A loadTable tells the load of each link that a move changes, in time
// proportional to the path.
//
// After any move, the hosts on one side of a path's link are those on one side of
// an old link, shifted by the same few sets all along the path. The cutTable has
// the traffic between any two such sets. The two directions differ by the
// surplus of the hosts on one side, which is a sum over a subtree.
type loadTable struct {
	*cutTable
	surplus []float64 // by host
	below   []float64 // the surplus of each slot's subtree
}

// A crossing is the traffic over a link: both directions together, out of one side, and into it.
type crossing struct{ total, out, in float64 }

// crossingOf takes what that side sends, less what it receives.
func crossingOf(total, surplus float64) crossing {
	return crossing{total, (total + surplus) / 2, (total - surplus) / 2}
}

func (c crossing) reversed() crossing { return crossing{c.total, c.in, c.out} }

// load returns the crossing as a link is judged by it: of several snapshots, the busier
// direction and the total are each at their peak.
func (c crossing) load() routing.Load {
	if c.out >= c.in {
		return routing.Load{AB: c.out, BA: c.total - c.out}
	}
	return routing.Load{AB: c.total - c.in, BA: c.in}
}

func newLoadTable(p *pattern, slope float64, s *shape, start routing.Tree) *loadTable {
	below := slices.Clone(p.surplus)
	for _, v := range slices.Backward(start.TopDown()[1:]) {
		below[start[v]] += below[v]
	}
	return &loadTable{newCutTable(p, slope, s, start), p.surplus, below}
}

// above returns the traffic between a slot and its parent.
func (l *loadTable) above(slot int32) crossing { return crossingOf(l.row(slot)[slot], l.below[slot]) }

// A signedSet is the hosts of a slot's subtree, or with sign −1 their removal.
type signedSet struct {
	slot int32
	sign float64
}

// shiftOf returns the sets that a reordering adds to the sides of the path's links.
func shiftOf(m *move) (shift [2]signedSet) {
	set := func(t int, sign float64) signedSet {
		slot, side := m.side(t)
		return signedSet{slot, side * sign}
	}
	switch m.kind {
	case regraft:
		return [2]signedSet{set(m.cut, -1), {m.path[0], 0}}
	case swapEnds:
		return [2]signedSet{set(0, -1), set(len(m.path)-2, -1)}
	}
	return [2]signedSet{set(0, 1), set(1, -1)}
}

// pathAfter appends the traffic over each link of the path as the move leaves it.
func (l *loadTable) pathAfter(m *move, out []crossing) []crossing {
	k := len(m.path) - 1
	l.work += int64(10 * k)
	if m.kind == swapHosts {
		u, v := l.host[m.path[0]], l.host[m.path[k]]
		own, surplus := l.totals[u]+l.totals[v]+2*l.traffic[u][v], l.surplus[v]-l.surplus[u]
		for t := range k {
			slot, sign := m.side(t)
			row := l.row(slot)
			total := row[slot] + 2*sign*(row[l.n+int(v)]-row[l.n+int(u)]) + own
			out = append(out, crossingOf(total, sign*l.below[slot]+surplus))
		}
		return out
	}
	shift := shiftOf(m)
	a, b := shift[0], shift[1]
	rowA, rowB := l.row(a.slot), l.row(b.slot)
	own := rowA[a.slot] + b.sign*(b.sign*rowB[b.slot]+2*a.sign*rowA[b.slot])
	surplus := a.sign*l.below[a.slot] + b.sign*l.below[b.slot]
	for j := range k {
		t := j // the old link whose side is shifted; k stands for the empty set
		switch m.kind {
		case regraft:
			t = (m.cut + 1 + j) % (k + 1)
		case splice:
			t = j + 1
		}
		switch {
		case t < k:
			slot, sign := m.side(t)
			total := l.row(slot)[slot] + 2*sign*(a.sign*rowA[slot]+b.sign*rowB[slot]) + own
			out = append(out, crossingOf(total, sign*l.below[slot]+surplus))
		case m.kind == splice:
			slot, sign := m.side(k - 1)
			out = append(out, crossingOf(l.row(slot)[slot], sign*l.below[slot]))
		default:
			out = append(out, crossingOf(own, surplus))
		}
	}
	return out
}

func (l *loadTable) apply(m *move) {
	l.cutTable.apply(m)
	moveSums(l.shape, m, l.surplus, l.below, &l.reorder)
}

// moveSums updates below, the sums of values over each slot's subtree, for a move that is about to be made.
func moveSums(s *shape, m *move, values, below []float64, scratch *[]int32) {
	if m.kind == swapHosts {
		first, last := m.ends()
		gain := values[s.host[last]] - values[s.host[first]]
		for t := range len(m.path) - 1 {
			slot, sign := m.side(t)
			below[slot] += sign * gain
		}
		return
	}
	*scratch = m.reordered(*scratch)
	regroup(m, *scratch,
		func(parent, child int32) { below[parent] -= below[child] },
		func(parent, child int32) { below[parent] += below[child] })
}

package search

import (
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// An evaluator evaluates moves on one shape.
type evaluator interface {
	// delta returns the change in cost that the move would make.
	delta(m *move) float64
	// apply notes a move that the shape is about to make.
	apply(m *move)
	// spent returns the units of work done so far.
	spent() int64
}

// cutTable evaluates moves under an affine cost in time proportional to the
// path, whatever the sizes of the subtrees, from O(n²) memory.
//
// The cost is the sum over links of the traffic that crosses them. For a set
// of hosts with indicator vector a, that traffic is aᵀLa, where L is the
// traffic's Laplacian. The table holds aᵀLb for every subtree a, and every
// subtree or single host b. A move adds and subtracts such sets, and the
// complement of a set is its negative, because L sends all-ones to zero.
type cutTable struct {
	*shape
	n       int
	slope   float64
	table   []float64 // a row for each slot: n subtrees, then n hosts
	traffic [][]float64
	totals  []float64
	shift   []float64 // scratch row
	reorder []int32
	work    int64
}

// newCutTable fills the table for a shape just made from start, in O(n²).
func newCutTable(p *pattern, slope float64, s *shape, start routing.Tree) *cutTable {
	n, traffic := len(start), p.matrix
	c := &cutTable{shape: s, n: n, slope: slope, table: make([]float64, 2*n*n),
		traffic: traffic, totals: p.totals, shift: make([]float64, 2*n), work: int64(6 * n * n)}
	order := start.TopDown()
	for i := n - 1; i > 0; i-- {
		v := order[i]
		hosts := c.row(int32(v))[n:]
		subtractRow(hosts, traffic[v])
		hosts[v] += p.totals[v]
		addRow(c.row(int32(start[v]))[n:], hosts)
	}
	clear(c.row(0))
	for _, v := range order[1:] {
		row := c.row(int32(v))
		copy(row[:n], row[n:])
		for i := n - 1; i > 0; i-- {
			row[start[order[i]]] += row[order[i]]
		}
	}
	return c
}

func (c *cutTable) row(slot int32) []float64 { return c.table[2*c.n*int(slot):][:2*c.n] }

func (c *cutTable) spent() int64 { return c.work }

// across returns Σ row·side(t) over the path's links from ≤ t < to.
func across(row []float64, m *move, from, to int) (sum float64) {
	for t := from; t < min(to, m.top); t++ {
		sum += row[m.path[t]]
	}
	for t := max(from, m.top); t < to; t++ {
		sum -= row[m.path[t+1]]
	}
	return sum
}

func (c *cutTable) delta(m *move) float64 {
	k := len(m.path) - 1
	c.work += int64(4 * k)
	var hops float64
	switch m.kind {
	case swapHosts:
		u, v := c.host[m.path[0]], c.host[m.path[k]]
		for t := range k {
			slot, sign := m.side(t)
			hosts := c.row(slot)[c.n:]
			hops += 2 * sign * (hosts[v] - hosts[u])
		}
		hops += float64(k) * (c.totals[u] + c.totals[v] + 2*c.traffic[u][v])
	case regraft:
		// Every other link's side gains or loses the side of the cut link.
		s, sign := m.side(m.cut)
		row := c.row(s)
		hops = float64(k+1)*row[s] - 2*sign*across(row, m, 0, k)
	case swapEnds:
		// Inner links lose the first group and gain the last.
		a, signA := m.side(0)
		b, signB := m.side(k - 1)
		rowA, rowB := c.row(a), c.row(b)
		hops = float64(k-2)*(rowA[a]+rowB[b]+2*signA*signB*rowA[b]) -
			2*(signA*across(rowA, m, 1, k-1)+signB*across(rowB, m, 1, k-1))
	case splice:
		// Later links lose p1's group; link 1 ends up beside the last one.
		a, signA := m.side(0)
		b, signB := m.side(1)
		last, _ := m.side(k - 1)
		rowA, rowB := c.row(a), c.row(b)
		hops = float64(k-2)*(rowA[a]+rowB[b]-2*signA*signB*rowA[b]) -
			2*(signB*across(rowB, m, 2, k)-signA*across(rowA, m, 2, k)) +
			c.row(last)[last] - rowB[b]
	}
	return hops * c.slope
}

func (c *cutTable) apply(m *move) {
	c.work += int64(2 * c.n * (len(m.path) + 1))
	if m.kind == swapHosts {
		c.swapRows(m)
	} else {
		c.regroupRows(m)
	}
	for _, v := range m.path {
		if v != m.path[m.top] {
			for other, x := range c.row(v)[:c.n] {
				c.table[2*c.n*other+int(v)] = x
			}
		}
	}
}

// swapRows adds the second host less the first to the subtrees on the first
// one's side of the path, and the opposite to those on the other side.
func (c *cutTable) swapRows(m *move) {
	first, last := m.ends()
	u, v := int(c.host[first]), int(c.host[last])
	for slot := range c.n {
		hosts := c.table[2*c.n*slot+c.n:]
		c.shift[slot] = hosts[v] - hosts[u]
		c.shift[c.n+slot] = c.traffic[u][slot] - c.traffic[v][slot]
	}
	c.shift[c.n+v] += c.totals[v]
	c.shift[c.n+u] -= c.totals[u]
	for t := range len(m.path) - 1 {
		slot, sign := m.side(t)
		row := c.row(slot)
		if sign > 0 {
			addRow(row, c.shift)
		} else {
			subtractRow(row, c.shift)
		}
		for other := range len(m.path) - 1 {
			column, sign := m.side(other)
			row[column] += sign * (row[c.n+v] - row[c.n+u])
		}
	}
}

// regroupRows updates the rows of the path's slots for a move that reorders its groups.
func (c *cutTable) regroupRows(m *move) {
	c.reorder = m.reordered(c.reorder)
	top := m.path[m.top]
	regroup(m, c.reorder,
		func(parent, child int32) {
			if parent != top {
				subtractRow(c.row(parent), c.row(child))
			}
		},
		func(parent, child int32) {
			if parent != top {
				addRow(c.row(parent), c.row(child))
			}
		})
	for _, v := range m.path {
		if row := c.row(v); v != top {
			regroup(m, c.reorder,
				func(parent, child int32) { row[parent] -= row[child] },
				func(parent, child int32) { row[parent] += row[child] })
		}
	}
}

func addRow(to, row []float64) {
	row = row[:len(to)]
	for i := range to {
		to[i] += row[i]
	}
}

func subtractRow(from, row []float64) {
	row = row[:len(from)]
	for i := range from {
		from[i] -= row[i]
	}
}

package search

import "slices"

// A move changes the tree along one path. Each slot of the path carries a
// group: itself and all that hangs from it off the path. Every kind but
// swapHosts only puts those groups in another order.
type move struct {
	kind kind
	path []int32 // slots p0 … pk
	top  int     // index of the slot nearest the root
	cut  int     // for regraft: the link after this index goes
}

type kind uint8

const (
	// swapHosts exchanges the hosts of p0 and pk.
	swapHosts kind = iota
	// regraft links p0 to pk and cuts one link of the loop that this closes.
	// It moves a subtree, re-rooted or not.
	regraft
	// swapEnds exchanges the first and the last group, and changes no degree.
	swapEnds
	// splice lifts p1 out of the path, with its group, and puts it before pk.
	// It changes no degree either.
	splice
)

type slotPair struct{ a, b int32 }

func (m *move) ends() (first, last int32) { return m.path[0], m.path[len(m.path)-1] }

// exchanged fills in the links that a reordering removes and adds, and
// returns how many there are of each.
func (m *move) exchanged(removed, added *[3]slotPair) int {
	p, k := m.path, len(m.path)-1
	switch m.kind {
	case regraft:
		removed[0], added[0] = slotPair{p[m.cut], p[m.cut+1]}, slotPair{p[0], p[k]}
		return 1
	case swapEnds:
		removed[0], added[0] = slotPair{p[0], p[1]}, slotPair{p[k], p[1]}
		removed[1], added[1] = slotPair{p[k-1], p[k]}, slotPair{p[k-1], p[0]}
		return 2
	default:
		removed[0], added[0] = slotPair{p[0], p[1]}, slotPair{p[0], p[2]}
		removed[1], added[1] = slotPair{p[1], p[2]}, slotPair{p[k-1], p[1]}
		removed[2], added[2] = slotPair{p[k-1], p[k]}, slotPair{p[1], p[k]}
		return 3
	}
}

// place returns where on the path the group at index i is after a reordering.
func (m *move) place(i int) int {
	k := len(m.path) - 1
	switch {
	case m.kind == regraft && i <= m.cut:
		return i + k - m.cut
	case m.kind == regraft:
		return i - m.cut - 1
	case i == 0 || i == k:
		if m.kind == swapEnds {
			return k - i
		}
	case m.kind == splice && i == 1:
		return k - 1
	case m.kind == splice:
		return i - 1
	}
	return i
}

// reordered returns the path as it is after a reordering, in a buffer.
func (m *move) reordered(buffer []int32) []int32 {
	buffer = slices.Grow(buffer[:0], len(m.path))[:len(m.path)]
	for i, v := range m.path {
		buffer[m.place(i)] = v
	}
	return buffer
}

// regroup updates a sum over subtrees for a reordering. It takes each
// subtree on the old path out of its parent's, which leaves the groups, then
// adds them up along the new path. The top's subtree stays the same set.
func regroup(m *move, order []int32, subtract, add func(parent, child int32)) {
	for i := m.top; i > 0; i-- {
		subtract(m.path[i], m.path[i-1])
	}
	for i := m.top; i < len(order)-1; i++ {
		subtract(m.path[i], m.path[i+1])
	}
	top := m.place(m.top)
	for i := 0; i < top; i++ {
		add(order[i+1], order[i])
	}
	for i := len(order) - 1; i > top; i-- {
		add(order[i-1], order[i])
	}
}

// side describes the hosts on p0's side of the path's link t, as the subtree
// of a slot (sign 1) or as all but that subtree (sign −1).
func (m *move) side(t int) (slot int32, sign float64) {
	if t < m.top {
		return m.path[t], 1
	}
	return m.path[t+1], -1
}

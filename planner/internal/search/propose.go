package search

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A walk is a random walk through the trees that meet the limits.
type walk struct {
	*shape
	limit  []int
	hints  *hints
	random rand.PCG
	move   move
	buffer []int32
}

func newWalk(p *problem.Problem, h *hints, start routing.Tree, seed uint64) *walk {
	const goldenRatio = 0x9e3779b97f4a7c15 // spreads neighbouring seeds apart
	w := &walk{shape: newShape(start), limit: p.Limit, hints: h, buffer: make([]int32, 2*p.N+2)}
	w.random.Seed(seed, seed*goldenRatio)
	return w
}

// randomBits yields several small random numbers from one 64-bit draw.
type randomBits uint64

// intN returns a number below n. The n of all rolls should multiply to well
// under 2^64.
func (d *randomBits) intN(n int) int {
	high, low := bits.Mul64(uint64(*d), uint64(n))
	*d = randomBits(low)
	return int(high)
}

func (d *randomBits) pick(list []int32) int32 { return list[d.intN(len(list))] }

// The mix of moves and of their far ends, as running totals of sixteenths. If the limits
// rule a kind out, the next kind is tried. The shares were tuned on the benchmark.
const (
	sixteenths = 16

	upToSplice    = 2
	upToSwapHosts = 6
	upToRegraft   = 13 // the rest swap the ends

	upToBesideTarget = 7
	upToTarget       = 12
	upToNearby       = 15 // the rest go anywhere
)

// propose draws a move into w.move, and reports whether it meets the limits.
func (w *walk) propose() bool {
	const trimStartOneIn, trimEndOneIn = 8, 16
	d := randomBits(w.random.Uint64())
	if w.hints.linkShare > 0 && d.intN(sixteenths) < w.hints.linkShare {
		return w.proposeLink(d)
	}
	u, v := w.drawEnds(&d)
	path := w.path(u, v, w.buffer[1:])

	d = randomBits(w.random.Uint64())
	// A shorter path moves the same hosts as part of larger subtrees.
	first := 1
	for len(path) > 2 && d.intN(trimStartOneIn) == 0 {
		path = path[1:]
		first++
	}
	for len(path) > 2 && d.intN(trimEndOneIn) == 0 {
		path = path[:len(path)-1]
	}
	k := len(path) - 1
	if k == 0 {
		return false
	}
	u, v = path[0], path[k]

	m := &w.move
	switch kind := d.intN(sixteenths); {
	case kind < upToSplice && k > 1:
		// The path grows by the neighbour that takes over u's link.
		before := d.pick(w.neighbors[u])
		if before == path[1] {
			return false
		}
		w.buffer[first-1] = before
		m.kind, path = splice, w.buffer[first-1:first+k+1]
	case kind < upToSwapHosts && w.fits(u, v) && w.fits(v, u) || k == 1:
		if !w.fits(u, v) || !w.fits(v, u) {
			return false
		}
		m.kind = swapHosts
	case (kind < upToRegraft || k == 2) && (w.hasPort(u) || w.hasPort(v)):
		m.kind, m.cut = regraft, d.intN(k)
		if !w.hasPort(u) || w.hasPort(v) && d.intN(2) == 0 {
			m.cut = 0
		} else if !w.hasPort(v) {
			m.cut = k - 1
		}
	case k > 2:
		m.kind = swapEnds
	default:
		return false
	}
	m.path, m.top = path, w.top(path)
	return true
}

// proposeLink adds one of the hinted links, and breaks the loop that it closes.
// If its hosts have no port to spare, it takes the place of a link of each.
func (w *walk) proposeLink(d randomBits) bool {
	const exchangeOneIn = 8 // even where there is a port
	l := w.hints.links[d.intN(len(w.hints.links))]
	u, v := w.slot[l.A], w.slot[l.B]
	if d.intN(2) == 0 {
		u, v = v, u
	}
	if u == v || w.parent[u] == v || w.parent[v] == u {
		return false
	}
	m, path := &w.move, w.path(u, v, w.buffer[1:])
	k := len(path) - 1
	switch displaced := d.pick(w.neighbors[v]); {
	case displaced != path[k-1] && (!w.hasPort(v) || d.intN(exchangeOneIn) == 0):
		m.kind, path = swapEnds, append(path, displaced)
	case w.hasPort(u) && w.hasPort(v):
		m.kind, m.cut = regraft, d.intN(k)
	case w.hasPort(v):
		m.kind, m.cut = regraft, 0
	case w.hasPort(u):
		m.kind, m.cut = regraft, k-1
	default:
		return false
	}
	m.path, m.top = path, w.top(path)
	return true
}

// drawEnds picks a slot, and another that is near it, at or beside one of its
// host's targets, or anywhere.
func (w *walk) drawEnds(d *randomBits) (u, v int32) {
	const leastSteps, moreSteps = 2, 4 // of a random walk to a slot nearby
	host := d.pick(w.hints.hosts)
	u = w.slot[host]
	how, targets := d.intN(sixteenths), w.hints.targets[host]
	switch {
	case how < upToTarget && len(targets) > 0:
		v = w.slot[d.pick(targets)]
		if how < upToBesideTarget {
			v = d.pick(w.neighbors[v])
		}
	case how < upToNearby:
		v = u
		for from, steps := u, leastSteps+d.intN(moreSteps); steps > 0; steps-- {
			next := d.pick(w.neighbors[v])
			if next == from {
				next = w.neighbors[v][len(w.neighbors[v])-1]
			}
			from, v = v, next
		}
	default:
		v = w.slot[d.pick(w.hints.hosts)]
	}
	return u, v
}

func (w *walk) hasPort(slot int32) bool { return len(w.neighbors[slot]) < w.limit[w.host[slot]] }

// fits reports whether the host in slot from could take the links of slot to.
func (w *walk) fits(from, to int32) bool { return len(w.neighbors[to]) <= w.limit[w.host[from]] }

// accepts is the Metropolis rule: it accepts a rise with probability exp(−rise/temperature).
func (w *walk) accepts(rise, temperature float64) bool {
	if rise <= 0 {
		return true
	}
	const negligible = 12 // temperatures: accepted once in 160,000 tries
	return rise < negligible*temperature && float64(w.random.Uint64()>>11) < (1<<53)*math.Exp(-rise/temperature)
}

// tolerance draws the largest rise that the Metropolis rule accepts.
func (w *walk) tolerance(temperature float64) float64 {
	return -temperature * math.Log(float64(w.random.Uint64()>>11+1)/(1<<53))
}

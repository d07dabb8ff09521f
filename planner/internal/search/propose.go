package search

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// aims says where moves are worth trying: which hosts to pick, and for each
// the hosts it would like to be near. It is shared between walks.
type aims struct {
	hosts   []int32 // busy hosts repeat
	targets [][]int32
}

// trafficAims aims hosts at their heavy peers and, under a budget of new
// links, at the hosts they are cabled to today.
func trafficAims(p *problem.Problem) *aims {
	const hostsPerHost, targetsPerHost = 4, 64
	a := &aims{targets: make([][]int32, p.N)}
	for v, peers := range p.Peers() {
		for _, i := range repeatByWeight(len(peers), min(4*len(peers), targetsPerHost),
			func(i int) float64 { return peers[i].Amount }) {
			a.targets[v] = append(a.targets[v], peers[i].Host)
		}
	}
	a.hosts = repeatByWeight(p.N, hostsPerHost*p.N, func(v int) float64 { return math.Sqrt(p.Totals[v]) })
	for v := range p.N {
		a.hosts = append(a.hosts, int32(v), int32(v))
	}
	if p.Budget != problem.NoBudget {
		for v, cabled := range network.Neighbors(p.N, p.Today) {
			if p.Budget == 0 {
				a.targets[v] = nil
			}
			for i := 0; len(cabled) > 0 && (i < len(cabled) || 2*i < len(a.targets[v])); i++ {
				a.targets[v] = append(a.targets[v], int32(cabled[i%len(cabled)]))
			}
		}
	}
	return a
}

// cableAims aims hosts only at the hosts they are cabled to today.
func cableAims(p *problem.Problem) *aims {
	a := &aims{hosts: make([]int32, p.N), targets: make([][]int32, p.N)}
	for v, cabled := range network.Neighbors(p.N, p.Today) {
		a.hosts[v] = int32(v)
		for _, u := range cabled {
			a.targets[v] = append(a.targets[v], int32(u))
		}
	}
	return a
}

// repeatByWeight lists indexes below n about length times in all, each in
// proportion to its weight.
func repeatByWeight(n, length int, weight func(int) float64) []int32 {
	total := 0.0
	for i := range n {
		total += weight(i)
	}
	list := make([]int32, 0, length)
	for i, sum := 0, 0.0; i < n && total > 0; i++ {
		sum += weight(i)
		for float64(len(list))+0.5 < sum/total*float64(length) {
			list = append(list, int32(i))
		}
	}
	return list
}

// A walk wanders through the trees that meet the limits, one move at a time.
type walk struct {
	*shape
	limit  []int
	aims   *aims
	random rand.PCG
	move   move
	buffer []int32
}

func newWalk(p *problem.Problem, a *aims, start problem.Tree, seed uint64) *walk {
	w := &walk{shape: newShape(start), limit: p.Limit, aims: a, buffer: make([]int32, 2*p.N+2)}
	w.random.Seed(seed, seed*0x9e3779b97f4a7c15)
	return w
}

// dice deals small random numbers from one 64-bit draw.
type dice uint64

// roll returns a number below n. The n of all rolls should multiply to well
// under 2^64.
func (d *dice) roll(n int) int {
	high, low := bits.Mul64(uint64(*d), uint64(n))
	*d = dice(low)
	return int(high)
}

func (d *dice) pick(list []int32) int32 { return list[d.roll(len(list))] }

// propose draws a move into w.move, and reports whether it meets the limits.
func (w *walk) propose() bool {
	d := dice(w.random.Uint64())
	u, v := w.drawEnds(&d)
	path := w.path(u, v, w.buffer[1:])

	d = dice(w.random.Uint64())
	// A shorter path moves the same hosts as part of larger subtrees.
	first := 1
	for len(path) > 2 && d.roll(8) == 0 {
		path = path[1:]
		first++
	}
	for len(path) > 2 && d.roll(16) == 0 {
		path = path[:len(path)-1]
	}
	k := len(path) - 1
	if k == 0 {
		return false
	}
	u, v = path[0], path[k]

	m := &w.move
	switch kind := d.roll(16); {
	case kind < 2 && k > 1:
		// The path grows by the neighbour that takes over u's link.
		before := d.pick(w.neighbors[u])
		if before == path[1] {
			return false
		}
		w.buffer[first-1] = before
		m.kind, path = splice, w.buffer[first-1:first+k+1]
	case kind < 6 && w.fits(u, v) && w.fits(v, u) || k == 1:
		if !w.fits(u, v) || !w.fits(v, u) {
			return false
		}
		m.kind = swapHosts
	case (kind < 13 || k == 2) && (w.hasPort(u) || w.hasPort(v)):
		m.kind, m.cut = regraft, d.roll(k)
		if !w.hasPort(u) || w.hasPort(v) && d.roll(2) == 0 {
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

// drawEnds picks a slot, and another that is near it, at or beside one of its
// host's targets, or anywhere.
func (w *walk) drawEnds(d *dice) (u, v int32) {
	host := d.pick(w.aims.hosts)
	u = w.slot[host]
	how, targets := d.roll(16), w.aims.targets[host]
	switch {
	case how < 12 && len(targets) > 0:
		v = w.slot[d.pick(targets)]
		if how < 7 {
			v = d.pick(w.neighbors[v])
		}
	case how < 15:
		v = u
		for from, steps := u, 2+d.roll(4); steps > 0; steps-- {
			next := d.pick(w.neighbors[v])
			if next == from {
				next = w.neighbors[v][len(w.neighbors[v])-1]
			}
			from, v = v, next
		}
	default:
		v = w.slot[d.pick(w.aims.hosts)]
	}
	return u, v
}

func (w *walk) hasPort(slot int32) bool { return len(w.neighbors[slot]) < w.limit[w.host[slot]] }

// fits reports whether the host in slot from could take the links of slot to.
func (w *walk) fits(from, to int32) bool { return len(w.neighbors[to]) <= w.limit[w.host[from]] }

// accepts is the Metropolis rule.
func (w *walk) accepts(rise, temperature float64) bool {
	if rise <= 0 {
		return true
	}
	const hopeless = 12
	return rise < hopeless*temperature && float64(w.random.Uint64()>>11) < (1<<53)*math.Exp(-rise/temperature)
}

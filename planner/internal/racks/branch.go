package racks

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A brancher seats one leaf after another, by Russian doll search (Verfaillie, Lemaître
// and Schiex, 1996): it first solves the last leaf of the order alone, then the last two, and
// so on. The optimum of each such suffix bounds what its leaves cost among themselves.
// A leaf's place is its index in the order.
type brancher struct {
	*seating
	shared      *sharedWork
	judge       Judge
	prefixBound *prefixBound // nil until a relaxation gives one

	order        []int
	twin         []int       // by hub; see twins
	traffic      [][]float64 // between leaves, by their places
	suffixBounds []float64   // by place, a bound on the suffix that starts there
	// marginal holds, by depth, what each later leaf would cost at each hub, given those seated.
	marginal [][]float64

	whole       bool    // set while it solves the whole problem, and not a suffix
	seats, best []int32 // by leaf, its hub
	taken, open []int   // the number of leaves at each hub, and the hubs that have room
	regrets     [MaxExactHubs][]float64
	ceiling     float64 // only seatings that cost less are of interest
	work        int64   // not yet taken from shared
	workLimit   int64   // the work after which it stops, even if shared has more
	stopped     bool
}

func newBrancher(e *seating, order []int, traffic [][]float64, twin []int, shared *sharedWork) *brancher {
	n, k := len(order), len(e.hubs)
	b := &brancher{
		seating: e, shared: shared, order: order, twin: twin, traffic: traffic,
		suffixBounds: make([]float64, n+1), marginal: problem.NewMatrix(n+1, n*k), seats: make([]int32, n), taken: make([]int, k),
		work: int64(10*k + 20*n*n), workLimit: math.MaxInt64,
	}
	for i, u := range order {
		copy(b.marginal[0][i*k:], e.own[u])
	}
	return b
}

// solveSuffixes fills in suffixBounds. It solves the suffixes of up to two thirds of the leaves
// exactly. Longer ones would take as long as the whole problem and help it least, so their
// further leaves are taken to share a hub with all their peers.
func (b *brancher) solveSuffixes() {
	n := len(b.order)
	first := n - 1
	for ; first >= max(n/3, 1); first-- {
		clear(b.marginal[first])
		b.ceiling = b.extended(first)
		b.branch(first, 0, progress{})
		if b.stopped {
			break
		}
		b.suffixBounds[first] = b.ceiling
	}
	for ; first >= 0; first-- {
		b.suffixBounds[first] = b.suffixBounds[first+1]
		for _, amount := range b.traffic[first][first+1:] {
			b.suffixBounds[first] += amount * b.unitCost[0][0]
		}
	}
}

// mostUnitCost is the most that a unit of traffic between leaves can cost.
func (e *seating) mostUnitCost() float64 { return slices.Max(slices.Concat(e.unitCost...)) }

// extended adds the leaf at place first to the best seats of the suffix after it, and returns their cost.
func (b *brancher) extended(first int) float64 {
	if b.best == nil {
		b.best = make([]int32, len(b.order))
	}
	taken, least := make([]int, len(b.hubs)), math.Inf(1)
	for _, u := range b.order[first+1:] {
		taken[b.best[u]]++
	}
	for h, room := range b.room {
		cost := b.suffixBounds[first+1]
		for j := first + 1; j < len(b.order); j++ {
			cost += b.traffic[first][j] * b.unitCost[h][b.best[b.order[j]]]
		}
		if taken[h] < room && cost < least {
			least, b.best[b.order[first]] = cost, int32(h)
		}
	}
	return least
}

// beats reports whether a cost is below a ceiling by more than rounding.
func beats(cost, ceiling float64) bool { return !problem.AtMost(ceiling, cost) }

// A progress is the state of a branch beside its cost. Suffixes ignore the budget and
// the relaxation, so it stays zero while they are solved.
type progress struct {
	spare int // new links left in the budget
	position
}

// branch tries the leaf at a depth at each hub, the cheapest first.
func (b *brancher) branch(depth int, cost float64, at progress) {
	if depth == len(b.order) {
		b.record(cost)
		return
	}
	k := len(b.hubs)
	marginals := b.marginal[depth][depth*k:][:k]
	var hubs [MaxExactHubs]int // sorted by insertion, which allocates nothing
	for h := range k {
		i := h
		for i > 0 && marginals[hubs[i-1]] > marginals[h] {
			hubs[i] = hubs[i-1]
			i--
		}
		hubs[i] = h
	}
	for _, h := range hubs[:k] {
		if b.taken[h] == b.room[h] || b.twin[h] >= 0 && b.taken[b.twin[h]] == 0 || b.stopped || math.IsInf(marginals[h], 1) {
			continue
		}
		known, after := b.suffixBounds[depth+1], at
		if b.whole {
			after.spare -= b.isNew(b.order[depth], h)
		}
		if b.prefixBound != nil {
			b.work += 15
			bound := b.prefixBound.seat(&after.position, depth, h)
			if !beats(bound, b.ceiling) {
				continue
			}
		}
		b.taken[h]++
		if after.spare >= 0 && b.mayBeat(depth, h, cost+marginals[h]+known) {
			b.seats[b.order[depth]] = int32(h)
			b.branch(depth+1, cost+marginals[h], after)
		}
		b.taken[h]--
	}
}

// mayBeat reports whether known, plus a bound on the leaves after a depth, beats the
// ceiling once the leaf at that depth sits at hub.
func (b *brancher) mayBeat(depth, hub int, known float64) bool {
	known += b.fillMarginals(depth, hub)
	return beats(known, b.ceiling) && beats(known+b.overflowCost(depth), b.ceiling)
}

// overflowCost bounds the extra cost of full hubs. Where more leaves are cheapest at a hub than
// it has room for, those with the least regret pay for their second cheapest.
func (b *brancher) overflowCost(depth int) (sum float64) {
	k, marginals := len(b.hubs), b.marginal[depth+1]
	for h := range k {
		b.regrets[h] = b.regrets[h][:0]
	}
	for j := depth + 1; j < len(b.order); j++ {
		cheapest, least, second := 0, math.Inf(1), math.Inf(1)
		for _, h := range b.open {
			if marginal := marginals[j*k+h]; marginal < least {
				cheapest, least, second = h, marginal, least
			} else if marginal < second {
				second = marginal
			}
		}
		b.regrets[cheapest] = append(b.regrets[cheapest], second-least)
	}
	for _, h := range b.open {
		if excess := len(b.regrets[h]) - (b.room[h] - b.taken[h]); excess > 0 {
			slices.Sort(b.regrets[h])
			for _, regret := range b.regrets[h][:excess] {
				sum += regret
			}
		}
	}
	b.work += int64((len(b.order) - depth) * (8 + 2*len(b.open)))
	return sum
}

// fillMarginals fills in the marginal costs of the next depth, and returns the sum of each leaf's least.
func (b *brancher) fillMarginals(depth, hub int) (sum float64) {
	n, k := len(b.order), len(b.hubs)
	b.open = b.open[:0]
	for h, taken := range b.taken {
		if taken < b.room[h] {
			b.open = append(b.open, h)
		}
	}
	unitCost, before, after := b.unitCost[hub], b.marginal[depth], b.marginal[depth+1]
	for j := depth + 1; j < n; j++ {
		amount, least := b.traffic[depth][j], math.Inf(1)
		for _, h := range b.open {
			marginal := before[j*k+h] + amount*unitCost[h]
			after[j*k+h] = marginal
			if marginal < least {
				least = marginal
			}
		}
		sum += least
	}
	b.spend(int64(30 + (n-depth)*(2+len(b.open))))
	return sum
}

// spend counts work, and stops the search once there is none left.
func (b *brancher) spend(work int64) {
	const instalment = 1 << 18 // so that cores seldom contend for the shared counter
	b.work += work
	if b.work >= instalment {
		b.shared.left.Add(-b.work)
		b.work, b.workLimit = 0, b.workLimit-b.work
		b.stopped = b.workLimit < 0 || b.shared.isSpent()
	}
}

// record records the current seats, which are complete, if they beat the ceiling.
func (b *brancher) record(cost float64) {
	if b.whole && b.judge != nil {
		var work int64
		cost, work = b.judge(b.tree(b.skeleton, b.seats))
		b.spend(work)
	}
	if beats(cost, b.ceiling) && !math.IsInf(cost, 1) {
		b.ceiling, b.best = cost, slices.Clone(b.seats)
		if b.whole {
			b.ceiling = b.lowered(cost)
		}
	}
}

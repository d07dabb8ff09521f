package racks

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A brancher seats one leaf after another, by Russian doll search (Verfaillie, Lemaître
// and Schiex, 1996): it first solves the last leaf alone, then the last two, and so on.
// Each of those optima bounds what the leaves not yet seated cost among themselves.
type brancher struct {
	*seating
	*evenShare
	shared *allowance
	judge  Judge
	guide  *guide // or nil

	order   []int
	twin    []int
	traffic [][]float64 // between leaves, by their places in order, less the even share
	dolls   []float64   // by place
	// pull holds, by depth, what each later leaf would cost at each hub, given those seated.
	pull [][]float64

	whole       bool // this is no doll, but the problem itself
	seats, best []int32
	taken, open []int // the hubs' leaves, and the hubs that have room
	regrets     [MaxExactHubs][]float64
	ceiling     float64
	work        int64 // not yet taken from the allowance
	patience    int64 // the work after which it stops by itself
	stopped     bool
}

func newBrancher(e *seating, order []int, traffic [][]float64, twin []int, shared *allowance) *brancher {
	n, k := len(order), len(e.hubs)
	b := &brancher{seating: e, evenShare: e.newEvenShare(), shared: shared, order: order, twin: twin, traffic: problem.NewMatrix(n, n), dolls: make([]float64, n+1),
		pull: problem.NewMatrix(n+1, n*k), seats: make([]int32, n), taken: make([]int, k), patience: math.MaxInt64}
	b.work = int64(10*k*len(b.least) + 20*n*n)
	for i, u := range order {
		for j := range order {
			b.traffic[i][j] = traffic[i][j] - b.share
		}
		copy(b.pull[0][i*k:], e.own[u])
	}
	return b
}

func (b *brancher) solveDolls() {
	n := len(b.order)
	// The largest dolls take as long as the problem, and help it least.
	first := n - 1
	for ; first >= max(n/3, 1); first-- {
		clear(b.pull[first])
		b.ceiling = b.extended(first)
		b.branch(first, 0, progress{})
		if b.stopped {
			break
		}
		b.dolls[first] = b.ceiling
	}
	nearest, widest := b.apart[0][0], b.widest()
	for ; first >= 0; first-- {
		b.dolls[first] = b.dolls[first+1]
		for _, amount := range b.traffic[first][first+1:] {
			b.dolls[first] += min(amount*nearest, amount*widest)
		}
	}
}

// widest is the most that a unit of traffic between leaves can cost.
func (e *seating) widest() float64 { return slices.Max(slices.Concat(e.apart...)) }

// extended adds a leaf to the best seats of the last doll, and returns their cost.
func (b *brancher) extended(first int) float64 {
	if b.best == nil {
		b.best = make([]int32, len(b.order))
	}
	taken, least := make([]int, len(b.hubs)), math.Inf(1)
	for _, u := range b.order[first+1:] {
		taken[b.best[u]]++
	}
	for h, room := range b.room {
		cost := b.dolls[first+1]
		for j := first + 1; j < len(b.order); j++ {
			cost += b.traffic[first][j] * b.apart[h][b.best[b.order[j]]]
		}
		if taken[h] < room && cost < least {
			least, b.best[b.order[first]] = cost, int32(h)
		}
	}
	return least
}

func beats(cost, ceiling float64) bool { return !problem.AtMost(ceiling, cost) }

// A progress is what the seats so far amount to. Dolls leave it at zero.
type progress struct {
	counts int // the state of the evenShare
	spare  int // of the budget
	position
}

// branch seats the leaf at a depth.
func (b *brancher) branch(depth int, cost float64, at progress) {
	if depth == len(b.order) {
		b.note(cost, at.counts)
		return
	}
	k := len(b.hubs)
	pulls := b.pull[depth][depth*k:][:k]
	var hubs [MaxExactHubs]int
	for h := range k {
		i := h
		for ; i > 0 && pulls[hubs[i-1]] > pulls[h]; i-- {
			hubs[i] = hubs[i-1]
		}
		hubs[i] = h
	}
	for _, h := range hubs[:k] {
		if b.taken[h] == b.room[h] || b.twin[h] >= 0 && b.taken[b.twin[h]] == 0 || b.stopped || math.IsInf(pulls[h], 1) {
			continue
		}
		known, after := b.dolls[depth+1], at
		if b.whole {
			after.spare, after.counts = at.spare-b.isNew(b.order[depth], h), at.counts+b.strides[h]
			known += b.least[after.counts]
		}
		if b.guide != nil {
			b.work += 15
			bound := b.guide.seat(&after.position, depth, h)
			if !beats(bound, b.ceiling) {
				continue
			}
		}
		b.taken[h]++
		if after.spare >= 0 && b.mayBeat(depth, h, cost+pulls[h]+known) {
			b.seats[b.order[depth]] = int32(h)
			b.branch(depth+1, cost+pulls[h], after)
		}
		b.taken[h]--
	}
}

// mayBeat reports whether the leaves after a depth could be seated for so little
// that, with the cost known, the ceiling is beaten.
func (b *brancher) mayBeat(depth, hub int, known float64) bool {
	known += b.pullAfter(depth, hub)
	return beats(known, b.ceiling) && beats(known+b.crowding(depth), b.ceiling)
}

// crowding is what it costs at least that the leaves cannot all have the hub they like
// best: where too many do, those that mind least go to their second best.
func (b *brancher) crowding(depth int) (sum float64) {
	k, pulls := len(b.hubs), b.pull[depth+1]
	for h := range k {
		b.regrets[h] = b.regrets[h][:0]
	}
	for j := depth + 1; j < len(b.order); j++ {
		liked, least, second := 0, math.Inf(1), math.Inf(1)
		for _, h := range b.open {
			if pull := pulls[j*k+h]; pull < least {
				liked, least, second = h, pull, least
			} else if pull < second {
				second = pull
			}
		}
		b.regrets[liked] = append(b.regrets[liked], second-least)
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

// pullAfter fills in the next depth's pulls, and returns the sum of each leaf's least.
func (b *brancher) pullAfter(depth, hub int) (sum float64) {
	n, k := len(b.order), len(b.hubs)
	b.open = b.open[:0]
	for h, taken := range b.taken {
		if taken < b.room[h] {
			b.open = append(b.open, h)
		}
	}
	apart, before, after := b.apart[hub], b.pull[depth], b.pull[depth+1]
	for j := depth + 1; j < n; j++ {
		amount, least := b.traffic[depth][j], math.Inf(1)
		for _, h := range b.open {
			pull := before[j*k+h] + amount*apart[h]
			after[j*k+h] = pull
			if pull < least {
				least = pull
			}
		}
		sum += least
	}
	b.spend(int64(30 + (n-depth)*(2+len(b.open))))
	return sum
}

func (b *brancher) spend(work int64) {
	const instalment = 1 << 18
	b.work += work
	if b.work >= instalment {
		b.shared.left.Add(-b.work)
		b.work, b.patience = 0, b.patience-b.work
		b.stopped = b.patience < 0 || b.shared.isSpent()
	}
}

func (b *brancher) note(cost float64, counts int) {
	if b.whole {
		cost += b.least[counts]
	}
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

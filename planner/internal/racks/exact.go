package racks

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/dot-gorst/dot-gorst/internal/parallel"
	"github.com/dot-gorst/dot-gorst/internal/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// MaxExactHubs is the most hubs whose skeletons Solve lists: 1,296 at most.
const MaxExactHubs = 6

// A Judge returns the cost of a tree, or +Inf if it will not do, and the work that took.
type Judge func(routing.Tree) (cost float64, work int64)

// Solve returns the cheapest tree under a ceiling that meets the rules, or nil. If
// the work runs out first, it reports so, and returns a tree or nil. It
// takes any cost. Without a judge it leaves the gates aside.
func Solve(ctx context.Context, p *problem.Problem, ceiling float64, work int64, judge Judge) (best routing.Tree, finished bool) {
	s := splitOf(p)
	seatCosts := s.seatCosts()
	kinds := s.kinds(seatCosts)
	skeletons, order := s.skeletons(kinds), s.leafOrder()
	shared := &allowance{ctx: ctx}
	shared.left.Store(work)
	// The skeletons of one batch start from the same ceiling, and count only if all
	// finish. So the cores have no say in the result.
	for size := 1; len(skeletons) > 0; {
		if judge == nil {
			size *= 4
		}
		searches := make([]*brancher, min(size, len(skeletons)))
		parallel.Each(len(searches), func(i int) {
			if !shared.isSpent() {
				b := newBrancher(s.seatingOf(skeletons[i], seatCosts), order, twins(skeletons[i], kinds), shared)
				b.judge, searches[i] = judge, b
				b.run(ceiling)
			}
		})
		if shared.isSpent() {
			return best, false
		}
		for _, b := range searches {
			if b.best != nil && b.ceiling < ceiling {
				best, ceiling = s.mostLikeToday(b.skeleton, b.best, kinds), b.ceiling
			}
		}
		skeletons = skeletons[len(searches):]
	}
	return best, true
}

// An allowance is the work that is left to all cores.
type allowance struct {
	ctx  context.Context
	left atomic.Int64
}

func (a *allowance) isSpent() bool { return a.left.Load() < 0 || a.ctx.Err() != nil }

// leafOrder starts at the busiest leaf, and goes on with the one most tied to those before.
func (s *split) leafOrder() []int {
	const ownWeight = 0.3 // of a leaf's whole traffic, beside that with those before
	order, drawn := make([]int, len(s.leaves)), make([]float64, len(s.leaves))
	for u, leaf := range s.leaves {
		order[u], drawn[u] = u, s.Totals[leaf]*ownWeight
	}
	for placed := range order {
		slices.SortStableFunc(order[placed:], func(u, v int) int { return cmp.Compare(drawn[v], drawn[u]) })
		for _, t := range s.ties[order[placed]] {
			drawn[t.to] += t.amount
		}
	}
	return order
}

// A brancher seats one leaf after another, by Russian doll search (Verfaillie, Lemaître
// and Schiex, 1996): it first solves the last leaf alone, then the last two, and so on.
// Each of those optima bounds what the leaves not yet seated cost among themselves.
type brancher struct {
	*seating
	*evenShare
	shared *allowance
	judge  Judge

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
	stopped     bool
}

func newBrancher(e *seating, order, twin []int, shared *allowance) *brancher {
	n, k := len(order), len(e.hubs)
	b := &brancher{seating: e, evenShare: e.newEvenShare(), shared: shared, order: order, twin: twin, traffic: matrix(n, n), dolls: make([]float64, n+1),
		pull: matrix(n+1, n*k), seats: make([]int32, n), taken: make([]int, k)}
	b.work = int64(10*k*len(b.least) + 20*n*n)
	for i, u := range order {
		for j := range order {
			b.traffic[i][j] = -b.share
		}
		for _, t := range e.ties[u] {
			b.traffic[i][slices.Index(order, int(t.to))] += t.amount
		}
	}
	return b
}

func (b *brancher) run(ceiling float64) {
	n, k := len(b.order), len(b.hubs)
	if b.spare < 0 {
		return
	}
	// The largest dolls take as long as the problem, and help it least.
	skipped := n / 3
	for first := n - 1; first >= skipped && !b.stopped; first-- {
		clear(b.pull[first])
		b.ceiling = b.extended(first)
		b.branch(first, 0, 0, 0)
		b.dolls[first] = b.ceiling
	}
	nearest, widest := b.apart[0][0], slices.Max(slices.Concat(b.apart...))
	for first := skipped - 1; first >= 0; first-- {
		b.dolls[first] = b.dolls[first+1]
		for _, amount := range b.traffic[first][first+1:] {
			b.dolls[first] += min(amount*nearest, amount*widest)
		}
	}
	for i, u := range b.order {
		copy(b.pull[0][i*k:], b.own[u])
	}
	b.whole, b.best, b.ceiling = true, nil, ceiling
	b.branch(0, b.fixed, 0, b.spare)
}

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

func (b *brancher) beats(cost float64) bool { return !problem.AtMost(b.ceiling, cost) }

// branch seats the leaf at a depth. counts is the state of the evenShare.
func (b *brancher) branch(depth int, cost float64, counts, spare int) {
	if depth == len(b.order) {
		b.note(cost, counts)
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
		known, left, after := b.dolls[depth+1], spare, counts
		if b.whole {
			left, after = spare-b.isNew(b.order[depth], h), counts+b.strides[h]
			known += b.least[after]
		}
		b.taken[h]++
		if left >= 0 && b.mayBeat(depth, h, cost+pulls[h]+known) {
			b.seats[b.order[depth]] = int32(h)
			b.branch(depth+1, cost+pulls[h], after, left)
		}
		b.taken[h]--
	}
}

// mayBeat reports whether the leaves after a depth could be seated for so little
// that, with the cost known, the ceiling is beaten.
func (b *brancher) mayBeat(depth, hub int, known float64) bool {
	known += b.pullAfter(depth, hub)
	return b.beats(known) && b.beats(known+b.crowding(depth))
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
	const instalment = 1 << 20
	b.work += work
	if b.work >= instalment {
		b.shared.left.Add(-b.work)
		b.work, b.stopped = 0, b.shared.isSpent()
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
	if b.beats(cost) && !math.IsInf(cost, 1) {
		b.ceiling, b.best = cost, slices.Clone(b.seats)
	}
}

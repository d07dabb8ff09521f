package exact

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// MaxBranchHosts is the most hosts that Branch can represent.
const MaxBranchHosts = 64

// A brancher grows trees from host 0 in breadth-first order, which reaches
// each tree once: the host whose turn it is takes children in rising order,
// then passes the turn on.
type brancher struct {
	*problem.Problem
	ctx                  context.Context
	traffic              [][]float64
	allowed, kept, today []hostSet
	pairs                []network.Demand // heaviest first
	nearest              []float64        // the least that the i-th of any pairs can cost
	among                []float64        // caches amongUnplaced by set; nil if there are too many sets

	order, ports []int
	tree         routing.Tree
	hops         [MaxBranchHosts][MaxBranchHosts]uint8
	savings      []float64

	best     routing.Tree
	bestCost float64
	work     int64
}

// Branch looks for a tree that meets the limits and rules and beats the
// incumbent, which may be nil, under any cost by hops. It returns the best tree known,
// and whether it ruled out all others within the work and before ctx ended.
func Branch(ctx context.Context, p *problem.Problem, incumbent routing.Tree, work int64) (best routing.Tree, proven bool) {
	ceiling := math.Inf(1)
	if incumbent != nil {
		ceiling = p.Cost(incumbent)
	}
	best, proven = BranchBelow(ctx, p, ceiling, work)
	if best == nil {
		return incumbent, proven
	}
	return best, proven
}

// BranchBelow is Branch for the trees that cost less than a ceiling. It returns
// nil if it finds none.
func BranchBelow(ctx context.Context, p *problem.Problem, ceiling float64, work int64) (best routing.Tree, proven bool) {
	b := &brancher{
		Problem: p, ctx: ctx, traffic: p.Matrix(), work: work,
		kept: setsOf(p.N, p.Keep), today: setsOf(p.N, p.Today), allowed: barredSets(p),
		pairs: slices.Clone(p.Pairs), order: make([]int, 1, p.N), ports: slices.Clone(p.Limit),
		tree: slices.Repeat([]int{-1}, p.N), bestCost: ceiling,
	}
	everyone := hostSet(math.MaxUint64) >> (MaxBranchHosts - p.N)
	for v, forbidden := range b.allowed {
		b.allowed[v] = everyone &^ forbidden
	}
	slices.SortStableFunc(b.pairs, func(x, y network.Demand) int { return cmp.Compare(y.Amount, x.Amount) })
	for hops, count := range p.MostPairsByHops() {
		b.nearest = append(b.nearest, slices.Repeat([]float64{p.G[hops]}, int(count))...)
	}
	const cacheUpTo = 16 // hosts: half a megabyte
	if p.N <= cacheUpTo {
		b.among = slices.Repeat([]float64{math.NaN()}, 1<<p.N)
	}
	spare := p.Budget
	if spare == problem.NoBudget {
		spare = p.N
	}
	b.grow(0, everyone&^1, everyone&^1, 0, spare)
	return b.best, b.work > 0
}

// grow tries every way to place the next host: under the host whose turn it
// is, which may still take those in choices, or under a later one.
func (b *brancher) grow(turn int, choices, unplaced hostSet, cost float64, spare int) {
	if unplaced == 0 {
		if !problem.AtMost(b.bestCost, cost) {
			b.best, b.bestCost = slices.Clone(b.tree), cost
		}
		return
	}
	b.spend(100)
	if b.work <= 0 || !b.canConnect(turn, choices, unplaced, spare) {
		return
	}
	if !math.IsInf(b.bestCost, 1) {
		bound := cost + b.toPlaced(turn, choices, unplaced, spare) + b.amongUnplaced(unplaced)
		if problem.AtMost(b.bestCost, bound) {
			return
		}
	}
	for ; turn < len(b.order); turn, choices = turn+1, unplaced {
		parent := b.order[turn]
		required := b.kept[parent] & unplaced // the children that it must still take
		for v := range b.reachable(parent, choices, spare).all() {
			if required&(only(v)-1) != 0 {
				break // a kept child would be passed over
			}
			if b.kept[v]&^unplaced&^only(parent) != 0 {
				continue
			}
			left := spare
			if !b.today[parent].has(v) {
				left--
			}
			added := b.place(v, parent)
			b.grow(turn, choices&^(only(v)<<1-1), unplaced&^only(v), cost+added, left)
			b.order = b.order[:len(b.order)-1]
			b.ports[v]++
			b.ports[parent]++
		}
		if required != 0 {
			return
		}
	}
}

func (b *brancher) spend(work int) {
	const checkEvery = 20 // ctx is checked once in 2²⁰ units
	before := b.work >> checkEvery
	b.work -= int64(work)
	if b.work>>checkEvery != before && b.ctx.Err() != nil {
		b.work = 0
	}
}

// reachable returns those of the hosts that could be parent's next child.
func (b *brancher) reachable(parent int, hosts hostSet, spare int) hostSet {
	switch {
	case b.ports[parent] == 0:
		return 0
	case spare == 0:
		hosts &= b.today[parent]
	}
	return hosts & b.allowed[parent]
}

// place hangs v from parent and returns the cost of its pairs with placed hosts.
func (b *brancher) place(v, parent int) (cost float64) {
	for _, u := range b.order {
		hops := b.hops[parent][u] + 1
		b.hops[v][u], b.hops[u][v] = hops, hops
		cost += b.traffic[v][u] * b.G[hops]
	}
	b.tree[v], b.order = parent, append(b.order, v)
	b.ports[v]--
	b.ports[parent]--
	return cost
}

// canConnect reports whether the budget covers a new link for each part of the
// unplaced hosts that today's links cannot join to the tree.
func (b *brancher) canConnect(turn int, choices, unplaced hostSet, spare int) bool {
	if spare >= unplaced.count() {
		return true
	}
	var frontier hostSet
	for _, v := range b.order[turn:] {
		frontier |= b.reachable(v, choices, 0)
		choices = unplaced
	}
	b.spend(4 * b.N)
	for {
		for frontier != 0 {
			unplaced &^= frontier
			var next hostSet
			for v := range frontier.all() {
				next |= b.today[v] & b.allowed[v]
			}
			frontier = next & unplaced
		}
		if unplaced == 0 {
			return true
		}
		spare--
		if spare < 0 {
			return false
		}
		frontier = unplaced & -unplaced
	}
}

// toPlaced bounds the cost between unplaced and placed hosts. Each unplaced
// host goes under its best open host, but only as many can be next to one as
// there are free ports.
func (b *brancher) toPlaced(turn int, choices, unplaced hostSet, spare int) (sum float64) {
	b.savings = b.savings[:0]
	ports := 0
	for _, open := range b.order[turn:] {
		ports += b.ports[open]
	}
	for v := range unplaced.all() {
		near, far, row := math.Inf(1), math.Inf(1), b.traffic[v]
		for i, open := range b.order[turn:] {
			if b.ports[open] == 0 {
				continue
			}
			next, beyond, hops := 0.0, 0.0, &b.hops[open]
			for _, u := range b.order {
				next += row[u] * b.G[hops[u]+1]
				beyond += row[u] * b.G[min(int(hops[u])+2, b.N-1)]
			}
			far = min(far, beyond)
			if b.reachable(open, only(v), spare) != 0 && (i > 0 || choices.has(v)) {
				near = min(near, next)
			}
			b.work -= int64(5 + 2*len(b.order))
		}
		if near < far {
			b.savings = append(b.savings, far-near)
		}
		sum += min(near, far)
	}
	if len(b.savings) > ports {
		slices.Sort(b.savings)
		sum += routing.Sum(b.savings[:len(b.savings)-ports])
	}
	return sum
}

// amongUnplaced bounds the cost among a set of hosts, by giving its heaviest
// pairs the shortest distances. At most all but one of them are adjacent.
func (b *brancher) amongUnplaced(set hostSet) (sum float64) {
	if b.among != nil && !math.IsNaN(b.among[set]) {
		return b.among[set]
	}
	next := b.N - set.count()
	for _, d := range b.pairs {
		if set.has(d.A) && set.has(d.B) {
			sum += d.Amount * b.nearest[next]
			next++
		}
	}
	b.work -= int64(2 * len(b.pairs))
	if b.among != nil {
		b.among[set] = sum
	}
	return sum
}

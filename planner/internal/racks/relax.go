package racks

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A relaxation bounds a seating whose cost adds up link by link. Each link of the skeleton
// picks the leaves beyond it, and each hub those that it seats, all on their own. Seen from
// a hub, a leaf is in exactly one of those places. The relaxation does not insist on that,
// but puts a price on it (Lagrange). Any prices give a bound, and good ones nearly the optimum.
type relaxation struct {
	search sideSearch
	tariff
	cuts       []*cut
	inner      []*innerHub
	ends       []int
	plain, own [][]float64 // by hub and place, a seat's cost; own includes the fee
	newAt      []leafSet   // by hub, the leaves whose link to it counts against the budget
	spare      int
	fixed      float64 // what no seat changes
	base       float64 // that, and what the tariff adds before any choice
	scale      float64 // no cut costs more, before prices
}

// A tariff holds the multipliers, or a direction to move them in.
type tariff struct {
	prices [][]float64 // by hub and place
	fee    float64     // for a new link, in place of the budget
}

func (t *tariff) set(to *tariff) {
	t.fee = to.fee
	for h, prices := range to.prices {
		copy(t.prices[h], prices)
	}
}

// A cut is a link of the skeleton, which picks the leaves on its child's side.
type cut struct {
	child, parent int
	hubs          uint8 // a bit for each on that side
	terms

	// These are by the number of leaves.
	known  [][]side // those that were good at some prices, with their costs before prices
	choice []side
}

// An innerHub has several links, and picks the leaves that it seats. One at an end of
// the skeleton leaves that to its link, and its prices are its seats' own costs.
type innerHub struct {
	hub    int
	ranked []side // single leaves, the cheapest first
	choice []side // by the number of leaves
}

func newRelaxation(e *seating, order []int, all *sides, ceiling float64) *relaxation {
	n, k := len(order), len(e.hubs)
	r := &relaxation{search: sideSearch{sides: all}, tariff: tariff{prices: problem.NewMatrix(k, n)}, plain: problem.NewMatrix(k, n), own: problem.NewMatrix(k, n),
		newAt: make([]leafSet, k), spare: e.spare, fixed: e.fixed + e.apart[0][0]*routing.Sum(all.totals)/2}
	tree, beyond, lightest := routing.TreeOf(k, e.skeleton), make([]uint8, k), math.Inf(1)
	for _, h := range slices.Backward(tree.TopDown()[1:]) {
		beyond[h] |= 1 << h
		beyond[tree[h]] |= beyond[h]
		c := &cut{child: h, parent: tree[h], hubs: beyond[h], known: make([][]side, n+1), choice: make([]side, n+1),
			terms: terms{e.apart[h][tree[h]] - e.apart[h][h], make([]float64, n), e.capacityBetween(h, tree[h])}}
		r.cuts, lightest = append(r.cuts, c), min(lightest, c.weight)
		r.scale += c.weight * e.Total
	}
	for h, links := range tree.Degrees() {
		for i, u := range order {
			r.plain[h][i] = min(e.own[u][h], 2*ceiling) // a barred seat needs a number too
			r.newAt[h] |= leafSet(e.isNew(u, h)) << i
			r.prices[h][i] = r.plain[h][i] + lightest*all.totals[i]/2 // about what a leaf adds to a cut
		}
		if links > 1 {
			r.inner = append(r.inner, &innerHub{hub: h, choice: make([]side, n+1)})
		} else {
			r.ends = append(r.ends, h)
		}
	}
	return r
}

// capacityBetween is that of two hubs' link, and a little more for the rounding of a side's traffic.
func (e *seating) capacityBetween(h, g int) float64 {
	const rounding = 1e-8
	return e.capacity(e.hubs[h], e.hubs[g]) + rounding*e.Total
}

// reprice passes the hubs' prices on to the cuts, and lets the inner hubs choose.
func (r *relaxation) reprice() {
	const rounding = 1e-14 // of the terms, which may be far larger than their sum
	magnitude := r.scale + r.fee*float64(len(r.own[0]))
	for h, own := range r.own {
		copy(own, r.plain[h])
		r.newAt[h].add(own, r.fee)
		if slices.Contains(r.ends, h) {
			copy(r.prices[h], own)
		}
		for _, price := range r.prices[h] {
			magnitude += math.Abs(price)
		}
	}
	// Every hub but the first is some cut's child, which gives its prices back.
	r.base = r.fixed - r.fee*float64(r.spare) + routing.Sum(r.prices[0]) - rounding*magnitude
	for _, c := range r.cuts {
		for i, price := range r.prices[c.child] {
			c.prices[i] = price - r.prices[c.parent][i]
		}
	}
	for _, h := range r.inner {
		h.ranked = h.ranked[:0]
		for i, own := range r.own[h.hub] {
			h.ranked = append(h.ranked, side{1 << i, own - r.prices[h.hub][i]})
		}
		slices.SortFunc(h.ranked, side.compare)
		for i, s := range h.ranked {
			h.choice[i+1] = side{h.choice[i].leaves | s.leaves, h.choice[i].cost + s.cost}
		}
		r.search.work += int64(50 * len(h.ranked))
	}
}

// valueOf adds up the choices for a headcount. It is a bound if the cuts have chosen from all sides.
func (r *relaxation) valueOf(count *headcount) float64 {
	value := r.base
	for i, c := range r.cuts {
		value += c.choice[count.beyond[i]].cost
	}
	for _, h := range r.inner {
		value += h.choice[count.seated[h.hub]].cost
	}
	return value
}

// chooseFromAll finds the best side of each size, and adds the runners-up to those known.
func (c *cut) chooseFromAll(search *sideSearch, sizes []int) {
	const keptInAll, keptOfEach = 50, 12
	kept := max(keptInAll/len(sizes), keptOfEach)
	for _, size := range sizes {
		best := search.cheapest(kept, size, c.terms)
		c.choice[size] = append(best, side{cost: math.Inf(1)})[0]
		for _, s := range best {
			if !slices.ContainsFunc(c.known[size], func(t side) bool { return t.leaves == s.leaves }) {
				c.known[size] = append(c.known[size], side{s.leaves, s.cost - s.leaves.sum(c.prices)})
			}
		}
	}
}

// chooseFromKnown is a guess at chooseFromAll, and far quicker.
func (c *cut) chooseFromKnown(sizes []int) (work int64) {
	var prices summer
	prices.load(c.prices)
	for _, size := range sizes {
		best := side{cost: math.Inf(1)}
		for _, s := range c.known[size] {
			s.cost += prices.sum(s.leaves)
			if s.cost < best.cost {
				best = s
			}
		}
		c.choice[size], work = best, work+int64(3*len(c.known[size]))
	}
	return work + 1000
}

// bound raises the headcounts' bounds by the prices as they are, and returns those that
// stay under a ceiling, the lowest first.
func (r *relaxation) bound(counts []headcount, ceiling float64) []headcount {
	r.reprice()
	for i, c := range r.cuts {
		c.chooseFromAll(&r.search, sizesBeyond(counts, i))
	}
	for i := range counts {
		counts[i].bound = max(counts[i].bound, r.valueOf(&counts[i]))
	}
	r.search.work += int64(30 * len(counts))
	counts = slices.DeleteFunc(counts, func(c headcount) bool { return !beats(c.bound, ceiling) })
	slices.SortStableFunc(counts, func(c, d headcount) int { return cmp.Compare(c.bound, d.bound) })
	return counts
}

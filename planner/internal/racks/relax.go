package racks

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A relaxation is the Lagrangian relaxation of a seating whose cost adds up link by link.
// Each link of the skeleton chooses the leaves beyond it, and each hub those that it seats,
// all independently. The constraint that is dropped is that, seen from any hub, a leaf is in
// exactly one of those places. Its multipliers are called duals here. Any duals give a
// lower bound, and good ones nearly the optimum.
type relaxation struct {
	search sideSearch
	multipliers
	cuts       []*cut
	inner      []*innerHub
	ends       []int       // the hubs with one link in the skeleton
	plain, own [][]float64 // by hub and place, a seat's cost: without and with the budget's dual
	newAt      []leafSet   // by hub, the leaves whose link to it counts against the budget
	spare      int
	fixed      float64 // the cost that no seat changes
	base       float64 // that, and the constant terms of the multipliers
	scale      float64 // no cut costs more, before duals
}

// multipliers holds the Lagrange multipliers, or a direction to move them in.
type multipliers struct {
	duals      [][]float64 // by hub and place
	budgetDual float64     // for a new link, in place of the budget
}

func (t *multipliers) set(to *multipliers) {
	t.budgetDual = to.budgetDual
	for h, duals := range to.duals {
		copy(t.duals[h], duals)
	}
}

// A cut is a link of the skeleton, which picks the leaves on its child's side.
type cut struct {
	child, parent int
	hubs          uint8 // a bit for each on that side
	terms

	// These are by the number of leaves.
	known  [][]side // those that were good at some duals, with their costs before duals
	choice []side
}

// An innerHub has several links in the skeleton, and chooses the leaves that it seats. A hub
// with one link needs no choice: it seats that cut's side, and its duals are its seats' costs.
type innerHub struct {
	hub    int
	ranked []side // single leaves, the cheapest first
	choice []side // by the number of leaves
}

func newRelaxation(e *seating, order []int, all *sides, ceiling float64) *relaxation {
	n, k := len(order), len(e.hubs)
	r := &relaxation{
		search: sideSearch{sides: all}, multipliers: multipliers{duals: problem.NewMatrix(k, n)},
		plain: problem.NewMatrix(k, n), own: problem.NewMatrix(k, n), newAt: make([]leafSet, k),
		spare: e.spare, fixed: e.fixed + e.unitCost[0][0]*routing.Sum(all.totals)/2,
	}
	tree, beyond, lightest := routing.TreeOf(k, e.skeleton), make([]uint8, k), math.Inf(1)
	for _, h := range slices.Backward(tree.TopDown()[1:]) {
		beyond[h] |= 1 << h
		beyond[tree[h]] |= beyond[h]
		c := &cut{child: h, parent: tree[h], hubs: beyond[h], known: make([][]side, n+1), choice: make([]side, n+1),
			terms: terms{e.unitCost[h][tree[h]] - e.unitCost[h][h], make([]float64, n), e.capacityBetween(h, tree[h])}}
		r.cuts, lightest = append(r.cuts, c), min(lightest, c.weight)
		r.scale += c.weight * e.Total
	}
	for h, links := range tree.Degrees() {
		for i, u := range order {
			r.plain[h][i] = min(e.own[u][h], 2*ceiling) // a barred seat needs a finite cost
			r.newAt[h] |= leafSet(e.isNew(u, h)) << i
			r.duals[h][i] = r.plain[h][i] + lightest*all.totals[i]/2 // about what a leaf adds to a cut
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

// applyDuals passes the hubs' duals on to the cuts, and lets the inner hubs choose.
func (r *relaxation) applyDuals() {
	const rounding = 1e-14 // of the terms, which may be far larger than their sum
	magnitude := r.scale + r.budgetDual*float64(len(r.own[0]))
	for h, own := range r.own {
		copy(own, r.plain[h])
		r.newAt[h].add(own, r.budgetDual)
		if slices.Contains(r.ends, h) {
			copy(r.duals[h], own)
		}
		for _, dual := range r.duals[h] {
			magnitude += math.Abs(dual)
		}
	}
	// Each hub adds the sum of its duals. For every hub but the first, that cancels against
	// the cut above it, which chooses the complement of the hub's side.
	r.base = r.fixed - r.budgetDual*float64(r.spare) + routing.Sum(r.duals[0]) - rounding*magnitude
	for _, c := range r.cuts {
		for i, dual := range r.duals[c.child] {
			c.duals[i] = dual - r.duals[c.parent][i]
		}
	}
	for _, h := range r.inner {
		h.ranked = h.ranked[:0]
		for i, own := range r.own[h.hub] {
			h.ranked = append(h.ranked, side{1 << i, own - r.duals[h.hub][i]})
		}
		slices.SortFunc(h.ranked, side.compare)
		for i, s := range h.ranked {
			h.choice[i+1] = side{h.choice[i].leaves | s.leaves, h.choice[i].cost + s.cost}
		}
		r.search.work += int64(50 * len(h.ranked))
	}
}

// valueOf adds up the choices for an occupancy. It is a bound if the cuts have chosen from all sides.
func (r *relaxation) valueOf(count *occupancy) float64 {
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
				c.known[size] = append(c.known[size], side{s.leaves, s.cost - s.leaves.sum(c.duals)})
			}
		}
	}
}

// chooseFromKnown is chooseFromAll among the known sides only, which is far quicker.
func (c *cut) chooseFromKnown(sizes []int) (work int64) {
	var duals sumTable
	duals.load(c.duals)
	for _, size := range sizes {
		best := side{cost: math.Inf(1)}
		for _, s := range c.known[size] {
			s.cost += duals.sum(s.leaves)
			if s.cost < best.cost {
				best = s
			}
		}
		c.choice[size], work = best, work+int64(3*len(c.known[size]))
	}
	return work + 1000
}

// bound raises each occupancy's bound to its value at the current duals, and returns those
// that stay under a ceiling, the lowest first.
func (r *relaxation) bound(counts []occupancy, ceiling float64) []occupancy {
	r.applyDuals()
	for i, c := range r.cuts {
		c.chooseFromAll(&r.search, sizesBeyond(counts, i))
	}
	for i := range counts {
		counts[i].bound = max(counts[i].bound, r.valueOf(&counts[i]))
	}
	r.search.work += int64(30 * len(counts))
	counts = slices.DeleteFunc(counts, func(c occupancy) bool { return !beats(c.bound, ceiling) })
	slices.SortStableFunc(counts, func(c, d occupancy) int { return cmp.Compare(c.bound, d.bound) })
	return counts
}

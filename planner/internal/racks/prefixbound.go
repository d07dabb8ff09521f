package racks

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A prefixBound gives the relaxation's bound for each way to seat the first leaves, under one occupancy.
type prefixBound struct {
	*sides
	leaves int     // how many of the first leaves the tables cover
	start  float64 // the bound before any is seated
	cuts   []*cut
	// least holds, for each cut, how much more than its choice the best side costs that agrees
	// with the seats so far. With s leaves seated, the index is 1<<s plus the set of those
	// that are beyond the cut.
	least [][]float64
	// regret is, by place and hub, what that seat adds to the inner hubs' choices.
	regret [][]float64
}

// A position is the seats so far, as a prefixBound needs them.
type position struct {
	regret float64
	beyond [MaxExactHubs - 1]leafSet
}

// prefixBoundFor tabulates the bounds for an occupancy, which must be the one that bound saw
// last. It looks only at sides that could beat the ceiling.
func (r *relaxation) prefixBoundFor(count *occupancy, ceiling float64) *prefixBound {
	const mostLeaves, lastLeaves = 18, 6 // the last are quicker to branch on than to tabulate
	n := len(r.own[0])
	g := &prefixBound{
		sides: r.search.sides, leaves: min(max(n-lastLeaves, 1), mostLeaves), start: r.valueOf(count),
		cuts: r.cuts, regret: problem.NewMatrix(n, len(r.own)),
	}
	for i, c := range r.cuts {
		g.least = append(g.least, c.tabulate(&r.search, int(count.beyond[i]), g.leaves, ceiling-g.start))
	}
	for _, h := range r.inner {
		// The hub chose the leaves that cost less than this. Seating another, or not seating
		// one of those, costs at least the leaf's difference from it.
		margin := h.ranked[min(int(count.seated[h.hub]), n-1)].cost
		for i, regrets := range g.regret {
			over := r.own[h.hub][i] - r.duals[h.hub][i] - margin
			for hub := range regrets {
				if hub == h.hub {
					regrets[hub] += max(over, 0)
				} else {
					regrets[hub] += max(-over, 0)
				}
			}
		}
	}
	return g
}

// tabulate returns the cut's table for prefixBound.least, with no entry above gap.
func (c *cut) tabulate(search *sideSearch, size, leaves int, gap float64) []float64 {
	least, chosen := slices.Repeat([]float64{gap}, 2<<leaves), c.choice[size].cost
	last := least[1<<leaves:]
	search.limit = chosen + gap
	search.each(size, c.terms, func(s side) {
		cell := &last[int(s.leaves)&(len(last)-1)]
		*cell = min(*cell, s.cost-chosen)
		search.work += 8
	})
	for seated := leaves - 1; seated >= 0; seated-- {
		for set := range 1 << seated {
			least[1<<seated|set] = min(least[2<<seated|set], least[3<<seated|set])
		}
	}
	search.work += 6 << leaves
	return least
}

// seat adds a leaf at a hub to a position, and returns the bound there.
func (g *prefixBound) seat(at *position, place, hub int) float64 {
	at.regret += g.regret[place][hub]
	bound := g.start + at.regret
	for i, c := range g.cuts {
		at.beyond[i] |= leafSet(c.hubs>>hub&1) << place
		seated := min(place+1, g.leaves)
		bound += g.least[i][1<<seated|at.beyond[i]&(1<<seated-1)]
		if place == len(g.regret)-1 && g.traffic(at.beyond[i]) > c.capacity {
			return math.Inf(1)
		}
	}
	return bound
}

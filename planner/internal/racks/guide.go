package racks

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A guide has a relaxation's bound for each way to seat the first leaves, under one headcount.
type guide struct {
	*sides
	leaves int     // that the tables cover
	start  float64 // the bound before any is seated
	cuts   []*cut
	// least is, by cut, what its best side costs over its choice. The index is a bit
	// for each of the leaves that is beyond it, under a 1 that says how many are seated.
	least [][]float64
	// regret is, by place and hub, what that seat costs the inner hubs over their choices.
	regret [][]float64
}

// A position is how far the branching has got, in a guide's terms.
type position struct {
	regret float64
	beyond [MaxExactHubs - 1]leafSet
}

// guideFor takes the headcount that was last bounded. Only sides that could beat a
// ceiling are looked at.
func (r *relaxation) guideFor(count *headcount, ceiling float64) *guide {
	const mostLeaves, lastLeaves = 18, 6 // the last are quicker to branch on than to tabulate
	n := len(r.own[0])
	g := &guide{sides: r.search.sides, leaves: min(max(n-lastLeaves, 1), mostLeaves), start: r.valueOf(count), cuts: r.cuts, regret: problem.NewMatrix(n, len(r.own))}
	for i, c := range r.cuts {
		g.least = append(g.least, c.tabulate(&r.search, int(count.beyond[i]), g.leaves, ceiling-g.start))
	}
	for _, h := range r.inner {
		// To seat a leaf that was not chosen, or not to seat one that was, is a swap across this cost.
		margin := h.ranked[min(int(count.seated[h.hub]), n-1)].cost
		for i, regrets := range g.regret {
			over := r.own[h.hub][i] - r.prices[h.hub][i] - margin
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

// seat moves a position on by a leaf, and returns the bound there.
func (g *guide) seat(at *position, place, hub int) float64 {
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

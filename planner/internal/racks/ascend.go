package racks

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// prune improves the duals until they rule out no more occupancies, and returns those that
// are left. The caller must have passed counts through bound at the current duals, and
// the result is in that state too.
func (r *relaxation) prune(counts []occupancy, ceiling float64) []occupancy {
	const (
		mostRounds    = 6
		mostEstimated = 100 // occupancies that the ascent looks at

		// These are shares of the gap between the least bound and the ceiling.
		overshoot   = 0.3 // by which the ascent aims above the ceiling
		worthARound = 0.3 // by which its estimate must exceed the bound to go on
	)
	for range mostRounds {
		if len(counts) == 0 {
			break
		}
		estimated := r.ascend(counts[:min(len(counts), mostEstimated)], ceiling+overshoot*(ceiling-counts[0].bound))
		counts = r.bound(counts, ceiling)
		if len(counts) > 0 && estimated-counts[0].bound < worthARound*(ceiling-counts[0].bound) {
			break
		}
	}
	return counts
}

// ascend is a subgradient ascent on the duals, with momentum and Polyak's step size. It
// raises the least value of the occupancies towards target, and returns the value reached.
// That is no bound, for each cut chooses only among its known sides.
func (r *relaxation) ascend(counts []occupancy, target float64) (reached float64) {
	const shrinking, lastStride = 0.96, 0.1 // about 56 steps
	k, n := len(r.duals), len(r.duals[0])
	best, direction := multipliers{duals: problem.NewMatrix(k, n)}, multipliers{duals: problem.NewMatrix(k, n)}
	sizes := make([][]int, len(r.cuts))
	for i := range sizes {
		sizes[i] = sizesBeyond(counts, i)
	}
	reached = math.Inf(-1)
	for stride := 1.0; stride > lastStride; stride *= shrinking {
		count, value := r.estimate(counts, sizes)
		if value > reached {
			reached = value
			best.set(&r.multipliers)
		}
		if reached >= target {
			break
		}
		step := stride * (target - value) / max(r.addSubgradient(&direction, count), 1)
		for _, h := range r.inner {
			for i, d := range direction.duals[h.hub] {
				r.duals[h.hub][i] += step * d
			}
		}
		r.budgetDual = max(r.budgetDual+step*direction.budgetDual, 0)
	}
	r.multipliers = best
	return reached
}

// estimate returns the occupancy of least value if each cut chooses among its known sides.
func (r *relaxation) estimate(counts []occupancy, sizes [][]int) (best *occupancy, least float64) {
	r.applyDuals()
	for i, c := range r.cuts {
		r.search.work += c.chooseFromKnown(sizes[i]) + int64(3*len(counts))
	}
	for i := range counts {
		if value := r.valueOf(&counts[i]); i == 0 || value < least {
			best, least = &counts[i], value
		}
	}
	return best, least
}

// addSubgradient adds the subgradient to a direction, and returns the direction's squared length. For
// each inner hub and leaf, the subgradient is 1 less the number of choices that took the leaf.
func (r *relaxation) addSubgradient(direction *multipliers, count *occupancy) (squared float64) {
	const momentum = 0.6
	for _, h := range r.inner {
		row := direction.duals[h.hub]
		for i := range row {
			row[i] = momentum*row[i] + 1
		}
		h.choice[count.seated[h.hub]].leaves.add(row, -1)
		for i, c := range r.cuts {
			switch beyond := c.choice[count.beyond[i]].leaves; h.hub {
			case c.parent:
				beyond.add(row, -1)
			case c.child:
				(^beyond).add(row, -1)
			}
		}
		for _, d := range row {
			squared += d * d
		}
	}
	direction.budgetDual = momentum*direction.budgetDual + float64(r.newLinks(count)-r.spare)
	if r.budgetDual == 0 {
		direction.budgetDual = max(direction.budgetDual, 0)
	}
	return squared + direction.budgetDual*direction.budgetDual
}

// newLinks counts the new links that the choices for an occupancy make.
func (r *relaxation) newLinks(count *occupancy) (links int) {
	for _, h := range r.inner {
		links += (h.choice[count.seated[h.hub]].leaves & r.newAt[h.hub]).size()
	}
	for i, c := range r.cuts {
		beyond := c.choice[count.beyond[i]].leaves
		if slices.Contains(r.ends, c.child) {
			links += (r.newAt[c.child] & beyond).size()
		}
		if slices.Contains(r.ends, c.parent) {
			links += (r.newAt[c.parent] &^ beyond).size()
		}
	}
	return links
}

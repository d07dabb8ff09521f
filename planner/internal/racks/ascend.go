package racks

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// sift looks for prices that rule headcounts out, and returns the others. They must
// have been through bound, and so have those that it returns, at the prices that it leaves.
func (r *relaxation) sift(counts []headcount, ceiling float64) []headcount {
	const mostRounds, mostGuessed = 6, 100
	const overshoot, worthARound = 0.3, 0.3 // shares of the gap
	for round := 0; round < mostRounds && len(counts) > 0; round++ {
		hoped := r.ascend(counts[:min(len(counts), mostGuessed)], ceiling+overshoot*(ceiling-counts[0].bound))
		counts = r.bound(counts, ceiling)
		if len(counts) > 0 && hoped-counts[0].bound < worthARound*(ceiling-counts[0].bound) {
			break
		}
	}
	return counts
}

// ascend moves the prices toward a target for the least value of the headcounts, as if the
// known sides were all. It returns the value reached. The steps are Polyak's, along
// subgradients with momentum.
func (r *relaxation) ascend(counts []headcount, target float64) (reached float64) {
	const shrinking, lastStride = 0.96, 0.1
	k, n := len(r.prices), len(r.prices[0])
	best, direction, sizes := tariff{prices: problem.NewMatrix(k, n)}, tariff{prices: problem.NewMatrix(k, n)}, make([][]int, len(r.cuts))
	for i := range sizes {
		sizes[i] = sizesBeyond(counts, i)
	}
	reached = math.Inf(-1)
	for stride := 1.0; stride > lastStride && reached < target; stride *= shrinking {
		count, value := r.guess(counts, sizes)
		if value > reached {
			reached = value
			best.set(&r.tariff)
		}
		step := stride * (target - value) / max(r.turn(&direction, count), 1)
		for _, h := range r.inner {
			for i, d := range direction.prices[h.hub] {
				r.prices[h.hub][i] += step * d
			}
		}
		r.fee = max(r.fee+step*direction.fee, 0)
	}
	r.tariff = best
	return reached
}

// guess returns the headcount of least value among the known sides.
func (r *relaxation) guess(counts []headcount, sizes [][]int) (best *headcount, least float64) {
	r.reprice()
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

// turn adds to a direction by how many places each leaf falls short of one, as each inner
// hub sees it. It returns the direction's length, squared.
func (r *relaxation) turn(direction *tariff, count *headcount) (squared float64) {
	const momentum = 0.6
	for _, h := range r.inner {
		row := direction.prices[h.hub]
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
	direction.fee = momentum*direction.fee + float64(r.newLinks(count)-r.spare)
	if r.fee == 0 {
		direction.fee = max(direction.fee, 0)
	}
	return squared + direction.fee*direction.fee
}

// newLinks counts those that the choices for a headcount make.
func (r *relaxation) newLinks(count *headcount) (links int) {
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

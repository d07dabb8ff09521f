// Package bound proves lower bounds on the cost of every tree within the limits.
//
// Work is counted in the planner's units, unless a function says otherwise; see package search.
package bound

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/adjacency"
	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// Simple returns the better of the per-host and the per-pair bound, in
// O(m log m) for m pairs. Both hold for every cost.
func Simple(p *problem.Problem) float64 {
	methods := []func(*problem.Problem) float64{perHost, perPair}
	bounds := make([]float64, len(methods))
	parallel.Each(len(methods), func(i int) { bounds[i] = methods[i](p) })
	return slices.Max(bounds)
}

// SortedTStar bounds traffic that meets condition (4), whatever the order of
// the limits: the busiest hosts are given the largest limits. The exchange in
// the paper's proof keeps a tree's set of degrees and ends with the largest at
// the busiest host, so no other assignment of these limits does better.
func SortedTStar(p *problem.Problem) float64 {
	t, _ := problem.TStar(p.SortedLimits())
	return p.Cost(t)
}

// perPair gives the heaviest pairs the shortest distances that any tree has.
func perPair(p *problem.Problem) float64 {
	amounts := make([]float64, len(p.Pairs))
	for i, d := range p.Pairs {
		amounts[i] = d.Amount
	}
	slices.Sort(amounts)
	var costs []float64
	for hops, count := range p.MostPairsByHops() {
		lighter := max(len(amounts)-int(count), 0)
		costs = append(costs, p.G[hops]*routing.Sum(amounts[lighter:]))
		amounts = amounts[:lighter]
		if lighter == 0 {
			break
		}
	}
	return routing.Sum(costs)
}

// perHost puts each host's heaviest peers as near to it as the limits allow.
// That counts every pair twice.
func perHost(p *problem.Problem) float64 {
	limits := p.SortedLimits()
	costs := make([]float64, p.N)
	ends := func(i int) (a, b int) { return p.Pairs[i].A, p.Pairs[i].B }
	amount := func(i, _ int) float64 { return p.Pairs[i].Amount }
	var hops []int
	for v, amounts := range adjacency.Lists(p.N, len(p.Pairs), ends, amount) {
		slices.Sort(amounts)
		hops = rings(hops[:0], p.Limit[v], limits, len(amounts))
		for i, d := range hops {
			costs[v] += amounts[len(amounts)-1-i] * p.G[d]
		}
	}
	return routing.Sum(costs) / 2
}

// rings appends the least possible distances of the count hosts nearest to one with the
// given limit, as in the Moore bound: the nearest have the largest of the other limits.
// sorted holds all limits, largest first.
func rings(hops []int, limit int, sorted []int, count int) []int {
	skipped := false
	for distance, room := 1, limit; len(hops) < count; distance++ {
		next := 0
		for range min(room, count-len(hops)) {
			if !skipped && sorted[0] == limit {
				sorted, skipped = sorted[1:], true
			}
			next += sorted[0] - 1
			sorted, hops = sorted[1:], append(hops, distance)
		}
		room = next
	}
	return hops
}

// FromHops turns a bound on Σ traffic·hops into one on any cost. Traffic with
// that mean distance costs at least G's lower convex hull there (Jensen).
func FromHops(p *problem.Problem, hops float64) float64 {
	if p.Affine || p.Total == 0 {
		return p.ProvenByHops(p.FromHops(hops))
	}
	slope := func(from, to int) float64 { return (p.G[to] - p.G[from]) / float64(to-from) }
	hull := []int{1}
	for d := 2; d < p.N; d++ {
		for len(hull) > 1 && slope(hull[len(hull)-2], d) <= slope(hull[len(hull)-2], hull[len(hull)-1]) {
			hull = hull[:len(hull)-1]
		}
		hull = append(hull, d)
	}
	mean := hops / p.Total
	for len(hull) > 2 && float64(hull[1]) < mean*(1-problem.Roundoff) {
		hull = hull[1:]
	}
	// The mean may lie past a corner of the hull only by its rounding.
	beyond := mean*(1-problem.Roundoff) - float64(hull[0])
	return p.Total * (p.G[hull[0]] + slope(hull[0], hull[1])*beyond)
}

// RoundUp lifts a bound to the next whole number if every tree's cost is one.
func RoundUp(p *problem.Problem, bound float64) float64 {
	whole := func(x float64) bool { return x == math.Trunc(x) }
	if p.Volumes != nil || p.Weight != nil || slices.ContainsFunc(p.G, func(g float64) bool { return !whole(g) }) {
		return bound
	}
	for _, d := range p.Pairs {
		if !whole(d.Amount) {
			return bound
		}
	}
	const rounding = 1e-9 // so that a bound just over a whole number is not lifted past it
	return max(bound, math.Ceil(bound-rounding*math.Abs(bound)))
}

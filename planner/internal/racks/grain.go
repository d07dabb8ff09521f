package racks

import (
	"math"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// grainOf returns an amount that the cost of every tree is a multiple of, or 0.
func grainOf(p *problem.Problem) float64 {
	if p.Weight != nil {
		return 0
	}
	var amounts, hops float64
	for _, d := range p.Pairs {
		amounts = commonDivisor(amounts, d.Amount)
	}
	for _, g := range p.G[1:] {
		hops = commonDivisor(hops, math.Abs(g))
	}
	return amounts * hops
}

// commonDivisor is Euclid's. It is exact, since math.Mod is.
func commonDivisor(a, b float64) float64 {
	for b > 0 {
		a, b = b, math.Mod(a, b)
	}
	return a
}

// lowered returns a ceiling just over the next cost that a tree can have under the one given.
// Where many trees tie, few bounds reach the best cost itself.
func (s *split) lowered(ceiling float64) float64 {
	const mostGrains, over = 1e8, 1e-3 // so that rounding stays far under that much of a grain
	if grains := ceiling / s.grain; 0 < grains && grains < mostGrains {
		return min(ceiling, (math.Ceil(grains*(1-network.Tolerance))-1+over)*s.grain)
	}
	return ceiling
}

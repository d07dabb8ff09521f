package racks

import (
	"math"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// costStepOf returns a step that the cost of every tree is a multiple of, or 0.
func costStepOf(p *problem.Problem) float64 {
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

// lowered returns a ceiling just over the highest multiple of the cost step that is below
// the one given. Where many trees tie, as when all amounts are equal, few bounds reach the
// best cost itself, but most come within a step of it.
func (s *split) lowered(ceiling float64) float64 {
	const mostSteps, over = 1e8, 1e-3 // with no more steps than that, rounding stays far under this share of one
	if steps := ceiling / s.costStep; 0 < steps && steps < mostSteps {
		return min(ceiling, (math.Ceil(steps*(1-network.Tolerance))-1+over)*s.costStep)
	}
	return ceiling
}

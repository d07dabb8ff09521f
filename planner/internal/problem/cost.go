package problem

import (
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// Cost returns Σ traffic·G[hops] over all pairs, or Σ weight × load, or the price.
func (p *Problem) Cost(t routing.Tree) float64 {
	if p.ByPrice {
		return p.PriceByLinks(t)
	}
	if p.Weight != nil {
		costs := p.Loads(t)
		for v := 1; v < p.N; v++ {
			costs[v] *= p.Weight(v, t[v])
		}
		return routing.Sum(costs)
	}
	if p.Volumes != nil && p.Affine && !p.cancels() {
		return p.FromHops(routing.Sum(p.Loads(t)))
	}
	return t.Cost(&p.Traffic, p.G)
}

// WeightOf returns a link's weight, which is 1 if the cost goes by hops.
func (p *Problem) WeightOf(a, b int) float64 {
	if p.Weight == nil {
		return 1
	}
	return p.Weight(a, b)
}

// Loads returns the traffic on the link from each host to its parent.
func (p *Problem) Loads(t routing.Tree) []float64 { return t.Loads(&p.Traffic) }

// Slope is what one more hop costs under an affine G.
func (p *Problem) Slope() float64 { return p.G[2] - p.G[1] }

// FromHops converts Σ traffic·hops to the cost under an affine G.
func (p *Problem) FromHops(hops float64) float64 {
	return p.Slope()*hops + (p.G[1]-p.Slope())*p.Total
}

// cancels reports whether FromHops takes a difference, in which the cost can be
// far smaller than the rounding of the hops.
func (p *Problem) cancels() bool { return p.G[1] < p.Slope() }

// Roundoff is the relative error that a sum of loads may carry: a few dozen
// roundings of one part in 2⁵³.
const Roundoff = 1e-14

// ProvenByHops returns the bound that holds if a method that counts in hops has
// found no tree under this affine cost. That method cannot tell trees apart
// whose hops differ only by their rounding.
func (p *Problem) ProvenByHops(cost float64) float64 {
	if !p.cancels() {
		return cost
	}
	return cost - Roundoff*(math.Abs(cost)+(p.Slope()-p.G[1])*p.Total)
}

package search

import (
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// An offerTable holds, for a small problem, the ways to build each link.
type offerTable struct {
	index  []int32 // an n×n matrix; 0 for a link that the network does not list
	offers []fit.Offer
	gates  []float64 // an n×n matrix of the gates on utilisation; nil if all have the same
	// contested marks the hosts whose links compete: for fast ports, or for the
	// ports that a bond takes.
	contested []bool
	farPairs  *problem.Problem // counts the hops beyond the gate; nil if there is none
}

func newOfferTable(p *problem.Problem) *offerTable {
	t := &offerTable{index: make([]int32, p.N*p.N), offers: make([]fit.Offer, 1), contested: make([]bool, p.N)}
	rated := !math.IsInf(p.Gates.Utilization, 1)
	for i := 0; i < len(p.Listed) && rated; i++ {
		l := p.Listed[i]
		offer := p.Model.Offer(p.InModel(l))
		t.index[l.A*p.N+l.B], t.index[l.B*p.N+l.A] = int32(len(t.offers)), int32(len(t.offers))
		t.offers = append(t.offers, offer)
		if len(offer.Bundles) > 1 {
			t.contested[l.A], t.contested[l.B] = true, true
		}
	}
	for v := 0; v < p.N && rated && p.Budget != 0; v++ {
		t.contested[v] = t.contested[v] || len(p.Ports[v]) > 1
	}
	if len(p.Gates.ExcusedLinks)+len(p.Gates.ExcusedHosts) > 0 {
		t.gates = matrixOf(p.N, func(a, b int) float64 { return p.Gates.UtilizationOf(p.InModel(network.Link{A: a, B: b})) })
	}
	if p.Gates.Hops != problem.NoHops {
		t.farPairs = &problem.Problem{N: p.N, G: routing.HopCosts(p.N)}
		for hops := range t.farPairs.G {
			t.farPairs.G[hops] = float64(max(hops-p.Gates.Hops, 0))
		}
		for _, d := range p.Pairs {
			t.farPairs.Pairs = append(t.farPairs.Pairs, network.Demand{A: d.A, B: d.B, Amount: 1})
		}
	}
	return t
}

func matrixOf(n int, symmetric func(a, b int) float64) []float64 {
	matrix := make([]float64, n*n)
	for a := range n {
		for b := range a {
			matrix[a*n+b] = symmetric(b, a)
			matrix[b*n+a] = matrix[a*n+b]
		}
	}
	return matrix
}

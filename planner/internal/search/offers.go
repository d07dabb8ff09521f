package search

import (
	"cmp"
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
	competing []bool
	// countsUpgrades means that cables which replace or join others compete for the budget.
	countsUpgrades bool
	// linkPrice is that of a link which the network does not list, and usualPrice the mean
	// of what a new link costs at least.
	linkPrice, usualPrice float64
	farPairs              *problem.Problem // counts the hops beyond the gate; nil if there is none
}

func newOfferTable(p *problem.Problem) *offerTable {
	t := &offerTable{index: make([]int32, p.N*p.N), offers: make([]fit.Offer, 1), competing: make([]bool, p.N)}
	if !math.IsInf(p.Gates.Utilization, 1) || p.HeedsPrice() {
		t.addOffers(p)
	}
	if p.HeedsPrice() {
		t.addPrices(p)
	}
	if p.Gates.HasExceptions() {
		t.gates = matrixOf(p.N, func(a, b int) float64 {
			return p.Gates.UtilizationOf(p.InModel(network.Link{A: a, B: b}))
		})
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

// addOffers fills in the listed links' offers, and marks the hosts whose links compete.
func (t *offerTable) addOffers(p *problem.Problem) {
	for _, l := range p.Listed {
		offer := p.Model.Offer(p.InModel(l))
		t.index[l.A*p.N+l.B], t.index[l.B*p.N+l.A] = int32(len(t.offers)), int32(len(t.offers))
		t.offers = append(t.offers, offer)
		if len(offer.Bundles) > 1 && p.Ports != nil {
			t.competing[l.A], t.competing[l.B] = true, true
			hasBudget := p.ModelHosts == nil && p.Model.Budget < math.MaxInt32
			t.countsUpgrades = t.countsUpgrades || hasBudget && offer.Bundles[len(offer.Bundles)-1].Upgrades > 0
		}
	}
	if p.Budget == 0 {
		return // only new links choose among ports
	}
	for v, ports := range p.Ports {
		t.competing[v] = t.competing[v] || len(ports) > 1
	}
}

func (t *offerTable) addPrices(p *problem.Problem) {
	t.linkPrice, _ = p.Model.PriceOf(fit.NewCable)
	sum, count := 0.0, 0
	for i := 1; i < len(t.offers); i++ {
		if price := t.offers[i].LeastPrice(); price > 0 {
			sum, count = sum+price, count+1
		}
	}
	t.usualPrice = cmp.Or(sum/float64(max(count, 1)), t.linkPrice, 1)
}

// matrixOf tabulates a symmetric function of two hosts, with 0 on the diagonal.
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

package problem

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// InPrice returns the same problem with the price as its cost, and no gates. Its Model must be Priced.
func (p *Problem) InPrice() *Problem {
	priced := p.InHops().Under(NoGates())
	priced.ByPrice, priced.Model = true, new(*p.Model)
	priced.Model.Figure = "" // or links would take their shortest cables, whatever those cost
	return priced
}

// OnPrice reports whether there is a budget.
func (g *Gates) OnPrice() bool { return g != nil && !math.IsInf(g.Price, 1) }

// HeedsPrice reports whether the price is the cost, or has a gate.
func (p *Problem) HeedsPrice() bool { return p.ByPrice || p.Gates.OnPrice() }

// PriceByLinks returns the price of a tree in which each link gets the cables that it would
// choose for its load, as if none competed for ports. It leaves out prices that are not known.
func (p *Problem) PriceByLinks(t routing.Tree) float64 {
	prices, loads := make([]float64, p.N), routing.LoadsAt(t.Peaks(&p.Traffic))
	for v := 1; v < p.N; v++ {
		offer := p.Model.Offer(p.InModel(network.Link{A: t[v], B: v}))
		if price := p.Model.Choose(&offer, loads[v]).Price; !math.IsInf(price, 1) {
			prices[v] = price
		}
	}
	return routing.Sum(prices)
}

// LeastPrice returns what the cheapest cables between two hosts cost, whatever their load.
func (p *Problem) LeastPrice(a, b int) float64 {
	offer := p.Model.Offer(p.InModel(network.Link{A: a, B: b}))
	return offer.LeastPrice()
}

// A PricedLink is a link with the least that it can cost.
type PricedLink struct {
	network.Link
	Price float64
}

// CheapestLinks lists the usable links: the kept ones, and then the rest by price. Where they are
// too many to list, a few at the price of a link stand for those that the network does not list.
func (p *Problem) CheapestLinks() (links []PricedLink) {
	listed := p.Usable()
	if listed == nil {
		listed = p.Listed
		open := p.ClassLinks()
		if p.Open == nil {
			for v := 1; v < p.N; v++ {
				open = append(open, network.Link{A: (v - 1) / 2, B: v})
			}
		}
		price, _ := p.Model.PriceOf(fit.NewCable)
		for _, l := range open {
			links = append(links, PricedLink{l, price})
		}
	}
	for _, l := range listed {
		links = append(links, PricedLink{l, p.LeastPrice(l.A, l.B)})
	}
	key := func(l PricedLink) float64 {
		if p.Keep.Has(l.A, l.B) {
			return -1
		}
		return l.Price
	}
	slices.SortStableFunc(links, func(a, b PricedLink) int { return cmp.Compare(key(a), key(b)) })
	return links
}

package fix

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// asPaidFor returns a network in which no cable is marked as added.
func asPaidFor(net *network.Network) *network.Network {
	paid := *net
	paid.CableFacts = slices.Clone(net.CableFacts)
	for i, facts := range paid.CableFacts {
		if facts != nil && facts.Added {
			paid.CableFacts[i] = new(*facts)
			paid.CableFacts[i].Added = false
		}
	}
	return &paid
}

// weighUnpriced makes a cable with no price the last resort where there are real prices, or a budget.
func (p *problem) weighUnpriced() {
	const dearer = 1000 // than the dearest cable, so that any likely number of those is better
	var prices []float64
	for _, c := range p.given.Candidates {
		if c.Price != nil {
			prices = append(prices, *c.Price)
		}
	}
	for _, facts := range p.given.CableFacts {
		if facts != nil && facts.Price != nil {
			prices = append(prices, *facts.Price)
		}
	}
	if p.given.LinkPrice == nil && (prices != nil || p.Audit.MaxPrice != nil) {
		p.unpricedWeight = dearer * slices.Max(append(prices, 1))
	}
}

// priceOf returns what a new cable costs, or nil if that is unknown.
func (p *problem) priceOf(c network.Cable) *float64 {
	if p.unpricedWeight > 0 {
		return c.Price
	}
	return cmp.Or(c.Price, p.given.LinkPrice, new(1.0))
}

// weightOf is the price that the search goes by.
func (p *problem) weightOf(c network.Cable) float64 { return *cmp.Or(p.priceOf(c), &p.unpricedWeight) }

func (p *problem) billOf(d design) (bill Bill) {
	for link := range d {
		for _, a := range p.buildIn(d, link).added {
			if price := p.priceOf(a.Cable); price != nil {
				bill.Price += *price
			} else {
				bill.Unpriced++
			}
		}
	}
	return bill
}

// unpricedLinks lists those that could gain a cable of unknown price.
func (p *problem) unpricedLinks() (links []network.Link) {
	isUnpriced := func(a addition) bool { return p.priceOf(a.Cable) == nil }
	hasUnpriced := func(b build) bool { return slices.ContainsFunc(b.added, isUnpriced) }
	for _, l := range p.links {
		if p.hasBuild(l, 1) && slices.ContainsFunc(l.builds, hasUnpriced) {
			links = append(links, l.Link)
		}
	}
	return links
}

package fix

import (
	"cmp"
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// penalties give the search over metrics a slope, which neither the peak nor the price has. They hold for the
// cables of one trial, and for any loads on them.
type penalties struct {
	*trial
	maxLoads []float64 // by link; never 0
	least    []int     // by link, the fewest cables that it may be left with
	offers   [][]offer // by link: its present build, or if cables may be bought, some from the cheapest on
	// floors has by link the strain that no metric takes away, or 1. Only what is beyond that counts.
	floors []float64
	unit   float64 // the price of a typical cable; 0 if none may be bought
}

// An offer is a build as the penalties see it.
type offer struct {
	scale
	price float64
}

func (b *beam) penaltiesOf(t *trial) *penalties {
	p := &penalties{trial: t, maxLoads: make([]float64, len(t.links)), least: b.cablesForPaths(t),
		offers: make([][]offer, len(t.links)), floors: make([]float64, len(t.links))}
	if b.buys {
		p.unit = b.typicalPrice()
	}
	for link, l := range t.links {
		if l.Link == nil {
			continue
		}
		const leastShare = 1e-6 // of all traffic, which keeps the penalty finite where a link may carry nothing
		maxLoad := min(*cmp.Or(b.Audit.MaxLoad, new(math.Inf(1))), b.mostUnseen(t, link))
		p.floors[link], p.maxLoads[link] = 1, max(maxLoad, leastShare*t.report.Network.Total, math.SmallestNonzeroFloat64)
		if b.buys {
			b.listOffers(p, link)
		} else {
			p.offers[link] = []offer{{scale: b.scaleTo(t, link, b.buildIn(t.design, link))}}
		}
	}
	for _, full := range b.bottlenecks {
		if (t.cables == 0 || !b.hasCandidates) && t.design[full.link].build == 0 && len(p.offers[full.link]) == 1 {
			p.floors[full.link] = full.state.strain()
		}
	}
	return p
}

func (s *search) typicalPrice() float64 {
	sum, count := 0.0, 0
	for _, l := range s.links {
		if s.hasBuild(l, 1) {
			sum, count = sum+l.builds[1].price, count+1
		}
	}
	if sum == 0 {
		return 1
	}
	return sum / float64(count)
}

func (b *beam) listOffers(p *penalties, link int) {
	const (
		beyond   = 3    // more cables than the link has, which one change of metric seldom calls for
		perCable = 1e-3 // of a typical price, so that free cables count too
	)
	l, present := b.links[link], p.design[link].build
	// A second cable that the link's own load calls for may go with that load.
	if present > 0 && !p.links[link].cutsOff && b.cheapestFit(p.trial, p.design, link, 0, 1) == present {
		p.least[link] = 1
	}
	b.hasBuild(l, present+beyond)
	for i := range l.builds {
		build := &l.builds[i]
		if len(build.cables) >= p.least[link] && (i == present || b.hasPorts(p.design, link, i)) {
			price := build.price + perCable*p.unit*float64(len(build.added))
			p.offers[link] = append(p.offers[link], offer{b.scaleTo(p.trial, link, build), price})
		}
	}
}

// steep is the 16th power, so that the fullest links count most (after Fortz and Thorup 2000).
func steep(strain float64) float64 {
	for range 4 {
		strain *= strain
	}
	return strain
}

// of returns the penalty of a link, given its load and its utilisations as in a linkState.
func (p *penalties) of(link int, load, intact, failed float64) float64 {
	const (
		overLimit = 1    // in typical cables, or in links at their limit
		perSteep  = 0.02 // in typical cables, for a link that is just within its limit
		// So much of a cable's price counts as soon as it is needed. The rest grows with the share of the
		// traffic that would have to go for the link to do without it.
		sunk = 0.5
	)
	offers := p.offers[link]
	if offers == nil {
		return 0
	}
	if p.unit == 0 {
		strain := max(offers[0].strain(intact, failed)/p.floors[link], load/p.maxLoads[link])
		if routing.Exceeds(strain, 1) {
			return overLimit + steep(strain)
		}
		return steep(strain)
	}
	penalty, least, cheaper := 0.0, math.Inf(1), 0.0
	if routing.Exceeds(load, p.maxLoads[link]) {
		penalty = unmendable * p.unit * load / p.maxLoads[link]
	}
	for i, r := range offers {
		strain := r.strain(intact, failed)
		switch {
		case routing.Exceeds(strain, 1) && strain < least:
			least, cheaper = strain, r.price
		case routing.Exceeds(strain, 1):
		case i == 0:
			return penalty + r.price + perSteep*p.unit*steep(strain)
		default:
			return penalty + cheaper + (r.price-cheaper)*(sunk+(1-sunk)*math.Sqrt(1-1/least))
		}
	}
	return penalty + cheaper + unmendable*p.unit*least*least
}

// unmendable is the least penalty of an overload that no cable mends, in typical cables.
const unmendable = 10

func (p *penalties) ofTrial() (sum float64) {
	for link, l := range p.links {
		if l.Link != nil {
			sum += p.of(link, l.Load, l.intact, l.elsewhere())
		}
	}
	return sum
}

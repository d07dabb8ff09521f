package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// An Offer is the ways to build one link.
type Offer struct {
	// Bundles has first those that take the fewest new cables, then the fewest cables, then the fastest.
	Bundles []Bundle
	Weight  float64 // the least of theirs
	Known   bool    // that weight is known, or none is needed
}

// A Bundle is one or more parallel cables: the kept ones, and those of one bond.
type Bundle struct {
	Cables []Origin
	routing.Bond
	Weight float64 // its length or delay, under Terms.Figure
	Price  float64 // of its new cables; +Inf if that is not known
	// Upgrades counts the new cables that replace today's or are added to a bond.
	Upgrades int
	// ByPorts marks one new cable that is no faster than its slower port. Rate is
	// then the most that it can be.
	ByPorts bool
	// LeadByPorts marks a new cable beside slower ones that a slow port would hold back.
	LeadByPorts bool
}

// Listed returns the cables and the candidates of a link, in the order that a
// plan takes them: the kept ones, then today's, fastest first, then the rest.
func (m *Model) Listed(l network.Link) (origins []Origin) {
	l = l.Sorted()
	first, count := Count(m.Cables, l)
	for i := range count {
		origins = append(origins, Origin{int32(first + i), None})
	}
	i, _ := slices.BinarySearchFunc(m.Candidates, l, func(c network.Cable, l network.Link) int { return c.Link.Compare(l) })
	for ; i < len(m.Candidates); i++ {
		if m.Candidates[i].Link != l {
			break
		}
		origin, place := Origin{None, int32(i)}, len(origins)
		if m.Candidates[i].Keep {
			place = len(slices.DeleteFunc(slices.Clone(origins), func(o Origin) bool { return !m.Facts(l, o).Keep }))
		}
		origins = slices.Insert(origins, place, origin)
	}
	return origins
}

// Offer returns the ways to build a link, whether it is allowed or not. Their rates run from its A to its B.
func (m *Model) Offer(l network.Link) Offer {
	listed := m.Listed(l)
	_, keptCount := Count(m.Planned.Keep, l)
	kept := slices.Clone(listed[:min(keptCount, len(listed))])
	for len(kept) < keptCount {
		kept = append(kept, NewCable)
	}
	isToday := slices.ContainsFunc(listed, func(o Origin) bool { return o.Today != None })
	others := slices.DeleteFunc(listed[min(keptCount, len(listed)):], func(o Origin) bool { return !m.MayUse(o) })
	var offer Offer
	for _, more := range m.choices(l, kept, others) {
		bundle, known := m.bundle(l, slices.Concat(kept, more))
		bundle.Price = m.priceOfBundle(kept, more)
		bundle.Upgrades = len(slices.DeleteFunc(slices.Clone(more), func(o Origin) bool { return o.Today != None }))
		if !isToday && keptCount == 0 {
			bundle.Upgrades-- // the first cable is the new link itself
		}
		switch {
		case offer.Bundles == nil, known && !offer.Known && keptCount == 0 && bundle.Upgrades <= m.Budget:
			offer = Offer{[]Bundle{bundle}, bundle.Weight, known}
		case known == offer.Known && bundle.Upgrades <= m.Budget && m.adds(l, &bundle, offer.Bundles):
			offer.Bundles, offer.Weight = append(offer.Bundles, bundle), min(offer.Weight, bundle.Weight)
		}
	}
	slices.SortStableFunc(offer.Bundles, func(a, b Bundle) int {
		return cmp.Or(a.Upgrades-b.Upgrades, len(a.Cables)-len(b.Cables))
	})
	return offer
}

// choices lists the sets of cables that a link could have beside its kept ones: none, the
// first or the cheapest few of any one bond, or a faster cable in place of today's.
func (m *Model) choices(l network.Link, kept, others []Origin) (choices [][]Origin) {
	switch {
	case slices.Contains(m.inTree, l.Sorted()): // it shares its load with legs, so the tree's load is no reason for more
		return [][]Origin{nil}
	case len(kept) > 0:
		choices = append(choices, nil)
	case len(others) == 0:
		return [][]Origin{{NewCable}}
	}
	cables := make([]network.Cable, len(others))
	for i, origin := range others {
		cables[i] = m.atBest(l, origin, false)
	}
	for _, bond := range routing.BondsAmong(cables) {
		var members []Origin
		for _, i := range bond {
			members = append(members, others[i])
			choices = append(choices, slices.Clip(members))
			// A candidate may be shorter or cheaper than the cables before it.
			if len(members) > 1 && (others[i].Today == None || m.Figure != "") {
				choices = append(choices, []Origin{others[i]})
			}
		}
		for count := 2; count < len(members); count++ {
			choices = append(choices, m.cheapestFirst(members)[:count])
		}
	}
	if len(kept) == 0 && others[0].Today != None && m.StatesSpeeds(l.A) && m.StatesSpeeds(l.B) && m.Joins(l.A, l.B) {
		if today := SpeedOf(cables[0]); today > 0 && Slower(m.Ports[l.A].Fastest(), m.Ports[l.B].Fastest()) > today {
			choices = append(choices, []Origin{NewCable})
		}
	}
	return choices
}

// adds reports whether a bundle is of any use beside some others.
func (m *Model) adds(l network.Link, b *Bundle, others []Bundle) bool {
	hasMixedPorts := func(host int) bool { return m.Ports != nil && m.Ports[host].Slowest() < m.Ports[host].Fastest() }
	return !slices.ContainsFunc(others, func(other Bundle) bool {
		// With no rate a bundle would hide an overload, and beside one with none it mends nothing.
		asFast := b.Rate == 0 || other.Rate == 0 || m.Traffic.Unrated ||
			other.Rate >= b.Rate && other.Back() >= b.Back() && (b.HalfDuplex || !other.HalfDuplex)
		// Slower cables, or a new one that runs in any port, may leave a fast port to another link.
		isSlower := b.Rate > 0 && b.Rate/float64(len(b.Cables)) < other.Rate/float64(len(other.Cables))
		sparesPorts := (isSlower || b.ByPorts && !other.ByPorts) && (hasMixedPorts(l.A) || hasMixedPorts(l.B))
		asCheap := other.Weight <= b.Weight && other.Price <= b.Price && other.Upgrades <= b.Upgrades
		return asFast && asCheap && !sparesPorts && len(other.Cables) <= len(b.Cables)
	})
}

// atBest returns a cable at the highest rate that its hosts' ports allow. Beside other cables,
// a new one with no rate of its own gets what ports are left, and so counts as slow.
func (m *Model) atBest(l network.Link, origin Origin, alone bool) network.Cable {
	c := Cable{Link: l, Origin: origin, Rate: SpeedOf(m.Facts(l, origin))}
	switch {
	case origin.Today != None || m.Ports == nil:
	case c.Rate > 0:
		c.Rate = m.Capped(l, c.Rate, [2]float64{m.Ports[l.A].Fastest(), m.Ports[l.B].Fastest()})
	case alone:
		c.Rate = Slower(m.Ports[l.A].Fastest(), m.Ports[l.B].Fastest())
	default:
		c.Rate = Slower(m.Ports[l.A].Slowest(), m.Ports[l.B].Slowest())
	}
	return m.AsBuilt(c)
}

// Capped returns the rate of a candidate in ports of some speeds. Only stated speeds cap it.
func (m *Model) Capped(l network.Link, rate float64, speeds [2]float64) float64 {
	for side, host := range [2]int{l.A, l.B} {
		if m.StatesSpeeds(host) {
			rate = Slower(rate, speeds[side])
		}
	}
	return rate
}

// bundle also reports whether its weight is known.
func (m *Model) bundle(l network.Link, origins []Origin) (b Bundle, known bool) {
	cables := make([]network.Cable, len(origins))
	for i, origin := range origins {
		cables[i] = m.atBest(l, origin, len(origins) == 1)
	}
	b.Cables, b.Bond, known = origins, BondOf(cables), true
	if lead, speed := origins[b.Lead], SpeedOf(cables[b.Lead]); lead.Today == None && speed > 0 {
		isCapped := m.Capped(l, speed, [2]float64{m.Ports[l.A].Slowest(), m.Ports[l.B].Slowest()}) < speed
		b.ByPorts = len(origins) == 1 && (m.Facts(l, lead).Rate == 0 || isCapped)
		b.LeadByPorts = len(origins) > 1 && isCapped && b.Rate <= speed
	}
	if m.Figure != "" {
		b.Weight, known = m.FigureOf(cables[b.Lead], m.Figure)
	}
	return b, known
}

// BondOf returns what a plan's parallel cables carry. A plan does not know whether they
// will be routed or bridged, so it takes the less.
func BondOf(cables []network.Cable) routing.Bond {
	routed := routing.BondOf(cables, routing.ECMP)
	if len(cables) == 1 {
		return routed
	}
	if bridged := routing.BondOf(cables, routing.STP); bridged.Rate < routed.Rate {
		return bridged
	}
	return routed
}

// Choose returns the lightest of the bundles that a load does not overfill, and of those the
// cheapest, and then the first. If it overfills all, it returns the one that it fills least.
func (m *Model) Choose(o *Offer, load routing.Load) *Bundle {
	best := &o.Bundles[0]
	for i := 1; i < len(o.Bundles); i++ {
		if m.isBetter(&o.Bundles[i], best, load) {
			best = &o.Bundles[i]
		}
	}
	return best
}

func (m *Model) isBetter(b, other *Bundle, load routing.Load) bool {
	own, theirs := m.overfill(b.Bond, load), m.overfill(other.Bond, load)
	switch {
	case own != theirs:
		return own < theirs
	case b.Weight != other.Weight && load.Total() > 0:
		return b.Weight < other.Weight
	}
	return b.Price < other.Price
}

// overfill returns a bond's utilisation if that is over the terms, and else 0.
func (m *Model) overfill(b routing.Bond, load routing.Load) float64 {
	if share := b.Utilization(load, &m.Traffic); routing.Exceeds(share, m.Fill) {
		return share
	}
	return 0
}

// LeastUtilization returns that of a load on the bundle that it fills least; 0 if that is not judged.
func (m *Model) LeastUtilization(o *Offer, load routing.Load) float64 {
	least := math.Inf(1)
	for i := range o.Bundles {
		share := o.Bundles[i].Utilization(load, &m.Traffic)
		if math.IsNaN(share) {
			return 0
		}
		least = min(least, share)
	}
	return least
}

// Capacity returns the most that any bundle carries in one direction, and in both together.
// Both are +Inf if a rate is unknown.
func (o *Offer) Capacity() (oneWay, total float64) {
	for _, b := range o.Bundles {
		faster := cmp.Or(max(b.Rate, b.Back()), math.Inf(1))
		oneWay, total = max(oneWay, faster), max(total, faster)
		if !b.HalfDuplex {
			total = max(total, b.Rate+b.Back())
		}
	}
	return oneWay, total
}

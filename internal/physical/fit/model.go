// Package fit says where a link can go, which cables would make it up, and how
// fast their ports are. The planner and the work list both ask it, so that a
// tree which fits in the search also fits on the bench.
package fit

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Model is a network's choice of cables. It is safe for concurrent use.
type Model struct {
	*network.Ranked
	Terms
	*Reach
	// Ports holds each host's ports by speed. It is nil if no speed is known.
	Ports []Ports
	// speeds holds the speeds of the two ports of each cable of today.
	speeds [][2]float64
}

// Terms are what a plan asks of its cables.
type Terms struct {
	// Fill is the utilisation up to which a link makes do with the cables it has.
	Fill float64
	// Figure is the length or delay that each link must have; empty for none.
	Figure network.Figure
	// NoUpgrades keeps a candidate from being built beside a cable of today.
	NoUpgrades bool
}

// TermsOf returns the terms of a plan's options, each of which may be missing.
// Links are bonded to meet the gate, and without one to stay under 100%.
func TermsOf(maxUtilization *float64, figure network.Figure, maxNewLinks *int) Terms {
	terms := Terms{Fill: 1, Figure: figure, NoUpgrades: maxNewLinks != nil}
	if maxUtilization != nil && !math.IsInf(*maxUtilization, 1) {
		terms.Fill = *maxUtilization
	}
	return terms
}

// New takes O(n + m log m) for n hosts and m cables.
func New(r *network.Ranked, terms Terms) *Model {
	m := &Model{Ranked: r, Terms: terms, Reach: newReach(r)}
	m.assignSpeeds()
	return m
}

// None is the index of no cable or candidate.
const None = -1

// An Origin says which cable is meant: one of today's, a candidate, or with
// None for both, a new one of which nothing is known.
type Origin struct{ Today, Candidate int32 }

// NewCable is the Origin of a cable that the network does not list.
var NewCable = Origin{None, None}

// Facts returns a cable on a link as the network knows it, from its lower host.
func (m *Model) Facts(l network.Link, o Origin) network.Cable {
	switch {
	case o.Today != None:
		return m.Cable(int(o.Today))
	case o.Candidate != None:
		return m.Candidates[o.Candidate]
	}
	return network.Cable{Link: l.Sorted()}
}

// Count returns how often a link occurs in a sorted list, and where first.
func Count(sorted []network.Link, l network.Link) (first, count int) {
	l = l.Sorted()
	first, _ = slices.BinarySearchFunc(sorted, l, network.Link.Compare)
	for first+count < len(sorted) && sorted[first+count] == l {
		count++
	}
	return first, count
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
	for ; i < len(m.Candidates) && m.Candidates[i].Link == l; i++ {
		origin, place := Origin{None, int32(i)}, len(origins)
		if m.Candidates[i].Keep {
			place = len(slices.DeleteFunc(slices.Clone(origins), func(o Origin) bool { return !m.Facts(l, o).Keep }))
		}
		origins = slices.Insert(origins, place, origin)
	}
	return origins
}

// An Offer is the ways to build one link.
type Offer struct {
	Bundles []Bundle // each faster than the one before
	Weight  float64  // its length or delay, under Terms.Figure
	Known   bool     // that weight is known, or none is needed
}

// A Bundle is one or more parallel cables.
type Bundle struct {
	Cables []Origin
	routing.Bond
	// ByPorts marks one new cable that is as fast as its slower port. Rate is
	// then the most that it can be.
	ByPorts bool
}

// Offer returns the ways to build a link, whether it is allowed or not.
func (m *Model) Offer(l network.Link) Offer {
	l = l.Sorted()
	_, kept := Count(m.Keep, l)
	pool, least := m.Listed(l), max(kept, 1)
	for len(pool) < least {
		pool = append(pool, NewCable)
	}
	var offer Offer
	add := func(cables []Origin) {
		bundle, lead := m.bundle(l, cables)
		weight, known := 0.0, true
		if m.Figure != "" {
			weight, known = m.FigureOf(lead, m.Figure)
		}
		if offer.Bundles == nil {
			offer = Offer{[]Bundle{bundle}, weight, known}
		} else if last := offer.Bundles[len(offer.Bundles)-1]; bundle.Rate > last.Rate && last.Rate > 0 && !last.ByPorts && weight == offer.Weight {
			offer.Bundles = append(offer.Bundles, bundle)
		}
	}
	add(pool[:least])
	for count := least + 1; count <= len(pool) && m.Ports != nil; count++ {
		if pool[count-1].Today == None && pool[0].Today != None && m.NoUpgrades {
			break
		}
		add(pool[:count])
	}
	return offer
}

func (m *Model) bundle(l network.Link, origins []Origin) (b Bundle, lead network.Cable) {
	cables := make([]network.Cable, len(origins))
	for i, origin := range origins {
		cables[i] = m.Facts(l, origin)
		if cables[i].Rate > 0 || origin.Today != None || m.Ports == nil {
			continue
		}
		// Beside other cables a new one gets what ports are left, so it counts as slow.
		cables[i].Rate = Slower(m.Ports[l.A].Slowest(), m.Ports[l.B].Slowest())
		if len(origins) == 1 {
			cables[i].Rate = Slower(m.Ports[l.A].Fastest(), m.Ports[l.B].Fastest())
			b.ByPorts = cables[i].Rate > 0
		}
	}
	b.Cables, b.Bond = origins, routing.BondOf(cables, routing.ECMP)
	return b, cables[b.Lead]
}

// Choose returns the first of the bundles that a load does not overfill, or
// else the fastest.
func (m *Model) Choose(o *Offer, load routing.Load) *Bundle {
	for i := range o.Bundles[:len(o.Bundles)-1] {
		if !routing.Exceeds(o.Bundles[i].Utilization(load, &m.Traffic), m.Fill) {
			return &o.Bundles[i]
		}
	}
	return &o.Bundles[len(o.Bundles)-1]
}

// Allows reports whether a plan may have a link: it is kept, or it is not
// forbidden, is listed or within reach, and has the figure that the cost needs.
func (m *Model) Allows(l network.Link) bool {
	if _, kept := Count(m.Keep, l); kept > 0 {
		return true
	}
	if _, forbidden := Count(m.Forbid, l); forbidden > 0 {
		return false
	}
	return (m.Joins(l.A, l.B) || m.Listed(l) != nil) && (m.Figure == "" || m.Offer(l).Known)
}

// IsRated reports whether the utilisation of any link can be judged.
func (m *Model) IsRated() bool { return m.Ports != nil && !m.Traffic.Unrated }

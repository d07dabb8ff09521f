// Package fit says where a link can go, which cables would make it up, and how
// fast their ports are. The planner and the work list both ask it, so that a
// tree which fits in the search can also be built.
package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Model is a network's choice of cables. It is safe for concurrent use.
type Model struct {
	*network.Ranked
	Terms
	*Reach
	Stacks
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
	// Budget is the most new links. A cable that replaces one of today's, or is added to
	// a bond, counts as one too.
	Budget int
	// Priced means that a new cable must have a price, unless it is kept. MaxPrice is then
	// the most that all may cost.
	Priced   bool
	MaxPrice float64
}

// TermsOf returns the terms of a plan's options, each of which may be missing.
// Links are bonded to meet the gate, and without one to stay under 100%.
func TermsOf(maxUtilization *float64, figure network.Figure, maxNewLinks *int) Terms {
	terms := Terms{Fill: 1, Figure: figure, Budget: *cmp.Or(maxNewLinks, new(math.MaxInt32))}
	if maxUtilization != nil && !math.IsInf(*maxUtilization, 1) {
		terms.Fill = *maxUtilization
	}
	return terms
}

// New takes O(n + m log m) for n hosts and m cables.
func New(r *network.Ranked, terms Terms) *Model {
	m := &Model{Ranked: r, Terms: terms, Reach: newReach(r)}
	if !m.MayUse(NewCable) {
		m.Reach = &Reach{policy: network.ListedLinks}
	}
	m.assignSpeeds()
	m.Stacks = m.fixStacks()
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

// A Cable is one that a plan uses. In the tree, A is the parent.
type Cable struct {
	network.Link
	Origin
	Rate    float64    // in its faster direction; 0 if unknown
	Speeds  [2]float64 // of its ports at A and B; 0 if unknown
	Standby bool       // it is not the tree's
}

// TodaysCable returns cable i of the network.
func (m *Model) TodaysCable(i int) Cable {
	l, today := m.Cables[i], int32(i)
	speeds := [2]float64{m.SpeedAt(today, l.A), m.SpeedAt(today, l.B)}
	return Cable{Link: l, Origin: Origin{today, None}, Rate: SpeedOf(m.Cable(i)), Speeds: speeds}
}

// SpeedOf returns the speed of the ports that a cable needs: the rate of its faster direction.
func SpeedOf(c network.Cable) float64 { return max(c.Rate, c.BackRate) }

// AsBuilt returns the facts of a cable from its A to its B, at the rate that it runs at.
func (m *Model) AsBuilt(c Cable) network.Cable {
	facts := m.Facts(c.Link, c.Origin)
	if facts.A != c.A {
		facts = facts.Reversed()
	}
	facts.Rate, facts.BackRate = Slower(facts.Rate, c.Rate), min(facts.BackRate, c.Rate)
	facts.Standby, facts.Blocked = c.Standby, false
	return facts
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

// IsRated reports whether the utilisation of any link can be judged.
func (m *Model) IsRated() bool { return m.Ports != nil && !m.Traffic.Unrated }

package routing

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// A lane is one direction of a link, as ECMP sees it.
type lane struct {
	metric   float64 // a whole number, so that equal paths tie exactly; +Inf if the link is down
	nextHops int     // more than 1 where parallel cables are not one bond
}

var plainLane = lane{metric: 1, nextHops: 1}

func (m *Mesh) lane(index int32) lane {
	if m.lanes == nil {
		return plainLane
	}
	return m.lanes[index]
}

// weighLanes fills in the lanes, unless all have one metric and one next hop, also after any failure.
func (m *Mesh) weighLanes() {
	least, most, allBonded, anyBlocked := math.Inf(1), 0.0, true, false
	for link := range min(len(m.Links), len(m.CableFacts)) {
		first, end := m.Span(link)
		for i := first; i < end; i++ {
			c := m.Cable(i)
			there, back := cmp.Or(c.Metric, 1), cmp.Or(c.BackMetric, c.Metric, 1)
			least, most = min(least, there, back), max(most, there, back)
			anyBlocked = anyBlocked || c.Blocked
		}
		allBonded = allBonded && (end == first+1 || len(BondsAmong(m.working(link, nil))) == 1)
	}
	if anyBlocked {
		m.blockedMetric = most * float64(m.N)
		most += m.blockedMetric
	}
	if least >= most && allBonded {
		return
	}
	m.fillLanes(most)
}

// fillLanes weighs every lane, in a scale that has room for metrics up to the given one.
func (m *Mesh) fillLanes(most float64) {
	// As many decimals as leave the longest path exact in a float.
	const exactUpTo, mostDecimals = 1 << 52, 300
	m.metricScale = math.Pow10(min(int(math.Floor(math.Log10(exactUpTo/float64(m.N))-math.Log10(most))), mostDecimals))
	m.lanes = make([]lane, 2*len(m.Links))
	for link := range m.Links {
		m.lanes[2*link], m.lanes[2*link+1] = m.lanesOf(m.working(link, nil))
	}
}

// lanesOf returns the two directions of a link that has these cables left.
func (m *Mesh) lanesOf(cables []network.Cable) (there, back lane) {
	scaled := func(metric float64) float64 {
		if allBlocked(cables) {
			metric += m.blockedMetric
		}
		return max(math.Round(metric*m.metricScale), 1)
	}
	switch {
	case len(cables) == 0:
		return lane{metric: math.Inf(1)}, lane{metric: math.Inf(1)}
	case m.lanes == nil:
		return plainLane, plainLane
	case len(cables) == 1:
		c := cables[0]
		return lane{scaled(cmp.Or(c.Metric, 1)), 1}, lane{scaled(cmp.Or(c.BackMetric, c.Metric, 1)), 1}
	}
	ab, ba := directionOf(cables, ECMP), directionOf(reversed(cables), ECMP)
	return lane{scaled(ab.metric), len(ab.nextHops)}, lane{scaled(ba.metric), len(ba.nextHops)}
}

// transposed returns the mesh in which every path runs the other way, or nil if that is the same.
func (m *Mesh) transposed() *Mesh {
	turned := *m
	turned.lanes = make([]lane, len(m.lanes))
	for i := range turned.lanes {
		turned.lanes[i] = m.lanes[i^1]
	}
	if slices.Equal(turned.lanes, m.lanes) {
		return nil
	}
	return &turned
}

// AssumedBackups lists the links on which slower cables are taken to stand by under ECMP,
// because no metric says which of them carry.
func (m *Mesh) AssumedBackups() (links []network.Link) {
	if m.protocol != ECMP || m.lanes == nil {
		return nil
	}
	for link, l := range m.Links {
		if m.CablesUp(link) > 1 && directionOf(m.working(link, nil), ECMP).assumed {
			links = append(links, l)
		}
	}
	return links
}

package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// assignPorts gives each cable its ports and its rate. Cables that stay keep their ports, and
// at each host the new cable that needs the most speed takes the fastest that is left. No
// other choice fits where that one does not.
func (l *Layout) assignPorts() {
	l.free = make([]Ports, len(l.Ports))
	for v, ports := range l.Ports {
		l.free[v] = slices.Clone(ports)
	}
	var added []*Cable
	for i := range l.Cables {
		c := &l.Cables[i]
		if c.Today != None {
			l.plugAsToday(c)
			continue
		}
		if l.Facts(c.Link, c.Origin).Rate > 0 || !l.Bundles[c.B].ByPorts {
			c.Rate = SpeedOf(l.atBest(c.Link, c.Origin, false))
		}
		added = append(added, c)
	}
	slices.SortStableFunc(added, func(a, b *Cable) int { return cmp.Compare(l.need(b), l.need(a)) })
	l.plugNew(added)
	for _, c := range added {
		l.spareFastPorts(c)
	}
	l.Bonds = make([]routing.Bond, len(l.Tree))
	for rest := l.Cables[:len(l.Cables)-len(l.Legs)]; len(rest) > 0; {
		child := rest[0].B
		cables := make([]network.Cable, len(l.Bundles[child].Cables))
		for i := range cables {
			cables[i] = l.AsBuilt(rest[i])
		}
		l.Bonds[child], rest = BondOf(cables), rest[len(cables):]
	}
}

// need returns the port speed at which a new cable of the tree is just within the terms. In a
// bond it needs its full rate, for only cables of one rate are bonded.
func (l *Layout) need(c *Cable) float64 {
	bundle, load := l.Bundles[c.B], l.Flows[c.B]
	if len(bundle.Cables) > 1 {
		return c.Rate
	}
	return routing.Bond{HalfDuplex: bundle.HalfDuplex}.Busy(load) * cmp.Or(l.Traffic.RateFactor, 1) / l.Fill
}

func (l *Layout) plugAsToday(c *Cable) {
	c.Rate, c.Speeds = SpeedOf(l.Cable(int(c.Today))), [2]float64{l.SpeedAt(c.Today, c.A), l.SpeedAt(c.Today, c.B)}
	l.free[c.A].Add(c.Speeds[0], -1)
	l.free[c.B].Add(c.Speeds[1], -1)
}

// plugNew gives each cable the fastest ports that are left, or if it has a rate of its own, the
// slowest that will do. Ends that would be overloaded in a slow port go first, and then those of
// cables with a rate of their own.
func (l *Layout) plugNew(cables []*Cable) {
	turnOf := func(c *Cable, host int) int {
		binds := c.Rate == 0 || l.StatesSpeeds(host)
		switch {
		case binds && !c.Standby && !l.Traffic.Unrated && routing.Exceeds(l.need(c), l.Ports[host].Slowest()):
			return 0
		case c.Rate > 0:
			return 1
		}
		return 2
	}
	for turn := range 3 {
		for _, c := range cables {
			for side, host := range [2]int{c.A, c.B} {
				if turnOf(c, host) == turn {
					c.Speeds[side] = l.free[host].FreeFor(cmp.Or(c.Rate, math.Inf(1)))
					l.free[host].Add(c.Speeds[side], -1)
				}
			}
		}
	}
	for _, c := range cables {
		if c.Rate == 0 {
			c.Rate = Slower(c.Speeds[0], c.Speeds[1])
		}
		c.Rate = l.Capped(c.Link, c.Rate, c.Speeds)
	}
}

// spareFastPorts moves a new cable out of a port that is faster than its other end.
func (l *Layout) spareFastPorts(c *Cable) {
	for side, host := range [2]int{c.A, c.B} {
		if c.Rate < c.Speeds[side] {
			l.free[host].Add(c.Speeds[side], 1)
			c.Speeds[side] = l.free[host].FreeFor(c.Rate)
			l.free[host].Add(c.Speeds[side], -1)
		}
	}
}

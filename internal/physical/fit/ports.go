package fit

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/adjacency"
	"github.com/dot-gorst/dot-gorst/network"
)

// Ports are a host's ports by speed, fastest first; empty if no speed is known.
// The slowest never run out: only the host's limit caps them.
type Ports []network.PortGroup

// Fastest returns the highest speed, or 0.
func (p Ports) Fastest() float64 {
	if len(p) == 0 {
		return 0
	}
	return p[0].Speed
}

// Slowest returns the lowest speed, or 0.
func (p Ports) Slowest() float64 {
	if len(p) == 0 {
		return 0
	}
	return p[len(p)-1].Speed
}

// Slower returns the lesser of two speeds, of which 0 is unknown and sets no limit.
func Slower(a, b float64) float64 { return min(cmp.Or(a, b), cmp.Or(b, a)) }

// Add changes the count of the ports of a speed.
func (p Ports) Add(speed float64, count int) {
	for i := range p {
		if p[i].Speed == speed {
			p[i].Count += count
		}
	}
}

// Count returns how many ports have a speed.
func (p Ports) Count(speed float64) int {
	if i := slices.IndexFunc(p, func(g network.PortGroup) bool { return g.Speed == speed }); i >= 0 {
		return p[i].Count
	}
	return 0
}

// Has reports whether a port of a speed is left.
func (p Ports) Has(speed float64) bool {
	return speed == p.Slowest() || p.Count(speed) > 0
}

// FastestFree returns the highest speed that is left, or 0 if none is known.
func (p Ports) FastestFree() float64 {
	for _, g := range p {
		if g.Count > 0 {
			return g.Speed
		}
	}
	return p.Slowest()
}

// FreeFor returns the lowest speed left that is at least a rate, or else the highest.
func (p Ports) FreeFor(rate float64) float64 {
	for _, g := range slices.Backward(p) {
		if g.Speed >= rate && p.Has(g.Speed) {
			return g.Speed
		}
	}
	return p.FastestFree()
}

func portsOf(groups []network.PortGroup) (ports Ports) {
	fasterFirst := func(a, b network.PortGroup) int { return cmp.Compare(b.Speed, a.Speed) }
	for _, g := range slices.SortedFunc(slices.Values(groups), fasterFirst) {
		if last := len(ports) - 1; last >= 0 && ports[last].Speed == g.Speed {
			ports[last].Count += g.Count
		} else if g.Speed > 0 {
			ports = append(ports, g)
		}
	}
	return ports
}

// atLeast returns the ports, with more where others has more of a speed.
func (p Ports) atLeast(others Ports) Ports {
	for _, g := range p {
		others.Add(g.Speed, -g.Count)
	}
	return portsOf(slices.Concat(p, slices.DeleteFunc(others, func(g network.PortGroup) bool { return g.Count <= 0 })))
}

// assignSpeeds finds each host's ports, and puts today's cables in them: the
// fastest first, each in the slowest port that will do.
func (m *Model) assignSpeeds() {
	rated := slices.ContainsFunc(m.CableFacts, func(f *network.CableFacts) bool { return f != nil && f.Rate > 0 }) ||
		slices.ContainsFunc(m.Candidates, func(c network.Cable) bool { return c.Rate > 0 }) ||
		slices.ContainsFunc(m.HostFacts, func(f *network.HostFacts) bool { return f != nil && len(f.Speeds) > 0 })
	if !rated {
		return
	}
	m.Ports, m.speeds = make([]Ports, len(m.Hosts)), make([][2]float64, len(m.Cables))
	rate := func(cable int) float64 { return SpeedOf(m.Cable(cable)) }
	ends := func(i int) (a, b int) { return m.Cables[i].A, m.Cables[i].B }
	plugged := adjacency.Lists(len(m.Hosts), len(m.Cables), ends, func(i, _ int) int { return i })
	for v, cables := range plugged {
		m.Ports[v] = portsOf(m.FactsOf(v).Speeds)
		if !m.StatesSpeeds(v) {
			var groups []network.PortGroup
			for _, cable := range cables {
				groups = append(groups, network.PortGroup{Count: 1, Speed: rate(cable)})
			}
			m.Ports[v] = m.Ports[v].atLeast(portsOf(groups))
		}
		free := slices.Clone(m.Ports[v])
		slices.SortStableFunc(cables, func(a, b int) int { return cmp.Compare(rate(b), rate(a)) })
		for _, cable := range cables {
			speed, side := free.FreeFor(rate(cable)), 0
			if speed < rate(cable) { // the host has more fast cables than it states fast ports
				speed = m.Ports[v].FreeFor(rate(cable))
			}
			if m.Cables[cable].B == v {
				side = 1
			}
			free.Add(speed, -1)
			m.speeds[cable][side] = speed
		}
	}
}

// SpeedAt returns the speed of the port that a cable of today has at a host, or 0.
func (m *Model) SpeedAt(cable int32, host int) float64 {
	switch {
	case m.speeds == nil:
		return 0
	case m.Cables[cable].A == host:
		return m.speeds[cable][0]
	}
	return m.speeds[cable][1]
}

// StatesSpeeds reports whether the speeds of a host's ports are stated, and not inferred from its cables.
func (m *Model) StatesSpeeds(host int) bool {
	return m.HostFacts != nil && m.HostFacts[host] != nil && len(m.HostFacts[host].Speeds) > 0 && !m.HostFacts[host].SpeedsAssumed
}

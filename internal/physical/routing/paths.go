package routing

import "slices"

// A PathCost says what a unit of traffic pays for its path.
type PathCost struct {
	ByHops []float64 // by the number of hops, if ByLink is nil
	ByLink []float64 // by link
}

// A pathMeter measures the paths of a sweep. Paths of equal metric may differ in
// hops, so a host's figures are means over the way that ECMP splits its traffic.
type pathMeter struct {
	*sweep
	PathCost
	hops, weight []float64
	longest      []int32
	// shares holds, for each host, how much of its traffic takes each number of
	// hops. It is nil where the mean is enough to price it.
	shares [][]float64
}

func newPathMeter(m *Mesh, t PathCost) *pathMeter {
	p := &pathMeter{sweep: newSweep(m), PathCost: t}
	if m.lanes == nil && t.ByLink == nil {
		return p
	}
	p.hops, p.weight, p.longest = make([]float64, m.N), make([]float64, m.N), make([]int32, m.N)
	if t.ByLink == nil && !countsHops(t.ByHops[:m.N]) {
		p.shares = make([][]float64, m.N)
	}
	return p
}

// measure sweeps toward a destination.
func (p *pathMeter) measure(destination int, peers []Peer) {
	p.toward(destination, peers)
	if p.hops == nil {
		return
	}
	p.hops[destination], p.weight[destination], p.longest[destination] = 0, 0, 0
	if p.shares != nil {
		p.shares[destination] = append(p.shares[destination][:0], 1)
	}
	for _, v := range p.order[1:] {
		next := p.nextHops(v)
		share := 1 / float64(len(next))
		p.hops[v], p.weight[v], p.longest[v] = 1, 0, 0
		for _, arc := range next {
			p.hops[v] += share * p.hops[arc.To]
			p.longest[v] = max(p.longest[v], p.longest[arc.To]+1)
			if p.ByLink != nil {
				p.weight[v] += share * (p.weight[arc.To] + p.ByLink[arc.Link()])
			}
		}
		if p.shares != nil {
			p.splitByHops(v, next)
		}
	}
}

func (p *pathMeter) splitByHops(v int32, next []Arc) {
	length := int(p.longest[v]) + 1
	shares := slices.Grow(p.shares[v][:0], length)[:length]
	clear(shares)
	for _, arc := range next {
		for hops, share := range p.shares[arc.To] {
			shares[hops+1] += share / float64(len(next))
		}
	}
	p.shares[v] = shares
}

// path returns the mean hops and cost from a host that the sweep reached.
func (p *pathMeter) path(v int32) (hops, cost float64) {
	switch {
	case p.hops == nil:
		return p.distance[v], p.ByHops[int(p.distance[v])]
	case p.ByLink != nil:
		return p.hops[v], p.weight[v]
	case p.shares == nil:
		return p.hops[v], p.hops[v]
	}
	for hops, share := range p.shares[v] {
		cost += share * p.ByHops[hops]
	}
	return p.hops[v], cost
}

// mostHops returns the hops of the longest path that traffic from v takes.
func (p *pathMeter) mostHops(v int32) int {
	if p.longest == nil {
		return int(p.distance[v])
	}
	return int(p.longest[v])
}

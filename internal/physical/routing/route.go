package routing

import (
	"context"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/network"
)

// Routed is the traffic that has a path, summed up.
type Routed struct {
	Cost, MeanHops float64
	Loads          []Load // by link; nil from Measure
	Estimated      bool   // from a sample of the hosts
}

// CostByFigure returns the PathCost that charges each link's length or delay, and how
// many working links have none. Those are free.
func (m *Mesh) CostByFigure(f network.Figure) (t PathCost, unknown int) {
	m = m.Forwarding()
	t.ByLink = make([]float64, len(m.Links))
	for link := range t.ByLink {
		weight, known := m.Figure(link, f)
		t.ByLink[link] = weight
		if !known && m.CablesUp(link) > 0 {
			unknown++
		}
	}
	return t, unknown
}

// Forwarding returns the mesh of the cables that carry traffic: all that work,
// or under STP those that are not blocked. Ask it for no further failure.
func (m *Mesh) Forwarding() *Mesh {
	if m.protocol != STP || m.isForwarding {
		return m
	}
	spanning, active := m.Spanning(), *m
	active.isForwarding = true
	active.joinLinks(func(link int) bool { return m.CablesUp(link) > 0 && spanning.BlockedAt[link] < 0 })
	for link := range m.Links {
		for cable, end := m.Span(link); cable < end; cable++ {
			if spanning.BlockedAt[link] >= 0 || spanning.CableBlockedAt[cable] < 0 {
				continue
			}
			if active.idle == nil {
				active.idle = make([]bool, len(m.Cables))
			}
			active.idle[cable] = true
		}
	}
	active.lanes = m.asBridges().lanes
	return &active
}

// Route puts all traffic on the links. It takes O(n·m) on a mesh of n hosts and
// m links, about linear time on a tree, and linear memory. If ctx ends, the
// result is incomplete.
func (m *Mesh) Route(ctx context.Context, t PathCost) Routed {
	active := m.Forwarding()
	if tree := active.Tree(); tree != nil {
		return active.routeTree(tree, t)
	}
	return active.routeTo(ctx, nil, t, true).routed()
}

// Measure is Route without the loads. On a mesh too large to route in a few
// seconds, it estimates from a sample of the hosts.
func (m *Mesh) Measure(ctx context.Context, t PathCost) Routed {
	const (
		sampleSize     = 64
		affordableWork = 6e8 // in arcs visited
	)
	active := m.Forwarding()
	if tree := active.Tree(); tree != nil {
		routed := active.routeTree(tree, t)
		return Routed{Cost: routed.Cost, MeanHops: routed.MeanHops}
	}
	if m.N > 10*sampleSize && m.Total > 0 {
		sample := active.routeTo(ctx, m.drawHosts(sampleSize), t, false)
		if float64(sample.work)/sampleSize*float64(m.N) > affordableWork {
			return Routed{Cost: sample.cost / sample.traffic * m.Total, MeanHops: sample.hops / sample.traffic, Estimated: true}
		}
	}
	return active.routeTo(ctx, nil, t, false).routed()
}

func (m *Mesh) routeTree(tree Tree, t PathCost) Routed {
	traffic := &m.Traffic
	if m.N <= ExpandUpTo {
		traffic = new(Expanded(m.Traffic))
	}
	routed := Routed{Loads: m.forestLoads(forest{Tree: tree}, traffic)}
	var hops, weighted exactSum
	for link, load := range routed.Loads {
		hops.add(load.Total())
		if t.ByLink != nil {
			weighted.add(load.Total() * t.ByLink[link])
		}
	}
	switch {
	case t.ByLink != nil:
		routed.Cost = weighted.value()
	case traffic.Volumes != nil && countsHops(t.ByHops[:m.N]):
		routed.Cost = hops.value()
	default:
		routed.Cost = tree.Cost(traffic, t.ByHops)
	}
	if m.Total > 0 {
		routed.MeanHops = hops.value() / m.Total
	}
	return routed
}

func countsHops(g []float64) bool {
	for hops, cost := range g {
		if cost != float64(hops) {
			return false
		}
	}
	return true
}

// forestLoads returns the loads by link, where the working links are the forest's.
func (m *Mesh) forestLoads(f forest, traffic *network.Traffic) []Load {
	loads, flows := make([]Load, len(m.Links)), f.flows(traffic)
	for v, arcs := range m.Arcs {
		for _, arc := range arcs {
			switch {
			case f.Tree[v] != int(arc.To):
			case int(arc.To) < v:
				loads[arc.Link()] = flows[v]
			default:
				loads[arc.Link()] = flows[v].Reversed()
			}
		}
	}
	return loads
}

// drawHosts picks hosts at even steps through the traffic.
func (m *Mesh) drawHosts(count int) (hosts []int) {
	step := 2 * m.Total / float64(count)
	next := step / 2
	for v, total := range m.Totals {
		for next -= total; next < 0; next += step {
			hosts = append(hosts, v)
		}
	}
	return hosts
}

// A tally sums up the traffic to some destinations.
type tally struct {
	traffic, hops, cost float64
	lanes               []float64
	work                int64
}

func (t tally) routed() Routed {
	routed := Routed{Cost: t.cost}
	if t.traffic > 0 {
		routed.MeanHops = t.hops / t.traffic
	}
	if t.lanes != nil {
		routed.Loads = loadsOf(t.lanes)
	}
	return routed
}

// routeTo sweeps toward every host, or toward a sample. Those are drawn by their
// traffic, so each one's is scaled to 1.
func (m *Mesh) routeTo(ctx context.Context, sample []int, t PathCost, withLoads bool) tally {
	count := m.N
	if sample != nil {
		count = len(sample)
	}
	var parts [parallel.Shares]tally
	parallel.Each(len(parts), func(share int) {
		meter, sum := newPathMeter(m, t), tally{}
		if withLoads {
			sum.lanes = make([]float64, 2*len(m.Links))
		}
		for i := share; i < count; i += len(parts) {
			if ctx.Err() != nil {
				break
			}
			if sample == nil {
				sum.add(meter, i, func(p Peer) float64 { return m.inbound(i, p) })
			} else {
				sum.add(meter, sample[i], func(p Peer) float64 { return p.Amount / m.Totals[sample[i]] })
			}
		}
		sum.work = meter.work
		parts[share] = sum
	})
	sum := parts[0]
	for _, part := range parts[1:] {
		sum.traffic, sum.hops = sum.traffic+part.traffic, sum.hops+part.hops
		sum.cost, sum.work = sum.cost+part.cost, sum.work+part.work
		for lane, load := range part.lanes {
			sum.lanes[lane] += load
		}
	}
	return sum
}

func (t *tally) add(meter *pathMeter, destination int, amountOf func(Peer) float64) {
	peers := meter.Peers(destination, &meter.buffer)
	if len(peers) == 0 {
		return
	}
	meter.measure(destination, peers)
	for _, p := range peers {
		if meter.reached(p.Host) {
			amount := amountOf(p)
			hops, cost := meter.path(p.Host)
			t.traffic += amount
			t.hops += amount * hops
			t.cost += amount * cost
		}
	}
	if t.lanes != nil {
		meter.carry(peers, t.lanes)
	}
}

// HopCosts returns the PathCost.ByHops that counts hops on n hosts.
func HopCosts(n int) []float64 {
	g := make([]float64, max(n, 3))
	for d := range g {
		g[d] = float64(d)
	}
	return g
}

package routing

import "slices"

// Routes are the paths of all hosts to one destination, kept so that other traffic can be
// put on them without a new search. A lane is one direction of a link: twice the link's
// index from A to B, and one more from B to A.
type Routes struct {
	Destination int
	Sources     []int32 // the other hosts that have a path
	hops        []hop   // the farthest hosts' first
}

// A hop is the share of a host's traffic that one of its lanes takes.
type hop struct {
	from, to, lane int32
	share          float32
}

// RoutesTo returns the routes to each of some hosts, in the time of a sweep for each.
// They keep no hold on the mesh's own traffic.
func (m *Mesh) RoutesTo(destinations []int) []Routes {
	active, ranked := *m.Forwarding(), *m.Ranked
	ranked.Traffic.Forward, active.Ranked = nil, &ranked
	everyone := make([]Peer, m.N)
	for v := range everyone {
		everyone[v] = Peer{Host: int32(v), Amount: 1}
	}
	s, loads, routes := newSweep(&active), make([]float64, 2*len(m.Links)), make([]Routes, len(destinations))
	var hops []hop
	for i, destination := range destinations {
		// With traffic from every host, the loads show how each one splits it.
		s.toward(destination, nil)
		clear(loads)
		s.carry(everyone, loads)
		hops = hops[:0]
		for _, v := range slices.Backward(s.order[1:]) {
			for _, arc := range s.Arcs[v] {
				if loads[arc.lane] > 0 {
					hops = append(hops, hop{v, arc.To, arc.lane, float32(loads[arc.lane] / s.flow[v])})
				}
			}
		}
		routes[i] = Routes{destination, slices.Clone(s.order[1:]), slices.Clone(hops)}
	}
	return routes
}

// Carry adds to the loads, by lane, what each host sends to the destination. It overwrites sent.
func (r *Routes) Carry(sent, loads []float64) {
	for _, h := range r.hops {
		flow := sent[h.from] * float64(h.share)
		loads[h.lane] += flow
		sent[h.to] += flow
	}
}

// PathSums sets sums, by host, to the mean over its paths of the sum of their lanes' weights.
func (r *Routes) PathSums(weights, sums []float64) {
	clear(sums)
	for i := len(r.hops) - 1; i >= 0; i-- {
		h := &r.hops[i]
		sums[h.from] += float64(h.share) * (weights[h.lane] + sums[h.to])
	}
}

package audit

import "slices"

// A sweep is a breadth-first search that never passes through a host that
// forwards nothing.
type sweep struct {
	*topology
	hops   []int32 // from the source; −1 if not reached
	order  []int32
	wanted []bool
	flow   []float64
	buffer []peer
	work   int64
}

func newSweep(t *topology) *sweep {
	return &sweep{topology: t, hops: slices.Repeat([]int32{-1}, t.n), wanted: make([]bool, t.n)}
}

// from searches until it has reached the given peers, or all it can if they are nil.
func (s *sweep) from(source int, peers []peer) {
	for _, v := range s.order {
		s.hops[v] = -1
	}
	for _, p := range peers {
		s.wanted[p.host] = true
	}
	s.order, s.hops[source] = append(s.order[:0], int32(source)), 0
	for i, missing := 0, len(peers); i < len(s.order) && (peers == nil || missing > 0); i++ {
		v := s.order[i]
		if !s.relays(v) {
			continue
		}
		s.work += int64(len(s.ports[v]))
		for _, p := range s.ports[v] {
			if s.hops[p.to] < 0 {
				s.hops[p.to], s.order = s.hops[v]+1, append(s.order, p.to)
				if s.wanted[p.to] {
					missing--
				}
			}
		}
	}
	for _, p := range peers {
		s.wanted[p.host] = false
	}
}

func (s *sweep) relays(v int32) bool { return s.hops[v] == 0 || !s.Hosts[v].NoTransit }

// addLoads sends half of each peer's traffic to the sweep's source; the other
// half goes the other way in the peer's own sweep. Each host splits what it
// has evenly among its next hops, as ECMP does.
func (s *sweep) addLoads(peers []peer, loads []float64) {
	if s.flow == nil {
		s.flow = make([]float64, s.n)
	}
	for _, p := range peers {
		if s.hops[p.host] > 0 {
			s.flow[p.host] = p.amount / 2
		}
	}
	var next []port
	for _, v := range slices.Backward(s.order[1:]) {
		if s.flow[v] == 0 {
			continue
		}
		next = next[:0]
		for _, p := range s.ports[v] {
			if s.hops[p.to] == s.hops[v]-1 && s.relays(p.to) {
				next = append(next, p)
			}
		}
		share := s.flow[v] / float64(len(next))
		for _, p := range next {
			loads[p.link] += share
			s.flow[p.to] += share
		}
		s.flow[v] = 0
	}
	s.flow[s.order[0]] = 0
}

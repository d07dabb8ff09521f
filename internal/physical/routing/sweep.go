package routing

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
)

// A sweep finds the shortest paths to one destination. None passes through a
// host that forwards nothing.
type sweep struct {
	*Mesh
	destination int32
	distance    []float64 // by metric; +Inf if not reached
	order       []int32   // the hosts reached, nearest first
	flow        []float64 // what each host sends on, after carry
	work        int64     // arcs visited

	wanted   []bool
	frontier queue.Heap
	next     []Arc
	buffer   []Peer
}

func newSweep(m *Mesh) *sweep {
	return &sweep{Mesh: m, distance: slices.Repeat([]float64{math.Inf(1)}, m.N),
		wanted: make([]bool, m.N), flow: make([]float64, m.N)}
}

// toward searches until it has reached the given peers, or all that it can if
// they are nil. It takes O(m), or O(m log n) if metrics differ.
func (s *sweep) toward(destination int, peers []Peer) {
	for _, v := range s.order {
		s.distance[v], s.flow[v] = math.Inf(1), 0
	}
	s.destination, s.order, s.distance[destination] = int32(destination), s.order[:0], 0
	if s.lanes != nil {
		s.dijkstra()
		return
	}
	for _, p := range peers {
		s.wanted[p.Host] = true
	}
	s.order = append(s.order, s.destination)
	for i, missing := 0, len(peers); i < len(s.order); i++ {
		if peers != nil && missing == 0 {
			break
		}
		v := s.order[i]
		if !s.passes(v) {
			continue
		}
		s.work += int64(len(s.Arcs[v]))
		for _, arc := range s.Arcs[v] {
			if math.IsInf(s.distance[arc.To], 1) {
				s.distance[arc.To], s.order = s.distance[v]+1, append(s.order, arc.To)
				if s.wanted[arc.To] {
					missing--
				}
			}
		}
	}
	for _, p := range peers {
		s.wanted[p.Host] = false
	}
}

func (s *sweep) dijkstra() {
	const heapWork = 4 // against a visit in a breadth-first search
	s.frontier.Push(int(s.destination), 0)
	for len(s.frontier) > 0 {
		nearest := s.frontier.Pop()
		v := int32(nearest.Item)
		if nearest.Key > s.distance[v] {
			continue
		}
		s.order = append(s.order, v)
		if !s.passes(v) {
			continue
		}
		s.work += heapWork * int64(len(s.Arcs[v]))
		for _, arc := range s.Arcs[v] {
			if distance := nearest.Key + s.lanes[arc.lane^1].metric; distance < s.distance[arc.To] {
				s.distance[arc.To] = distance
				s.frontier.Push(int(arc.To), distance)
			}
		}
	}
}

// passes reports whether traffic for the destination may be handed to v.
func (s *sweep) passes(v int32) bool { return v == s.destination || s.relays[v] }

func (s *sweep) reached(v int32) bool { return !math.IsInf(s.distance[v], 1) }

// isNextHop reports whether an arc of a host that was reached is on a shortest path.
func (s *sweep) isNextHop(v int32, arc Arc) bool {
	return s.distance[arc.To]+s.lane(arc.lane).metric == s.distance[v] && s.passes(arc.To)
}

// nextHops returns a list that is good until the next call. Traffic splits evenly over it,
// so an arc stands in it once for each of its bonds that carries.
func (s *sweep) nextHops(v int32) []Arc {
	s.next = s.next[:0]
	for _, arc := range s.Arcs[v] {
		if s.isNextHop(v, arc) {
			s.next = appendHops(s.next, arc, s.lane(arc.lane))
		}
	}
	return s.next
}

func appendHops(next []Arc, arc Arc, l lane) []Arc {
	for range l.nextHops {
		next = append(next, arc)
	}
	return next
}

// carry sends the peers' traffic to the destination, and adds it to the loads by lane.
// Each host splits what it has evenly among its next hops, as ECMP does.
func (s *sweep) carry(peers []Peer, loads []float64) {
	for _, p := range peers {
		if s.reached(p.Host) {
			s.flow[p.Host] = s.inbound(int(s.destination), p)
		}
	}
	for _, v := range slices.Backward(s.order[1:]) {
		if s.flow[v] == 0 {
			continue
		}
		next := s.nextHops(v)
		share := s.flow[v] / float64(len(next))
		for _, arc := range next {
			loads[arc.lane] += share
			s.flow[arc.To] += share
		}
	}
}

func loadsOf(lanes []float64) []Load {
	loads := make([]Load, len(lanes)/2)
	for link := range loads {
		loads[link] = Load{AB: lanes[2*link], BA: lanes[2*link+1]}
	}
	return loads
}

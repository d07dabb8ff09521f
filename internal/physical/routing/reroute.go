package routing

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
)

// A damage is a failure as the router sees it.
type damage struct {
	links []int  // those that lose a cable
	lanes []lane // theirs afterwards, two for each
	bonds []Bond
}

func (m *Mesh) damageOf(f Failure) (d damage) {
	cables := m.cablesOf(f)
	for _, cable := range cables {
		link, _ := m.Find(m.Cables[cable])
		if len(d.links) > 0 && d.links[len(d.links)-1] == link {
			continue
		}
		left := m.working(link, cables)
		there, back := m.lanesOf(left)
		d.links, d.lanes, d.bonds = append(d.links, link), append(d.lanes, there, back), append(d.bonds, BondOf(left, m.protocol))
	}
	return d
}

// A rerouter works out how a failure, or a change of metric, moves the ECMP traffic to one
// destination, and visits only the hosts whose paths or loads change.
//
// Where lanes get longer, a host that loses all its next hops is displaced, and finds a new path; one
// that loses some only splits anew. Where lanes get shorter, hosts gain next hops. Each takes its
// flow off its old next hops and puts it on the new, and those differences travel on.
type rerouter struct {
	*sweep
	lanesAfter    []lane
	distanceAfter []float64 // by host; +Inf while a displaced host has no path
	state         []hostState
	surplus       []float64 // what each host has to send on, beyond its old flow

	touched   []int32 // all whose state is not zero
	displaced []int32
	pending   queue.Heap
}

type hostState uint8

const (
	hasOtherHops hostState = 1 << iota
	hasSurplus
)

func newRerouter(m *Mesh) *rerouter {
	r := &rerouter{sweep: newSweep(m), lanesAfter: make([]lane, 2*len(m.Links)), distanceAfter: make([]float64, m.N),
		state: make([]hostState, m.N), surplus: make([]float64, m.N)}
	for i := range r.lanesAfter {
		r.lanesAfter[i] = m.lane(int32(i))
	}
	return r
}

// prepare routes a destination's traffic with nothing more down.
func (r *rerouter) prepare(destination int, peers []Peer, scratchLanes []float64) {
	r.toward(destination, nil)
	r.carry(peers, scratchLanes)
	copy(r.distanceAfter, r.distance)
}

// reroute adds to the lanes what the damage changes.
func (r *rerouter) reroute(d *damage, lanes []float64) {
	r.findPaths(d)
	r.moveFlows(lanes)
	r.restore(d)
}

// findPaths fills in the distances after a damage. It may make lanes longer or shorter, but not both.
func (r *rerouter) findPaths(d *damage) {
	isShorter := false
	for i, link := range d.links {
		ends := [2]int32{int32(r.Links[link].A), int32(r.Links[link].B)}
		for side, from := range ends {
			arc := Arc{ends[1-side], int32(2*link + side)}
			before, after := r.lanesAfter[arc.lane], d.lanes[2*i+side]
			r.lanesAfter[arc.lane] = after
			if after.metric < before.metric {
				isShorter = true
				r.noteGainedHop(from, arc)
			} else if after != before {
				r.noteLostHop(from, arc)
			}
		}
	}
	if isShorter {
		r.findShorterPaths()
	} else if len(r.touched) > 0 {
		r.findDisplaced()
		r.findNewPaths()
	}
}

// restore makes ready for the next damage.
func (r *rerouter) restore(d *damage) {
	for _, link := range d.links {
		r.lanesAfter[2*link], r.lanesAfter[2*link+1] = r.lane(int32(2*link)), r.lane(int32(2*link+1))
	}
	for _, v := range r.touched {
		r.state[v], r.surplus[v], r.distanceAfter[v] = 0, 0, r.distance[v]
	}
	r.touched, r.displaced = r.touched[:0], r.displaced[:0]
}

// mark sets a bit of a host's state, and reports whether it is new.
func (r *rerouter) mark(v int32, bit hostState) bool {
	before := r.state[v]
	if before == 0 {
		r.touched = append(r.touched, v)
	}
	r.state[v] |= bit
	return before&bit == 0
}

// noteLostHop queues v if it used an arc that no longer serves.
func (r *rerouter) noteLostHop(v int32, arc Arc) {
	if !r.reached(v) || !r.isNextHop(v, arc) {
		return
	}
	isNew := r.mark(v, hasOtherHops)
	if isNew {
		r.pending.Push(int(v), r.distance[v])
	}
}

// noteGainedHop marks v if an arc is now on a shortest path from it, and queues it if it comes nearer.
func (r *rerouter) noteGainedHop(v int32, arc Arc) {
	distance := r.distanceAfter[arc.To] + r.lanesAfter[arc.lane].metric
	if distance > r.distanceAfter[v] || !r.reached(v) || !r.passes(arc.To) {
		return
	}
	r.mark(v, hasOtherHops)
	if distance < r.distanceAfter[v] {
		r.distanceAfter[v] = distance
		r.pending.Push(int(v), distance)
	}
}

// findShorterPaths is Dijkstra's method from the hosts that have come nearer.
func (r *rerouter) findShorterPaths() {
	for len(r.pending) > 0 {
		nearest := r.pending.Pop()
		if v := int32(nearest.Item); nearest.Key == r.distanceAfter[v] {
			for _, arc := range r.Arcs[v] {
				r.noteGainedHop(arc.To, Arc{v, arc.lane ^ 1})
			}
		}
	}
}

// findDisplaced goes outward, so that a host's next hops are decided before it is.
func (r *rerouter) findDisplaced() {
	for len(r.pending) > 0 {
		v := int32(r.pending.Pop().Item)
		if slices.ContainsFunc(r.Arcs[v], func(arc Arc) bool { return r.isNextHopAfter(v, arc) }) {
			continue
		}
		r.distanceAfter[v], r.displaced = math.Inf(1), append(r.displaced, v)
		for _, arc := range r.Arcs[v] {
			r.noteLostHop(arc.To, Arc{v, arc.lane ^ 1})
		}
	}
}

// findNewPaths is Dijkstra's method on the displaced hosts alone.
func (r *rerouter) findNewPaths() {
	offer := func(v, via, lane int32) {
		if distance := r.distanceAfter[via] + r.lanesAfter[lane].metric; distance < r.distanceAfter[v] && r.passes(via) {
			r.distanceAfter[v] = distance
			r.pending.Push(int(v), distance)
		}
	}
	for _, v := range r.displaced {
		for _, arc := range r.Arcs[v] {
			offer(v, arc.To, arc.lane)
		}
	}
	for len(r.pending) > 0 {
		nearest := r.pending.Pop()
		if v := int32(nearest.Item); nearest.Key == r.distanceAfter[v] {
			for _, arc := range r.Arcs[v] {
				offer(arc.To, v, arc.lane^1)
			}
		}
	}
}

func (r *rerouter) isNextHopAfter(v int32, arc Arc) bool {
	return r.distanceAfter[arc.To]+r.lanesAfter[arc.lane].metric == r.distanceAfter[v] && r.passes(arc.To)
}

// nextHopsAfter returns a list that is good until the next call of it or of nextHops.
func (r *rerouter) nextHopsAfter(v int32) []Arc {
	r.next = r.next[:0]
	if math.IsInf(r.distanceAfter[v], 1) {
		return nil
	}
	for _, arc := range r.Arcs[v] {
		if r.isNextHopAfter(v, arc) {
			r.next = appendHops(r.next, arc, r.lanesAfter[arc.lane])
		}
	}
	return r.next
}

func (r *rerouter) moveFlows(lanes []float64) {
	send := func(amount float64, next []Arc) {
		if amount == 0 {
			return
		}
		share := amount / float64(len(next))
		for _, arc := range next {
			lanes[arc.lane] += share
			r.surplus[arc.To] += share
			isNew := r.mark(arc.To, hasSurplus)
			if isNew {
				r.pending.Push(int(arc.To), -r.distanceAfter[arc.To])
			}
		}
	}
	// So far only the hosts with other next hops are touched.
	for _, v := range r.touched[:len(r.touched):len(r.touched)] {
		send(-r.flow[v], r.nextHops(v))
		send(r.flow[v], r.nextHopsAfter(v))
	}
	for len(r.pending) > 0 {
		v := int32(r.pending.Pop().Item)
		send(r.surplus[v], r.nextHopsAfter(v))
	}
}

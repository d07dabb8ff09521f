package routing

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
)

// A Tuner tells what other metrics would do to a mesh under ECMP, for traffic that is no series.
// A lane is one direction of a link: twice the link's index from A to B, and one more from B to A.
type Tuner struct {
	mesh  *Mesh
	Loads []Load // by link, under today's metrics
}

// A Retuning gives one link other metrics, from A to B and back. Neither may rise if the other falls.
type Retuning struct {
	Link    int
	Metrics [2]float64
}

// MaxMetric is the highest metric that OSPF allows, and that a Tuner can try.
const MaxMetric = 65535

// NewTuner routes the traffic once.
func NewTuner(ctx context.Context, m *Mesh) *Tuner {
	most := float64(MaxMetric)
	for i := range m.Cables {
		most = max(most, m.Cable(i).Metric, m.Cable(i).BackMetric)
	}
	m = new(*m)
	m.fillLanes(most + m.blockedMetric)
	return &Tuner{m, m.JudgedLoads(ctx)}
}

// Try shows the loads after each of some retunings, on its own. It reroutes only the traffic
// that one touches. Calls of visit come from all cores at once.
func (t *Tuner) Try(ctx context.Context, retunings []Retuning, visit func(i int, loads []Load)) {
	const batchSize = 64 // each batch routes all traffic once more
	m := t.mesh
	parallel.Each((len(retunings)+batchSize-1)/batchSize, func(batch int) {
		first := batch * batchSize
		damages := make([]damage, min(batchSize, len(retunings)-first))
		for i := range damages {
			r := retunings[first+i]
			damages[i] = damage{links: []int{r.Link}, lanes: slices.Clone(m.lanes[2*r.Link : 2*r.Link+2])}
			for side, metric := range r.Metrics {
				if l := &damages[i].lanes[side]; l.nextHops > 0 {
					l.metric = max(math.Round(metric*m.metricScale), 1)
				}
			}
		}
		for i, changes := range m.rerouteAll(ctx, damages) {
			visit(first+i, changedLoads(t.Loads, changes))
		}
	})
}

// MostHostsToLower bounds the networks in which Breakpoints looks at lower metrics, which takes
// the distances of all pairs.
const MostHostsToLower = 2000

// Breakpoints returns, by lane, the metrics at which a path over it would tie with another. Traffic
// moves at no other values (Fortz and Thorup 2000). Each comes with the traffic that would move, times
// the tolls that it would stop paying. Given no tolls by lane, it returns all that there are.
func (t *Tuner) Breakpoints(ctx context.Context, tolls []float64) []map[float64]float64 {
	m := t.mesh
	f := &breakpointFinder{rerouter: newRerouter(m), tolls: tolls, found: make([]map[float64]float64, len(m.lanes))}
	f.pathsTo = make([]func() pathsTo, m.N)
	other := newSweep(m)
	for v := range f.pathsTo {
		f.pathsTo[v] = sync.OnceValue(func() pathsTo {
			other.toward(v, nil)
			return pathsTo{slices.Clone(other.distance), other.tollsPaid(tolls)}
		})
	}
	scratch := make([]float64, len(m.lanes))
	for destination := range m.N {
		if ctx.Err() != nil {
			break
		}
		if peers := m.Peers(destination, &f.buffer); len(peers) > 0 {
			f.prepare(destination, peers, scratch)
			f.findAll()
		}
	}
	return f.found
}

// pathsTo sums up the paths of all hosts to one.
type pathsTo struct{ distance, paid []float64 }

// tollsPaid returns, by host, the mean over its paths of the sum of their lanes' tolls.
func (s *sweep) tollsPaid(tolls []float64) []float64 {
	paid := make([]float64, s.N)
	if tolls == nil {
		return paid
	}
	for _, v := range s.order[1:] {
		next := s.nextHops(v)
		for _, arc := range next {
			paid[v] += (tolls[arc.lane] + paid[arc.To]) / float64(len(next))
		}
	}
	return paid
}

type breakpointFinder struct {
	*rerouter
	tolls   []float64
	pathsTo []func() pathsTo // by host
	found   []map[float64]float64

	// These are for the destination at hand.
	paid    []float64
	senders []int32
}

func (f *breakpointFinder) note(lane int32, scaledMetric, relief float64) {
	if f.tolls != nil && relief <= 0 {
		return
	}
	if f.found[lane] == nil {
		f.found[lane] = map[float64]float64{}
	}
	f.found[lane][scaledMetric/f.metricScale] += relief
}

func (f *breakpointFinder) findAll() {
	f.paid = f.tollsPaid(f.tolls)
	f.senders = slices.DeleteFunc(append(f.senders[:0], f.order[1:]...), func(v int32) bool {
		return f.tolls != nil && f.flow[v]*f.paid[v] == 0
	})
	if len(f.senders) == 0 {
		return
	}
	for _, v := range f.order[1:] {
		for _, arc := range f.Arcs[v] {
			if f.isNextHop(v, arc) {
				f.findHigher(arc)
			}
			if f.N <= MostHostsToLower && f.passes(arc.To) && f.distance[arc.To] < f.distance[v] {
				f.findLower(v, arc)
			}
		}
	}
}

// findHigher takes a lane away. Each host that used it leaves it once it has grown by that host's detour.
func (f *breakpointFinder) findHigher(arc Arc) {
	down := lane{metric: math.Inf(1)}
	without := damage{links: []int{arc.Link()}, lanes: []lane{down, down}}
	f.findPaths(&without)
	for _, v := range f.touched {
		if detour := f.distanceAfter[v] - f.distance[v]; !math.IsInf(detour, 1) {
			f.note(arc.lane, f.lanes[arc.lane].metric+detour, f.flow[v]*f.paid[v])
		}
	}
	f.restore(&without)
}

// findLower works out how short the lane from a host must be for each sender to take it.
func (f *breakpointFinder) findLower(from int32, arc Arc) {
	there, onward, metric := f.pathsTo[from](), f.paid[arc.To], f.lanes[arc.lane].metric
	if f.tolls != nil {
		onward += f.tolls[arc.lane]
	}
	for _, v := range f.senders {
		tie := f.distance[v] - there.distance[v] - f.distance[arc.To]
		if 0 < tie && tie <= metric && (v == from || f.relays[from]) {
			f.note(arc.lane, tie, f.flow[v]*(f.paid[v]-there.paid[v]-onward))
		}
	}
}

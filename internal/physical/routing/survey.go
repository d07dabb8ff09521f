package routing

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Survey is what each of some failures would do, on its own.
type Survey struct {
	Outcomes []Outcome // by failure
	Worst    []Worst   // by link
	Intact   []float64 // each link's utilisation with nothing more down; nil if none is judged
}

// An Outcome is the state after one failure.
type Outcome struct {
	Peak     float64 // the highest utilisation; NaN if none is judged
	PeakLink int
	// Stranded is the traffic between working hosts that loses its path.
	Stranded float64
	// CutOff counts the hosts that lose the main part, and Unexcused those of them
	// that are more than an end host behind its only cable or switch.
	CutOff, Unexcused int
	CutOffHosts       []int // up to 20, the unexcused first
}

// Worst is a link's highest utilisation under any of the failures.
type Worst struct {
	Utilization float64 // NaN if it is never judged
	Cause       int     // the first failure that gives it
}

// A Watcher is shown all that a failure does, which a Survey only sums up: the hosts that
// it cuts off, and each link's utilisation (NaN if it is not judged). Calls come one at a time, in any order.
type Watcher func(failure int, cutOff []int, utilizations []float64)

// A surveyor gathers the outcomes, which come from all cores in any order.
type surveyor struct {
	*Mesh
	Survey
	failures []Failure
	bonds    []Bond
	parallel []int   // under STP, the links on which any failure may change the cables that forward
	loads    []Load  // with nothing more down; nil if no link is judged
	intact   *Outage // of the links that forward
	progress func(done float64)
	watchers []Watcher

	mutex sync.Mutex
	done  int
}

// Survey fails each in turn and reroutes the traffic. progress is told the share
// that is done, one call at a time. If ctx ends, the survey is incomplete.
func (m *Mesh) Survey(ctx context.Context, failures []Failure, progress func(done float64), watchers ...Watcher) Survey {
	s := &surveyor{Mesh: m, failures: failures, progress: progress, watchers: watchers, intact: NewOutage(m.Forwarding()),
		Survey: Survey{Outcomes: make([]Outcome, len(failures)),
			Worst: slices.Repeat([]Worst{{Utilization: math.NaN()}}, len(m.Links))}}
	s.intact.Label()
	for link := range m.Links {
		s.bonds = append(s.bonds, s.intact.Bond(link))
		if first, end := m.Span(link); end > first+1 && m.protocol == STP {
			s.parallel = append(s.parallel, link)
		}
	}
	if m.IsRated() {
		s.loads = m.JudgedLoads(ctx)
		s.Intact = s.utilizations(s.loads, &damage{})
	}
	// Each batch sweeps toward every host once, and holds a set of loads for each
	// of its failures. Its size does not change the sums.
	const batchBytes, leastBatches = 32 << 20, 8
	size := max(min(batchBytes/(16*len(m.Links)+1), len(failures)/leastBatches), 1)
	parallel.Each((len(failures)+size-1)/size, func(batch int) {
		s.runBatch(ctx, batch*size, min((batch+1)*size, len(failures)))
	})
	return s.Survey
}

// IsRated reports whether the utilisation of any cable can be judged.
func (m *Mesh) IsRated() bool {
	hasRate := func(f *network.CableFacts) bool { return f != nil && f.Rate > 0 }
	return !m.Traffic.Unrated && slices.ContainsFunc(m.CableFacts, hasRate)
}

func (s *surveyor) runBatch(ctx context.Context, first, end int) {
	damages := make([]damage, end-first)
	for i := range damages {
		damages[i] = s.damageOf(s.failures[first+i])
	}
	var changes [][]float64
	if s.protocol == ECMP && s.loads != nil && s.Traffic.Series == nil {
		changes = s.rerouteAll(ctx, damages)
	}
	for i := range damages {
		if ctx.Err() != nil {
			break
		}
		after := s.With(s.failures[first+i]).Forwarding()
		for _, link := range s.parallel {
			damages[i].links, damages[i].bonds = append(damages[i].links, link), append(damages[i].bonds, after.Bond(link))
		}
		var loads []Load
		switch {
		case changes != nil:
			loads = changedLoads(s.loads, changes[i])
		case s.loads == nil:
		case s.protocol == STP && s.keepsItsPaths(after):
			loads = s.loads
		case s.Traffic.Series != nil || after.lanes != nil: // stacks leave no forest
			loads = after.JudgedLoads(ctx)
		default:
			loads = after.forestLoads(after.forest(), &s.Traffic)
		}
		s.record(first+i, s.connectivity(after, s.failures[first+i]), s.utilizations(loads, &damages[i]))
	}
}

// keepsItsPaths reports whether the same links forward after a failure.
func (s *surveyor) keepsItsPaths(after *Mesh) bool {
	return slices.EqualFunc(after.Arcs, s.intact.Arcs, slices.Equal)
}

// rerouteAll returns what each damage adds to each lane.
func (m *Mesh) rerouteAll(ctx context.Context, damages []damage) [][]float64 {
	changes := make([][]float64, len(damages))
	for i := range changes {
		changes[i] = make([]float64, 2*len(m.Links))
	}
	r, scratch := newRerouter(m), make([]float64, 2*len(m.Links))
	for destination := range m.N {
		if ctx.Err() != nil {
			break
		}
		peers := m.Peers(destination, &r.buffer)
		if len(peers) == 0 {
			continue
		}
		r.prepare(destination, peers, scratch)
		for i := range damages {
			r.reroute(&damages[i], changes[i])
		}
	}
	return changes
}

func changedLoads(intact []Load, changes []float64) []Load {
	// What is left of a load that has all moved away is rounding.
	add := func(load, change float64) float64 {
		if Exceeds(load, -change) {
			return load + change
		}
		return 0
	}
	loads := loadsOf(changes)
	for link, before := range intact {
		loads[link] = Load{AB: add(before.AB, loads[link].AB), BA: add(before.BA, loads[link].BA)}
	}
	return loads
}

func (s *surveyor) utilizations(loads []Load, d *damage) []float64 {
	if loads == nil {
		return nil
	}
	shares := make([]float64, len(loads))
	for link, load := range loads {
		shares[link] = s.bonds[link].Utilization(load, &s.Traffic)
	}
	for i, link := range d.links {
		shares[link] = d.bonds[i].Utilization(loads[link], &s.Traffic)
	}
	return shares
}

func (s *surveyor) record(failure int, o Outcome, utilizations []float64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, watch := range s.watchers {
		watch(failure, o.CutOffHosts, utilizations)
	}
	o.CutOffHosts = slices.Clone(o.CutOffHosts[:min(o.CutOff, namedCutOff)])
	o.Peak = math.NaN()
	for link, share := range utilizations {
		if math.IsNaN(share) {
			continue
		}
		// Equal figures that were summed in another order must tie.
		share = Rounded(share)
		if !(share <= o.Peak) {
			o.Peak, o.PeakLink = share, link
		}
		if worst := &s.Worst[link]; !(share <= worst.Utilization) || share == worst.Utilization && failure < worst.Cause {
			*worst = Worst{share, failure}
		}
	}
	s.Outcomes[failure] = o
	s.done++
	s.progress(float64(s.done) / float64(len(s.failures)))
}

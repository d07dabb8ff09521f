package routing

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Peak is the load that a link's utilisation is judged by. Of a series, its busier
// direction and its total are each at their own peak or percentile.
type Peak struct {
	Load
	Snapshot      int // of the busier direction
	totalSnapshot int
	ownSnapshots  [2]int // of each direction
}

// Time names the snapshot at which a bond is so full, or is empty if there is no series.
func (p Peak) Time(traffic *network.Traffic, b Bond) string {
	switch {
	case traffic.Series == nil || p.Total() == 0:
		return ""
	case b.BackRate != 0 && p.ownAB/b.Rate >= p.ownBA/b.BackRate:
		return traffic.Series.Times[p.ownSnapshots[0]]
	case b.BackRate != 0:
		return traffic.Series.Times[p.ownSnapshots[1]]
	case b.HalfDuplex:
		return traffic.Series.Times[p.totalSnapshot]
	}
	return traffic.Series.Times[p.Snapshot]
}

// LoadsAt returns the loads of some peaks.
func LoadsAt(peaks []Peak) []Load {
	loads := make([]Load, len(peaks))
	for i, peak := range peaks {
		loads[i] = peak.Load
	}
	return loads
}

func steady(loads []Load) []Peak {
	peaks := make([]Peak, len(loads))
	for i, load := range loads {
		peaks[i].Load = load
	}
	return peaks
}

// A history is an amount in each snapshot; nil if all are 0.
type history []float64

func (h *history) add(other history, factor float64) {
	if *h == nil && other != nil {
		*h = make(history, len(other))
	}
	sum := (*h)[:len(other)]
	for t, amount := range other {
		sum[t] += factor * amount
	}
}

func (h history) at(t int) float64 {
	if h == nil {
		return 0
	}
	return max(h[t], 0) // a sum that is less is rounding
}

// peakOf judges a link by its two directions.
func peakOf(ab, ba history, s *network.Series) (p Peak) {
	if ab == nil && ba == nil {
		return p
	}
	busier, total := make([]float64, len(s.Times)), make([]float64, len(s.Times))
	for t := range busier {
		busier[t], total[t] = max(ab.at(t), ba.at(t)), ab.at(t)+ba.at(t)
	}
	p.Snapshot, p.totalSnapshot = nearestRank(busier, s.Percentile), nearestRank(total, s.Percentile)
	p.AB, p.BA = busier[p.Snapshot], total[p.totalSnapshot]-busier[p.Snapshot]
	if ba.at(p.Snapshot) > ab.at(p.Snapshot) {
		p.AB, p.BA = p.BA, p.AB
	}
	for side, h := range [2]history{ab, ba} {
		for t := range busier {
			busier[t] = h.at(t)
		}
		p.ownSnapshots[side] = nearestRank(busier, s.Percentile)
	}
	p.ownAB, p.ownBA = ab.at(p.ownSnapshots[0]), ba.at(p.ownSnapshots[1])
	return p
}

// nearestRank returns the first place of the least value that so many per cent are
// not above; for 0, of the highest.
func nearestRank(values []float64, percentile float64) int {
	value := slices.Max(values)
	if percentile > 0 {
		rank := int(math.Ceil(Rounded(percentile / 100 * float64(len(values)))))
		value = slices.Sorted(slices.Values(values))[rank-1]
	}
	return slices.IndexFunc(values, func(v float64) bool { return !Exceeds(v, value) && !Exceeds(value, v) })
}

// Peaks is Flows for judging utilisation. For a series it takes O((n + m)·T) for m
// flows in T snapshots.
func (t Tree) Peaks(traffic *network.Traffic) []Peak {
	s := traffic.Series
	if s == nil {
		return steady(t.Flows(traffic))
	}
	up, down, paths := make([]history, len(t)), make([]history, len(t)), t.Paths()
	for _, f := range s.Flows {
		_, top := paths.Between(f.From, f.To)
		if f.From != top {
			up[f.From].add(f.Amounts, 1)
			up[top].add(f.Amounts, -1)
		}
		if f.To != top {
			down[f.To].add(f.Amounts, 1)
			down[top].add(f.Amounts, -1)
		}
	}
	peaks := make([]Peak, len(t))
	for _, v := range slices.Backward(t.TopDown()[1:]) {
		peaks[v] = peakOf(down[v], up[v], s)
		up[t[v]].add(up[v], 1)
		down[t[v]].add(down[v], 1)
	}
	return peaks
}

// Peaks returns what each link is judged by, given its mean load.
func (m *Mesh) Peaks(ctx context.Context, loads []Load) []Peak {
	if m.Traffic.Series == nil || !m.IsRated() {
		return steady(loads)
	}
	return m.Forwarding().peaks(ctx)
}

// JudgedLoads routes the traffic, and returns the loads of its Peaks.
func (m *Mesh) JudgedLoads(ctx context.Context) []Load {
	if m.Traffic.Series == nil {
		return m.Route(ctx, PathCost{ByHops: HopCosts(m.N)}).Loads
	}
	return LoadsAt(m.Forwarding().peaks(ctx))
}

// peaks carries all snapshots toward each destination at once, as carry does one.
func (m *Mesh) peaks(ctx context.Context) []Peak {
	series, s := m.Traffic.Series, newSweep(m)
	lanes, sending := make([]history, 2*len(m.Links)), make([]history, m.N)
	isBusy := make([]bool, m.N)
	for flows := series.Flows; len(flows) > 0; {
		if ctx.Err() != nil {
			break
		}
		destination := flows[0].To
		s.toward(destination, nil)
		for ; len(flows) > 0 && flows[0].To == destination; flows = flows[1:] {
			if from := flows[0].From; s.reached(int32(from)) {
				sending[from].add(flows[0].Amounts, 1)
				isBusy[from] = true
			}
		}
		for _, v := range slices.Backward(s.order) {
			if !isBusy[v] {
				continue
			}
			next := s.nextHops(v)
			for _, arc := range next {
				lanes[arc.lane].add(sending[v], 1/float64(len(next)))
				sending[arc.To].add(sending[v], 1/float64(len(next)))
				isBusy[arc.To] = true
			}
			clear(sending[v])
			isBusy[v] = false
		}
	}
	peaks := make([]Peak, len(m.Links))
	for link := range peaks {
		peaks[link] = peakOf(lanes[2*link], lanes[2*link+1], series)
	}
	return peaks
}

// SeriesWork estimates the nanoseconds that a series adds to routing a tree.
func SeriesWork(traffic *network.Traffic) int {
	if traffic.Series == nil {
		return 0
	}
	return 6 * len(traffic.Series.Flows) * len(traffic.Series.Times)
}

// Snapshot returns one of a series as traffic.
func Snapshot(s *network.Series, t int) *network.Traffic {
	traffic := new(network.Traffic)
	for _, f := range s.Flows {
		traffic.Pairs = append(traffic.Pairs, network.Demand{A: f.From, B: f.To, Amount: f.Amounts[t]})
		traffic.Forward = append(traffic.Forward, f.Amounts[t])
	}
	return traffic
}

// Excerpt returns some snapshots of a series, to be judged at their peak.
func Excerpt(s *network.Series, snapshots []int) *network.Series {
	excerpt := new(network.Series)
	for _, t := range snapshots {
		excerpt.Times = append(excerpt.Times, s.Times[t])
	}
	for _, f := range s.Flows {
		amounts := make([]float64, len(snapshots))
		for i, t := range snapshots {
			amounts[i] = f.Amounts[t]
		}
		excerpt.Flows = append(excerpt.Flows, network.Flow{From: f.From, To: f.To, Amounts: amounts})
	}
	return excerpt
}

// At returns the mesh with one snapshot of its series as all its traffic.
func (m *Mesh) At(snapshot int) *Mesh {
	ranked, places := *m.Ranked, map[network.Link]int{}
	traffic := network.Traffic{RateFactor: m.Traffic.RateFactor}
	for _, f := range m.Traffic.Series.Flows {
		pair := network.Link{A: f.From, B: f.To}.Sorted()
		i, known := places[pair]
		if !known {
			i, places[pair] = len(places), len(places)
			traffic.Pairs = append(traffic.Pairs, network.Demand{A: pair.A, B: pair.B})
			traffic.Forward = append(traffic.Forward, 0)
		}
		traffic.Pairs[i].Amount += f.Amounts[snapshot]
		if f.From == pair.A {
			traffic.Forward[i] += f.Amounts[snapshot]
		}
	}
	ranked.Traffic = traffic
	at := *m
	at.Ranked, at.peers = &ranked, sync.OnceValue(func() [][]Peer { return PeersOf(m.N, traffic.Pairs) })
	return &at
}

// Mean returns the mesh with the mean of its series, if it has one, as all its traffic.
func (m *Mesh) Mean() *Mesh {
	mean, ranked := *m, *m.Ranked
	mean.Ranked, ranked.Traffic.Series = &ranked, nil
	return &mean
}

package routing

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

// naiveLoadsWith returns the loads by link after all cables of one link take a metric.
func naiveLoadsWith(m *Mesh, link int, metric float64) (loads []Load) {
	net := m.Network
	net.CableFacts = slices.Clone(net.CableFacts)
	for cable, end := m.Span(link); cable < end; cable++ {
		net.CableFacts[cable] = new(*net.CableFacts[cable])
		net.CableFacts[cable].Metric = metric
	}
	naive := testnet.Route(&net, false, nil, nil)
	for _, l := range m.Links {
		loads = append(loads, Load{AB: naive.Load[l.A][l.B], BA: naive.Load[l.B][l.A]})
	}
	return loads
}

func areClose(a, b []Load) bool {
	const rounding = 1e-3 // bit/s, among gigabits
	return slices.EqualFunc(a, b, func(x, y Load) bool { return math.Abs(x.AB-y.AB)+math.Abs(x.BA-y.BA) < rounding })
}

// TestTuner checks the loads under every metric of each link, and that they change only at breakpoints.
func TestTuner(t *testing.T) {
	const mostMetric = 14
	for seed, random := range testnet.Seeds(25) {
		net := testnet.Mesh(random, 7)
		metrics := map[network.Link]float64{}
		for i, l := range net.Cables {
			if metrics[l] == 0 {
				metrics[l] = float64(1 + random.IntN(5))
			}
			net.CableFacts[i].Metric, net.CableFacts[i].BackMetric = metrics[l], 0
		}
		ranked, err := net.Rank()
		if err != nil {
			t.Fatal(err)
		}
		m := New(ranked, ECMP)
		tuner := NewTuner(t.Context(), m)
		breakpoints := tuner.Breakpoints(t.Context(), nil)
		for link := range m.Links {
			var retunings []Retuning
			for metric := 1.0; metric <= mostMetric; metric++ {
				retunings = append(retunings, Retuning{link, [2]float64{metric, metric}})
			}
			loads := make([][]Load, mostMetric)
			tuner.Try(t.Context(), retunings, func(i int, after []Load) { loads[i] = after })
			ties := slices.AppendSeq(slices.Collect(maps.Keys(breakpoints[2*link])), maps.Keys(breakpoints[2*link+1]))
			for i, r := range retunings {
				metric := r.Metrics[0]
				if !areClose(loads[i], naiveLoadsWith(m, link, metric)) {
					t.Fatalf("seed %d: the loads differ with the metric of link %d at %v", seed, link, metric)
				}
				isNear := func(tie float64) bool { return Rounded(tie) == metric || Rounded(tie) == metric-1 }
				if i > 0 && !areClose(loads[i-1], loads[i]) && !slices.ContainsFunc(ties, isNear) {
					t.Fatalf("seed %d: traffic moves at %v on link %d, but the breakpoints are %v", seed, metric, link, ties)
				}
			}
		}
	}
}

package planner_test

import (
	"math"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

func TestAPlanFitsInEverySnapshotOrAtThePercentile(t *testing.T) {
	fitting := 0
	for seed, random := range testnet.Seeds(60) {
		n := 4 + random.IntN(2)
		net := &network.Network{Hosts: hostsWith(make([]int, n)...), Cables: testnet.Links(random, n, 1)}
		for range net.Cables {
			net.CableFacts = append(net.CableFacts, &network.CableFacts{Rate: []float64{4e8, 1e9, 2e9}[random.IntN(3)]})
		}
		snapshots, excused := testnet.WithSeries(random, net, 10), 0
		if seed%2 == 0 {
			net.Traffic.Series.Percentile, excused = 80, 2
		}
		best := math.Inf(1)
		for tree := range testnet.Trees(n) {
			over, fits := map[network.Link]int{}, true
			for _, snapshot := range snapshots {
				built := &network.Network{Hosts: net.Hosts, Cables: tree, Traffic: snapshot.Traffic}
				loads := testnet.Route(built, false, nil, nil).Load
				for i, l := range net.Cables {
					if max(loads[l.A][l.B], loads[l.B][l.A]) > net.Cable(i).Rate {
						over[l]++
						fits = fits && over[l] <= excused
					}
				}
			}
			if fits {
				best = min(best, testnet.Cost(testnet.Matrix(net), tree, func(hops int) float64 { return float64(hops) }))
			}
		}
		plan := mustPlan(t, net, planner.Options{Effort: 0.02})
		if math.IsInf(best, 1) != plan.NoneFits || !plan.NoneFits && !(plan.Optimal() && testnet.Close(plan.Cost, best)) {
			t.Fatalf("seed %d: cost %v by %q with %+v, but the best that fits costs %v",
				seed, plan.Cost, plan.Proof, plan.Misses, best)
		}
		if !plan.NoneFits {
			fitting++
		}
	}
	if fitting < 20 {
		t.Errorf("only %d plans fit", fitting)
	}
}

// Each burst has a snapshot of its own, so that the mean fits any tree.
func TestTheSearchHeedsMoreBurstsThanItHoldsAtOnce(t *testing.T) {
	const n = 60
	net, series := ringWithChords(n), new(network.Series)
	for v := 0; v+3 < n; v += 2 {
		amounts := make([]float64, n/2)
		amounts[v/2] = 3e9
		series.Flows = append(series.Flows, network.Flow{From: v, To: v + 3, Amounts: amounts})
		net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: v, B: v + 3, Amount: 3e9 / (n / 2)})
	}
	series.Times, net.Traffic.Series = make([]string, n/2), series
	if plan := mustPlan(t, net, planner.Options{Effort: 0.05}); len(plan.Misses) > 0 {
		t.Errorf("%+v", plan.Misses)
	}
}

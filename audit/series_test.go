package audit_test

import (
	"math"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
)

func TestEachLinkOfASeriesIsJudgedAtItsOwnPeakOrPercentile(t *testing.T) {
	judged := 0
	for seed, random := range testnet.Seeds(60) {
		ranked, _ := testnet.Mesh(random, 3+random.IntN(5)).Rank() // so that parallel cables tie in one order
		net, stp := &ranked.Network, seed%2 == 0
		for _, facts := range net.CableFacts {
			if seed%3 == 0 || facts.HalfDuplex { // each direction would go by its own snapshot
				facts.BackRate, facts.HalfDuplex = 0, facts.HalfDuplex && seed%3 == 0
			}
		}
		snapshots, rank := testnet.WithSeries(random, net, 10), 10
		if seed%3 == 0 {
			net.Traffic.Series.Percentile, rank = 75, 8
		}
		routing := []audit.Routing{audit.STP, audit.ECMP}[seed%2]
		r := mustAudit(t, net, audit.Options{Plan: quick, Routing: routing, Survive: audit.Survive{Links: true}})
		for _, l := range r.Links {
			over := func(down ...int) (shares []float64) {
				for _, snapshot := range snapshots {
					routed := testnet.Route(snapshot, stp, nil, down)
					shares = append(shares, routed.Utilization(r.Network.Index[l.A], r.Network.Index[l.B]))
				}
				return shares
			}
			if !l.Judged || l.Utilization == 0 || r.Notes != nil {
				continue
			}
			judged++
			shares, worst := over(), 0.0
			for cable := range net.Cables {
				if share := slices.Sorted(slices.Values(over(cable)))[rank-1]; !math.IsNaN(share) {
					worst = max(worst, share)
				}
			}
			then := shares[slices.Index(net.Traffic.Series.Times, l.Time)]
			want := slices.Sorted(slices.Values(shares))[rank-1]
			if !testnet.Close(l.Utilization, want) || !testnet.Close(then, want) || !testnet.Close(l.WorstUtilization, worst) {
				t.Fatalf("seed %d: %+v, want %v of %v, and at worst %v", seed, l, want, shares, worst)
			}
		}
	}
	if judged < 100 {
		t.Errorf("only %d links were judged", judged)
	}
}

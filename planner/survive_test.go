package planner_test

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// survives reports whether some cables stay connected without any one of the first few.
func survives(n int, cables []network.Link, first int) bool {
	for i := range first {
		if _, parts := network.Parts(n, slices.Delete(slices.Clone(cables), i, i+1)); parts > 1 {
			return false
		}
	}
	return true
}

// bestStandby tries every set of further cables beside a tree. It returns the fewest
// new ones that protect it, or −1, and with that many the most of today's.
func bestStandby(r *network.Ranked, tree []network.Link) (fewest, spares int) {
	n, options := len(r.Hosts), slices.Clone(r.Cables)
	for _, l := range tree {
		if i := slices.Index(options, l); i >= 0 {
			options = slices.Delete(options, i, i+1)
		}
	}
	todays := len(options)
	for a := range n {
		for b := range a {
			options = append(options, network.Link{A: b, B: a})
		}
	}
	fewest = math.MaxInt
	for set := range uint(1) << len(options) {
		added, kept := bits.OnesCount(set>>todays), bits.OnesCount(set)-bits.OnesCount(set>>todays)
		if added > fewest || added == fewest && kept <= spares || added+kept > n+1 {
			continue
		}
		cables, lawful := slices.Clone(tree), true
		for i, l := range options {
			if set>>i&1 == 1 {
				cables, lawful = append(cables, l), lawful && !slices.Contains(r.Forbid, l)
			}
		}
		for v, degree := range network.Degrees(n, cables) {
			lawful = lawful && degree <= r.Hosts[v].Limit
		}
		if lawful && survives(n, cables, len(tree)) {
			fewest, spares = added, kept
		}
	}
	if fewest == math.MaxInt {
		return -1, 0
	}
	return fewest, spares
}

func TestTheFewestNewStandbyCablesAgainstBruteForce(t *testing.T) {
	outcomes := map[int]int{}
	for seed, random := range testnet.Seeds(120) {
		n := 3 + random.IntN(3) + seed%10/9
		net := &network.Network{Cables: testnet.Links(random, n, 0.3), Forbid: testnet.Links(random, n, 0.2)}
		for range n {
			net.Hosts = append(net.Hosts, network.Host{Name: string(rune('a' + len(net.Hosts))), Limit: 2 + random.IntN(3)})
		}
		for _, l := range testnet.Links(random, n, 0.8) {
			net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: l.A, B: l.B, Amount: float64(1 + random.IntN(50))})
		}
		plan, err := planner.Plan(t.Context(), net, planner.Options{SurviveLinks: true, Effort: 0.02})
		if err != nil {
			continue
		}
		var tree []network.Link
		for _, l := range linksOf(plan) {
			tree = append(tree, l.Sorted())
		}
		added := len(slices.DeleteFunc(slices.Clone(plan.Standby), func(c planner.Standby) bool { return c.Today >= 0 }))
		fewest, spares := bestStandby(plan.Network, tree)
		outcomes[fewest]++
		if (fewest < 0) != (len(plan.Unprotected) > 0) || fewest >= 0 && (added != fewest || len(plan.Standby)-added != spares) {
			t.Fatalf("seed %d: %+v leaves %v, but %d new cables and %d spares can do",
				seed, plan.Standby, plan.Unprotected, fewest, spares)
		}
	}
	if outcomes[-1] == 0 || outcomes[1] < 10 || outcomes[2] < 10 {
		t.Errorf("the cases are one-sided: %v", outcomes)
	}
}

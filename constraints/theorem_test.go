package constraints_test

import (
	"math/rand/v2"
	"testing"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

// fourIndex is condition (4) as the paper states it, with two dummy hosts.
func fourIndex(traffic [][]float64) bool {
	n := len(traffic)
	r := func(v, u int) float64 {
		if max(v, u) >= n {
			return 0
		}
		return traffic[v][u]
	}
	for v := range n + 2 {
		for v2 := v + 1; v2 < n+2; v2++ {
			for u := range n + 2 {
				for u2 := u + 1; u2 < n+2; u2++ {
					if v != u && v2 != u2 && v != u2 && v2 != u && r(v, u)+r(v2, u2) < r(v, u2)+r(v2, u)-1e-9 {
						return false
					}
				}
			}
		}
	}
	return true
}

// nearlyMonge adds up patterns that meet the condition, then may disturb a pair.
func nearlyMonge(random *rand.Rand, n int) *network.Network {
	net := testnet.Random(random, n)
	net.Traffic = network.Traffic{}
	for range 1 + random.IntN(4) {
		core, ball := random.IntN(n+1), random.IntN(n+1)
		for a := range core {
			for b := range ball {
				net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: a, B: b, Amount: 0.1})
			}
		}
	}
	for range random.IntN(3) {
		net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: random.IntN(n), B: random.IntN(n), Amount: 0.1})
	}
	return net
}

func TestCertificateMatchesTheDefinition(t *testing.T) {
	outcomes := map[bool]int{}
	for seed, random := range testnet.Seeds(5000) {
		n := 1 + random.IntN(7)
		if seed%25 == 0 {
			n += 20 // more than are checked first
		}
		r, err := nearlyMonge(random, n).Rank()
		if err != nil {
			t.Fatal(err)
		}
		got, want := constraints.Certify(r), fourIndex(testnet.Matrix(&r.Network))
		if got.Monge != want || got.Holds != (len(got.Witness) == 0) {
			t.Fatalf("seed %d: got %+v, the definition says %v", seed, got, want)
		}
		outcomes[want]++
	}
	if min(outcomes[true], outcomes[false]) < 500 {
		t.Errorf("the cases are one-sided: %v", outcomes)
	}
}

func TestConflictsAreProofs(t *testing.T) {
	conflicts := 0
	for seed, random := range testnet.Seeds(1500) {
		n := 1 + random.IntN(6)
		net, budget := testnet.Random(random, n), random.IntN(n)
		net.Cables, net.Keep = testnet.Links(random, n, 0.5), testnet.Links(random, n, 0.15)
		net.Keep = append(net.Keep, net.Keep[:min(len(net.Keep), random.IntN(2))]...)
		net.Forbid = testnet.Links(random, n, 0.3*float64(random.IntN(2)))
		net.Hosts[0].NoTransit = random.IntN(3) == 0
		r, _ := net.Rank()
		exists := func(maxNew int) bool { return testnet.Optimum(net, func(int) float64 { return 0 }, maxNew) == 0 }
		err := constraints.Check(r)
		if err != nil {
			conflicts++
		}
		if err != nil && exists(n) || err == nil && len(net.Forbid) == 0 && !exists(n) {
			t.Fatalf("seed %d: Check says %v", seed, err)
		}
		if tight := constraints.CheckBudget(r, budget); err == nil && tight != nil && exists(budget) {
			t.Fatalf("seed %d: CheckBudget says %v", seed, tight)
		}
	}
	if conflicts < 200 {
		t.Errorf("only %d conflicts were tried", conflicts)
	}
}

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

// enumerate weighs every set of k failed hosts and links in a tree of n hosts,
// and returns the share that touch a path of d hops, or NaN if none can occur.
func enumerate(n, d, k int, weight func(hosts, links int) float64) float64 {
	path := uint(1<<(d+1)-1) | uint(1<<d-1)<<n
	var hit, all float64
	for failed := range uint(1) << (2*n - 1) {
		if hosts := bits.OnesCount(failed & (1<<n - 1)); bits.OnesCount(failed) == k {
			all += weight(hosts, k-hosts)
			if failed&path != 0 {
				hit += weight(hosts, k-hosts)
			}
		}
	}
	return hit / all
}

func uniform(t *testing.T, n int) *network.Ranked {
	r, err := (&network.Network{Hosts: hostsWith(make([]int, n)...), Traffic: network.Uniform(n)}).Rank()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestFailureFormulaAgainstEnumeration(t *testing.T) {
	for n := 2; n <= 7; n++ {
		r := uniform(t, n)
		for k := 1; k <= 2*n; k++ {
			for _, ratio := range []float64{0, 0.25, 1, 3, math.Inf(1)} {
				weight := func(hosts, links int) float64 {
					if ratio > 1 {
						return math.Pow(1/ratio, float64(links))
					}
					return math.Pow(ratio, float64(hosts))
				}
				g, err := planner.FailureCost(planner.Failures{K: k, Ratio: ratio}).ByHops(r)
				for d := 1; d < n; d++ {
					want := enumerate(n, d, k, weight)
					if math.IsNaN(want) != (err != nil) || err == nil && !testnet.Close(g[d]*r.Total, want) {
						t.Fatalf("n=%d k=%d ratio=%v d=%d: got %v, %v; want %v", n, k, ratio, d, g, err, want)
					}
				}
			}
		}
	}
}

func TestFailuresWithAnyAlpha(t *testing.T) {
	r := uniform(t, 5)
	oneOfEach := func(hosts, links int) float64 { return float64(hosts * links) }
	g, err := planner.FailureCost(planner.Failures{K: 2, Alpha: oneOfEach}).ByHops(r)
	if err != nil || !testnet.Close(g[2]*r.Total, enumerate(5, 2, 2, oneOfEach)) {
		t.Fatal(g, err)
	}
}

func TestFailuresDoNotOverflow(t *testing.T) {
	const n = 10_000
	r := uniform(t, n)
	for _, k := range []int{1, 2, 500, n, 2*n - 1} {
		g, err := planner.FailureCost(planner.Failures{K: k, Ratio: 1}).ByHops(r)
		// At even odds a path of one hop is any 3 of the 2n−1 parts.
		intact := 1.0
		for i := range 3 {
			intact *= max(float64(2*n-1-k-i), 0) / float64(2*n-1-i)
		}
		if err != nil || !slices.IsSorted(g) || !testnet.Close(g[1]*r.Total, 1-intact) {
			t.Errorf("k=%d: %v, %v; want %v", k, g[1]*r.Total, err, 1-intact)
		}
	}
}

func TestParseCost(t *testing.T) {
	r := uniform(t, 5)
	for spec, want := range map[string][]float64{
		"hops": {1, 2, 3, 4}, "power:2": {1, 4, 9, 16}, "over:2": {0, 0, 1, 1}, "table:1,5": {1, 5, 5, 5},
	} {
		cost, _ := planner.ParseCost(spec, 1)
		if g, err := cost.ByHops(r); err != nil || !slices.Equal(g[1:], want) || cost.String() != spec {
			t.Errorf("%s: %v, %v", spec, g, err)
		}
	}
	for _, spec := range []string{"", "hop", "hops:2", "power:-1", "power:nan", "over:1.5", "table:", "table:2,1", "failure:0"} {
		if _, err := planner.ParseCost(spec, 1); err == nil {
			t.Errorf("%q was accepted", spec)
		}
	}
}

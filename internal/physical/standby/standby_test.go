package standby_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/physical/standby"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

// cutEdges counts the first few cables whose loss parts the hosts.
func cutEdges(n int, cables []network.Link, first int) (count int) {
	for i := range first {
		others := slices.Delete(slices.Clone(cables), i, i+1)
		if testnet.Distances(n, others, func(int) bool { return true })[cables[i].A][cables[i].B] >= testnet.Unreachable {
			count++
		}
	}
	return count
}

// With free ports everywhere, a tree needs one cable for every two leaves (Eswaran and Tarjan, 1976).
func TestATreeNeedsACableForEveryTwoLeaves(t *testing.T) {
	for seed, random := range testnet.Seeds(100) {
		n := 3 + random.IntN(6)
		net := &network.Network{Traffic: network.Uniform(n)}
		for v := range n {
			net.Hosts = append(net.Hosts, network.Host{Name: fmt.Sprint("s", v)})
		}
		r, tree := testnet.Rank(t, net), routing.TreeOf(n, testnet.Tree(random, n))
		layout := fit.New(r, fit.TermsOf(nil, "", nil)).LayLoads(tree, tree.Flows(&r.Traffic))
		needed := (len(slices.DeleteFunc(tree.Degrees(), func(degree int) bool { return degree > 1 })) + 1) / 2
		for _, budget := range []int{n, needed - 1} {
			p, cables := standby.Protect(t.Context(), layout, standby.Terms{Budget: budget, Gate: math.Inf(1)}), tree.Links()
			for _, c := range p.Cables {
				cables = append(cables, c.Link)
			}
			open := cutEdges(n, cables, n-1)
			if len(p.Cables) > min(budget, needed) || len(p.Unprotected) != open || (open == 0) != (budget >= needed) {
				t.Fatalf("seed %d: %+v leaves %d links of %v open, with a budget of %d", seed, p, open, tree, budget)
			}
		}
	}
}

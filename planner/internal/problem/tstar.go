package problem

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// TStar builds the paper's tree T* in O(n): each host in turn takes as many of
// the following hosts as its limit allows. The limits must sum to 2(n−1) or
// more.
//
// Where the order would use up the last free port, against the paper's
// condition (3), the next host that can branch goes first. Those hosts are
// returned as pulled.
func TStar(limits []int) (t routing.Tree, pulled []int) {
	n := len(limits)
	t = make(routing.Tree, n)
	t[0] = -1
	placed := make([]bool, n)
	order := append(make([]int, 0, n), 0)
	taker, takerPorts, freePorts := 0, limits[0], limits[0]
	next, brancher := 1, 1
	for len(order) < n {
		for placed[next] {
			next++
		}
		v := next
		if freePorts == 1 && limits[v] == 1 && len(order) < n-1 {
			for placed[brancher] || limits[brancher] == 1 {
				brancher++
			}
			v = brancher
			pulled = append(pulled, v)
		}
		for takerPorts == 0 {
			taker++
			takerPorts = limits[order[taker]] - 1
		}
		t[v], placed[v] = order[taker], true
		order = append(order, v)
		takerPorts--
		freePorts += limits[v] - 2
	}
	return t, pulled
}

// MostPairsByHops counts the pairs at each distance in T* on the sorted
// limits. By the theorem, no tree has more pairs within any distance.
func (p *Problem) MostPairsByHops() []float64 {
	t, _ := TStar(p.SortedLimits())
	counts := routing.Profile(t, slices.Repeat([]float64{1}, p.N))
	for hops, count := range counts {
		counts[hops] = math.Round(count)
	}
	return counts
}

// Package problem holds what the planner's algorithms share: the problem in
// numbers, trees, their costs, and T*.
package problem

import (
	"math"
	"slices"
	"sync"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Problem asks for the tree of least Σ traffic·G[hops]. Hosts are 0..N−1.
type Problem struct {
	N       int
	Limit   []int            // links per host, at most N−1
	Pairs   []network.Demand // merged, with A < B
	Volumes []float64        // in place of Pairs
	Totals  []float64        // traffic per host
	Total   float64          // traffic of all pairs
	G       []float64        // cost by hops, from 0 to at least N−1
	Affine  bool             // G[d] = G[1] + Slope()·(d−1) wherever a tree can reach
	Rules

	peersOnce sync.Once
	peers     [][]Peer
}

// New states the problem of a ranked network, without rules. It expands the
// volumes of a small network, which lets it use every method for pairs.
func New(r *network.Ranked, limits []int, g []float64) *Problem {
	const expandUpTo = 300
	p := &Problem{
		N: len(r.Hosts), Limit: limits, Pairs: r.Traffic.Pairs, Volumes: r.Traffic.Volumes,
		Totals: r.Totals, Total: r.Total, G: g, Rules: Rules{Budget: NoBudget},
	}
	p.Affine = IsAffine(g[1 : p.longestPath()+1])
	if p.Volumes != nil && p.N <= expandUpTo {
		p.Pairs, p.Volumes = expand(p.Volumes), nil
	}
	return p
}

// longestPath bounds the hops of any path: only hosts that branch lie inside one.
func (p *Problem) longestPath() int {
	hops := 1
	for _, limit := range p.Limit {
		if limit > 1 {
			hops++
		}
	}
	return min(hops, p.N-1)
}

// IsAffine reports whether the values rise in equal steps.
func IsAffine(g []float64) bool {
	for i := 2; i < len(g); i++ {
		if want := g[0] + (g[1]-g[0])*float64(i); math.Abs(g[i]-want) > network.Tolerance*math.Abs(want) {
			return false
		}
	}
	return true
}

func expand(volumes []float64) (pairs []network.Demand) {
	sum := Sum(volumes)
	for a, pa := range volumes {
		for b := a + 1; b < len(volumes); b++ {
			if product := pa * volumes[b]; product > 0 {
				pairs = append(pairs, network.Demand{A: a, B: b, Amount: product / sum})
			}
		}
	}
	return pairs
}

// Slope is what one more hop costs under an affine G.
func (p *Problem) Slope() float64 { return p.G[2] - p.G[1] }

// FromHops converts Σ traffic·hops to the cost under an affine G.
func (p *Problem) FromHops(hops float64) float64 {
	return p.Slope()*hops + (p.G[1]-p.Slope())*p.Total
}

// InHops returns the same problem with hops as its cost.
func (p *Problem) InHops() *Problem {
	return &Problem{
		N: p.N, Limit: p.Limit, Pairs: p.Pairs, Volumes: p.Volumes, Totals: p.Totals, Total: p.Total,
		G: HopCosts(p.N), Affine: true, Rules: p.Rules,
	}
}

// HopCosts returns G for g(d) = d on n hosts.
func HopCosts(n int) []float64 {
	g := make([]float64, max(n, 3))
	for d := range g {
		g[d] = float64(d)
	}
	return g
}

// AtMost reports whether a ≤ b, allowing for rounding.
func AtMost(a, b float64) bool { return a <= b+network.Tolerance*math.Abs(b) }

// A Peer is the far end of one of a host's pairs.
type Peer struct {
	Host   int32
	Pair   int32 // index in Pairs
	Amount float64
}

// Peers lists the pairs of each host. The lists are shared: do not change them.
func (p *Problem) Peers() [][]Peer {
	p.peersOnce.Do(func() {
		lengths := make([]int, p.N)
		for _, d := range p.Pairs {
			lengths[d.A]++
			lengths[d.B]++
		}
		p.peers = make([][]Peer, p.N)
		store := make([]Peer, 2*len(p.Pairs))
		for v, length := range lengths {
			p.peers[v], store = store[:0:length], store[length:]
		}
		for i, d := range p.Pairs {
			p.peers[d.A] = append(p.peers[d.A], Peer{int32(d.B), int32(i), d.Amount})
			p.peers[d.B] = append(p.peers[d.B], Peer{int32(d.A), int32(i), d.Amount})
		}
	})
	return p.peers
}

// Matrix returns the pairs as a symmetric N×N matrix.
func (p *Problem) Matrix() [][]float64 {
	rows := make([][]float64, p.N)
	for v := range rows {
		rows[v] = make([]float64, p.N)
	}
	for _, d := range p.Pairs {
		rows[d.A][d.B], rows[d.B][d.A] = d.Amount, d.Amount
	}
	return rows
}

// SortedLimits returns the limits, largest first.
func (p *Problem) SortedLimits() []int {
	limits := slices.Sorted(slices.Values(p.Limit))
	slices.Reverse(limits)
	return limits
}

// Package problem holds what the planner's algorithms share: the problem in
// numbers, the costs of its trees, and T*.
package problem

import (
	"math"
	"slices"
	"sync"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Problem asks for the tree of least Σ traffic·G[hops]. Hosts are 0..N−1.
type Problem struct {
	N               int
	Limit           []int     // links per host, at most N−1
	network.Traffic           // its pairs are merged, with A < B
	Totals          []float64 // traffic per host
	Total           float64   // traffic of all pairs
	G               []float64 // cost by hops, from 0 to at least N−1
	Affine          bool      // G[d] = G[1] + Slope()·(d−1) wherever a tree can reach
	Rules

	// Weight, if not nil, is the least length or delay that a link can have. The
	// cost is then Σ weight × load, and G counts hops.
	Weight func(a, b int) float64
	// ByPrice means that the cost is the price of the new cables, and G counts hops.
	ByPrice bool
	Gates   *Gates // nil for none, unless ByPrice is set

	// Model, Ports and Room are what gates need to know of cables: the ways to
	// build a link, and each host's ports by speed and in all. A window has only
	// some of the model's hosts, which ModelHosts lists, and of their ports.
	Model      *fit.Model
	ModelHosts []int
	Ports      []fit.Ports
	Room       []int

	cache cache
}

// A cache holds what follows from a problem, once it is needed.
type cache struct {
	peersOnce, usableOnce sync.Once
	peers                 [][]routing.Peer
	usable                LinkSet
}

// TableHosts is the most hosts for which methods hold a table of all pairs.
const TableHosts = 1000

// Copy returns the same problem, to be changed before it is used.
func (p *Problem) Copy() *Problem {
	return &Problem{
		N: p.N, Limit: p.Limit, Traffic: p.Traffic, Totals: p.Totals, Total: p.Total, G: p.G, Affine: p.Affine,
		Rules: p.Rules, Weight: p.Weight, ByPrice: p.ByPrice, Gates: p.Gates,
		Model: p.Model, ModelHosts: p.ModelHosts, Ports: p.Ports, Room: p.Room,
	}
}

// Under returns the same problem under other gates.
func (p *Problem) Under(g Gates) *Problem {
	gated := p.Copy()
	gated.Gates = &g
	if gated.N <= TableHosts {
		gated.ExpandVolumes()
	}
	return gated
}

// HostInModel returns the number that the Model has for a host.
func (p *Problem) HostInModel(v int) int {
	if p.ModelHosts == nil {
		return v
	}
	return p.ModelHosts[v]
}

// InModel returns a link by the numbers of the Model.
func (p *Problem) InModel(l network.Link) network.Link {
	return network.Link{A: p.HostInModel(l.A), B: p.HostInModel(l.B)}
}

// New states the problem of a ranked network, without rules.
func New(r *network.Ranked, limits []int, g []float64) *Problem {
	p := &Problem{
		N: len(r.Hosts), Limit: limits, Traffic: r.Traffic,
		Totals: r.Totals, Total: r.Total, G: g, Rules: Rules{Budget: NoBudget},
	}
	p.Affine = IsAffine(g[1 : p.longestPath()+1])
	if p.N <= routing.ExpandUpTo {
		p.ExpandVolumes()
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

// ExpandVolumes turns any volumes into pairs, before the problem is used.
func (p *Problem) ExpandVolumes() { p.Traffic = routing.Expanded(p.Traffic) }

// InHops returns the same problem with hops as its cost.
func (p *Problem) InHops() *Problem {
	hops := p.Copy()
	hops.G, hops.Affine, hops.Weight, hops.ByPrice = routing.HopCosts(p.N), true, nil, false
	return hops
}

// AtMost reports whether a ≤ b, allowing for rounding.
func AtMost(a, b float64) bool { return a <= b || a <= b+network.Tolerance*math.Abs(b) }

// Peers lists the pairs of each host. The lists are shared: do not change them.
func (p *Problem) Peers() [][]routing.Peer {
	p.cache.peersOnce.Do(func() { p.cache.peers = routing.PeersOf(p.N, p.Pairs) })
	return p.cache.peers
}

// Matrix returns the pairs as a symmetric N×N matrix.
func (p *Problem) Matrix() [][]float64 {
	rows := NewMatrix(p.N, p.N)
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

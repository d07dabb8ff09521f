package exact

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// GraphOf states a problem whose usable links are listed, without its gates.
func GraphOf(p *problem.Problem) *Graph {
	g := &Graph{N: p.N, Limit: p.Limit, Budget: p.Budget, ByPrice: p.ByPrice}
	if p.ByPrice {
		for _, l := range p.CheapestLinks() {
			g.Links = append(g.Links, graphLink(p, l.Link))
			g.Links[len(g.Links)-1].Weight = l.Price
		}
		return g
	}
	g.Traffic = p.Matrix()
	if p.Weight == nil {
		g.G = p.G
	}
	for _, l := range p.Usable() {
		g.Links = append(g.Links, graphLink(p, l))
	}
	return g
}

func graphLink(p *problem.Problem, l network.Link) GraphLink {
	return GraphLink{Link: l, Weight: p.WeightOf(l.A, l.B), Kept: p.Keep.Has(l.A, l.B), IsNew: !p.Today.Has(l.A, l.B)}
}

// Blocks solves each biconnected block of the usable links on its own, for a cost
// that is Σ weight × load. All that hangs from a host outside a block counts as
// that host, whichever trees the other blocks have.
//
// Blocks share only the ports of the hosts that join them, and the budget. So the
// bound always holds, and the tree is the optimum if the search finished and the tree
// meets the limits and rules. The known tree must meet them.
func Blocks(ctx context.Context, p *problem.Problem, known routing.Tree, work int64) Finding {
	blocks := problem.BlocksOf(p.N, p.Usable())
	slices.SortStableFunc(blocks, func(a, b []network.Link) int { return len(a) - len(b) })
	blocksAt := make([]int, p.N)
	for _, block := range blocks {
		for _, v := range hostsOf(block) {
			blocksAt[v]++
		}
	}
	all, loads := Finding{Finished: true}, p.Loads(known)
	for _, block := range blocks {
		inside := slices.DeleteFunc(slices.Clone(block), func(l network.Link) bool { return !known.Has(l.A, l.B) })
		found := Finding{Finished: true}
		for _, l := range inside {
			child := l.A
			if known[l.B] == l.A {
				child = l.B
			}
			found.Cost += p.WeightOf(l.A, l.B) * loads[child]
		}
		found.Bound = found.Cost
		if len(block) > 1 {
			hosts := hostsOf(block)
			found = blockGraph(p, block, hosts, blocksAt, known).Search(ctx, found.Cost, work-all.Work)
			for i, l := range found.Tree {
				inside[i] = network.Link{A: hosts[l.A], B: hosts[l.B]}
			}
		}
		all = Finding{
			Tree: append(all.Tree, inside...), Cost: all.Cost + found.Cost, Bound: all.Bound + found.Bound,
			Finished: all.Finished && found.Finished, Work: all.Work + found.Work,
		}
	}
	return all
}

func hostsOf(links []network.Link) (hosts []int) {
	for _, l := range links {
		hosts = append(hosts, l.A, l.B)
	}
	slices.Sort(hosts)
	return slices.Compact(hosts)
}

// blockGraph states one block as a Graph on its own hosts. Each of them takes on the traffic
// of all that the known tree hangs from it, and keeps a port for each other block that it is in.
func blockGraph(p *problem.Problem, block []network.Link, hosts, blocksAt []int, known routing.Tree) *Graph {
	g := &Graph{N: len(hosts), Budget: p.Budget}
	local := slices.Repeat([]int{-1}, p.N)
	for i, v := range hosts {
		local[v] = i
		g.Limit = append(g.Limit, p.Limit[v]-(blocksAt[v]-1))
		g.Traffic = append(g.Traffic, make([]float64, len(hosts)))
	}
	for _, l := range block {
		link := graphLink(p, l)
		link.Link = network.Link{A: local[l.A], B: local[l.B]}
		g.Links = append(g.Links, link)
	}
	isInside := func(l network.Link) bool { return local[l.A] >= 0 && local[l.B] >= 0 }
	partOf, parts := network.Parts(p.N, slices.DeleteFunc(known.Links(), isInside))
	standIn, volumes := make([]int, parts), make([]float64, len(hosts))
	for i, v := range hosts {
		standIn[partOf[v]] = i
	}
	for _, d := range p.Pairs {
		a, b := standIn[partOf[d.A]], standIn[partOf[d.B]]
		g.Traffic[min(a, b)][max(a, b)] += d.Amount
	}
	for v, volume := range p.Volumes {
		volumes[standIn[partOf[v]]] += volume
	}
	total := math.Max(routing.Sum(volumes), math.SmallestNonzeroFloat64)
	for a, row := range g.Traffic {
		row[a] = 0
		for b := a + 1; b < len(row); b++ {
			row[b] += volumes[a] * volumes[b] / total
		}
	}
	return g
}

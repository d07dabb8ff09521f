package bound

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/adjacency"
	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/helper/shortest"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// mostPathWork caps a search from every host, in arcs visited.
const mostPathWork = 1e9

// ShortestPaths returns the cost if every pair took its shortest path over the
// usable links, which no tree beats, and the hops of the longest such path
// between two hosts with traffic. It returns zeros if that is too much work.
func ShortestPaths(ctx context.Context, p *problem.Problem) (bound float64, mostHops int) {
	links := p.Usable()
	if links == nil || float64(p.N)*float64(2*len(links)+10*p.N) > mostPathWork {
		return 0, 0
	}
	graph := usableGraph(p)
	if p.Weight != nil {
		graph.Length = make([]float64, len(links))
		for i, l := range links {
			graph.Length[i] = p.Weight(l.A, l.B)
		}
	}
	costs, longest := make([]float64, p.N), make([]float64, p.N)
	parallel.Each(parallel.Shares, func(share int) {
		paths := shortest.NewSearch(graph)
		for source := share; source < p.N; source += parallel.Shares {
			if ctx.Err() != nil {
				return
			}
			paths.From(source, p.N)
			costs[source], longest[source] = costFrom(p, source, paths.Distance)
		}
	})
	if ctx.Err() != nil {
		return 0, 0
	}
	return routing.Sum(costs), int(slices.Max(longest))
}

// usableGraph returns the usable links, which must be listed, each of length 1.
func usableGraph(p *problem.Problem) shortest.Graph {
	links, transit := p.Usable(), make([]bool, p.N)
	for v, limit := range p.Limit {
		transit[v] = limit > 1
	}
	ends := func(i int) (a, b int) { return links[i].A, links[i].B }
	arc := func(i, peer int) shortest.Arc { return shortest.Arc{To: int32(peer), Link: int32(i)} }
	return shortest.Graph{Arcs: adjacency.Lists(p.N, len(links), ends, arc), Transit: transit}
}

// costFrom returns the cost of the traffic between source and the later hosts at the given
// distances, and the most hops that any of it takes. Under weights that is 0.
func costFrom(p *problem.Problem, source int, distance []float64) (cost, mostHops float64) {
	add := func(peer int, amount float64) {
		switch d := distance[peer]; {
		case peer <= source || amount == 0 || math.IsInf(d, 1):
		case p.Weight != nil:
			cost += amount * d
		default:
			cost, mostHops = cost+amount*p.G[int(d)], max(mostHops, d)
		}
	}
	for _, peer := range p.Peers()[source] {
		add(int(peer.Host), peer.Amount)
	}
	if total := routing.Sum(p.Volumes); total > 0 {
		for v, volume := range p.Volumes {
			add(v, volume*p.Volumes[source]/total)
		}
	}
	return cost, mostHops
}

// Crow bounds a weighted cost by the distances as the crow flies, where the links
// are too many to list. direct returns that of two hosts, and false if it is
// unknown for any. A listed link may be shorter, which scales the bound down.
func Crow(p *problem.Problem, direct func(a, b int) (float64, bool)) float64 {
	scale := 1.0
	for v := range p.N {
		if _, known := direct(v, v); !known {
			return 0
		}
	}
	for _, l := range p.Listed {
		if distance, _ := direct(l.A, l.B); distance > 0 {
			scale = min(scale, p.Weight(l.A, l.B)/distance)
		}
	}
	costs := make([]float64, len(p.Pairs))
	for i, d := range p.Pairs {
		distance, _ := direct(d.A, d.B)
		costs[i] = d.Amount * distance
	}
	const sphereRounding = 1e-9 // by which the triangle inequality may seem to fail
	return scale * routing.Sum(costs) * (1 - sphereRounding)
}

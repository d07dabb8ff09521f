package bound

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/adjacency"
	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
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
	type arc struct {
		to     int
		weight float64
	}
	arcs := adjacency.Lists(p.N, len(links), func(i int) (a, b int) { return links[i].A, links[i].B },
		func(i, peer int) arc { return arc{peer, p.WeightOf(links[i].A, links[i].B)} })
	costs, longest, volume := make([]float64, p.N), make([]float64, p.N), routing.Sum(p.Volumes)
	parallel.Each(p.N, func(source int) {
		distance, frontier := slices.Repeat([]float64{math.Inf(1)}, p.N), queue.Heap{{Item: source}}
		for distance[source] = 0; len(frontier) > 0 && ctx.Err() == nil; {
			nearest := frontier.Pop()
			if v := nearest.Item; nearest.Key > distance[v] || p.Limit[v] < 2 && v != source {
				continue
			}
			for _, a := range arcs[nearest.Item] {
				if d := nearest.Key + a.weight; d < distance[a.to] {
					distance[a.to] = d
					frontier.Push(a.to, d)
				}
			}
		}
		add := func(peer int, amount float64) {
			switch d := distance[peer]; {
			case peer <= source || amount == 0 || math.IsInf(d, 1):
			case p.Weight != nil:
				costs[source] += amount * d
			default:
				costs[source], longest[source] = costs[source]+amount*p.G[int(d)], max(longest[source], d)
			}
		}
		for _, peer := range p.Peers()[source] {
			add(int(peer.Host), peer.Amount)
		}
		for v := 0; v < len(p.Volumes) && volume > 0; v++ {
			add(v, p.Volumes[v]*p.Volumes[source]/volume)
		}
	})
	if ctx.Err() != nil {
		return 0, 0
	}
	return routing.Sum(costs), int(slices.Max(longest))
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

package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/adjacency"
	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// starts builds trees within the limits, in ways that suit different traffic.
func (s *searcher) starts(p *problem.Problem) (trees []routing.Tree) {
	switch {
	case p.ByPrice:
		trees = append(trees, CheapestFirst(p))
	case p.Weight != nil && p.Usable() != nil:
		trees = weightedStarts(p)
	}
	if len(trees) == 0 && !p.IsSparse() {
		trees = trafficStarts(s.ctx, p)
	}
	if p.IsSparse() {
		trees = append(trees, greedy(p, outward(p, p.Usable())), greedy(p, heaviestPairs(p)))
	} else if len(p.Today) > 0 {
		trees = append(trees, greedy(p, outward(p, p.Today)))
	}
	return trees
}

// trafficStarts returns the Huffman tree and, for traffic in pairs, trees that put heavy pairs close.
func trafficStarts(ctx context.Context, p *problem.Problem) []routing.Tree {
	balanced := huffman(p)
	trees := []routing.Tree{balanced}
	if p.Volumes == nil {
		trees = append(trees, greedy(p, heaviestPairs(p)))
		if clusters := cluster(ctx, p); clusters != nil {
			trees = append(trees, greedy(p, clusters.topDown(p)), clusters.arrange(p, balanced))
		}
	}
	return trees
}

// weightedStarts returns the minimum spanning tree, and the best of the trees of
// shortest paths from the busiest hosts, each as far as the limits allow.
func weightedStarts(p *problem.Problem) []routing.Tree {
	const (
		mostWork = 2e7 // limits the roots that are tried
		kept     = 5
	)
	links := p.Usable()
	weights, order := make([]float64, len(links)), make([]int, len(links))
	for i, l := range links {
		weights[i], order[i] = p.Weight(l.A, l.B), i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(weights[i], weights[j]) })
	shortestFirst := make([]network.Link, len(links))
	for i, link := range order {
		shortestFirst[i] = links[link]
	}
	ends := func(i int) (a, b int) { return links[i].A, links[i].B }
	touching := adjacency.Lists(p.N, len(links), ends, func(i, _ int) int { return i })
	trees := make([]routing.Tree, min(p.N, max(mostWork/(10*len(links)+len(p.Pairs)+1), 1)))
	parallel.Each(len(trees), func(root int) {
		// Dijkstra's method, in which a host takes no more links than it has ports.
		var chosen []network.Link
		var frontier queue.Heap
		degrees := make([]int, p.N)
		reach := func(v int, distance float64) {
			for _, link := range touching[v] {
				frontier.Push(link, distance+weights[link])
			}
		}
		reach(root, 0)
		for len(frontier) > 0 && len(chosen) < p.N-1 {
			nearest := frontier.Pop()
			from, to := links[nearest.Item].A, links[nearest.Item].B
			if degrees[to] > 0 || to == root {
				from, to = to, from
			}
			if degrees[to] == 0 && to != root && degrees[from] < p.Limit[from] {
				chosen, degrees[from], degrees[to] = append(chosen, links[nearest.Item]), degrees[from]+1, 1
				reach(to, nearest.Key)
			}
		}
		trees[root] = greedy(p, chosen, shortestFirst)
	})
	best := []routing.Tree{greedy(p, shortestFirst)}
	for _, c := range ranked(p, trees...)[:min(len(trees), kept)] {
		best = append(best, c.tree)
	}
	return best
}

// FastestFirst returns a tree of the fastest listed links, as far as the limits
// allow. It may break a rule.
func FastestFirst(p *problem.Problem) routing.Tree {
	links, rates := slices.Clone(p.Listed), map[network.Link]float64{}
	for _, l := range links {
		rates[l], _ = p.Capacity(l)
	}
	slices.SortStableFunc(links, func(a, b network.Link) int {
		return cmp.Compare(rates[b], rates[a])
	})
	return greedy(p, links)
}

// CheapestFirst returns the minimum spanning tree by price, as far as the limits allow. It may break a rule.
func CheapestFirst(p *problem.Problem) routing.Tree {
	var links []network.Link
	for _, l := range p.CheapestLinks() {
		links = append(links, l.Link)
	}
	return greedy(p, links)
}

// NearestFirst returns a tree in which hosts are few hops from the busiest, as far as the limits
// allow. It may break a rule.
func NearestFirst(p *problem.Problem) routing.Tree { return greedy(p, outward(p, p.Usable())) }

// heaviestPairs lists the pairs by falling traffic.
func heaviestPairs(p *problem.Problem) []network.Link {
	pairs := slices.Clone(p.Pairs)
	slices.SortFunc(pairs, func(a, b network.Demand) int {
		return cmp.Or(cmp.Compare(b.Amount, a.Amount), a.A-b.A, a.B-b.B)
	})
	links := make([]network.Link, len(pairs))
	for i, d := range pairs {
		links[i] = network.Link{A: d.A, B: d.B}
	}
	return links
}

// outward lists links by their distance from the busiest host
// that can branch, so that a tree taken from them in order is shallow.
func outward(p *problem.Problem, set problem.LinkSet) []network.Link {
	neighbors := network.Neighbors(p.N, set)
	seen := make([]bool, p.N)
	var links []network.Link
	for root := range p.N {
		if seen[root] || p.Limit[root] == 1 {
			continue
		}
		seen[root] = true
		for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
			for _, u := range neighbors[queue[0]] {
				links = append(links, network.Link{A: queue[0], B: u})
				if !seen[u] && p.Limit[u] > 1 {
					seen[u] = true
					queue = append(queue, u)
				}
			}
		}
	}
	return links
}

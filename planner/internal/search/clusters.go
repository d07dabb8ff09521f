package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A hierarchy is a binary tree of clusters of hosts that talk among
// themselves. Clusters 0..n−1 are the hosts, and the last one holds them all.
type hierarchy struct {
	halves [][2]int
	size   []int
}

// An edge is the traffic from one cluster to another.
type edge struct {
	to     int32
	amount float64
}

// cluster coarsens the traffic graph by heavy-edge matching (Karypis and Kumar, 1998),
// weighing an edge by its traffic per pair of hosts. It returns nil if ctx ends first.
func cluster(ctx context.Context, p *problem.Problem) *hierarchy {
	h := &hierarchy{halves: make([][2]int, p.N), size: slices.Repeat([]int{1}, p.N)}
	live, edges := make([]int, p.N), make([][]edge, p.N)
	for v, peers := range p.Peers() {
		live[v], edges[v] = v, make([]edge, len(peers))
		for i, peer := range peers {
			edges[v][i] = edge{peer.Host, peer.Amount}
		}
	}
	// A cluster takes only a partner that scores this share of its best one. The share
	// halves after each round that merged under a tenth of the clusters.
	const firstThreshold = 0.5
	threshold := firstThreshold
	for len(live) > 1 {
		if ctx.Err() != nil {
			return nil
		}
		before := len(live)
		live, edges = h.merge(live, edges, h.match(live, edges, threshold))
		threshold /= 2
		if len(live) <= before*9/10 {
			threshold = firstThreshold
		}
	}
	return h
}

// match returns each live cluster's partner, or the cluster itself.
func (h *hierarchy) match(live []int, edges [][]edge, threshold float64) []int {
	score := func(a int, t edge) float64 { return t.amount / float64(h.size[live[a]]*h.size[live[t.to]]) }
	partner, order := make([]int, len(live)), make([]int, len(live))
	best, nearest := make([]float64, len(live)), make([]int, len(live))
	for a := range live {
		partner[a], order[a], nearest[a] = a, a, -1
		for _, t := range edges[a] {
			if s := score(a, t); s > best[a] {
				best[a], nearest[a] = s, int(t.to)
			}
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(best[b], best[a]) })
	for _, a := range order {
		if partner[a] != a {
			continue
		}
		chosen, enough := a, threshold*best[a]
		for _, t := range edges[a] {
			if s := score(a, t); partner[t.to] == int(t.to) && s > enough {
				chosen, enough = int(t.to), s
			}
		}
		partner[a], partner[chosen] = chosen, a
	}
	// Unmatched clusters pair up if they have the same best neighbour, or none.
	waiting := map[int]int{}
	for _, a := range order {
		if partner[a] != a {
			continue
		}
		if b, found := waiting[nearest[a]]; found {
			partner[a], partner[b] = b, a
			delete(waiting, nearest[a])
		} else {
			waiting[nearest[a]] = a
		}
	}
	return partner
}

// merge joins the partners and returns the next round's clusters and edges.
func (h *hierarchy) merge(live []int, edges [][]edge, partner []int) (next []int, nextEdges [][]edge) {
	renamed := make([]int32, len(live))
	for a, b := range partner {
		if a > b {
			continue
		}
		renamed[a], renamed[b] = int32(len(next)), int32(len(next))
		if a == b {
			next = append(next, live[a])
			continue
		}
		next = append(next, len(h.size))
		h.halves = append(h.halves, [2]int{live[a], live[b]})
		h.size = append(h.size, h.size[live[a]]+h.size[live[b]])
	}
	position := make([]int, len(next))
	for a, b := range partner {
		if a > b {
			continue
		}
		all := edges[a]
		if a != b {
			all = append(all, edges[b]...)
		}
		merged := all[:0]
		for _, t := range all {
			t.to = renamed[t.to]
			if i := position[t.to]; i < len(merged) && merged[i].to == t.to {
				merged[i].amount += t.amount
			} else if t.to != renamed[a] {
				position[t.to], merged = len(merged), append(merged, t)
			}
		}
		nextEdges = append(nextEdges, merged)
	}
	return next, nextEdges
}

// topDown proposes the links of a tree that follows the hierarchy: a cluster's busiest
// host that can branch is its root, and the roots of its largest parts are the children.
func (h *hierarchy) topDown(p *problem.Problem) (links []network.Link) {
	above := make([]int, len(h.size))
	rootOf := make([]int, len(h.size)) // the best host not yet placed, or −1
	better := func(a, b int) int {
		if a < 0 || b >= 0 && cmp.Or(min(p.Limit[b], 2)-min(p.Limit[a], 2), a-b) > 0 {
			return b
		}
		return a
	}
	chooseRoot := func(c int) { rootOf[c] = better(rootOf[h.halves[c][0]], rootOf[h.halves[c][1]]) }
	for c := range rootOf {
		rootOf[c] = c
		if c >= p.N {
			above[h.halves[c][0]], above[h.halves[c][1]] = c, c
			chooseRoot(c)
		}
	}
	type task struct{ cluster, parent int }
	for tasks := []task{{len(h.size) - 1, -1}}; len(tasks) > 0; tasks = tasks[1:] {
		whole, root := tasks[0].cluster, rootOf[tasks[0].cluster]
		ports := p.Limit[root]
		if tasks[0].parent >= 0 {
			links = append(links, network.Link{A: tasks[0].parent, B: root})
			ports--
		}
		rootOf[root] = -1
		for c := root; c != whole; {
			c = above[c]
			chooseRoot(c)
		}
		var parts queue.Heap
		offer := func(c int) {
			if rootOf[c] >= 0 {
				parts.Push(c, -float64(h.size[c]))
			}
		}
		offer(whole)
		for len(parts) > 0 && len(parts) < ports && parts[0].Item >= p.N {
			halves := h.halves[parts.Pop().Item]
			offer(halves[0])
			offer(halves[1])
		}
		for _, part := range parts {
			tasks = append(tasks, task{part.Item, root})
		}
	}
	return links
}

// arrange keeps the shape of t and the limit at each place in it, but assigns
// the hosts to places so that those of a cluster are neighbours. It suits networks
// where only switches branch.
func (h *hierarchy) arrange(p *problem.Problem, t routing.Tree) routing.Tree {
	byLimit := map[int][]int{}
	for stack := []int{len(h.size) - 1}; len(stack) > 0; {
		c := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if c < p.N {
			byLimit[p.Limit[c]] = append(byLimit[p.Limit[c]], c)
		} else {
			stack = append(stack, h.halves[c][:]...)
		}
	}
	assigned := make([]int, p.N)
	for _, place := range newPreorder(t).order {
		limit := p.Limit[place]
		assigned[place], byLimit[limit] = byLimit[limit][0], byLimit[limit][1:]
	}
	links := t.Links()
	for i, l := range links {
		links[i] = network.Link{A: assigned[l.A], B: assigned[l.B]}
	}
	return routing.TreeOf(p.N, links)
}

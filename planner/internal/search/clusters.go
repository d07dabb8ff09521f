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

// A tie is the traffic from a cluster to another.
type tie struct {
	to     int32
	amount float64
}

// cluster merges clusters in pairs, round after round, by the traffic between
// them per pair of hosts. It returns nil if ctx ends first.
func cluster(ctx context.Context, p *problem.Problem) *hierarchy {
	h := &hierarchy{halves: make([][2]int, p.N), size: slices.Repeat([]int{1}, p.N)}
	live, ties := make([]int, p.N), make([][]tie, p.N)
	for v, peers := range p.Peers() {
		live[v], ties[v] = v, make([]tie, len(peers))
		for i, peer := range peers {
			ties[v][i] = tie{peer.Host, peer.Amount}
		}
	}
	// A cluster waits for a partner nearly as good as its best, but less so
	// after a round that merged little.
	for choosy := 0.5; len(live) > 1; {
		if ctx.Err() != nil {
			return nil
		}
		before := len(live)
		live, ties = h.merge(live, ties, h.match(live, ties, choosy))
		choosy /= 2
		if len(live) <= before*9/10 {
			choosy = 0.5
		}
	}
	return h
}

// match returns each live cluster's partner, or the cluster itself.
func (h *hierarchy) match(live []int, ties [][]tie, choosy float64) []int {
	score := func(a int, t tie) float64 { return t.amount / float64(h.size[live[a]]*h.size[live[t.to]]) }
	partner, order := make([]int, len(live)), make([]int, len(live))
	best, favorite := make([]float64, len(live)), make([]int, len(live))
	for a := range live {
		partner[a], order[a], favorite[a] = a, a, -1
		for _, t := range ties[a] {
			if s := score(a, t); s > best[a] {
				best[a], favorite[a] = s, int(t.to)
			}
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(best[b], best[a]) })
	for _, a := range order {
		if partner[a] != a {
			continue
		}
		chosen, enough := a, choosy*best[a]
		for _, t := range ties[a] {
			if s := score(a, t); partner[t.to] == int(t.to) && s > enough {
				chosen, enough = int(t.to), s
			}
		}
		partner[a], partner[chosen] = chosen, a
	}
	// Those left over pair up if they wanted the same partner, or none.
	waiting := map[int]int{}
	for _, a := range order {
		if partner[a] != a {
			continue
		}
		if b, found := waiting[favorite[a]]; found {
			partner[a], partner[b] = b, a
			delete(waiting, favorite[a])
		} else {
			waiting[favorite[a]] = a
		}
	}
	return partner
}

// merge joins the partners and returns the next round's clusters and ties.
func (h *hierarchy) merge(live []int, ties [][]tie, partner []int) (next []int, nextTies [][]tie) {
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
		all := ties[a]
		if a != b {
			all = append(all, ties[b]...)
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
		nextTies = append(nextTies, merged)
	}
	return next, nextTies
}

// topDown proposes the links of a tree that follows the hierarchy: a cluster's
// busiest host leads it, and the leaders of its largest parts hang from that.
func (h *hierarchy) topDown(p *problem.Problem) (links []network.Link) {
	above := make([]int, len(h.size))
	leader := make([]int, len(h.size)) // the best host not yet placed, or −1
	better := func(a, b int) int {
		if a < 0 || b >= 0 && cmp.Or(min(p.Limit[b], 2)-min(p.Limit[a], 2), a-b) > 0 {
			return b
		}
		return a
	}
	elect := func(c int) { leader[c] = better(leader[h.halves[c][0]], leader[h.halves[c][1]]) }
	for c := range leader {
		leader[c] = c
		if c >= p.N {
			above[h.halves[c][0]], above[h.halves[c][1]] = c, c
			elect(c)
		}
	}
	type task struct{ cluster, parent int }
	for tasks := []task{{len(h.size) - 1, -1}}; len(tasks) > 0; tasks = tasks[1:] {
		whole, root := tasks[0].cluster, leader[tasks[0].cluster]
		ports := p.Limit[root]
		if tasks[0].parent >= 0 {
			links = append(links, network.Link{A: tasks[0].parent, B: root})
			ports--
		}
		leader[root] = -1
		for c := root; c != whole; {
			c = above[c]
			elect(c)
		}
		var parts queue.Heap
		offer := func(c int) {
			if leader[c] >= 0 {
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

// arrange keeps the shape of t and the limit at each place in it, but deals
// the hosts out so that those of a cluster are neighbours. It suits networks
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
	dealt := make([]int, p.N)
	for _, place := range newLayout(t).order {
		limit := p.Limit[place]
		dealt[place], byLimit[limit] = byLimit[limit][0], byLimit[limit][1:]
	}
	links := t.Links()
	for i, l := range links {
		links[i] = network.Link{A: dealt[l.A], B: dealt[l.B]}
	}
	return routing.TreeOf(p.N, links)
}

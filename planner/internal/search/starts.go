package search

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A forest grows into a tree link by link, and refuses any link after which
// the limits could no longer be met.
type forest struct {
	part      []int // union-find
	free      []int // ports, by host
	partPorts []int // free ports, by the host that stands for a part
	links     []network.Link
}

func newForest(limits []int) *forest {
	f := &forest{part: make([]int, len(limits)), free: slices.Clone(limits), partPorts: slices.Clone(limits)}
	for v := range f.part {
		f.part[v] = v
	}
	return f
}

func (f *forest) find(v int) int {
	for f.part[v] != v {
		f.part[v] = f.part[f.part[v]]
		v = f.part[v]
	}
	return v
}

func (f *forest) tryLink(l network.Link) {
	a, b := f.find(l.A), f.find(l.B)
	ports := f.partPorts[a] + f.partPorts[b] - 2
	if a == b || f.free[l.A] == 0 || f.free[l.B] == 0 || ports == 0 && len(f.links) < len(f.part)-2 {
		return
	}
	f.part[b], f.partPorts[a] = a, ports
	f.free[l.A]--
	f.free[l.B]--
	f.links = append(f.links, l)
}

// finish joins the parts, those with the most free ports first.
func (f *forest) finish() problem.Tree {
	open := make([][]int, len(f.part))
	var parts []int
	for v, free := range f.free {
		if free > 0 {
			open[f.find(v)] = append(open[f.find(v)], v)
		}
		if f.find(v) == v {
			parts = append(parts, v)
		}
	}
	slices.SortStableFunc(parts, func(a, b int) int { return min(f.partPorts[b], 2) - min(f.partPorts[a], 2) })
	queue := open[parts[0]]
	for _, part := range parts[1:] {
		for f.free[queue[0]] == 0 {
			queue = queue[1:]
		}
		f.tryLink(network.Link{A: queue[0], B: open[part][0]})
		queue = append(queue, open[part]...)
	}
	return problem.TreeOf(len(f.part), f.links)
}

// greedy builds a tree within the limits from the kept links, then from the
// given ones in order. Only the links that complete it may be forbidden.
func greedy(p *problem.Problem, lists ...[]network.Link) problem.Tree {
	f := newForest(p.Limit)
	for _, l := range p.Keep {
		f.tryLink(l)
	}
	for _, links := range lists {
		for _, l := range links {
			if !p.Forbid.Has(l.A, l.B) {
				f.tryLink(l)
			}
		}
	}
	return f.finish()
}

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

// todayOutward lists today's links by their distance from the busiest host
// that can branch, so that a tree taken from them in order is shallow.
func todayOutward(p *problem.Problem) []network.Link {
	neighbors := network.Neighbors(p.N, p.Today)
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

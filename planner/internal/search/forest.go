package search

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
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
func (f *forest) finish() routing.Tree {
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
	return routing.TreeOf(len(f.part), f.links)
}

// greedy builds a tree within the limits from the kept links, then from the
// given ones in order. Only the links that complete it may be barred.
func greedy(p *problem.Problem, lists ...[]network.Link) routing.Tree {
	f := newForest(p.Limit)
	for _, l := range p.Keep {
		f.tryLink(l)
	}
	if len(p.Classes) > 0 {
		lists = slices.Insert(lists, 0, betweenSites(p))
	}
	if p.Open != nil {
		lists = append(lists, p.Listed)
	}
	for _, links := range lists {
		for _, l := range links {
			if f.free[l.A] > 0 && f.free[l.B] > 0 && !p.Barred(l.A, l.B) {
				f.tryLink(l)
			}
		}
	}
	f.joinClasses(p, 2)
	f.joinClasses(p, 1)
	return f.finish()
}

// betweenSites returns listed links that join what no open link can. They need
// their ports before any other link takes them.
func betweenSites(p *problem.Problem) (links []network.Link) {
	sites := newForest(slices.Repeat([]int{p.N}, p.N))
	for _, l := range p.ClassLinks() {
		sites.part[sites.find(l.A)] = sites.find(l.B)
	}
	for _, l := range slices.Concat(p.Today, p.Listed) {
		if a, b := sites.find(l.A), sites.find(l.B); a != b && !p.Barred(l.A, l.B) {
			sites.part[a], links = b, append(links, l)
		}
	}
	return links
}

// joinClasses hangs the hosts with at least so many ports from the first of each
// class that they may join, in linear time.
func (f *forest) joinClasses(p *problem.Problem, ports int) {
	for class, members := range p.Classes {
		for _, partner := range p.Partners[class] {
			takers := members
			for _, v := range p.Classes[partner] {
				for len(takers) > 0 && (f.free[takers[0]] == 0 || p.Limit[takers[0]] < 2) {
					takers = takers[1:]
				}
				if len(takers) > 0 && p.Limit[v] >= ports && !p.Barred(takers[0], v) {
					f.tryLink(network.Link{A: takers[0], B: v})
				}
			}
		}
	}
}

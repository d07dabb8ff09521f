package search

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/unionfind"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A forest grows into a tree link by link, and refuses any link after which
// the limits could no longer be met.
type forest struct {
	parts     unionfind.Sets
	free      []int // ports, by host
	partPorts []int // free ports, by the representative of a part
	links     []network.Link
}

func newForest(limits []int) *forest {
	return &forest{parts: unionfind.New(len(limits)), free: slices.Clone(limits), partPorts: slices.Clone(limits)}
}

// tryLink adds a link unless it closes a loop, lacks a port, or takes the last
// port of a part that is not yet the whole tree.
func (f *forest) tryLink(l network.Link) {
	a, b := f.parts.Find(l.A), f.parts.Find(l.B)
	ports := f.partPorts[a] + f.partPorts[b] - 2
	if a == b || f.free[l.A] == 0 || f.free[l.B] == 0 || ports == 0 && len(f.links) < len(f.free)-2 {
		return
	}
	f.parts.Union(a, b)
	f.partPorts[a] = ports
	f.free[l.A]--
	f.free[l.B]--
	f.links = append(f.links, l)
}

// finish joins the parts, those with the most free ports first.
func (f *forest) finish() routing.Tree {
	open := make([][]int, len(f.free))
	var parts []int
	for v, free := range f.free {
		part := f.parts.Find(v)
		if free > 0 {
			open[part] = append(open[part], v)
		}
		if part == v {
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
	return routing.TreeOf(len(f.free), f.links)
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

// betweenSites returns listed links that join parts which open links cannot join.
// They must get their ports before any other link does.
func betweenSites(p *problem.Problem) (links []network.Link) {
	sites := unionfind.New(p.N)
	for _, l := range p.ClassLinks() {
		sites.Union(l.A, l.B)
	}
	for _, l := range slices.Concat(p.Today, p.Listed) {
		if !p.Barred(l.A, l.B) && sites.Union(l.A, l.B) {
			links = append(links, l)
		}
	}
	return links
}

// joinClasses links each host whose limit is at least ports to the first host with a
// free port in each class that it may join, in linear time.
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

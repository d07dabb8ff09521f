package problem

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/adjacency"
	"github.com/dot-gorst/dot-gorst/network"
)

// BlocksOf returns the biconnected blocks that distinct links form among the
// hosts that host 0 reaches, in O(n + m) (Hopcroft and Tarjan, 1973). A block of
// one link is a bridge, which every spanning tree has.
func BlocksOf(n int, links []network.Link) (blocks [][]network.Link) {
	type arc struct{ to, link int }
	ends := func(i int) (a, b int) { return links[i].A, links[i].B }
	arcs := adjacency.Lists(n, len(links), ends, func(i, peer int) arc { return arc{peer, i} })
	depth := make([]int, n) // from 1; 0 until it is visited
	var pending []network.Link
	// visit returns the least depth that v's subtree has a link to.
	var visit func(v, cameBy int) int
	visit = func(v, cameBy int) int {
		highest := depth[v]
		for _, a := range arcs[v] {
			switch {
			case depth[a.to] == 0:
				start := len(pending)
				pending, depth[a.to] = append(pending, links[a.link]), depth[v]+1
				reached := visit(a.to, a.link)
				if reached >= depth[v] {
					blocks, pending = append(blocks, slices.Clone(pending[start:])), pending[:start]
				}
				highest = min(highest, reached)
			case depth[a.to] < depth[v] && a.link != cameBy:
				pending, highest = append(pending, links[a.link]), min(highest, depth[a.to])
			}
		}
		return highest
	}
	depth[0] = 1
	visit(0, -1)
	return blocks
}

// LargestBlock returns the links in the largest block of the usable ones.
func (p *Problem) LargestBlock() (links int) {
	for _, block := range BlocksOf(p.N, p.Usable()) {
		links = max(links, len(block))
	}
	return links
}

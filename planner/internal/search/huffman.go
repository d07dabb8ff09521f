package search

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// huffman builds the generalised Huffman tree on the hosts' traffic.
// The hosts with the most ports branch, as few as will do. From the
// smallest of them up, each takes the lightest subtrees that are still loose.
func huffman(p *problem.Problem) problem.Tree {
	hosts := make([]int, p.N)
	for v := range hosts {
		hosts[v] = v
	}
	slices.SortStableFunc(hosts, func(a, b int) int { return p.Limit[b] - p.Limit[a] })
	var children []int
	for missing := p.N - 1; missing > 0; missing -= children[len(children)-1] {
		ports := p.Limit[hosts[len(children)]] - min(len(children), 1)
		children = append(children, min(ports, missing))
	}
	loose := make(hostHeap, 0, p.N)
	for _, v := range slices.Backward(hosts[len(children):]) {
		loose.push(weighted{v, p.Totals[v]})
	}
	links := make([]network.Link, 0, p.N-1)
	for i, count := range slices.Backward(children) {
		joined := weighted{hosts[i], p.Totals[hosts[i]]}
		for range count {
			child := loose.pop()
			links = append(links, network.Link{A: joined.host, B: child.host})
			joined.weight += child.weight
		}
		loose.push(joined)
	}
	return problem.TreeOf(p.N, links)
}

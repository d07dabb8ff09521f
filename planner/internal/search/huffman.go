package search

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// huffman builds the generalised Huffman tree on the hosts' traffic.
// The hosts with the most ports branch, as few as will do. From the
// smallest of them up, each takes the lightest subtrees that are still loose.
func huffman(p *problem.Problem) routing.Tree {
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
	loose := make(queue.Heap, 0, p.N)
	for _, v := range slices.Backward(hosts[len(children):]) {
		loose.Push(v, p.Totals[v])
	}
	links := make([]network.Link, 0, p.N-1)
	for i, count := range slices.Backward(children) {
		joined := queue.Entry{Item: hosts[i], Key: p.Totals[hosts[i]]}
		for range count {
			child := loose.Pop()
			links = append(links, network.Link{A: joined.Item, B: child.Item})
			joined.Key += child.Key
		}
		loose.Push(joined.Item, joined.Key)
	}
	return routing.TreeOf(p.N, links)
}

package planner

import (
	"errors"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// Evaluate returns the figures of any spanning tree of the network, whether it
// meets the limits or not. It takes O((n + m) log n) for n hosts and m pairs,
// and at most O(n log² n) for volumes.
func Evaluate(r *network.Ranked, links []network.Link, cost Cost) (Tree, error) {
	p, t, err := givenTree(r, links, cost)
	if err != nil {
		return Tree{}, err
	}
	return describe(p, t, p.Cost(t)), nil
}

func givenTree(r *network.Ranked, links []network.Link, cost Cost) (*problem.Problem, problem.Tree, error) {
	errNoTree := errors.New("the links do not form a spanning tree")
	for _, l := range links {
		if min(l.A, l.B) < 0 || max(l.A, l.B) >= len(r.Hosts) {
			return nil, nil, errNoTree
		}
	}
	t := problem.TreeOf(len(r.Hosts), links)
	if t == nil {
		return nil, nil, errNoTree
	}
	p, err := newProblem(r, cost)
	if err != nil {
		return nil, nil, err
	}
	// A given tree may break the limits, and so be longer than they allow.
	p.Affine = p.Affine && problem.IsAffine(p.G[1:p.N])
	return p, t, nil
}

func describe(p *problem.Problem, t problem.Tree, cost float64) Tree {
	loads, existing := p.Loads(t), make([]bool, p.N)
	for _, l := range p.Today {
		existing[l.A] = existing[l.A] || t[l.A] == l.B
		existing[l.B] = existing[l.B] || t[l.B] == l.A
	}
	tree := Tree{Cost: cost, Links: make([]Link, 0, p.N-1)}
	for _, v := range t.TopDown()[1:] {
		tree.Links = append(tree.Links, Link{Parent: t[v], Child: v, Load: loads[v], Existing: existing[v]})
	}
	if p.Total > 0 {
		tree.MeanHops = problem.Sum(loads) / p.Total
	}
	return tree
}

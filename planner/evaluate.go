package planner

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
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

// A Rewiring replaces one or two links of a tree.
type Rewiring struct {
	Remove, Add []network.Link
	Cost        float64 // of the tree afterwards
}

// Rewirings returns up to count alternative changes to a spanning tree, those
// that save most first. Each leaves a tree within the limits, takes out no kept
// link, puts in none that cannot go there, and adds to no overload. Parallel
// cables may repeat in links.
func Rewirings(ctx context.Context, r *network.Ranked, links []network.Link, cost Cost, count int) ([]Rewiring, error) {
	p, t, err := givenTree(r, links, cost)
	if err != nil || count < 1 {
		return nil, err
	}
	degrees := t.Degrees()
	for v, cables := range network.Degrees(p.N, links) {
		if limit := r.Hosts[v].Limit; limit != network.Unlimited {
			p.Limit[v] = min(p.Limit[v], limit-(cables-degrees[v]))
		}
	}
	if gates := (Options{}).gates(p); gates.Any() {
		p = p.Under(gates)
	}
	var rewirings []Rewiring
	before := p.Cost(t)
	for _, found := range search.Rewirings(ctx, p, t, count) {
		after := routing.TreeOf(p.N, append(slices.DeleteFunc(t.Links(), func(l network.Link) bool {
			return slices.Contains(found.Remove, l.Sorted())
		}), found.Add...))
		// The search sees only the mean of a series, so its peaks are checked here.
		cost, overloadsMore := p.Cost(after), p.Series != nil && routing.Exceeds(p.Excess(after), p.Excess(t))
		if p.WithinLimits(after) && !problem.AtMost(before, cost) && !overloadsMore {
			rewirings = append(rewirings, Rewiring{found.Remove, found.Add, cost})
		}
	}
	slices.SortStableFunc(rewirings, func(a, b Rewiring) int { return cmp.Compare(a.Cost, b.Cost) })
	return rewirings, nil
}

func givenTree(r *network.Ranked, links []network.Link, cost Cost) (*problem.Problem, routing.Tree, error) {
	errNoTree := errors.New("the links do not form a spanning tree")
	sorted := make([]network.Link, len(links))
	for i, l := range links {
		sorted[i] = l.Sorted()
		if sorted[i].A < 0 || sorted[i].B >= len(r.Hosts) {
			return nil, nil, errNoTree
		}
	}
	slices.SortFunc(sorted, network.Link.Compare)
	t := routing.TreeOf(len(r.Hosts), slices.Compact(sorted))
	if t == nil {
		return nil, nil, errNoTree
	}
	p, err := Options{Cost: cost}.problem(r)
	if err != nil {
		return nil, nil, err
	}
	// A given tree may break the limits, and so be longer than they allow.
	p.Affine = p.Affine && problem.IsAffine(p.G[1:p.N])
	return p, t, nil
}

func describe(p *problem.Problem, t routing.Tree, cost float64) Tree {
	loads, existing := p.Loads(t), make([]bool, p.N)
	var flows []routing.Load
	if p.Forward != nil {
		flows = t.Flows(&p.Traffic)
	}
	for _, l := range p.Today {
		existing[l.A] = existing[l.A] || t[l.A] == l.B
		existing[l.B] = existing[l.B] || t[l.B] == l.A
	}
	tree := Tree{Cost: cost, Links: make([]Link, 0, p.N-1)}
	for _, v := range t.TopDown()[1:] {
		l := Link{Parent: t[v], Child: v, Load: loads[v], Existing: existing[v], Down: loads[v] / 2, Up: loads[v] / 2}
		if flows != nil {
			l.Down, l.Up = flows[v].AB, flows[v].BA
		}
		tree.Links = append(tree.Links, l)
	}
	if p.Total > 0 {
		tree.MeanHops = routing.Sum(loads) / p.Total
	}
	return tree
}

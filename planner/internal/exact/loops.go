package exact

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A Graph is a problem as the list of the links that its trees may have.
type Graph struct {
	N       int
	Links   []GraphLink
	Limit   []int
	Budget  int         // of new links, or problem.NoBudget
	Traffic [][]float64 // nil if no bound is known, so that every tree is judged
	ByPrice bool        // the cost is Σ weight, and Links has the lightest first
	G       []float64   // cost by hops; nil if it is Σ weight × load

	// Judge returns the true cost of a tree, or +Inf if it is not acceptable. That must be
	// at least the cost that the fields above give, which is used if Judge is nil. Calls
	// come one at a time, in an order that does not depend on the cores.
	Judge func(tree []network.Link) (cost float64, work int64)
}

// A GraphLink is a link that a tree may have.
type GraphLink struct {
	network.Link
	Weight      float64
	Kept, IsNew bool
}

// A Finding is the result of a search of a Graph, finished or not.
type Finding struct {
	Tree     []network.Link // nil if none beats the ceiling
	Cost     float64        // its cost, or the ceiling
	Bound    float64        // no tree costs less
	Finished bool
	Work     int64
}

// A branch is those trees of its parent that lack the link loop[lacks], and have all
// links of the loop before it. The nil branch is all trees.
type branch struct {
	parent *branch
	loop   []int32
	lacks  int
}

// Search is branch and bound over the loops of a graph, after Ahuja and Murty
// (1987). Every tree lacks a link of each loop, and costs at least what the
// shortest paths over the links that are left do. The branch with the least bound
// goes first, so even an unfinished search proves one.
//
// It looks for trees that cost less than the ceiling.
func (g *Graph) Search(ctx context.Context, ceiling float64, work int64) Finding {
	const batch = 8 // branches that are split side by side
	var bounders [batch]*bounder
	for i := range bounders {
		bounders[i] = newBounder(g)
	}
	found := Finding{Cost: ceiling}
	beats := func(bound float64) bool { return bound < found.Cost && !problem.AtMost(found.Cost, bound) }
	var open queue.Heap
	var branches []*branch
	add := func(b *branch, bound float64) {
		if beats(bound) {
			open.Push(len(branches), bound)
			branches = append(branches, b)
		}
	}
	add(nil, bounders[0].bound(nil, false))
	for len(open) > 0 && beats(open[0].Key) && found.Work < work && ctx.Err() == nil {
		var taken []queue.Entry
		for len(open) > 0 && len(taken) < batch && beats(open[0].Key) {
			taken = append(taken, open.Pop())
		}
		splits := make([]split, len(taken))
		parallel.Each(len(taken), func(i int) { splits[i] = bounders[i].split(branches[taken[i].Item], taken[i].Key) })
		for i, s := range splits {
			found.Work += s.work
			found.consider(g, s)
			for lacks, bound := range s.bounds {
				add(&branch{branches[taken[i].Item], s.loop, lacks}, bound)
			}
		}
	}
	found.Bound, found.Finished = found.Cost, len(open) == 0 || !beats(open[0].Key)
	if !found.Finished {
		found.Bound = open[0].Key
	}
	return found
}

// consider takes the tree of a split if it is the best so far.
func (f *Finding) consider(g *Graph, s split) {
	if s.tree == nil || s.cost >= f.Cost {
		return
	}
	if g.Judge != nil {
		cost, work := g.Judge(s.tree)
		s.cost, f.Work = cost, f.Work+work
	}
	if s.cost < f.Cost && !problem.AtMost(f.Cost, s.cost) {
		f.Tree, f.Cost = s.tree, s.cost
	}
}

// A split is a branch's most promising tree, and the bounds of its children.
type split struct {
	tree   []network.Link // nil if it breaks a limit or the budget
	cost   float64
	loop   []int32
	bounds []float64
	work   int64
}

// split branches on the loop that shortest paths use most evenly: whichever link
// of it goes, much traffic has to go round.
func (s *bounder) split(b *branch, bound float64) split {
	s.work = 0
	s.bound(b, true)
	order := make([]int32, 0, len(s.Links))
	for i, state := range s.state {
		if state != removed {
			order = append(order, int32(i))
		}
	}
	slices.SortStableFunc(order, s.compareLinks)
	s.parts.Reset()
	var tree []int32
	closing := int32(-1)
	for _, i := range order {
		if s.parts.Union(s.Links[i].A, s.Links[i].B) {
			tree = append(tree, i)
		} else if closing < 0 {
			closing = i
		}
	}
	var out split
	if closing >= 0 {
		loop := s.loopIn(order[:slices.Index(order, closing)], closing)
		out.loop = slices.DeleteFunc(loop, func(i int32) bool { return s.state[i] == fixed })
		slices.SortStableFunc(out.loop, s.compareLinks)
	}
	if s.isFeasible(tree) {
		out.cost = s.costOver(tree, false)
		for _, i := range tree {
			out.tree = append(out.tree, s.Links[i].Link)
		}
	}
	for lacks := range out.loop {
		out.bounds = append(out.bounds, math.Max(s.bound(&branch{b, out.loop, lacks}, false), bound))
	}
	out.work = s.work
	return out
}

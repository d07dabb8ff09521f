package exact

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// MaxByParentHosts is the most hosts that SubsetsByParent takes on.
const MaxByParentHosts = 18

// A parentProgramme is the subset programme for kept and barred links, and for
// weights. Who a subtree hangs from now matters, so every host has tables of its own.
type parentProgramme struct {
	*problem.Problem
	cuts            cutSums
	kept, forbidden []hostSet
	// hang[v][k−1][S] is the least Σ load of a forest that hangs S from v by
	// at most k links. For a host without a limit, hang[v][1] allows any number.
	hang    [][][]float64
	root    int
	links   [][]linkTerms
	surplus setSums // of what each host sends beyond what it receives
}

// linkTerms are what a link costs for its load, and the most that it can carry.
type linkTerms struct {
	weight, busier, total float64
	offer                 *fit.Offer // from the parent down; nil unless the cost is the price
}

// slack keeps a load that may be within its gate but for rounding from being ruled out.
const slack = 1 + 1e-8

func termsOf(p *problem.Problem, a, b int) linkTerms {
	terms := linkTerms{weight: p.WeightOf(a, b), busier: math.Inf(1), total: math.Inf(1)}
	if p.ByPrice && a != b {
		terms.offer = new(p.Model.Offer(network.Link{A: a, B: b}))
	}
	if p.Gates.Any() && a != b {
		terms.busier, terms.total = p.Capacity(network.Link{A: a, B: b})
	}
	terms.busier, terms.total = terms.busier*slack+problem.Roundoff*p.Total, terms.total*slack
	return terms
}

// ByParentSteps estimates the units of work that SubsetsByParent takes.
func ByParentSteps(p *problem.Problem) (steps float64) {
	for v := range p.N {
		steps += float64(max(parentLevels(p, v)-1, 0)) * math.Pow(3, float64(p.N-2)) / 2
	}
	return steps
}

// parentLevels counts a host's tables. The last host is the root, so that sets
// of the others need one bit less.
func parentLevels(p *problem.Problem, v int) int {
	switch {
	case p.Limit[v] >= p.N-1:
		return 2
	case v == p.N-1:
		return p.Limit[v]
	}
	return p.Limit[v] - 1
}

// SubsetsByParent returns an optimal tree under an affine or weighted cost, or by price, with
// every kept link and no barred one, or nil if there is none. It ignores a budget
// above 0, and of the gates applies only each link's Capacity. It takes O(n·3^n)
// time for each level, and reports false if ctx ends first.
func SubsetsByParent(ctx context.Context, p *problem.Problem) (t routing.Tree, cost float64, finished bool) {
	s := &parentProgramme{Problem: p, cuts: newCutSums(p), kept: setsOf(p.N, p.Keep), forbidden: barredSets(p),
		hang: make([][][]float64, p.N), root: p.N - 1}
	surplus := make([]float64, p.N)
	for i, d := range p.Pairs {
		forward, back := p.Directions(i)
		surplus[d.A] += forward - back
		surplus[d.B] -= forward - back
	}
	s.surplus = newSetSums(surplus)
	for v := range s.hang {
		s.links = append(s.links, make([]linkTerms, p.N))
		for u := range p.N {
			s.links[v][u] = termsOf(p, v, u)
		}
		for range parentLevels(p, v) {
			table := slices.Repeat([]float64{math.Inf(1)}, max(1<<s.root, blockSize))
			table[0] = 0
			s.hang[v] = append(s.hang[v], table)
		}
	}
	for size := 1; size <= s.root; size++ {
		eachSet(ctx, s.root, size, s.fill)
	}
	all := uint32(1)<<s.root - 1
	if ctx.Err() != nil || math.IsInf(s.below(s.root, all), 1) {
		return nil, 0, ctx.Err() == nil
	}
	return routing.TreeOf(p.N, s.unfold(nil, s.root, all, len(s.hang[s.root])-1)), s.below(s.root, all), true
}

// below returns the least cost of hanging a set from a host.
func (s *parentProgramme) below(v int, set uint32) float64 {
	switch levels := s.hang[v]; {
	case set == 0:
		return 0
	case len(levels) == 0:
		return math.Inf(1)
	default:
		return levels[len(levels)-1][set]
	}
}

// fewer returns the level for what is left once one subtree is split off.
func (s *parentProgramme) fewer(v, level int) int {
	if s.Limit[v] >= s.N-1 {
		return level
	}
	return level - 1
}

// fill computes every table's entry for a set. Those of all smaller sets must be done.
func (s *parentProgramme) fill(set uint32) {
	load := s.cuts.around(set)
	for parent, levels := range s.hang {
		if len(levels) == 0 || hostSet(set).has(parent) {
			continue
		}
		levels[0][set], _ = s.bestTop(parent, set, load)
		for k := 1; k < len(levels); k++ {
			levels[k][set] = levels[k-1][set]
			if k < hostSet(set).count() {
				levels[k][set] = min(levels[k][set], bestSplit(set, levels[0], levels[s.fewer(parent, k)]))
			}
		}
	}
}

// bestTop chooses the host that links a subtree to its parent. That is the only
// link out of the subtree, so no other kept link may leave it.
func (s *parentProgramme) bestTop(parent int, set uint32, load float64) (best float64, top int) {
	best, tops := math.Inf(1), hostSet(set)&^s.forbidden[parent]
	for v := range hostSet(set).all() {
		if leaving := s.kept[v] &^ hostSet(set); leaving == only(parent) {
			tops &= only(v)
		} else if leaving != 0 {
			return best, 0
		}
	}
	surplus := s.surplus.of(set)
	busier := (load + math.Abs(surplus)) / 2
	for v := range tops.all() {
		link := &s.links[parent][v]
		cost := s.below(v, set&^(1<<v))
		if cost >= best || busier > link.busier || load > link.total {
			continue
		}
		if link.offer == nil {
			cost += link.weight * load
		} else {
			cost += s.leastPrice(link.offer, routing.Load{AB: (load - surplus) / 2, BA: (load + surplus) / 2})
		}
		if cost < best {
			best, top = cost, v
		}
	}
	return best, top
}

// leastPrice returns that of the cheapest bundle which may be within the gate, or +Inf.
func (s *parentProgramme) leastPrice(offer *fit.Offer, load routing.Load) float64 {
	least, rounding := math.Inf(1), problem.Roundoff*s.Total
	load = routing.Load{AB: load.AB - rounding, BA: load.BA - rounding}
	for i := range offer.Bundles {
		if b := &offer.Bundles[i]; !routing.Exceeds(b.Utilization(load, &s.Traffic), s.Gates.Utilization*slack) {
			least = min(least, b.Price)
		}
	}
	return least
}

// unfold appends the links of the forest whose cost is hang[parent][level][set].
func (s *parentProgramme) unfold(links []network.Link, parent int, set uint32, level int) []network.Link {
	if set == 0 {
		return links
	}
	subtree, rest := set, s.fewer(parent, level)
	if level > 0 {
		subtree = firstSubtree(set, s.hang[parent][0], s.hang[parent][rest])
	}
	_, top := s.bestTop(parent, subtree, s.cuts.around(subtree))
	links = s.unfold(append(links, network.Link{A: parent, B: top}), top, subtree&^(1<<top), len(s.hang[top])-1)
	return s.unfold(links, parent, set^subtree, rest)
}

package exact

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// MaxRuledHosts is the most hosts that RuledSubsets takes on.
const MaxRuledHosts = 18

// A ruledProgramme is the subset programme for kept and forbidden links. Who a
// subtree hangs from now matters, so every host has tables of its own.
type ruledProgramme struct {
	*problem.Problem
	cuts            cutSums
	kept, forbidden []hostSet
	// hang[v][k−1][S] is the least Σ load of a forest that hangs S from v by
	// at most k links. For a host without a limit, hang[v][1] allows any number.
	hang [][][]float64
	root int
}

// RuledSteps estimates the work of RuledSubsets, at about a nanosecond a step.
func RuledSteps(p *problem.Problem) (steps float64) {
	for v := range p.N {
		steps += float64(max(ruledLevels(p, v)-1, 0)) * math.Pow(3, float64(p.N-2)) / 2
	}
	return steps
}

// ruledLevels counts a host's tables. The last host is the root, so that sets
// of the others need one bit less.
func ruledLevels(p *problem.Problem, v int) int {
	switch {
	case p.Limit[v] >= p.N-1:
		return 2
	case v == p.N-1:
		return p.Limit[v]
	}
	return p.Limit[v] - 1
}

// RuledSubsets returns an optimal tree under an affine cost with every kept
// link and no forbidden one, ignoring the budget, or nil if there is none. It
// takes O(n·3^n) time for each level, and reports false if ctx ends first.
func RuledSubsets(ctx context.Context, p *problem.Problem) (t problem.Tree, finished bool) {
	s := &ruledProgramme{Problem: p, cuts: newCutSums(p), kept: setsOf(p.N, p.Keep), forbidden: setsOf(p.N, p.Forbid),
		hang: make([][][]float64, p.N), root: p.N - 1}
	for v := range s.hang {
		for range ruledLevels(p, v) {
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
		return nil, ctx.Err() == nil
	}
	return problem.TreeOf(p.N, s.unfold(nil, s.root, all, len(s.hang[s.root])-1)), true
}

// below returns the least cost of hanging a set from a host.
func (s *ruledProgramme) below(v int, set uint32) float64 {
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
func (s *ruledProgramme) fewer(v, level int) int {
	if s.Limit[v] >= s.N-1 {
		return level
	}
	return level - 1
}

func (s *ruledProgramme) fill(set uint32) {
	load := s.cuts.around(set)
	for parent, levels := range s.hang {
		if len(levels) == 0 || hostSet(set).has(parent) {
			continue
		}
		cost, _ := s.bestTop(parent, set)
		levels[0][set] = load + cost
		for k := 1; k < len(levels); k++ {
			if levels[k][set] = levels[k-1][set]; k < hostSet(set).count() {
				levels[k][set] = min(levels[k][set], bestSplit(set, levels[0], levels[s.fewer(parent, k)]))
			}
		}
	}
}

// bestTop chooses the host that links a subtree to its parent. That is the only
// link out of the subtree, so no other kept link may leave it.
func (s *ruledProgramme) bestTop(parent int, set uint32) (best float64, top int) {
	best, tops := math.Inf(1), hostSet(set)&^s.forbidden[parent]
	for v := range hostSet(set).all() {
		if leaving := s.kept[v] &^ hostSet(set); leaving == only(parent) {
			tops &= only(v)
		} else if leaving != 0 {
			return best, 0
		}
	}
	for v := range tops.all() {
		if cost := s.below(v, set&^(1<<v)); cost < best {
			best, top = cost, v
		}
	}
	return best, top
}

// unfold appends the links of the forest that hang[parent][level][set] prices.
func (s *ruledProgramme) unfold(links []network.Link, parent int, set uint32, level int) []network.Link {
	if set == 0 {
		return links
	}
	subtree, rest := set, s.fewer(parent, level)
	if level > 0 {
		subtree = firstSubtree(set, s.hang[parent][0], s.hang[parent][rest])
	}
	_, top := s.bestTop(parent, subtree)
	links = s.unfold(append(links, network.Link{A: parent, B: top}), top, subtree&^(1<<top), len(s.hang[top])-1)
	return s.unfold(links, parent, set^subtree, rest)
}

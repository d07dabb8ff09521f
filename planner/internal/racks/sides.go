package racks

import (
	"math"
	"math/bits"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A side is a set of leaves that may lie beyond a link of the skeleton, and its cost.
type side struct {
	leaves leafSet
	cost   float64
}

func (s side) compare(t side) int {
	switch {
	case s.cost < t.cost:
		return -1
	case s.cost > t.cost:
		return 1
	}
	return int(s.leaves) - int(t.leaves)
}

// sides has the tables for finding the sets of leaves with the least traffic to the others.
//
// That traffic is the sum of the set's totals, less twice the traffic within it. A pair's
// traffic is written as expected[i] + expected[j] plus a residual. The expected part within
// a set follows from its size and a sum over its leaves, so only the residuals, here scaled
// by −2, depend on pairs. A set is split into a head among the first leaves and a tail among
// the last (meet in the middle). Residuals are small, so most heads are ruled out without
// looking at any tail.
type sides struct {
	totals, expected []float64 // by leaf
	headLeaves       int
	inHead, inTail   []float64     // by set, the residuals within it
	heads, tails     [][]side      // the same, listed by size
	cross            [][]float64   // by head, its residuals with each leaf of the tail
	leastCross       [][][]float64 // by the sizes of head and tail, then as in heads: the least sum of cross for any tail
}

// halfTail is half of the most leaves in a tail.
const halfTail = 6

func newSides(traffic [][]float64) *sides {
	n := len(traffic)
	s := &sides{totals: make([]float64, n), expected: make([]float64, n), headLeaves: n - min(n/2, 2*halfTail)}
	for i, row := range traffic {
		s.totals[i] = routing.Sum(row)
	}
	mean := routing.Sum(s.totals) / float64(n)
	for i, total := range s.totals {
		s.expected[i] = (total - mean/2) / float64(max(n-1, 1))
	}
	residuals := problem.NewMatrix(n, n)
	for i, row := range traffic {
		for j, amount := range row {
			residuals[i][j] = -2 * (amount - s.expected[i] - s.expected[j])
		}
	}
	s.inHead, s.heads = setsOf(0, s.headLeaves, residuals)
	s.inTail, s.tails = setsOf(s.headLeaves, n, residuals)
	s.cross = problem.NewMatrix(1<<s.headLeaves, n-s.headLeaves)
	for head := 1; head < len(s.cross); head++ {
		for j, residual := range residuals[bits.TrailingZeros(uint(head))][s.headLeaves:] {
			s.cross[head][j] = s.cross[head&(head-1)][j] + residual
		}
	}
	for _, heads := range s.heads {
		s.leastCross = append(s.leastCross, s.leastCrossOf(heads))
	}
	return s
}

// setsOf sums the residuals within each set of the leaves from first up to end.
func setsOf(first, end int, residuals [][]float64) (within []float64, bySize [][]side) {
	bySize, within = make([][]side, end-first+1), make([]float64, 1<<(end-first))
	for set := range leafSet(len(within)) {
		if rest := set & (set - 1); rest != 0 {
			within[set] = within[rest] + rest.sum(residuals[first+bits.TrailingZeros32(uint32(set))][first:end])
		}
		bySize[set.size()] = append(bySize[set.size()], side{set << first, within[set]})
	}
	return within, bySize
}

func (s *sides) leastCrossOf(heads []side) [][]float64 {
	least := problem.NewMatrix(len(s.tails), len(heads))
	var sorted []float64
	for i, head := range heads {
		sorted = append(sorted[:0], s.cross[head.leaves]...)
		slices.Sort(sorted)
		for size, residual := range sorted {
			least[size+1][i] = least[size][i] + residual
		}
	}
	return least
}

// traffic returns that between a set and the other leaves.
func (s *sides) traffic(set leafSet) float64 {
	head, tail := set&(1<<s.headLeaves-1), set>>s.headLeaves
	return set.sum(s.totals) - 2*float64(set.size()-1)*set.sum(s.expected) +
		s.inHead[head] + s.inTail[tail] + tail.sum(s.cross[head])
}

// The terms of a link say what a side costs: its traffic times the weight, plus its leaves' duals.
type terms struct {
	weight   float64
	duals    []float64 // by place
	capacity float64   // no side may have more traffic; +Inf for no limit
}

// A sideSearch enumerates sides on one core.
type sideSearch struct {
	*sides
	work int64

	terms
	limit               float64
	perLeaf, perTraffic sumTable // what leaves add to a side's cost, and to its traffic, without residuals
	rankedTails         []side
}

// each visits the sides of a size that cost less than the limit, which the visitor may lower.
func (s *sideSearch) each(size int, t terms, visit func(side)) {
	s.terms = t
	perLeaf := make([]float64, len(t.duals))
	for i := range perLeaf {
		perLeaf[i] = s.totals[i] - 2*float64(size-1)*s.expected[i]
	}
	s.perTraffic.load(perLeaf)
	for i, dual := range t.duals {
		perLeaf[i] = dual + t.weight*perLeaf[i]
	}
	s.perLeaf.load(perLeaf)
	for inTail := max(size-s.headLeaves, 0); inTail <= min(size, len(s.tails)-1); inTail++ {
		s.rankTails(inTail)
		heads, leastCross, bestTail := s.heads[size-inTail], s.leastCross[size-inTail][inTail], s.rankedTails[0].cost
		for i, head := range heads {
			head.cost = s.perLeaf.sum(head.leaves) + t.weight*head.cost
			if floor := head.cost + t.weight*leastCross[i]; floor+bestTail < s.limit {
				s.complete(head, floor, visit)
			}
		}
		s.work += int64(1000 + 3*len(heads))
	}
}

func (s *sideSearch) rankTails(size int) {
	s.rankedTails = s.rankedTails[:0]
	for _, tail := range s.tails[size] {
		s.rankedTails = append(s.rankedTails, side{tail.leaves, s.perLeaf.sum(tail.leaves) + s.weight*tail.cost})
	}
	slices.SortFunc(s.rankedTails, side.compare)
	s.work += int64(70 * len(s.rankedTails))
}

// complete visits the sides that a head makes with the tails. floor is the head's cost with
// the least residuals that it can have with any tail.
func (s *sideSearch) complete(head side, floor float64, visit func(side)) {
	var low, high [1 << halfTail]float64
	cross, tried := s.cross[head.leaves], 0
	room := s.capacity - s.perTraffic.sum(head.leaves) - s.inHead[head.leaves]
	problem.SubsetSums(low[:], cross[:min(halfTail, len(cross))])
	problem.SubsetSums(high[:], cross[min(halfTail, len(cross)):])
	for _, tail := range s.rankedTails {
		if floor+tail.cost >= s.limit {
			break
		}
		tried++
		set := uint(tail.leaves >> s.headLeaves)
		residual := low[set%(1<<halfTail)] + high[set>>halfTail%(1<<halfTail)]
		cost := head.cost + tail.cost + s.weight*residual
		if cost < s.limit && s.perTraffic.sum(tail.leaves)+s.inTail[set]+residual <= room {
			visit(side{head.leaves | tail.leaves, cost})
		}
	}
	s.work += int64(200 + 2*tried)
}

// cheapest returns up to so many sides of a size, the cheapest first.
func (s *sideSearch) cheapest(count, size int, t terms) []side {
	list := make([]side, 0, 2*count)
	trim := func() {
		slices.SortFunc(list, side.compare)
		list = list[:min(len(list), count)]
		s.work += int64(100 * count)
	}
	s.limit = math.Inf(1)
	s.each(size, t, func(found side) {
		list = append(list, found)
		if len(list) == cap(list) {
			trim()
			s.limit = list[count-1].cost
		}
	})
	trim()
	return list
}

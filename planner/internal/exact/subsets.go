// Package exact holds the methods that prove their answer: dynamic programmes over
// subsets of hosts, and branch and bound over hosts or over loops.
//
// Work is counted in the planner's units; see package search.
package exact

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// The subset programme refuses a problem past these limits.
const (
	maxSubsetBytes = 1.6e9
	maxSubsetSteps = 6e11
)

// SubsetsReach returns the most hosts that Subsets takes on, given limits like
// those of p.
func SubsetsReach(p *problem.Problem) int {
	const setBits, bytesPerEntry = 32, 8
	for n := 3; n < setBits; n++ {
		tables, steps := float64(tableCount(p.Limit, n)), 0.0
		for size, sets := 1, 1.0; size <= largestForest(n); size++ {
			sets *= float64(n-size+1) / float64(size)
			steps += sets * math.Exp2(float64(size-1))
		}
		if tables*bytesPerEntry*math.Exp2(float64(n)) > maxSubsetBytes || (tables-1)*steps > maxSubsetSteps {
			return n - 1
		}
	}
	return setBits - 1
}

// largestForest is the most hosts that the programme hangs from one parent.
// The branches of a centroid hold at most n/2 hosts each, so they always split
// into two groups of at most 2(n−1)/3.
func largestForest(n int) int { return max(n/2, 2*(n-1)/3) }

// finiteLevels is the most links to children that any host is limited to.
func finiteLevels(limits []int, n int) int {
	levels := 1
	for _, limit := range limits {
		if limit < len(limits)-1 {
			levels = max(levels, min(limit-1, largestForest(n)))
		}
	}
	return levels
}

func tableCount(limits []int, n int) int {
	if slices.Max(limits) >= len(limits)-1 {
		return finiteLevels(limits, n) + 1
	}
	return finiteLevels(limits, n)
}

// A programme holds, in hang[k][S], the least Σ load over the links of a
// forest that hangs the set S of hosts from an outside parent by at most k
// links. If a host has no limit, the last level stands for any number.
type programme struct {
	n         int
	hang      [][]float64 // hang[0] is unused
	finite    int         // the last level that counts links
	limits    []int
	unlimited int // the level without a limit, or 0
	cuts      cutSums
}

// Subsets returns an optimal tree under an affine cost, ignoring the rules, or
// nil if ctx ends first. The better the known tree, the faster it is.
//
// The load of the link above a set of hosts does not depend on where that link
// goes, so the best way to hang each set is built from those of its subsets,
// in O(3^n) time and O(2^n) memory for each level.
func Subsets(ctx context.Context, p *problem.Problem, known routing.Tree, progress func(done float64)) routing.Tree {
	n := p.N
	s := &programme{n: n, limits: p.Limit, cuts: newCutSums(p), finite: finiteLevels(p.Limit, n),
		hang: make([][]float64, tableCount(p.Limit, n)+1)}
	if len(s.hang) > s.finite+1 {
		s.unlimited = s.finite + 1
	}
	for k := 1; k < len(s.hang); k++ {
		s.hang[k] = slices.Repeat([]float64{math.Inf(1)}, max(1<<n, blockSize))
		s.hang[k][0] = 0
	}
	var filter *sieve
	for size := 1; size <= largestForest(n); size++ {
		if ctx.Err() != nil {
			return nil
		}
		if size <= n/2 {
			eachSet(ctx, n, size, s.fillSubtree)
		}
		if 2*size >= n && filter == nil {
			filter = newSieve(s, p.Totals, routing.Sum(p.Loads(known)))
		}
		eachSet(ctx, n, size, func(set uint32) {
			if filter == nil || filter.passes(set) {
				s.fillForests(set, size)
				return
			}
			for _, level := range s.hang[2:] {
				level[set] = s.hang[1][set]
			}
		})
		progress(math.Pow(float64(size)/float64(largestForest(n)), 3))
	}
	if ctx.Err() != nil {
		return nil
	}
	return routing.TreeOf(n, s.bestTree())
}

// level returns the table for what a host can hang from some of its ports.
func (s *programme) level(host, ports int) int {
	if s.limits[host] >= s.n-1 && ports > s.finite {
		return s.unlimited
	}
	return min(ports, s.finite)
}

// fillSubtree computes the cost of hanging a set by one link.
func (s *programme) fillSubtree(set uint32) {
	cost, _ := s.bestRoot(set)
	s.hang[1][set] = s.cuts.around(set) + cost
}

// fillForests computes the cost of hanging a set by each larger number of links.
func (s *programme) fillForests(set uint32, size int) {
	// Three subtrees or more need a search only if the unlimited best has more.
	floor := math.Inf(-1)
	if s.unlimited > 0 {
		floor = min(s.hang[1][set], bestSplit(set, s.hang[1], s.hang[s.unlimited]))
		s.hang[s.unlimited][set] = floor
	}
	for k := 2; k <= s.finite; k++ {
		best := s.hang[k-1][set]
		if k <= size && best > floor {
			best = min(best, bestSplit(set, s.hang[1], s.hang[k-1]))
		}
		s.hang[k][set] = best
	}
}

// bestRoot returns the cheapest way to hang the rest of a set from one of its hosts.
func (s *programme) bestRoot(set uint32) (best float64, root int) {
	if set&(set-1) == 0 {
		return 0, bits.TrailingZeros32(set)
	}
	best = math.Inf(1)
	for hosts := set; hosts != 0; hosts &= hosts - 1 {
		v := bits.TrailingZeros32(hosts)
		if level := s.level(v, s.limits[v]-1); level > 0 && s.hang[level][set&^(1<<v)] < best {
			best, root = s.hang[level][set&^(1<<v)], v
		}
	}
	return best, root
}

// bestTree tries each host as the centroid, with its branches in two groups.
func (s *programme) bestTree() []network.Link {
	type choice struct {
		cost                  float64
		left                  uint32
		leftLevel, rightLevel int
	}
	all := uint32(1)<<s.n - 1
	choices := make([]choice, s.n)
	parallel.Each(s.n, func(root int) {
		best, others := choice{cost: math.Inf(1)}, all&^(1<<root)
		for _, levels := range s.rootLevels(root) {
			a, b := s.hang[levels[0]], s.hang[levels[1]]
			for left := others; left != 0; left = (left - 1) & others {
				if cost := a[left] + b[others^left]; cost < best.cost {
					best = choice{cost, left, levels[0], levels[1]}
				}
			}
		}
		choices[root] = best
	})
	root := 0
	for v, c := range choices {
		if c.cost < choices[root].cost {
			root = v
		}
	}
	c := choices[root]
	return s.unfold(s.unfold(nil, root, c.left, c.leftLevel), root, all&^(1<<root)&^c.left, c.rightLevel)
}

// rootLevels lists the ways to share a root's ports between two groups.
func (s *programme) rootLevels(root int) (levels [][2]int) {
	limit := s.limits[root]
	if limit >= s.n-1 {
		return [][2]int{{s.unlimited, s.unlimited}}
	}
	for ports := 1; ports <= limit/2; ports++ {
		levels = append(levels, [2]int{s.level(root, ports), s.level(root, limit-ports)})
	}
	return levels
}

// unfold appends the links of the forest whose cost is hang[level][set].
func (s *programme) unfold(links []network.Link, parent int, set uint32, level int) []network.Link {
	if set == 0 {
		return links
	}
	subtree, below := set, level-1
	if level == s.unlimited {
		below = level
	}
	if level > 1 {
		subtree = firstSubtree(set, s.hang[1], s.hang[below])
	}
	_, root := s.bestRoot(subtree)
	links = s.unfold(append(links, network.Link{A: parent, B: root}), root, subtree&^(1<<root), s.level(root, s.limits[root]-1))
	return s.unfold(links, parent, set^subtree, below)
}

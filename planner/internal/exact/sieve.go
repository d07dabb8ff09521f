package exact

import (
	"math"
	"math/bits"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// Forests of more than half the hosts take nine tenths of the programme's
// time, yet only the centroid uses them. A sieve rules most of them out by a
// Lagrangian bound.
//
// Give each host any dual (its Lagrange multiplier), and call a subtree's cost less its hosts'
// duals its surplus. A subtree then costs at least its duals plus the least surplus
// of any subtree of its size, and a forest at least the sum of that over its subtrees.
// Subgradient steps tune the duals to make this tight for the whole tree.
type sieve struct {
	*programme
	duals   setSums
	surplus [][]float64 // least surplus by number of subtrees, then of hosts
	ceiling float64     // the hops of a known tree
}

func newSieve(s *programme, totals []float64, known float64) *sieve {
	const (
		steps     = 40
		shrinking = 0.8  // of the step size, after a step that did not raise the bound
		rounding  = 1e-9 // so that the known tree itself passes
	)
	best, bestBound := (*sieve)(nil), math.Inf(-1)
	duals := slices.Clone(totals)
	for step, stepSize := 0, 1.0; step < steps; step++ {
		trial := &sieve{programme: s, duals: newSetSums(duals), ceiling: known * (1 + rounding)}
		bound, covered := trial.relax(duals)
		if bound > bestBound || best == nil {
			best, bestBound = trial, bound
		} else {
			stepSize *= shrinking
		}
		norm := 0.0
		for _, times := range covered {
			norm += (1 - times) * (1 - times)
		}
		if norm == 0 || bound >= known {
			break
		}
		for v, times := range covered {
			duals[v] += stepSize * (known - bound) / norm * (1 - times)
		}
	}
	return best
}

// relax fills in the surpluses. It returns the bound they give on the whole
// tree, and how often the subtrees behind that bound use each host.
func (s *sieve) relax(duals []float64) (bound float64, covered []float64) {
	cheapest := s.cheapestBySize()
	s.surplus = make([][]float64, s.n)
	lastSize := make([][]int, s.n)
	for k := range s.surplus {
		s.surplus[k], lastSize[k] = slices.Repeat([]float64{math.Inf(1)}, s.n), make([]int, s.n)
		s.surplus[k][0] = 0
		if k == 0 {
			continue
		}
		for hosts := 1; hosts < s.n; hosts++ {
			for size := 1; size <= min(hosts, s.n/2); size++ {
				if sum := cheapest[size].surplus + s.surplus[k-1][hosts-size]; sum < s.surplus[k][hosts] {
					s.surplus[k][hosts], lastSize[k][hosts] = sum, size
				}
			}
		}
	}
	root := 0
	rooted := func(v int) float64 { return s.surplus[s.limits[v]][s.n-1] - duals[v] }
	for v := range s.n {
		if rooted(v) < rooted(root) {
			root = v
		}
	}
	covered = make([]float64, s.n)
	covered[root]++
	hosts := s.n - 1
	for k := s.limits[root]; k > 0; k-- {
		size := lastSize[k][hosts]
		for v := range hostSet(cheapest[size].set).all() {
			covered[v]++
		}
		hosts -= size
	}
	return routing.Sum(duals) + rooted(root), covered
}

type cheapSubtree struct {
	set     uint32
	surplus float64
}

// cheapestBySize finds, for each size, the subtree that costs least above its
// hosts' duals.
func (s *sieve) cheapestBySize() []cheapSubtree {
	const mostChunks = 16 // enough to keep the cores busy
	chunks := make([][]cheapSubtree, min(mostChunks, len(s.duals.upper)))
	parallel.Each(len(chunks), func(chunk int) {
		found := slices.Repeat([]cheapSubtree{{0, math.Inf(1)}}, s.n+1)
		for high := chunk; high < len(s.duals.upper); high += len(chunks) {
			base, upper := high<<s.duals.half, s.duals.upper[high]
			bySize, costs := found[bits.OnesCount(uint(high)):], s.hang[1][base:]
			for low, lower := range s.duals.lower {
				if b := &bySize[bits.OnesCount(uint(low))]; costs[low]-upper-lower < b.surplus {
					*b = cheapSubtree{uint32(base + low), costs[low] - upper - lower}
				}
			}
		}
		chunks[chunk] = found
	})
	for _, found := range chunks[1:] {
		for size, b := range found {
			if b.surplus < chunks[0][size].surplus {
				chunks[0][size] = b
			}
		}
	}
	return chunks[0]
}

// passes reports whether a set could be some of the centroid's branches in a
// tree as good as the known one. The other hosts must be fewer, so that their
// cost is already exact.
func (s *sieve) passes(set uint32) bool {
	others, size := (1<<s.n-1)&^set, bits.OnesCount32(set)
	room := s.ceiling - s.duals.of(set)
	for root := range hostSet(others).all() {
		limit := s.limits[root]
		for ports := 1; ports < limit; ports++ {
			if s.hang[s.level(root, ports)][others&^(1<<root)]+s.surplus[limit-ports][size] <= room {
				return true
			}
		}
	}
	return false
}

package exact

import (
	"context"
	"iter"
	"math"
	"math/bits"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// hostSet has a bit for each host.
type hostSet uint64

func only(v int) hostSet { return 1 << v }

func (s hostSet) has(v int) bool { return s>>v&1 != 0 }

func (s hostSet) count() int { return bits.OnesCount64(uint64(s)) }

func (s hostSet) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; s != 0; s &= s - 1 {
			if !yield(bits.TrailingZeros64(uint64(s))) {
				return
			}
		}
	}
}

// setsOf returns each host's neighbours by the given links.
func setsOf(n int, links problem.LinkSet) []hostSet {
	sets := make([]hostSet, n)
	for _, l := range links {
		sets[l.A] |= only(l.B)
		sets[l.B] |= only(l.A)
	}
	return sets
}

// barredSets returns the hosts that each may not be linked to.
func barredSets(p *problem.Problem) []hostSet {
	sets := make([]hostSet, p.N)
	for a := range sets {
		for b := range sets {
			if a != b && (p.Barred(a, b) || p.Budget == 0 && !p.Today.Has(a, b)) {
				sets[a] |= only(b)
			}
		}
	}
	return sets
}

// eachSet visits the sets of one size among n hosts, on all cores.
func eachSet(ctx context.Context, n, size int, visit func(set uint32)) {
	const mostChunkBits = 12 // a task goes through this many sets, as a power of 2
	chunkBits := min(n, mostChunkBits)
	parallel.Each(1<<(n-chunkBits), func(chunk int) {
		if ctx.Err() != nil {
			return
		}
		for set := uint32(chunk) << chunkBits; set < uint32(chunk+1)<<chunkBits; set++ {
			if bits.OnesCount32(set) == size {
				visit(set)
			}
		}
	})
}

// blockSize is the number of sets that differ only in their lowest byte.
const blockSize = 256

// bestSplit returns the least one[T] + others[set−T] over the proper subsets T
// that hold the set's highest host. Nearly all the time goes here, so the low
// bits run from a list, within blocks that need no bounds checks.
func bestSplit(set uint32, one, others []float64) float64 {
	rest := set &^ (1 << (bits.Len32(set) - 1))
	lows, high := subsetsOfByte[uint8(rest)], rest&^(blockSize-1)
	setLow, best := uint8(set), math.Inf(1)
	for part := high; ; part = (part - 1) & high {
		a := (*[blockSize]float64)(one[(set^part)&^(blockSize-1):])
		b := (*[blockSize]float64)(others[part:])
		if part == 0 {
			lows = lows[1:] // T is not the whole set
		}
		for _, low := range lows {
			if cost := a[setLow^low] + b[low]; cost < best {
				best = cost
			}
		}
		if part == 0 {
			return best
		}
	}
}

// subsetsOfByte lists the subsets of each byte, the empty one first.
var subsetsOfByte = func() (lists [blockSize][]uint8) {
	for set := range lists {
		for subset := range set + 1 {
			if subset&set == subset {
				lists[set] = append(lists[set], uint8(subset))
			}
		}
	}
	return lists
}()

// firstSubtree returns the T of the best split, or the whole set if that is cheaper.
func firstSubtree(set uint32, one, others []float64) uint32 {
	best, subtree, rest := one[set], set, set&^(1<<(bits.Len32(set)-1))
	for part := rest; part != 0; part = (part - 1) & rest {
		if cost := one[set^part] + others[part]; cost < best {
			best, subtree = cost, set^part
		}
	}
	return subtree
}

package network

import (
	"cmp"
	"iter"
	"slices"
)

// A directedDemand is a pair by rank, and how much of it flows from a to b.
type directedDemand struct {
	a, b            int32
	amount, forward float64
}

// blockHosts is how many ranks have their pairs sorted together: few enough for
// those pairs to stay in the cache.
const blockHosts = 1024

// renumberPairs sorts and merges the pairs. forward is nil if half of each flows each way.
func renumberPairs(t *Traffic, rank []int) (pairs []Demand, forward []float64) {
	all, starts := inBlocks(t, rank)
	// Merging only shortens the lists, so they are written over.
	pairs, forward = all.Pairs[:0], all.Forward[:0]
	var block, sorted []directedDemand
	directed := false
	for k := range len(starts) - 1 {
		block = block[:0]
		for i := starts[k]; i < starts[k+1]; i++ {
			block = appendRising(block, &all, i)
		}
		inBlock := func(d directedDemand) int { return int(d.a % blockHosts) }
		sorted = sortByHost(sorted, block, min(blockHosts, len(rank)), inBlock, directedDemand.compare)
		for _, d := range merged(sorted) {
			pairs = append(pairs, Demand{int(d.a), int(d.b), d.amount})
			if t.Forward != nil {
				forward, directed = append(forward, min(d.forward, d.amount)), directed || d.forward != d.amount/2
			}
		}
	}
	if !directed {
		forward = nil
	}
	return trimmed(pairs), trimmed(forward)
}

// inBlocks returns the pairs by rank, grouped by the block of the lower one, and where
// each block starts.
func inBlocks(t *Traffic, rank []int) (all Traffic, starts []int) {
	starts = make([]int, len(rank)/blockHosts+2)
	for _, d := range byRank(t.Pairs, rank) {
		starts[min(d.A, d.B)/blockHosts+1]++
	}
	for k := 1; k < len(starts); k++ {
		starts[k] += starts[k-1]
	}
	all.Pairs, all.Forward = make([]Demand, len(t.Pairs)), slices.Clone(t.Forward)
	next := slices.Clone(starts)
	for i, d := range byRank(t.Pairs, rank) {
		place := &next[min(d.A, d.B)/blockHosts]
		all.Pairs[*place] = d
		if t.Forward != nil {
			all.Forward[*place] = t.Forward[i]
		}
		*place++
	}
	return all, starts
}

// byRank yields the pairs with their hosts' ranks. It looks up a batch at a time, so that
// the cache misses overlap.
func byRank(pairs []Demand, rank []int) iter.Seq2[int, Demand] {
	return func(yield func(int, Demand) bool) {
		var ranked [128]Demand
		for first := 0; first < len(pairs); first += len(ranked) {
			batch := ranked[:copy(ranked[:], pairs[first:])]
			for i := range batch {
				batch[i].A, batch[i].B = rank[batch[i].A], rank[batch[i].B]
			}
			for i, d := range batch {
				if !yield(first+i, d) {
					return
				}
			}
		}
	}
}

// appendRising appends a pair from its lower end, unless it is a loop or has no traffic.
func appendRising(list []directedDemand, t *Traffic, pair int) []directedDemand {
	d := t.Pairs[pair]
	forward, back := t.Directions(pair)
	if d.A > d.B {
		forward = back
	}
	if d.A == d.B || d.Amount == 0 {
		return list
	}
	return append(list, directedDemand{int32(min(d.A, d.B)), int32(max(d.A, d.B)), d.Amount, forward})
}

// compare orders the pairs of one host. Repeats go by amount, so that their sum rounds
// the same way in whatever order they were given.
func (d directedDemand) compare(e directedDemand) int {
	if d.b != e.b {
		return int(d.b - e.b)
	}
	return cmp.Or(cmp.Compare(d.amount, e.amount), cmp.Compare(d.forward, e.forward))
}

// merged adds up, in place, the repeats of a sorted list.
func merged(sorted []directedDemand) []directedDemand {
	out := sorted[:0]
	for _, d := range sorted {
		if last := len(out) - 1; last >= 0 && out[last].a == d.a && out[last].b == d.b {
			out[last].amount += d.amount
			out[last].forward += d.forward
		} else {
			out = append(out, d)
		}
	}
	return out
}

// trimmed lets go of a list's room if most of it is unused. An empty list becomes nil.
func trimmed[T Demand | float64](list []T) []T {
	if 2*len(list) <= cap(list) {
		return append([]T(nil), list...)
	}
	return slices.Clip(list)
}

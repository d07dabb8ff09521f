package racks

import (
	"math/bits"

	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A leafSet has a bit for each leaf, by its place in the order of branching.
type leafSet uint32

// mostSetLeaves is the most leaves whose sets can be enumerated in reasonable time.
const mostSetLeaves = 30

func (s leafSet) size() int { return bits.OnesCount32(uint32(s)) }

// sum adds up the values of the leaves.
func (s leafSet) sum(values []float64) (sum float64) {
	for i, value := range values {
		sum += value * float64(s>>i&1)
	}
	return sum
}

// add adds an amount to the values of the leaves.
func (s leafSet) add(values []float64, amount float64) {
	for i := range values {
		values[i] += amount * float64(s>>i&1)
	}
}

// A sumTable computes leafSet.sum for many sets of the same values, from a table for each byte.
type sumTable [4][256]float64

func (t *sumTable) load(values []float64) {
	for i := 0; 8*i < len(values); i++ {
		problem.SubsetSums(t[i][:], values[8*i:min(8*i+8, len(values))])
	}
}

func (t *sumTable) sum(s leafSet) float64 {
	return t[0][uint8(s)] + t[1][uint8(s>>8)] + t[2][uint8(s>>16)] + t[3][uint8(s>>24)]
}

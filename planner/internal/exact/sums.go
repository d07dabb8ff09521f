package exact

import (
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// setSums adds up a value per host over any set, from one table for the lower
// half of the hosts and one for the upper.
type setSums struct {
	half         int
	lower, upper []float64
}

func newSetSums(values []float64) setSums {
	table := func(values []float64) []float64 {
		sums := make([]float64, 1<<len(values))
		problem.SubsetSums(sums, values)
		return sums
	}
	half := len(values) / 2
	return setSums{half, table(values[:half]), table(values[half:])}
}

func (s *setSums) of(set uint32) float64 { return s.lower[set&(1<<s.half-1)] + s.upper[set>>s.half] }

// cutSums holds each host's traffic to every set.
type cutSums []setSums

func newCutSums(p *problem.Problem) (c cutSums) {
	for _, row := range p.Matrix() {
		c = append(c, newSetSums(row))
	}
	return c
}

// around returns the traffic between a set and the other hosts.
func (c cutSums) around(set uint32) (sum float64) {
	others := (1<<len(c) - 1) &^ set
	for v := range hostSet(set).all() {
		sum += c[v].of(others)
	}
	return sum
}

package parallel

import (
	"slices"
	"testing"
)

func TestEachRunsEveryTaskOnceEvenWhenNested(t *testing.T) {
	const inner = 3
	for _, count := range []int{0, 1, 2, 1000} {
		runs := make([]int, count*inner)
		Each(count, func(i int) {
			Each(inner, func(j int) { runs[i*inner+j]++ })
		})
		if !slices.Equal(runs, slices.Repeat([]int{1}, len(runs))) {
			t.Errorf("%d tasks ran %v times", count, runs)
		}
	}
}

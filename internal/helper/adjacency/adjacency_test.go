package adjacency

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestListsEqualAppendingInOrder(t *testing.T) {
	const n = 20
	random := rand.New(rand.NewPCG(1, 1))
	for _, count := range []int{0, 1, 255, 256, 257, 1000} { // around the size of a batch
		entries, want := make([][2]int, count), make([][][2]int, n)
		for i := range entries {
			a, b := random.IntN(n), random.IntN(n)
			entries[i] = [2]int{a, b}
			if a != b {
				want[a], want[b] = append(want[a], [2]int{i, b}), append(want[b], [2]int{i, a})
			}
		}
		ends := func(i int) (a, b int) { return entries[i][0], entries[i][1] }
		got := Lists(n, count, ends, func(i, peer int) [2]int { return [2]int{i, peer} })
		_ = append(got[0], [2]int{-1, -1}) // must not overwrite the next list
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%d entries: got %v, want %v", count, got, want)
		}
	}
}

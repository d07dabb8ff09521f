package unionfind

import (
	"math/rand/v2"
	"testing"
)

func TestSetsAgreeWithRelabelling(t *testing.T) {
	const n = 30
	random, sets := rand.New(rand.NewPCG(1, 1)), New(n)
	for range 20 {
		var label [n]int
		for v := range label {
			label[v] = v
		}
		for range n {
			a, b := random.IntN(n), random.IntN(n)
			kept, gone := label[a], label[b]
			if got := sets.Union(a, b); got != (kept != gone) {
				t.Fatalf("Union(%d, %d) = %v with the labels %v", a, b, got, label)
			}
			for v := range label {
				if label[v] == gone {
					label[v] = kept
				}
			}
			if v := random.IntN(n); sets.Find(v) != label[v] {
				t.Fatalf("Find(%d) = %d, want %d", v, sets.Find(v), label[v])
			}
		}
		sets.Reset()
	}
}

package queue

import (
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
)

func TestPopGivesTheLeastKeyWithItsItem(t *testing.T) {
	for seed, random := range testnet.Seeds(50) {
		var heap Heap
		var keyOf, waiting []float64
		for range 300 {
			if len(waiting) == 0 || random.IntN(5) < 3 {
				key := float64(random.IntN(40))
				heap.Push(len(keyOf), key)
				keyOf, waiting = append(keyOf, key), append(waiting, key)
				continue
			}
			slices.Sort(waiting)
			if got := heap.Pop(); got.Key != waiting[0] || keyOf[got.Item] != got.Key || len(heap) != len(waiting)-1 {
				t.Fatalf("seed %d: got %+v from the keys %v", seed, got, waiting)
			}
			waiting = waiting[1:]
		}
	}
}

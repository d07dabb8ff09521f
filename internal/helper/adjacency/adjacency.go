// Package adjacency builds the lists of what each host of a graph touches.
package adjacency

// Lists returns, for each of n hosts, its side of count two-sided entries, in
// their order. ends gives the hosts of entry i, and side what the host at one
// end lists of it. An entry from a host to itself is left out.
//
// All lists share one allocation, so it takes O(n + count) time and memory.
func Lists[T any](n, count int, ends func(i int) (a, b int), side func(i, peer int) T) [][]T {
	// Places are counted apart from the lists, in a sixth of the room, which keeps them in the cache.
	next := make([]int32, n)
	for i := range count {
		if a, b := ends(i); a != b {
			next[a]++
			next[b]++
		}
	}
	lists, store := make([][]T, n), make([]T, 2*count)
	start := int32(0)
	for v, length := range next {
		lists[v], next[v] = store[start:][:length:length], start
		start += length
	}
	// A write to a place that is still being fetched stalls what follows it, so the places
	// of a batch are found first.
	type placed struct{ entry, a, b, atA, atB int32 }
	const batchSize = 256
	batch := make([]placed, 0, batchSize)
	for first := 0; first < count; first += batchSize {
		batch = batch[:0]
		for i := first; i < min(first+batchSize, count); i++ {
			if a, b := ends(i); a != b {
				batch = append(batch, placed{int32(i), int32(a), int32(b), next[a], next[b]})
				next[a]++
				next[b]++
			}
		}
		for _, p := range batch {
			store[p.atA], store[p.atB] = side(int(p.entry), int(p.b)), side(int(p.entry), int(p.a))
		}
	}
	return lists
}

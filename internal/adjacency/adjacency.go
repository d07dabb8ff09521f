// Package adjacency builds the lists of what each host of a graph touches.
package adjacency

// Lists returns, for each of n hosts, its side of count two-sided entries, in
// their order. ends gives the hosts of entry i, and side what the host at one
// end lists of it. An entry from a host to itself is left out.
//
// All lists share one allocation, so it takes O(n + count) time and memory.
func Lists[T any](n, count int, ends func(i int) (a, b int), side func(i, peer int) T) [][]T {
	lengths := make([]int32, n)
	for i := range count {
		if a, b := ends(i); a != b {
			lengths[a]++
			lengths[b]++
		}
	}
	lists, store := make([][]T, n), make([]T, 2*count)
	for v, length := range lengths {
		lists[v], store = store[:0:length], store[length:]
	}
	for i := range count {
		if a, b := ends(i); a != b {
			lists[a] = append(lists[a], side(i, b))
			lists[b] = append(lists[b], side(i, a))
		}
	}
	return lists
}

package network

import "github.com/dot-gorst/dot-gorst/internal/adjacency"

// Degrees counts the links at each of n hosts.
func Degrees(n int, links []Link) []int {
	degrees := make([]int, n)
	for _, l := range links {
		if l.A != l.B {
			degrees[l.A]++
			degrees[l.B]++
		}
	}
	return degrees
}

// Neighbors lists the hosts that links join to each of n hosts, in the order
// of links.
func Neighbors(n int, links []Link) [][]int {
	return adjacency.Lists(n, len(links), func(i int) (a, b int) { return links[i].A, links[i].B }, func(_, peer int) int { return peer })
}

// Parts groups n hosts into the connected parts that links leave. Parts are
// numbered from 0 in the order of their first hosts.
func Parts(n int, links []Link) (partOf []int, count int) {
	partOf = make([]int, n)
	for v := range partOf {
		partOf[v] = v
	}
	find := func(v int) int {
		for partOf[v] != v {
			partOf[v] = partOf[partOf[v]]
			v = partOf[v]
		}
		return v
	}
	for _, l := range links {
		a, b := find(l.A), find(l.B)
		partOf[max(a, b)] = min(a, b)
	}
	// Every host points to an earlier one, which by now holds its part's number.
	for v, earlier := range partOf {
		if earlier == v {
			partOf[v] = count
			count++
		} else {
			partOf[v] = partOf[earlier]
		}
	}
	return partOf, count
}

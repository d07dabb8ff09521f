package network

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
	lists, store := make([][]int, n), make([]int, 2*len(links))
	for v, degree := range Degrees(n, links) {
		lists[v], store = store[:0:degree], store[degree:]
	}
	for _, l := range links {
		if l.A != l.B {
			lists[l.A] = append(lists[l.A], l.B)
			lists[l.B] = append(lists[l.B], l.A)
		}
	}
	return lists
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

package network

import (
	"cmp"
	"slices"
)

func renumberLinks(links []Link, rank []int) []Link {
	out := make([]Link, 0, len(links))
	for _, l := range links {
		if l.A != l.B {
			out = append(out, Link{rank[l.A], rank[l.B]}.Sorted())
		}
	}
	return sortByHost(nil, out, len(rank), func(l Link) int { return l.A }, Link.Compare)
}

// An indexedLink is a link by rank, and its place in the list that it came from.
type indexedLink struct {
	Link
	index int
}

// renumbered returns a cable by rank, from its lower end.
func (c Cable) renumbered(rank []int) Cable {
	c.A, c.B = rank[c.A], rank[c.B]
	if c.A > c.B {
		return c.Reversed()
	}
	return c
}

// canonicalOrder sorts count cables by their links, and parallel ones by their
// facts. It drops loops.
func canonicalOrder(count int, cable func(i int) Cable, rank []int) []indexedLink {
	order := make([]indexedLink, 0, count)
	for i := range count {
		if l := cable(i).Link; l.A != l.B {
			order = append(order, indexedLink{Link{rank[l.A], rank[l.B]}.Sorted(), i})
		}
	}
	return sortByHost(nil, order, len(rank), func(l indexedLink) int { return l.A }, func(l, m indexedLink) int {
		if l.B != m.B {
			return l.B - m.B
		}
		c, d := cable(l.index).renumbered(rank), cable(m.index).renumbered(rank)
		return cmp.Or(c.compare(&d.CableFacts), l.index-m.index)
	})
}

func (r *Ranked) renumberCables(n *Network, rank []int) {
	order := canonicalOrder(len(n.Cables), n.Cable, rank)
	r.Cables, r.CableFacts = nil, nil
	if len(order) == 0 {
		return
	}
	r.Cables, r.CableIndex = make([]Link, len(order)), make([]int, len(order))
	if n.CableFacts != nil {
		r.CableFacts = make([]*CableFacts, len(order))
	}
	for i, l := range order {
		r.Cables[i], r.CableIndex[i] = l.Link, l.index
		if n.CableFacts == nil {
			continue
		}
		facts := n.CableFacts[l.index]
		hasSides := facts != nil && (facts.APort != facts.BPort || facts.BackRate != 0 || facts.BackMetric != 0)
		if hasSides && rank[n.Cables[l.index].A] != l.A {
			facts = new(n.Cable(l.index).Reversed().CableFacts)
		}
		r.CableFacts[i] = facts
	}
}

func (r *Ranked) renumberCandidates(n *Network, rank []int) {
	r.Candidates = nil
	for _, l := range canonicalOrder(len(n.Candidates), func(i int) Cable { return n.Candidates[i] }, rank) {
		r.Candidates = append(r.Candidates, n.Candidates[l.index].renumbered(rank))
		r.CandidateIndex = append(r.CandidateIndex, l.index)
	}
}

// completeKeep gives Keep an entry for each cable and candidate that is marked so, and has none.
func (r *Ranked) completeKeep() {
	unlisted := map[Link]int{}
	for i, facts := range r.CableFacts {
		if facts != nil && facts.Keep {
			unlisted[r.Cables[i]]++
		}
	}
	for _, c := range r.Candidates {
		if c.Keep {
			unlisted[c.Link]++
		}
	}
	for _, l := range r.Keep {
		unlisted[l]--
	}
	for l, count := range unlisted {
		r.Keep = append(r.Keep, slices.Repeat([]Link{l}, max(count, 0))...)
	}
	slices.SortFunc(r.Keep, Link.Compare)
}

// renumberSeries sorts the flows by destination. They share their amounts with the original.
func renumberSeries(s *Series, rank []int) *Series {
	if s == nil {
		return nil
	}
	out := &Series{Times: s.Times, Percentile: s.Percentile}
	for _, f := range s.Flows {
		if f.From != f.To {
			out.Flows = append(out.Flows, Flow{rank[f.From], rank[f.To], f.Amounts})
		}
	}
	slices.SortStableFunc(out.Flows, func(f, g Flow) int { return cmp.Or(f.To-g.To, f.From-g.From) })
	return out
}

// sortByHost buckets items by host and sorts each bucket, which on a million
// items is several times as fast as one comparison sort. It reuses the room of out.
func sortByHost[T Link | indexedLink | directedDemand](out, items []T, hosts int, host func(T) int, compare func(a, b T) int) []T {
	if len(items) == 0 {
		return nil
	}
	next := make([]int, hosts+1)
	for _, item := range items {
		next[host(item)+1]++
	}
	for v := range hosts {
		next[v+1] += next[v]
	}
	out = slices.Grow(out[:0], len(items))[:len(items)]
	for _, item := range items {
		v := host(item)
		out[next[v]] = item
		next[v]++
	}
	start := 0
	for _, end := range next[:hosts] {
		slices.SortFunc(out[start:end], compare)
		start = end
	}
	return out
}

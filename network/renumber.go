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
	return sortByHost(out, len(rank), func(l Link) int { return l.A }, Link.Compare)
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
	return sortByHost(order, len(rank), func(l indexedLink) int { return l.A }, func(l, m indexedLink) int {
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
		if facts != nil && facts.APort != facts.BPort && rank[n.Cables[l.index].A] != l.A {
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

// A directedDemand is a pair by rank, in no more room than a Demand takes.
type directedDemand struct {
	a, b            int32
	amount, forward float64
}

// renumberPairs merges the pairs. forward is nil if half of each flows each way.
func renumberPairs(t *Traffic, rank []int) (pairs []Demand, forward []float64) {
	all := make([]directedDemand, 0, len(t.Pairs))
	for i, d := range t.Pairs {
		a, b := int32(rank[d.A]), int32(rank[d.B])
		there, back := t.Directions(i)
		switch {
		case d.Amount == 0:
		case a < b:
			all = append(all, directedDemand{a, b, d.Amount, there})
		case a > b:
			all = append(all, directedDemand{b, a, d.Amount, back})
		}
	}
	all = sortByHost(all, len(rank), func(d directedDemand) int { return int(d.a) }, func(d, e directedDemand) int {
		if d.b != e.b {
			return int(d.b - e.b)
		}
		return cmp.Or(cmp.Compare(d.amount, e.amount), cmp.Compare(d.forward, e.forward))
	})
	merged := all[:0]
	for _, d := range all {
		if last := len(merged) - 1; last >= 0 && merged[last].a == d.a && merged[last].b == d.b {
			merged[last].amount += d.amount
			merged[last].forward += d.forward
		} else {
			merged = append(merged, d)
		}
	}
	directed := t.Forward != nil && slices.ContainsFunc(merged, func(d directedDemand) bool { return d.forward != d.amount/2 })
	pairs = slices.Grow(pairs, len(merged))
	if directed {
		forward = make([]float64, len(merged))
	}
	for i, d := range merged {
		pairs = append(pairs, Demand{int(d.a), int(d.b), d.amount})
		if directed {
			forward[i] = min(d.forward, d.amount)
		}
	}
	return pairs, forward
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
// items is several times as fast as one comparison sort.
func sortByHost[T Link | indexedLink | directedDemand](items []T, hosts int, host func(T) int, compare func(a, b T) int) []T {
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
	out := make([]T, len(items))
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

package network

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// Tolerance is the relative difference below which two amounts count as equal.
// It absorbs float rounding, so that 0.1 + 0.2 ties with 0.3.
const Tolerance = 1e-12

// Ranked is a network in canonical form, the same whatever order its parts
// were given in. A host's index is its rank. Links and pairs have A < B and
// are sorted; pairs are merged and positive. Treat it as read-only.
type Ranked struct {
	Network
	Index  []int     // each host's index in the network that was ranked
	Totals []float64 // each host's traffic, summed over its pairs
	Total  float64   // the traffic of all pairs
}

// Rank checks the network and orders its hosts by total traffic, then by
// larger limit, then by name. It takes O(n log n + m log m) for n hosts and m
// pairs and links, and leaves the network unchanged.
func (n *Network) Rank() (*Ranked, error) {
	if err := n.validate(); err != nil {
		return nil, err
	}
	r := &Ranked{Index: n.order()}
	rank := make([]int, len(n.Hosts))
	r.Name = n.Name
	r.Hosts = make([]Host, len(n.Hosts))
	for i, v := range r.Index {
		rank[v] = i
		r.Hosts[i] = n.Hosts[v]
	}
	packNames(r.Hosts)
	r.Cables = renumberLinks(n.Cables, rank)
	r.Keep = renumberLinks(n.Keep, rank)
	r.Forbid = slices.Compact(renumberLinks(n.Forbid, rank))
	r.Traffic.Pairs = renumberPairs(n.Traffic.Pairs, rank)
	if len(n.Traffic.Volumes) > 0 {
		r.Traffic.Volumes = make([]float64, len(rank))
		for v, p := range n.Traffic.Volumes {
			r.Traffic.Volumes[rank[v]] = p
		}
	}
	// Summed again in canonical order, so that even the rounding is the same.
	r.Totals = r.hostTotals()
	for _, t := range r.Totals {
		r.Total += t / 2
	}
	return r, nil
}

// packNames lays the names side by side, which spares every later pass over a
// million hosts a cache miss for each.
func packNames(hosts []Host) {
	var all strings.Builder
	length := 0
	for _, h := range hosts {
		length += len(h.Name)
	}
	all.Grow(length)
	for _, h := range hosts {
		all.WriteString(h.Name)
	}
	rest := all.String()
	for i, h := range hosts {
		hosts[i].Name, rest = rest[:len(h.Name)], rest[len(h.Name):]
	}
}

func (n *Network) order() []int {
	type entry struct {
		total float64
		index int
	}
	entries := make([]entry, len(n.Hosts))
	for v, total := range n.hostTotals() {
		entries[v] = entry{total, v}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(b.total, a.total) })
	order := make([]int, len(entries))
	for i, e := range entries {
		order[i] = e.index
	}
	for first, next := 0, 0; first < len(entries); first = next {
		for next < len(entries) && entries[next].total >= entries[first].total*(1-Tolerance) {
			next++
		}
		slices.SortFunc(order[first:next], n.breakTie)
	}
	return order
}

func (n *Network) breakTie(a, b int) int {
	ports := func(h *Host) int {
		if h.NoTransit {
			return 1
		}
		return cmp.Or(h.Limit, math.MaxInt)
	}
	x, y := &n.Hosts[a], &n.Hosts[b]
	return cmp.Or(cmp.Compare(ports(y), ports(x)), strings.Compare(x.Name, y.Name), a-b)
}

func (n *Network) hostTotals() []float64 {
	totals := make([]float64, len(n.Hosts))
	for _, d := range n.Traffic.Pairs {
		if d.A != d.B {
			totals[d.A] += d.Amount
			totals[d.B] += d.Amount
		}
	}
	volumes := n.Traffic.Volumes
	if len(volumes) == 0 {
		return totals
	}
	// Σp − p cancels only for a dominant host, so its peers are summed apart.
	largest := slices.Index(volumes, slices.Max(volumes))
	others := 0.0
	for v, p := range volumes {
		if v != largest {
			others += p
		}
	}
	if sum := others + volumes[largest]; sum > 0 {
		for v, p := range volumes {
			totals[v] = p * (sum - p) / sum
		}
		totals[largest] = volumes[largest] * others / sum
	}
	return totals
}

func renumberLinks(links []Link, rank []int) []Link {
	out := make([]Link, 0, len(links))
	for _, l := range links {
		if l.A != l.B {
			out = append(out, Link{rank[l.A], rank[l.B]}.Sorted())
		}
	}
	return sortByHost(out, len(rank), func(l Link) int { return l.A }, Link.Compare)
}

func renumberPairs(pairs []Demand, rank []int) []Demand {
	out := make([]Demand, 0, len(pairs))
	for _, d := range pairs {
		if a, b := rank[d.A], rank[d.B]; a != b && d.Amount > 0 {
			out = append(out, Demand{min(a, b), max(a, b), d.Amount})
		}
	}
	out = sortByHost(out, len(rank), func(d Demand) int { return d.A }, func(d, e Demand) int {
		if d.B != e.B {
			return d.B - e.B
		}
		return cmp.Compare(d.Amount, e.Amount)
	})
	merged := out[:0]
	for _, d := range out {
		if last := len(merged) - 1; last >= 0 && merged[last].A == d.A && merged[last].B == d.B {
			merged[last].Amount += d.Amount
		} else {
			merged = append(merged, d)
		}
	}
	return merged
}

// sortByHost buckets items by host and sorts each bucket, which on a million
// items is several times as fast as one comparison sort.
func sortByHost[T Link | Demand](items []T, hosts int, host func(T) int, compare func(a, b T) int) []T {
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

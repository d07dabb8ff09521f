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
// are sorted; pairs are merged and positive. Of parallel cables the kept ones
// come first, then the fastest. Treat it as read-only.
type Ranked struct {
	Network
	Index  []int     // each host's index in the network that was ranked
	Totals []float64 // each host's traffic, summed over its pairs
	Total  float64   // the traffic of all pairs

	// CableIndex and CandidateIndex give the index of each cable and candidate
	// in the network that was ranked.
	CableIndex, CandidateIndex []int
}

// Rank checks the network and orders its hosts by total traffic, then by
// larger limit, then by name. It takes O(n log n + m log m) for n hosts and m
// pairs and links, and leaves the network unchanged.
func (n *Network) Rank() (*Ranked, error) {
	if err := n.validate(); err != nil {
		return nil, err
	}
	r := &Ranked{Network: *n, Index: n.order()}
	rank := make([]int, len(n.Hosts))
	r.Hosts = make([]Host, len(n.Hosts))
	for i, v := range r.Index {
		rank[v] = i
		r.Hosts[i] = n.Hosts[v]
	}
	packNames(r.Hosts)
	if n.HostFacts != nil {
		r.HostFacts = make([]*HostFacts, len(rank))
		for v, facts := range n.HostFacts {
			r.HostFacts[rank[v]] = facts
		}
	}
	r.renumberCables(n, rank)
	r.renumberCandidates(n, rank)
	r.Keep = renumberLinks(n.Keep, rank)
	r.completeKeep()
	r.Forbid = slices.Compact(renumberLinks(n.Forbid, rank))
	r.Traffic.Pairs, r.Traffic.Forward = renumberPairs(&n.Traffic, rank)
	r.Traffic.Series, r.Traffic.Volumes = renumberSeries(n.Traffic.Series, rank), nil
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

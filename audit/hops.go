package audit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// overHops lists the pairs that are too far apart, the farthest first. There
// can be n² of them, so past the first 100 they are only counted.
func (t *topology) overHops(limit int, format func(float64) string) (found []Finding) {
	const listed = 100
	type farPair struct {
		network.Link
		hops   int32
		amount float64
	}
	trim := func(pairs []farPair) []farPair {
		slices.SortFunc(pairs, func(a, b farPair) int {
			return cmp.Or(int(b.hops-a.hops), cmp.Compare(b.amount, a.amount), a.Compare(b.Link))
		})
		return pairs[:min(len(pairs), listed)]
	}
	var worst [shares][]farPair
	var counts [shares]int
	inShares(func(share int) {
		s, least := newSweep(t), farPair{}
		for v := share; v < t.n; v += shares {
			peers := t.peersOf(v, &s.buffer)
			if len(peers) == 0 {
				continue
			}
			s.from(v, peers)
			for _, p := range peers {
				pair := farPair{network.Link{A: v, B: int(p.host)}, s.hops[p.host], p.amount}
				if pair.A > pair.B || int(pair.hops) <= limit {
					continue
				}
				if counts[share]++; pair.hops > least.hops || pair.hops == least.hops && pair.amount > least.amount {
					worst[share] = append(worst[share], pair)
				}
				if len(worst[share]) == 4*listed {
					worst[share] = trim(worst[share])
					least = worst[share][listed-1]
				}
			}
		}
	})
	for _, pair := range trim(slices.Concat(worst[:]...)) {
		found = append(found, Finding{OverHops, fmt.Sprintf("%s and %s are %d hops apart, over the limit of %d, with %s of traffic",
			t.Hosts[pair.A].Name, t.Hosts[pair.B].Name, pair.hops, limit, format(pair.amount)), ends(pair.Link)})
	}
	more := -len(found)
	for _, count := range counts {
		more += count
	}
	if more > 0 {
		found = append(found, Finding{OverHops, fmt.Sprintf("%d more pairs with traffic are over %d hops apart", more, limit), nil})
	}
	return found
}

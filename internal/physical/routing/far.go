package routing

import (
	"cmp"
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/network"
)

// A FarPair has traffic on a path of too many hops.
type FarPair struct {
	network.Link
	Hops   int
	Amount float64
}

func (a FarPair) compare(b FarPair) int {
	return cmp.Or(b.Hops-a.Hops, cmp.Compare(b.Amount, a.Amount), a.Compare(b.Link))
}

// FarPairs counts the pairs whose traffic takes more hops than the limit on
// some path, and returns up to so many of them, the farthest first. There can
// be n² of them, but it takes memory only for those listed.
func (m *Mesh) FarPairs(ctx context.Context, limit, listed int) (farthest []FarPair, count int) {
	trim := func(pairs []FarPair) []FarPair {
		slices.SortFunc(pairs, FarPair.compare)
		return pairs[:min(len(pairs), listed)]
	}
	active, pathCost := m.Forwarding(), PathCost{ByHops: HopCosts(m.N)}
	outward := active.transposed()
	var worst [parallel.Shares][]FarPair
	var counts [parallel.Shares]int
	parallel.Each(parallel.Shares, func(share int) {
		meter, lastListed := newPathMeter(active, pathCost), FarPair{}
		back := meter // paths differ by direction only where metrics do
		if outward != nil {
			back = newPathMeter(outward, pathCost)
		}
		for v := share; v < m.N; v += parallel.Shares {
			if ctx.Err() != nil {
				break
			}
			peers := m.Peers(v, &meter.buffer)
			if len(peers) == 0 {
				continue
			}
			meter.measure(v, peers)
			if back != meter {
				back.measure(v, peers)
			}
			for _, p := range peers {
				if int(p.Host) < v || !meter.reached(p.Host) {
					continue
				}
				pair := FarPair{network.Link{A: v, B: int(p.Host)}, max(meter.mostHops(p.Host), back.mostHops(p.Host)), p.Amount}
				if pair.Hops <= limit {
					continue
				}
				counts[share]++
				if pair.compare(lastListed) < 0 {
					worst[share] = append(worst[share], pair)
				}
				if len(worst[share]) == 4*listed {
					worst[share] = trim(worst[share])
					lastListed = worst[share][listed-1]
				}
			}
		}
	})
	for _, c := range counts {
		count += c
	}
	return trim(slices.Concat(worst[:]...)), count
}

package testnet

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// Survey returns sites on a plane that all draw traffic from site 0, with candidates to their
// nearest few. A pair may have a cheap radio at half duplex, a dear one that is fast, or both.
// Site 0 stands for the fibre network, which some sites all over the plane can be joined to.
func Survey(random *rand.Rand, n int) *network.Network {
	nearest, nearFibreOneIn := min(2+n/5, 13), min(1+n/5, 5)
	net := &network.Network{NewLinks: network.ListedLinks}
	x, y := make([]float64, n), make([]float64, n)
	for v := range n {
		x[v], y[v] = random.Float64()*math.Sqrt(float64(n)), random.Float64()*math.Sqrt(float64(n))
		net.Hosts = append(net.Hosts, network.Host{Name: fmt.Sprintf("site%d", v), Limit: 3 + random.IntN(2)})
		if down := float64(2+random.IntN(20)) * 1e7; v > 0 {
			net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: 0, B: v, Amount: 1.1 * down})
			net.Traffic.Forward = append(net.Traffic.Forward, down)
		}
	}
	net.Hosts[0].Limit += n / 4
	distance := func(a, b int) float64 { return math.Hypot(x[a]-x[b], y[a]-y[b]) }
	surveyed := map[network.Link]bool{}
	survey := func(l network.Link, span float64) {
		if surveyed[l] {
			return
		}
		surveyed[l] = true
		kinds := 1 + random.IntN(3)
		if kinds&1 > 0 && l.A > 0 {
			cheap := network.CableFacts{Rate: 5e8, HalfDuplex: true, Price: new(100 * math.Round(8+3*span))}
			net.Candidates = append(net.Candidates, network.Cable{Link: l, CableFacts: cheap})
		}
		if kinds&2 > 0 || l.A == 0 {
			fast := network.CableFacts{Rate: 1.5e9, Price: new(100 * math.Round(40+12*span))}
			net.Candidates = append(net.Candidates, network.Cable{Link: l, CableFacts: fast})
		}
	}
	for v := 1; v < n; v++ {
		if v%nearFibreOneIn == 0 {
			survey(network.Link{A: 0, B: v}, 3*random.Float64())
		}
		var others []int
		for u := 1; u < n; u++ {
			others = append(others, u)
		}
		slices.SortFunc(others, func(a, b int) int { return cmp.Compare(distance(v, a), distance(v, b)) })
		for _, u := range others[1:min(len(others), nearest+1)] {
			survey(network.Link{A: v, B: u}.Sorted(), distance(v, u))
		}
	}
	return net
}

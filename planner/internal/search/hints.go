package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// hints say where moves are worth trying: which hosts to pick, which hosts to
// move each one near, and which links to add. Walks share them, and only read them.
type hints struct {
	hosts   []int32 // busy hosts repeat
	targets [][]int32

	links     []network.Link
	linkShare int // the sixteenths of all moves that add one of those links
}

// trafficHints aims hosts at their heavy peers and, under a budget of new
// links, at the hosts they are cabled to today.
func trafficHints(p *problem.Problem) *hints {
	const (
		hostsPerHost   = 4 // places shared out by traffic, beside the two that each host has
		targetsPerPeer = 4
		targetsPerHost = 64
	)
	h := &hints{targets: make([][]int32, p.N)}
	for v, peers := range p.Peers() {
		for _, i := range repeatByWeight(len(peers), min(targetsPerPeer*len(peers), targetsPerHost),
			func(i int) float64 { return peers[i].Amount }) {
			h.targets[v] = append(h.targets[v], peers[i].Host)
		}
	}
	h.hosts = repeatByWeight(p.N, hostsPerHost*p.N, func(v int) float64 { return math.Sqrt(p.Totals[v]) })
	for v := range p.N {
		h.hosts = append(h.hosts, int32(v), int32(v))
	}
	if p.Budget != problem.NoBudget {
		for v, cabled := range network.Neighbors(p.N, p.Today) {
			if p.Budget == 0 {
				h.targets[v] = nil
			}
			if len(cabled) == 0 {
				continue
			}
			// Each cabled host is a target, and they repeat until they are half of all targets.
			for i := range max(len(cabled), len(h.targets[v])) {
				h.targets[v] = append(h.targets[v], int32(cabled[i%len(cabled)]))
			}
		}
	}
	h.addLinks(p)
	return h
}

// cableHints aims hosts only at the hosts they are cabled to today.
func cableHints(p *problem.Problem) *hints {
	h := &hints{hosts: make([]int32, p.N), targets: make([][]int32, p.N)}
	for v, cabled := range network.Neighbors(p.N, p.Today) {
		h.hosts[v] = int32(v)
		for _, u := range cabled {
			h.targets[v] = append(h.targets[v], int32(u))
		}
	}
	h.addLinks(p)
	return h
}

// addLinks lists links to propose directly, where most links are barred or far too
// long and other proposals would nearly all fail.
func (h *hints) addLinks(p *problem.Problem) {
	// In sixteenths of all moves: the fewer links are worth having, the more.
	const sparseShare, weightedShare, restrictedShare = 14, 11, 3
	switch {
	case p.IsSparse():
		h.links, h.linkShare = p.Usable(), sparseShare
	case p.Weight != nil && p.Usable() != nil:
		h.links, h.linkShare = lightLinks(p, p.Weight), weightedShare
	case p.ByPrice && p.Usable() != nil:
		h.links, h.linkShare = lightLinks(p, p.LeastPrice), sparseShare
	case p.Open != nil:
		h.links, h.linkShare = sampleLinks(p), restrictedShare
	}
	if len(h.links) == 0 {
		h.linkShare = 0
	}
}

// lightLinks lists each host's shortest or cheapest links, the very best several times.
func lightLinks(p *problem.Problem, weight func(a, b int) float64) (links []network.Link) {
	for v, peers := range network.Neighbors(p.N, p.Usable()) {
		weights := make(map[int]float64, len(peers))
		for _, u := range peers {
			weights[u] = weight(v, u)
		}
		slices.SortStableFunc(peers, func(a, b int) int { return cmp.Compare(weights[a], weights[b]) })
		for _, nearest := range []int{4, 8, 16} {
			for _, u := range peers[:min(len(peers), nearest)] {
				links = append(links, network.Link{A: v, B: u})
			}
		}
	}
	return links
}

// sampleLinks returns the listed links, and a few of each host's open ones.
func sampleLinks(p *problem.Problem) []network.Link {
	const perPartner = 4
	if links := p.Usable(); links != nil {
		return links
	}
	links, random := slices.Clone(p.Listed), rand.New(rand.NewPCG(1, 1))
	for class, members := range p.Classes {
		for _, partner := range p.Partners[class] {
			others := p.Classes[partner]
			for i := range perPartner * len(members) {
				links = append(links, network.Link{A: members[i/perPartner], B: others[random.IntN(len(others))]})
			}
		}
	}
	return links
}

// repeatByWeight lists indexes below n about length times in all, each in
// proportion to its weight.
func repeatByWeight(n, length int, weight func(int) float64) []int32 {
	total := 0.0
	for i := range n {
		total += weight(i)
	}
	if total == 0 {
		return nil
	}
	list, sum := make([]int32, 0, length), 0.0
	for i := range n {
		sum += weight(i)
		for float64(len(list))+0.5 < sum/total*float64(length) {
			list = append(list, int32(i))
		}
	}
	return list
}

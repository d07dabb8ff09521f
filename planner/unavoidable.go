package planner

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/bound"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// findUnavoidable looks for misses that every tree has. A bridge of the usable
// links, and the link of a host that has only one, carry the same in all trees.
func (s *solver) findUnavoidable() {
	p := s.p
	s.unavoidable, s.bridges = *p.Gates, map[network.Link]bool{}
	s.unavoidable.ExcusedLinks, s.unavoidable.ExcusedHosts = map[network.Link]float64{}, map[int]float64{}
	if p.Usable() != nil {
		for _, block := range problem.BlocksOf(p.N, p.Usable()) {
			s.bridges[block[0]] = len(block) == 1
		}
	}
	layout, loads, listedPeers := p.Lay(s.best), p.Loads(s.best), network.Neighbors(p.N, p.Listed)
	// leastUtilization is that of a load on the best cables that a link could have.
	leastUtilization := func(l network.Link, load routing.Load) float64 {
		offer := p.Model.Offer(l)
		return zeroIfNaN(offer.Bundles[len(offer.Bundles)-1].Utilization(load, &p.Traffic))
	}
	for child := 1; child < p.N; child++ {
		l, load := network.Link{A: s.best[child], B: child}.Sorted(), layout.Flows[child]
		if least := leastUtilization(l, load); s.bridges[l] && routing.Exceeds(least, p.Gates.Utilization) {
			s.unavoidable.ExcusedLinks[l], s.noneFits = least, true
		}
		for _, leaf := range [2]int{l.A, l.B} {
			if p.Limit[leaf] > 1 || !routing.Exceeds(layout.Utilization(child), p.Gates.Utilization) {
				continue
			}
			least := s.leastOnOpenLink(leaf, load)
			for _, peer := range listedPeers[leaf] {
				least = min(least, leastUtilization(network.Link{A: leaf, B: peer}, load))
			}
			if routing.Exceeds(least, p.Gates.Utilization) {
				s.unavoidable.ExcusedHosts[leaf], s.noneFits = least, true
			}
		}
		s.noneFits = s.noneFits || s.hasFixedLoad(l) && routing.Exceeds(loads[child], p.Gates.Load)
	}
	s.noneFits = s.noneFits || p.Gates.Hops != problem.NoHops && s.needsMoreHops(p.Gates.Hops)
}

func zeroIfNaN(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

// leastOnOpenLink returns the least utilisation of a host's only link, if that is
// one which the network does not list; +Inf if it can have none.
func (s *solver) leastOnOpenLink(host int, load routing.Load) float64 {
	p := s.p
	isOpen := func(peer int) bool { return peer != host && (p.Open == nil || p.Open(host, peer)) }
	for peer := 0; peer < p.N && p.Budget != 0; peer++ {
		if isOpen(peer) {
			return zeroIfNaN(routing.Bond{Rate: p.Ports[host].Fastest()}.Utilization(load, &p.Traffic))
		}
	}
	return math.Inf(1)
}

// needsMoreHops reports whether some pair is proven to be too far apart in every
// tree: by its shortest path, or because the limits leave too few pairs so near.
func (s *solver) needsMoreHops(gate int) bool {
	pairs := float64(len(s.p.Pairs))
	if busy := float64(len(slices.DeleteFunc(slices.Clone(s.p.Volumes), func(volume float64) bool { return volume == 0 }))); busy > 0 {
		pairs = busy * (busy - 1) / 2
	}
	_, mostHops := bound.ShortestPaths(s.ctx, s.p.InHops())
	return mostHops > gate || pairs > routing.Sum(s.p.MostPairsByHops()[:gate+1])
}

// misses returns those of the best tree.
func (s *solver) misses() (misses []Miss) {
	if len(s.verdict.asked)+len(s.verdict.overloads) == 0 {
		return nil
	}
	found, _ := s.p.Misses(s.best)
	for _, m := range found {
		miss := Miss{Link: m.Link, Value: m.Value, Limit: m.Limit}
		switch m.Gate {
		case problem.OnUtilization:
			miss.Gate, miss.Unavoidable = GateUtilization, routing.Exceeds(s.unavoidable.UtilizationOf(m.Link), m.Limit)
		case problem.OnLoad:
			miss.Gate, miss.Unavoidable = GateLoad, s.hasFixedLoad(m.Link)
		default:
			miss.Gate = GateHops
		}
		misses = append(misses, miss)
	}
	return misses
}

func (s *solver) hasFixedLoad(l network.Link) bool {
	return s.bridges[l.Sorted()] || s.p.Limit[l.A] == 1 || s.p.Limit[l.B] == 1
}

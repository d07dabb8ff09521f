package search

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// problem states the window's own problem, without a budget. cables is the whole
// tree's, and is needed only under gates or prices.
func (w window) problem(p *problem.Problem, l preorder, cables *fit.Layout) *problem.Problem {
	n, index := len(w.hosts), w.indexes()
	local := &problem.Problem{N: n, Limit: w.limits, Totals: make([]float64, n), G: routing.HopCosts(n), Affine: true}
	local.RateFactor, local.Unrated = p.RateFactor, p.Unrated
	sent := w.traffic(p, l)
	for a := range n {
		for b := a + 1; b < n; b++ {
			if amount := sent[a*n+b] + sent[b*n+a]; amount > 0 {
				local.Pairs = append(local.Pairs, network.Demand{A: a, B: b, Amount: amount})
				local.Forward = append(local.Forward, sent[a*n+b])
				local.Totals[a] += amount
				local.Totals[b] += amount
				local.Total += amount
			}
		}
	}
	local.Rules = problem.Rules{
		Keep: w.within(p.Keep, index), Forbid: w.within(p.Forbid, index), Listed: w.within(p.Listed, index),
		Budget: problem.NoBudget,
	}
	if p.Budget != problem.NoBudget {
		local.Today = w.within(p.Today, index)
	}
	if p.Open != nil {
		local.Open = func(a, b int) bool { return p.Open(w.hosts[a], w.hosts[b]) }
	}
	if p.Weight != nil {
		local.Weight = func(a, b int) float64 { return p.Weight(w.hosts[a], w.hosts[b]) }
	}
	if needsMeter(p) {
		local.ByPrice = p.ByPrice
		w.addGates(local, p, cables, index)
	}
	return local
}

// traffic returns an n×n matrix of what the window's hosts send to one another, each
// with the traffic of all the hosts that it stands in for.
func (w window) traffic(p *problem.Problem, l preorder) []float64 {
	n, offset := len(w.hosts), l.first[w.hosts[0]]
	// Hosts come after their parents, so each range overwrites a wider one.
	standIn := make([]int32, l.size[w.hosts[0]])
	for i, v := range w.hosts[1:] {
		members := standIn[l.first[v]-offset:][:l.size[v]]
		for j := range members {
			members[j] = int32(i + 1)
		}
	}
	standInFor := func(host int) int {
		if j := l.first[host] - offset; 0 <= j && j < len(standIn) {
			return int(standIn[j])
		}
		return 0
	}
	sent, peers := make([]float64, n*n), p.Peers()
	for at, a := range standIn {
		if a == 0 {
			continue // a pair counts at its later stand-in
		}
		host := l.order[offset+at]
		for _, peer := range peers[host] {
			b := standInFor(int(peer.Host))
			if b >= int(a) {
				continue
			}
			out, in := p.Directions(int(peer.Pair))
			if int(peer.Host) < host {
				out, in = in, out
			}
			sent[int(a)*n+b] += out
			sent[b*n+int(a)] += in
		}
	}
	volumes, total := make([]float64, n), routing.Sum(p.Volumes)
	for v, volume := range p.Volumes {
		volumes[standInFor(v)] += volume
	}
	if total > 0 {
		for i := range sent {
			sent[i] = volumes[i/n] * volumes[i%n] / total / 2
		}
	}
	return sent
}

// addGates leaves the window the ports that the cables outside it do not hold.
func (w window) addGates(local, p *problem.Problem, cables *fit.Layout, index map[int]int) {
	local.Gates, local.Model, local.ModelHosts = new(*p.Gates), p.Model, w.hosts
	local.Gates.Hops = problem.NoHops
	if p.Ports == nil {
		return
	}
	for _, v := range w.hosts {
		local.Ports, local.Room = append(local.Ports, slices.Clone(p.Ports[v])), append(local.Room, p.Room[v])
	}
	for i := range cables.Cables {
		c := &cables.Cables[i]
		a, hasA := index[c.A]
		b, hasB := index[c.B]
		switch {
		case hasA && !hasB:
			local.Room[a]--
			local.Ports[a].Add(c.Speeds[0], -1)
		case hasB && !hasA:
			local.Room[b]--
			local.Ports[b].Add(c.Speeds[1], -1)
		}
	}
}

// within returns the links of a set that join two of the window's hosts.
func (w window) within(links problem.LinkSet, index map[int]int) (inside problem.LinkSet) {
	for a, v := range w.hosts {
		first, _ := slices.BinarySearchFunc(links, network.Link{A: v}, network.Link.Compare)
		for _, l := range links[first:] {
			if l.A != v {
				break
			}
			if b, found := index[l.B]; found {
				inside = append(inside, network.Link{A: a, B: b}.Sorted())
			}
		}
	}
	slices.SortFunc(inside, network.Link.Compare)
	return inside
}

package pipeline

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/bound"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// unavoidableMisses proves that no tree fits, where it finds a miss that every tree has.
var unavoidableMisses = method{needs: stage.TreeLoads, run: func(j *job, s *stage.Stage) stage.Finding {
	u := findUnavoidable(s.Problem, j.Best().Tree)
	return stage.Finding{Finished: u.gates.HasExceptions() || u.overLoadGate || needsMoreHops(j, s.Problem)}
}}

// unavoidable describes the misses that every tree has. A bridge of the usable links, and the
// link of a host that can have only one, carry the same load in all trees.
type unavoidable struct {
	p            *problem.Problem
	bridges      map[network.Link]bool
	gates        problem.Gates // the problem's, with an exception for each such overload
	overLoadGate bool          // such a link is over the gate on load
}

// findUnavoidable reads the loads off a tree, which may be any that meets the rules.
func findUnavoidable(p *problem.Problem, t routing.Tree) unavoidable {
	u := unavoidable{p: p, bridges: map[network.Link]bool{}, gates: *p.Gates}
	u.gates.ExcusedLinks, u.gates.ExcusedHosts = map[network.Link]float64{}, map[int]float64{}
	if p.Model.HasStacks() {
		return u
	}
	if p.Usable() != nil {
		for _, block := range problem.BlocksOf(p.N, p.Usable()) {
			u.bridges[block[0]] = len(block) == 1
		}
	}
	layout, loads, listedPeers := p.Lay(t), p.Loads(t), network.Neighbors(p.N, p.Listed)
	for child := 1; child < p.N; child++ {
		l, load := network.Link{A: t[child], B: child}, layout.Flows[child]
		u.overLoadGate = u.overLoadGate || u.hasFixedLoad(l) && routing.Exceeds(loads[child], p.Gates.Load)
		if !routing.Exceeds(layout.Utilization(child), p.Gates.Utilization) {
			continue
		}
		if least := leastUtilization(p, l, load); u.bridges[l.Sorted()] && routing.Exceeds(least, p.Gates.Utilization) {
			u.gates.ExcusedLinks[l.Sorted()] = least
		}
		for _, leaf := range [2]int{l.A, l.B} {
			if p.Limit[leaf] > 1 {
				continue
			}
			load := load
			if leaf == l.B {
				load = load.Reversed()
			}
			least := leastOnOpenLink(p, leaf, load)
			for _, peer := range listedPeers[leaf] {
				least = min(least, leastUtilization(p, network.Link{A: leaf, B: peer}, load))
			}
			if routing.Exceeds(least, p.Gates.Utilization) {
				u.gates.ExcusedHosts[leaf] = least
			}
		}
	}
	return u
}

func (u unavoidable) hasFixedLoad(l network.Link) bool {
	return u.bridges[l.Sorted()] || !u.p.Model.HasStacks() && (u.p.Limit[l.A] == 1 || u.p.Limit[l.B] == 1)
}

// leastUtilization returns that of a load from A to B on the best cables that a link could have.
func leastUtilization(p *problem.Problem, l network.Link, load routing.Load) float64 {
	offer := p.Model.Offer(l)
	return p.Model.LeastUtilization(&offer, load)
}

// leastOnOpenLink returns the least utilisation of a host's only link, if that is one which
// the network does not list. It is +Inf if the host can have no such link.
func leastOnOpenLink(p *problem.Problem, host int, load routing.Load) float64 {
	if p.Budget == 0 {
		return math.Inf(1)
	}
	for peer := range p.N {
		if peer != host && (p.Open == nil || p.Open(host, peer)) {
			return zeroIfNaN(routing.Bond{Rate: p.Ports[host].Fastest()}.Utilization(load, &p.Traffic))
		}
	}
	return math.Inf(1)
}

func zeroIfNaN(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

// needsMoreHops reports whether some pair is proven to be beyond the gate on hops in every
// tree: by its shortest path, or because the limits leave too few pairs so near.
func needsMoreHops(j *job, p *problem.Problem) bool {
	if p.Gates.Hops == problem.NoHops {
		return false
	}
	pairs := len(p.Pairs)
	if busy := len(slices.DeleteFunc(slices.Clone(p.Volumes), func(volume float64) bool { return volume == 0 })); busy > 0 {
		pairs = busy * (busy - 1) / 2
	}
	_, mostHops := bound.ShortestPaths(j.ctx, p.InHops())
	return mostHops > p.Gates.Hops || float64(pairs) > routing.Sum(p.MostPairsByHops()[:p.Gates.Hops+1])
}

// A Miss is where a plan is over a gate.
type Miss struct {
	problem.Miss
	Unavoidable bool // every tree has it, at this link or at this host's only link
}

func missesOf(p *problem.Problem, best stage.Candidate) (misses []Miss) {
	if best.Fits() || !p.Gates.Any() {
		return nil
	}
	u := findUnavoidable(p, best.Tree)
	var layout *fit.Layout
	if best.Protection != nil {
		layout = best.Protection.Layout.WithStandby(best.Protection.Cables)
	}
	all, _ := p.MissesAsLaid(best.Tree, layout)
	for _, m := range all {
		fixedOverload := m.Gate == problem.OnUtilization && routing.Exceeds(u.gates.UtilizationOf(m.Link), m.Limit)
		misses = append(misses, Miss{m, fixedOverload || m.Gate == problem.OnLoad && u.hasFixedLoad(m.Link)})
	}
	return misses
}

package planner

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/exact"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
)

// applyGates goes on from the cheapest tree to the cheapest that meets the gates,
// or else to the one that misses them least.
func (s *solver) applyGates() {
	gates := gatesOf(s.p, s.options)
	if !gates.Any() {
		return
	}
	ungated, cheapest := s.p, s.best
	s.p, s.ungatedBound = ungated.Under(gates), s.lowerBound()
	if s.verdictOf(cheapest).fits() {
		return
	}
	s.restart()
	s.findUnavoidable()
	if s.options.Method == TStar || s.proof != Unproven {
		return
	}
	if !s.noneFits && s.p.Affine && !s.repriced && !s.isByPercentile() && s.affordsSubsetsByParent() {
		s.subsetsWithinGates()
	}
	if s.proof == Unproven {
		s.searchWithinGates(cheapest)
	}
	if s.proof == Unproven && hasFewHubs(s.p) && !s.repriced && !s.isDraft {
		s.solveRacksWithinGates()
	}
	// With no tree that fits, there is no bound to prune by.
	const fewLoops = 16
	if s.proof == Unproven && (s.verdict.fits() && s.p.IsSparse() || s.p.N <= autoBranchHosts || s.p.IsSparse() && s.p.Loops() <= fewLoops) {
		s.judgeByLoops(!s.repriced)
	}
}

// subsetsWithinGates solves the problem in which each link need only fit the best
// cables that it could have.
func (s *solver) subsetsWithinGates() {
	t, finished := exact.SubsetsByParent(s.ctx, s.p)
	s.noneFits = finished && t == nil
	if t != nil {
		s.offer(t)
		s.proveByLoads(s.p.Cost(t), ByExhaustion)
	}
}

// The shares of the default work that the searches under gates get.
const (
	fittingShare  = 0.3
	loweringShare = 0.16
	savingShare   = 0.55
)

// searchWithinGates looks for a tree that fits. Where it finds none, it eases the
// gates as little as it must. Then it looks for the cheapest tree within them.
func (s *solver) searchWithinGates(cheapest routing.Tree) {
	gates, saving := s.unavoidable, savingShare
	s.offer(search.FastestFirst(s.p))
	s.searchUnder(gates, fittingShare, cheapest)
	if s.exceeds(gates) && (gates.Hops != problem.NoHops || !math.IsInf(gates.Load, 1)) {
		gates = s.easeLoadAndHops(gates)
	}
	if s.peakBeyond(gates) != nil {
		s.lowerPeak(gates, 0.85, 0.95, 0.99, 0.99) // one search often fails at a step that the next takes
		gates, saving = excusing(gates, s.peakBeyond(gates)), 2*loweringShare
		s.searchUnder(gates, loweringShare)
	}
	// The second peak gets a try too, and the rest stay as they come out.
	s.lowerPeak(gates, 0.9)
	s.reseat(saving)
	misses, _ := s.p.Under(gates).Misses(s.best)
	s.searchUnder(excusing(gates, misses), saving)
}

func (s *solver) exceeds(gates problem.Gates) bool { return s.p.Under(gates).Excess(s.best) > 0 }

// searchUnder searches from the best tree, and any others, under some gates.
func (s *solver) searchUnder(gates problem.Gates, share float64, others ...routing.Tree) {
	switch p := s.p.Under(gates); {
	case s.proof != Unproven:
	case p.Series != nil:
		s.searchOverTime(p, share, others)
	default:
		s.improve(p, share, others)
	}
}

// improve offers and returns what a search finds.
func (s *solver) improve(p *problem.Problem, share float64, others []routing.Tree) routing.Tree {
	options := s.searchOptions(share, "searching within the gates")
	options.Seed += uint64(len(s.starts))
	t := search.Improve(s.ctx, p, append(others, s.best), options)
	s.offer(t)
	return t
}

// easeLoadAndHops raises those gates to what can be had with utilisation aside.
func (s *solver) easeLoadAndHops(gates problem.Gates) problem.Gates {
	alone := gates
	alone.Utilization = math.Inf(1)
	if s.exceeds(alone) {
		s.searchUnder(alone, fittingShare)
	}
	misses, _ := s.p.Under(alone).Misses(s.best)
	for _, m := range misses {
		if m.Gate == problem.OnHops {
			gates.Hops = int(m.Value)
		} else {
			gates.Load = max(gates.Load, m.Value)
		}
	}
	return gates
}

// peakBeyond returns the best tree's fullest links among those over the gates.
func (s *solver) peakBeyond(gates problem.Gates) []problem.Miss {
	misses, _ := s.p.Under(gates).Misses(s.best)
	misses = slices.DeleteFunc(misses, func(m problem.Miss) bool { return m.Gate != problem.OnUtilization })
	if len(misses) == 0 {
		return nil
	}
	peak := slices.MaxFunc(misses, func(a, b problem.Miss) int { return cmp.Compare(a.Value, b.Value) }).Value
	return slices.DeleteFunc(misses, func(m problem.Miss) bool { return routing.Exceeds(peak, m.Value) })
}

// lowerPeak aims at shares of the peak that it has, and at the same share again as
// long as it gets there.
func (s *solver) lowerPeak(gates problem.Gates, aims ...float64) {
	for tries := 2 * len(aims); tries > 0 && len(aims) > 0; tries-- {
		peak := s.peakBeyond(gates)
		if peak == nil {
			return
		}
		lower := gates
		lower.Utilization = max(gates.Utilization, aims[0]*peak[0].Value)
		s.searchUnder(lower, loweringShare)
		if s.exceeds(lower) {
			aims = aims[1:]
		}
	}
}

// excusing returns gates that let some links be as full as they are.
func excusing(gates problem.Gates, misses []problem.Miss) problem.Gates {
	excused := map[network.Link]float64{}
	maps.Copy(excused, gates.ExcusedLinks)
	for _, m := range misses {
		if m.Gate == problem.OnUtilization {
			excused[m.Link.Sorted()] = m.Value
		}
	}
	gates.ExcusedLinks = excused
	return gates
}

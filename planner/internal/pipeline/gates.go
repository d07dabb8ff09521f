package pipeline

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// The shares of the default work that the searches under gates get.
const (
	fittingShare  = 0.3  // to find a tree that fits
	loweringShare = 0.16 // for each try at a lower peak
	savingShare   = 0.55 // to find the cheapest such tree
)

// A search for a lower peak aims at these shares of the present one, from bold to modest.
// The last comes twice, because one search often fails at a step that the next takes.
var (
	aimsForPeak       = []float64{0.85, 0.95, 0.99, 0.99}
	aimsForSecondPeak = []float64{0.9}
)

// annealWithinGates looks for a tree that fits. Where it finds none, it raises the gates as
// little as it must. Then it looks for the cheapest tree within them.
var annealWithinGates = method{run: func(j *job, s *stage.Stage) stage.Finding {
	g := gateSearch{j, s.Problem}
	gates, saving := findUnavoidable(g.p, j.Best().Tree).gates, savingShare
	j.Offer(search.FastestFirst(g.p))
	g.searchUnder(gates, fittingShare, j.Inherited())
	gates = g.raiseOtherGates(gates)
	if g.peakBeyond(gates) != nil {
		g.lowerPeak(gates, aimsForPeak)
		gates, saving = withExceptions(gates, g.peakBeyond(gates)), 2*loweringShare
		g.searchUnder(gates, loweringShare)
	}
	g.lowerPeak(gates, aimsForSecondPeak) // the lower peaks stay as they come out
	reseat(j, g.p, saving)
	g.searchUnder(withExceptions(gates, g.misses(gates)), saving)
	return stage.Finding{}
}}

// A gateSearch searches a problem under gates of its own choice. The record judges the trees
// that it finds by the real gates.
type gateSearch struct {
	*job
	p *problem.Problem
}

// misses lists where the best tree is over some gates.
func (g gateSearch) misses(gates problem.Gates) []problem.Miss {
	misses, _ := g.p.Under(gates).Misses(g.Best().Tree)
	return misses
}

func (g gateSearch) exceeds(gates problem.Gates) bool { return len(g.misses(gates)) > 0 }

// searchUnder searches from the best tree, and from any others, under some gates.
func (g gateSearch) searchUnder(gates problem.Gates, share float64, others ...routing.Tree) {
	switch p := g.p.Under(gates); {
	case g.isProven():
	case p.Series != nil:
		g.searchOverTime(p, share, others)
	default:
		g.improve(p, share, others)
	}
}

// improve offers and returns what one search finds.
func (g gateSearch) improve(p *problem.Problem, share float64, others []routing.Tree) routing.Tree {
	options := g.furtherSearchOptions(g.p, share, "searching within the gates")
	t := search.Improve(g.ctx, p, append(others, g.Best().Tree), options)
	g.Offer(t)
	return t
}

// raiseOtherGates raises those on load, hops and price to what can be had with utilisation left aside.
func (g gateSearch) raiseOtherGates(gates problem.Gates) problem.Gates {
	alone := gates
	alone.Utilization = math.Inf(1)
	if g.exceeds(alone) {
		g.searchUnder(alone, fittingShare)
	}
	for _, m := range g.misses(alone) {
		switch m.Gate {
		case problem.OnHops:
			gates.Hops = int(m.Value)
		case problem.OnPrice:
			gates.Price = m.Value
		default:
			gates.Load = max(gates.Load, m.Value)
		}
	}
	return gates
}

// peakBeyond returns the best tree's fullest links among those over the gates.
func (g gateSearch) peakBeyond(gates problem.Gates) []problem.Miss {
	misses := slices.DeleteFunc(g.misses(gates), func(m problem.Miss) bool { return m.Gate != problem.OnUtilization })
	if len(misses) == 0 {
		return nil
	}
	peak := slices.MaxFunc(misses, func(a, b problem.Miss) int { return cmp.Compare(a.Value, b.Value) }).Value
	return slices.DeleteFunc(misses, func(m problem.Miss) bool { return routing.Exceeds(peak, m.Value) })
}

// lowerPeak keeps to each aim for as long as a search reaches it, and then takes the next.
func (g gateSearch) lowerPeak(gates problem.Gates, aims []float64) {
	for range 2 * len(aims) {
		peak := g.peakBeyond(gates)
		if peak == nil || len(aims) == 0 {
			return
		}
		lower := gates
		lower.Utilization = max(gates.Utilization, aims[0]*peak[0].Value)
		g.searchUnder(lower, loweringShare)
		if g.exceeds(lower) {
			aims = aims[1:]
		}
	}
}

// withExceptions returns gates that let some overloaded links be as full as they are.
func withExceptions(gates problem.Gates, misses []problem.Miss) problem.Gates {
	exceptions := map[network.Link]float64{}
	maps.Copy(exceptions, gates.ExcusedLinks)
	for _, m := range misses {
		if m.Gate == problem.OnUtilization {
			exceptions[m.Link.Sorted()] = m.Value
		}
	}
	gates.ExcusedLinks = exceptions
	return gates
}

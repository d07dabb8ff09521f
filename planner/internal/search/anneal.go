package search

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// proposalWork is what drawing a move takes, beside its path.
const proposalWork = 45

// A terrain is a problem with what all walks on it share.
type terrain struct {
	*problem.Problem
	aims    *aims
	kinds   *linkKinds
	traffic [][]float64 // set where a cutTable is the evaluator
	reach   int         // for a pairWalker
}

// tableUpTo is the size up to which a cutTable beats a pairWalker.
const tableUpTo = 700

func newTerrain(p *problem.Problem) *terrain {
	t := &terrain{Problem: p, aims: trafficAims(p), kinds: newLinkKinds(p), reach: p.N}
	if p.N > tableUpTo {
		t.reach = 24 // windows move the larger subtrees
	}
	if p.Affine && p.Volumes == nil && p.N <= tableUpTo {
		t.traffic = p.Matrix()
	}
	return t
}

// evaluator returns the fastest evaluator that suits the problem, for a shape
// just made from start.
func (t *terrain) evaluator(s *shape, start problem.Tree) evaluator {
	switch {
	case t.traffic != nil:
		return newCutTable(t.Problem, t.traffic, s, start)
	case t.Volumes != nil:
		return newVolumeScale(t.Problem, s, start)
	}
	return newPairWalker(t.Problem, s, t.reach)
}

// A schedule says how one annealing run cools.
type schedule struct {
	hot, cold float64 // first and last temperature
	work      int64
}

// anneal returns the cheapest tree that it meets on one run from start. If
// start meets the rules, so does every tree on the way.
func (t *terrain) anneal(ctx context.Context, start problem.Tree, s schedule, seed uint64) problem.Tree {
	w := newWalk(t.Problem, t.aims, start, seed)
	prices := t.evaluator(w.shape, start)
	constrained, spare := t.Constrained(), spareLinks(t.Problem, start)
	noise := s.cold * 1e-6

	var cost, bestCost float64 // relative to start
	best := w.links(nil)
	// Copying a large tree after each gain would cost more than the search.
	eager := t.traffic != nil || t.N <= 200
	stage := min(max(s.work/200, 1), 4e6)
	for work := int64(0); work+prices.spent() < s.work && ctx.Err() == nil; {
		done := work + prices.spent()
		temperature := s.temperature(float64(done) / float64(s.work))
		for work+prices.spent() < done+stage {
			work += proposalWork
			if !w.propose() {
				continue
			}
			work += int64(3 * len(w.move.path))
			var change tally
			if constrained {
				var lookups int64
				change, lookups = t.kinds.change(w.shape, &w.move)
				if work += lookups; !change.lawful(spare) {
					continue
				}
			}
			delta := prices.delta(&w.move)
			// Most moves that change nothing only trade like for like.
			if !w.accepts(delta, temperature) || math.Abs(delta) <= noise && w.random.Uint64()%4 != 0 {
				continue
			}
			prices.apply(&w.move)
			w.apply(&w.move)
			work += 2 * proposalWork
			spare += change.existing
			if cost += delta; eager && cost < bestCost-noise {
				bestCost, best = cost, w.links(best[:0])
			}
		}
		if cost < bestCost-noise {
			bestCost, best = cost, w.links(best[:0])
		}
	}
	return problem.TreeOf(t.N, best)
}

// temperature falls geometrically as progress goes from 0 to 1, and is 0 for
// the last stretch, which leaves a local optimum.
func (s schedule) temperature(progress float64) float64 {
	const cooling = 0.97
	if progress >= cooling || s.hot == 0 {
		return 0
	}
	return s.hot * math.Pow(s.cold/s.hot, progress/cooling)
}

// rises samples what the moves from a tree would add to its cost, smallest
// first. Temperatures are read off it, so they suit any unit and any cost.
func (t *terrain) rises(from problem.Tree, seed uint64) []float64 {
	const patience = 2e7
	samples := min(30*t.N, 4000)
	w := newWalk(t.Problem, t.aims, from, seed)
	prices := t.evaluator(w.shape, from)
	setup, spare := prices.spent(), spareLinks(t.Problem, from)
	noise := network.Tolerance * t.Total * (t.G[t.N-1] - t.G[1]) / float64(t.N)
	var rises []float64
	for tries := 0; tries < 10*samples && len(rises) < samples && prices.spent()-setup < patience; tries++ {
		if !w.propose() {
			continue
		}
		if change, _ := t.kinds.change(w.shape, &w.move); !change.lawful(spare) {
			continue
		}
		if rise := math.Abs(prices.delta(&w.move)); rise > noise && !math.IsInf(rise, 0) {
			rises = append(rises, rise)
		}
	}
	slices.Sort(rises)
	return rises
}

// temperatureFor returns the temperature at which the given share of the
// sampled rises would be accepted.
func temperatureFor(rises []float64, share float64) float64 {
	if len(rises) == 0 {
		return 0
	}
	low, high := rises[0]/100, rises[len(rises)-1]*100
	for high > low*1.05 {
		middle, accepted := math.Sqrt(low)*math.Sqrt(high), 0.0
		for _, rise := range rises {
			if rise > 20*middle {
				break
			}
			accepted += math.Exp(-rise / middle)
		}
		if accepted > share*float64(len(rises)) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

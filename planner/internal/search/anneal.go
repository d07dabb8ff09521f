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
const tableUpTo = 1000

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

// A run is one annealing of a tree.
type run struct {
	*terrain
	walk   *walk
	prices evaluator
	work   int64 // beside the evaluator's
	noise  float64

	cost, bestCost float64 // relative to the start
	best           []network.Link
	// eager notes the best tree after every move. Copying a large one that often
	// would cost more than the search.
	eager bool

	// A used-up budget walls trees off from one another. So a run may overdraw
	// it a little, at a fine for each link, which is tuned to keep the tree
	// lawful about a third of the time.
	spare, overdraft int
	fine             float64
}

// anneal returns the cheapest tree that it meets on one run from start. If
// start meets the rules, so does that tree.
func (t *terrain) anneal(ctx context.Context, start problem.Tree, s schedule, seed uint64) problem.Tree {
	w := newWalk(t.Problem, t.aims, start, seed)
	r := &run{terrain: t, walk: w, prices: t.evaluator(w.shape, start), noise: s.cold * 1e-6,
		best: w.links(nil), eager: t.traffic != nil || t.N <= 200, spare: spareLinks(t.Problem, start), fine: 4 * s.hot}
	if r.eager && s.hot > 0 {
		r.overdraft = 2
	}
	stage := min(max(s.work/200, 1), 4e6)
	for r.spent() < s.work && ctx.Err() == nil {
		temperature, lawful, steps := s.temperature(float64(r.spent())/float64(s.work)), 0, 0
		for end := r.spent() + stage; r.spent() < end; steps++ {
			if r.step(temperature); r.spare >= 0 {
				lawful++
			}
		}
		if r.noteBest(); 3*lawful < steps {
			r.fine *= 1.3
		} else {
			r.fine = max(r.fine/1.3, temperature)
		}
	}
	return problem.TreeOf(t.N, r.best)
}

func (r *run) spent() int64 { return r.work + r.prices.spent() }

func (r *run) noteBest() {
	if r.cost < r.bestCost-r.noise && r.spare >= 0 {
		r.bestCost, r.best = r.cost, r.walk.links(r.best[:0])
	}
}

// step draws a move, and makes it if it is allowed and accepted.
func (r *run) step(temperature float64) {
	w := r.walk
	if r.work += proposalWork; !w.propose() {
		return
	}
	r.work += int64(3 * len(w.move.path))
	var change tally
	if r.Constrained() {
		var lookups int64
		change, lookups = r.kinds.change(w.shape, &w.move)
		if r.work += lookups; !change.lawful(r.spare + r.overdraft) {
			return
		}
	}
	delta := r.prices.delta(&w.move)
	rise := delta + r.fine*float64(min(r.spare, 0)-min(r.spare+change.existing, 0))
	// Most moves that change nothing only trade like for like.
	if !w.accepts(rise, temperature) || math.Abs(rise) <= r.noise && w.random.Uint64()%4 != 0 {
		return
	}
	r.prices.apply(&w.move)
	w.apply(&w.move)
	r.work += 2 * proposalWork
	if r.cost, r.spare = r.cost+delta, r.spare+change.existing; r.eager {
		r.noteBest()
	}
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

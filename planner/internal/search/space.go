package search

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A space is a problem with what all walks through its trees share.
type space struct {
	*problem.Problem
	hints *hints
	kinds *linkKinds
	reach int // for a pairEvaluator

	patterns []*pattern  // set where tables evaluate the moves
	weights  []float64   // an n×n matrix, under weights
	offers   *offerTable // under gates or prices
}

// tableUpTo is the size up to which a cutTable beats a pairEvaluator. Beyond it,
// only windows are evaluated link by link.
const tableUpTo = problem.TableHosts

// MaxSnapshots is the most snapshots of traffic that moves are checked against. With a
// longer series they are checked against its mean, and only finished trees against all.
const MaxSnapshots = 12

// needsLinks reports whether a move's cost depends on which links carry what.
func needsLinks(p *problem.Problem) bool { return p.Weight != nil || needsMeter(p) }

// needsMeter reports whether it depends on the cables that they get too. A problem that goes
// by price must have Gates, if only those that every tree meets.
func needsMeter(p *problem.Problem) bool { return p.Gates.Any() || p.ByPrice }

func newSpace(p *problem.Problem) *space {
	t := &space{Problem: p, hints: trafficHints(p), kinds: newLinkKinds(p), reach: p.N}
	if p.N > tableUpTo {
		t.reach = 24 // windows move the larger subtrees
		return t
	}
	if p.Volumes == nil && p.Affine || needsLinks(p) {
		t.patterns = []*pattern{patternOf(p.N, &p.Traffic)}
		t.patterns[0].totals = p.Totals
	}
	if needsMeter(p) && p.Series != nil && len(p.Series.Times) <= MaxSnapshots {
		for i := range p.Series.Times {
			t.patterns = append(t.patterns, patternOf(p.N, routing.Snapshot(p.Series, i)))
		}
	}
	if p.Weight != nil {
		t.weights = matrixOf(p.N, p.Weight)
	}
	if needsMeter(p) {
		t.offers = newOfferTable(p)
	}
	return t
}

// evaluator returns the fastest evaluator that suits the problem, for a shape
// just made from start.
func (t *space) evaluator(s *shape, start routing.Tree) evaluator {
	switch {
	case t.offers != nil || t.weights != nil:
		return t.newLinkEvaluator(s, start)
	case t.patterns != nil:
		return newCutTable(t.patterns[0], t.Slope(), s, start)
	case t.Volumes != nil:
		return newVolumeEvaluator(t.Problem, s, start)
	}
	return newPairEvaluator(t.Problem, s, t.reach)
}

// rises samples what the moves from a tree would add to its cost, smallest
// first. Temperatures are read off it, so they suit any unit and any cost.
func (t *space) rises(from routing.Tree, seed uint64) []float64 {
	const (
		mostWork       = 2e7
		samplesPerHost = 30
		mostSamples    = 4000
		triesPerSample = 10
	)
	samples := min(samplesPerHost*t.N, mostSamples)
	w := newWalk(t.Problem, t.hints, from, seed)
	costs := t.evaluator(w.shape, from)
	setup, spare := costs.spent(), spareLinks(t.Problem, from)
	noise := network.Tolerance * t.Total * (t.G[t.N-1] - t.G[1]) / float64(t.N)
	if t.weights != nil {
		noise *= slices.Max(t.weights)
	}
	if t.ByPrice {
		noise = network.Tolerance * float64(t.N) * t.offers.usualPrice
	}
	var rises []float64
	for range triesPerSample * samples {
		if len(rises) == samples || costs.spent()-setup >= mostWork {
			break
		}
		if !w.propose() {
			continue
		}
		if change, _ := t.kinds.change(w.shape, &w.move); !change.feasible(spare) {
			continue
		}
		if rise := math.Abs(costs.delta(&w.move)); rise > noise && !math.IsInf(rise, 0) {
			rises = append(rises, rise)
		}
	}
	slices.Sort(rises)
	return rises
}

// temperatureFor returns the temperature at which the given share of the
// sampled rises would be accepted, by bisection. The rises must be sorted.
func temperatureFor(rises []float64, share float64) float64 {
	const (
		margin     = 100  // the factor beyond the least and greatest rise at which bisection starts
		precision  = 1.05 // the factor to within which it is found
		negligible = 20   // temperatures; a higher rise is never accepted
	)
	if len(rises) == 0 {
		return 0
	}
	low, high := rises[0]/margin, rises[len(rises)-1]*margin
	for high > low*precision {
		middle, accepted := math.Sqrt(low)*math.Sqrt(high), 0.0
		for _, rise := range rises {
			if rise > negligible*middle {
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

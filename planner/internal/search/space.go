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
	reach int // for a pairWalker

	patterns []*pattern  // set where tables price the moves
	weights  []float64   // an n×n matrix, under weights
	offers   *offerTable // under gates
}

// tableUpTo is the size up to which a cutTable beats a pairWalker. Beyond it,
// only windows are priced link by link.
const tableUpTo = problem.TableHosts

// MaxSnapshots is the most that a search heeds while it walks. Of a longer series
// it heeds the mean, and the whole only in comparing the trees that it ends with.
const MaxSnapshots = 12

// needsLinks reports whether a move's price depends on which links carry what.
func needsLinks(p *problem.Problem) bool { return p.Weight != nil || p.Gates.Any() }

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
	for i := 0; p.Gates.Any() && p.Series != nil && len(p.Series.Times) <= MaxSnapshots && i < len(p.Series.Times); i++ {
		t.patterns = append(t.patterns, patternOf(p.N, routing.Snapshot(p.Series, i)))
	}
	if p.Weight != nil {
		t.weights = matrixOf(p.N, p.Weight)
	}
	if p.Gates.Any() {
		t.offers = newOfferTable(p)
	}
	return t
}

// evaluator returns the fastest evaluator that suits the problem, for a shape
// just made from start.
func (t *space) evaluator(s *shape, start routing.Tree) evaluator {
	switch {
	case t.offers != nil || t.weights != nil:
		return t.newLinkPricer(s, start)
	case t.patterns != nil:
		return newCutTable(t.patterns[0], t.Slope(), s, start)
	case t.Volumes != nil:
		return newVolumeScale(t.Problem, s, start)
	}
	return newPairWalker(t.Problem, s, t.reach)
}

// rises samples what the moves from a tree would add to its cost, smallest
// first. Temperatures are read off it, so they suit any unit and any cost.
func (t *space) rises(from routing.Tree, seed uint64) []float64 {
	const (
		patience       = 2e7 // in units of work
		samplesPerHost = 30
		mostSamples    = 4000
		triesPerSample = 10
	)
	samples := min(samplesPerHost*t.N, mostSamples)
	w := newWalk(t.Problem, t.hints, from, seed)
	prices := t.evaluator(w.shape, from)
	setup, spare := prices.spent(), spareLinks(t.Problem, from)
	noise := network.Tolerance * t.Total * (t.G[t.N-1] - t.G[1]) / float64(t.N)
	if t.weights != nil {
		noise *= slices.Max(t.weights)
	}
	var rises []float64
	for tries := 0; tries < triesPerSample*samples && len(rises) < samples && prices.spent()-setup < patience; tries++ {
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
	const (
		margin     = 100  // beyond the rises, where the search for it starts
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

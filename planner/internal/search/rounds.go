package search

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// Temperatures are given as acceptance ratios: the share of uphill moves that are
// accepted. This and the other constants of this file were tuned on the benchmark.
const finalAcceptance = 0.0007 // at the end of a run

// settlingWork estimates the least work with which a run reaches a good local optimum.
func (t *space) settlingWork() float64 {
	const (
		perPair        = 5e3
		withoutTable   = 3   // times as much, where a move takes longer to evaluate
		perHostAndLoop = 2e3 // where few links are usable
	)
	work := perPair * float64(t.N*t.N)
	if t.patterns == nil || !t.Affine {
		work *= withoutTable
	}
	if t.IsSparse() {
		work = min(work, perHostAndLoop*float64(t.N*(t.Loops()+1)))
	}
	return work
}

// annealInRounds anneals a pool of trees, best first, and returns the best result. Each round
// starts cooler, from the best trees so far, so early rounds explore and late ones refine.
func (s *searcher) annealInRounds(t *space, pool []candidate, work int64) routing.Tree {
	const (
		leastFirstShare, mostFirstShare = 0.4, 0.8 // of the work
		runsExponent                    = 0.7      // below 1, so that more work gives longer runs as well as more
		mostPairsOfRuns                 = 32
		warmUpOneIn                     = 200
	)
	// The first round decides the tree's large structure, and stops before it is cold.
	// It gets enough work for four runs to settle, as far as its share allows.
	settling := t.settlingWork()
	first := min(max(4*settling/float64(work), leastFirstShare), mostFirstShare)
	later := (1 - first) / 3
	rounds := []struct{ share, hot, cold float64 }{
		{share: first, hot: 0.15, cold: 0.007},
		{share: later, hot: 0.06, cold: finalAcceptance},
		{share: later, hot: 0.03, cold: finalAcceptance},
		{share: later, hot: 0.015, cold: finalAcceptance},
	}
	// Temperatures are measured at a local optimum, where runs spend their time.
	warmUp := work / warmUpOneIn
	reference := t.anneal(s.ctx, pool[0].tree, schedule{work: warmUp}, s.seeds.Uint64())
	rises := t.rises(reference, s.seeds.Uint64())
	pool[0] = ranked(t.Problem, reference)[0]

	for i, round := range rounds {
		roundWork := round.share * float64(work)
		runs := 2 * min(max(int(math.Pow(roundWork/settling/2, runsExponent)), 1), mostPairsOfRuns)
		parents := len(pool)
		if i > 0 {
			parents = min(parents, max(runs>>i, 1))
		}
		cooling := schedule{temperatureFor(rises, round.hot), temperatureFor(rises, round.cold), int64(roundWork) / int64(runs)}
		seed, found := s.seeds.Uint64(), make([]routing.Tree, runs)
		parallel.Each(runs, func(run int) {
			found[run] = t.anneal(s.ctx, pool[run%parents].tree, cooling, seed+uint64(run))
			s.report(cooling.work)
		})
		// A run never returns worse than its start, so the best tree survives.
		pool = slices.CompactFunc(ranked(t.Problem, found...), func(a, b candidate) bool {
			return a.cost == b.cost && a.excess == b.excess
		})
	}
	return pool[0].tree
}

// lastPassFactor is how much cooler the last pass over a large tree starts than the first.
const lastPassFactor = 0.2

// improveLarge alternates two passes: windows move subtrees of any size a short
// way, and annealing the whole tree moves small subtrees any distance.
func (s *searcher) improveLarge(t *space, pool []candidate, work int64) routing.Tree {
	const (
		trialStarts, trialWindow, trialAcceptance = 4, 64, 0.02
		largeWindow, smallWindow                  = 450, 120 // hosts
		cycles, firstAcceptance                   = 6, 0.1
		wholeTreeShare                            = 0.55 // of a cycle's work
	)
	// Starts can be compared only after a little annealing, so each gets 2% of the work.
	trees := make([]routing.Tree, min(len(pool), trialStarts))
	seed, trial := s.seeds.Uint64(), work/100
	parallel.Each(len(trees), func(i int) {
		trees[i] = t.anneal(s.ctx, pool[i].tree, schedule{work: trial / 2}, seed+uint64(i))
	})
	for i := range trees {
		trees[i] = s.annealWindows(t.Problem, trees[i], trialWindow, trialAcceptance, trial*3/2)
	}
	best := ranked(t.Problem, trees...)[0].tree
	s.report(2 * trialStarts * trial)

	share := (work - 2*trialStarts*trial) / cycles
	whole := int64(wholeTreeShare * float64(share))
	for cycle := range cycles {
		if s.ctx.Err() != nil {
			break
		}
		acceptance := firstAcceptance * math.Pow(lastPassFactor, float64(cycle)/float64(cycles-1))
		rises := t.rises(best, s.seeds.Uint64())
		// A hot run can rearrange the whole tree but may not settle in time, so a cooler one runs too.
		acceptances := []float64{acceptance, acceptance / 5}
		seed, found := s.seeds.Uint64(), make([]routing.Tree, len(acceptances))
		parallel.Each(len(found), func(run int) {
			cooling := schedule{temperatureFor(rises, acceptances[run]), temperatureFor(rises, finalAcceptance), whole / 2}
			found[run] = t.anneal(s.ctx, best, cooling, seed+uint64(run))
		})
		best = ranked(t.Problem, found...)[0].tree
		for _, size := range []int{largeWindow, smallWindow} {
			best = s.annealWindows(t.Problem, best, size, acceptance, (share-whole)/2)
		}
		s.report(share)
	}
	return best
}

// improveByWindows is for a large tree whose moves must be evaluated link by link.
// Windows share the fast ports of the hosts on their borders, and know nothing of
// hops, so a pass is kept only if it improves the whole tree.
func (s *searcher) improveByWindows(p *problem.Problem, best candidate, work int64) routing.Tree {
	const passes, firstAcceptance = 16, 0.05
	sizes := []int{120, 450, 60, 200} // in turn, so that the borders fall in different places
	for pass := range passes {
		if s.ctx.Err() != nil {
			break
		}
		acceptance := firstAcceptance * math.Pow(lastPassFactor, float64(pass)/(passes-1))
		best = ranked(p, best.tree, s.annealWindows(p, best.tree, sizes[pass%len(sizes)], acceptance, work/passes))[0]
		s.report(work / passes)
	}
	return best.tree
}

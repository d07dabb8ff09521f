package search

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// evolve anneals a pool of trees in rounds. Each round starts cooler, from the
// best trees so far, so early rounds explore and late ones refine.
func (s *searcher) evolve(t *space, pool []candidate, work int64) routing.Tree {
	// Shorter runs than this do not settle; more work buys longer runs and more.
	settling := 5e3 * float64(t.N*t.N)
	if t.patterns == nil || !t.Affine {
		settling *= 3
	}
	if t.IsSparse() {
		settling = min(settling, 2e3*float64(t.N*(t.Loops()+1)))
	}
	// The first round decides the tree's large structure. It leaves the cold end
	// to the others, and gets most of the work where runs are too short.
	first := min(max(4*settling/float64(work), 0.4), 0.8)
	later := (1 - first) / 3
	rounds := []struct{ share, hot, cold float64 }{
		{first, 0.15, 0.007}, {later, 0.06, coldShare}, {later, 0.03, coldShare}, {later, 0.015, coldShare},
	}
	// Temperatures are taken at a local optimum, where runs spend their time.
	warmUp := work / 200
	reference := t.anneal(s.ctx, pool[0].tree, schedule{work: warmUp}, s.seeds.Uint64())
	rises := t.rises(reference, s.seeds.Uint64())
	pool[0] = priced(t.Problem, reference)[0]

	for i, round := range rounds {
		roundWork := round.share * float64(work)
		runs := 2 * min(max(int(math.Pow(roundWork/settling/2, 0.7)), 1), 32)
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
		pool = slices.CompactFunc(priced(t.Problem, found...), func(a, b candidate) bool { return a.cost == b.cost && a.excess == b.excess })
	}
	return pool[0].tree
}

// Heat is given as the share of uphill moves that are accepted. coldShare is
// that at the end of a run.
const coldShare = 0.0007

// improveLarge alternates two passes that cover each other's blind spots:
// windows move subtrees of any size a short way, and annealing the whole tree
// moves small ones any way.
func (s *searcher) improveLarge(t *space, pool []candidate, work int64) routing.Tree {
	// Starts show their worth only after a little work.
	trees := make([]routing.Tree, min(len(pool), 4))
	seed, trial := s.seeds.Uint64(), work/100
	parallel.Each(len(trees), func(i int) {
		trees[i] = t.anneal(s.ctx, pool[i].tree, schedule{work: trial / 2}, seed+uint64(i))
	})
	for i := range trees {
		trees[i] = s.annealWindows(t.Problem, trees[i], 64, 0.02, trial*3/2)
	}
	best := priced(t.Problem, trees...)[0].tree
	s.report(8 * trial)

	const cycles = 6
	share := (work - 8*trial) / cycles
	whole := int64(0.55 * float64(share))
	for cycle := 0; cycle < cycles && s.ctx.Err() == nil; cycle++ {
		heat := 0.1 * math.Pow(0.2, float64(cycle)/float64(cycles-1))
		rises := t.rises(best, s.seeds.Uint64())
		// A hot run can re-sort the whole tree, but may not settle in time.
		heats := []float64{heat, heat / 5}
		seed, found := s.seeds.Uint64(), make([]routing.Tree, len(heats))
		parallel.Each(len(found), func(run int) {
			cooling := schedule{temperatureFor(rises, heats[run]), temperatureFor(rises, coldShare), whole / 2}
			found[run] = t.anneal(s.ctx, best, cooling, seed+uint64(run))
		})
		best = priced(t.Problem, found...)[0].tree
		for _, size := range []int{450, 120} {
			best = s.annealWindows(t.Problem, best, size, heat, (share-whole)/2)
		}
		s.report(share)
	}
	return best
}

// improveByWindows is for a large tree whose moves must be priced link by link.
// Windows share the fast ports of the hosts on their borders, and know nothing of
// hops, so a pass counts only if the whole tree is the better for it.
func (s *searcher) improveByWindows(p *problem.Problem, best candidate, work int64) routing.Tree {
	sizes := []int{120, 450, 60, 200}
	const passes = 16
	for pass := 0; pass < passes && s.ctx.Err() == nil; pass++ {
		heat := 0.05 * math.Pow(0.2, float64(pass)/(passes-1))
		best = priced(p, best.tree, s.annealWindows(p, best.tree, sizes[pass%len(sizes)], heat, work/passes))[0]
		s.report(work / passes)
	}
	return best.tree
}

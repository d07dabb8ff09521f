package pipeline

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
)

// searchOverTime heeds only the few snapshots in which trees have missed the gates.
// Where the tree that it finds misses in others, it adds those and searches again.
func (g gateSearch) searchOverTime(p *problem.Problem, share float64, others []routing.Tree) {
	const rounds = 6
	best := g.Best().Tree
	for _, t := range append(slices.Clone(others), best) {
		g.noteSnapshots(p, t)
	}
	if len(g.snapshots) == 0 {
		g.snapshots = []int{best.Peaks(&p.Traffic)[1].Snapshot}
	}
	for range rounds {
		few := p.Copy()
		few.Series = routing.Excerpt(p.Series, g.snapshots)
		if grew := g.noteSnapshots(p, g.improve(few, share/2, others)); !grew || g.isProven() {
			return
		}
	}
}

// noteSnapshots adds those in which a tree's worst misses lie, and reports whether any is new.
func (g gateSearch) noteSnapshots(p *problem.Problem, t routing.Tree) (grew bool) {
	const mostAtOnce = 4
	misses, _ := p.Misses(t)
	peaks, added := t.Peaks(&p.Traffic), 0
	for _, m := range misses {
		snapshot := peaks[m.Link.B].Snapshot
		if m.Gate == problem.OnUtilization && added < mostAtOnce && !slices.Contains(g.snapshots, snapshot) {
			g.snapshots, added = append(g.snapshots, snapshot), added+1
		}
	}
	g.snapshots = g.snapshots[max(len(g.snapshots)-search.MaxSnapshots, 0):]
	return added > 0
}

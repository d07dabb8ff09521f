package planner

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
)

// isByPercentile reports whether a link may fit although its mean load does not.
func (s *solver) isByPercentile() bool { return s.p.Series != nil && s.p.Series.Percentile > 0 }

// searchOverTime heeds only the few snapshots in which trees have missed the gates.
// Where the tree that it finds misses in others, it adds those and searches again.
func (s *solver) searchOverTime(p *problem.Problem, share float64, others []routing.Tree) {
	const rounds = 6
	for _, t := range append(slices.Clone(others), s.best) {
		s.noteSnapshots(p, t)
	}
	if len(s.snapshots) == 0 {
		s.snapshots = []int{s.best.Peaks(&p.Traffic)[1].Snapshot}
	}
	for round, grew := 0, true; round < rounds && grew && s.proof == Unproven; round++ {
		few := p.Copy()
		few.Series = routing.Excerpt(p.Series, s.snapshots)
		grew = s.noteSnapshots(p, s.improve(few, share/2, others))
	}
}

// noteSnapshots adds those in which a tree's worst misses lie, and reports whether any is new.
func (s *solver) noteSnapshots(p *problem.Problem, t routing.Tree) (grew bool) {
	const mostAtOnce = 4
	misses, _ := p.Misses(t)
	peaks, added := t.Peaks(&p.Traffic), 0
	for _, m := range misses {
		if snapshot := peaks[m.Link.B].Snapshot; m.Gate == problem.OnUtilization && added < mostAtOnce && !slices.Contains(s.snapshots, snapshot) {
			s.snapshots, added = append(s.snapshots, snapshot), added+1
		}
	}
	s.snapshots = s.snapshots[max(len(s.snapshots)-search.MaxSnapshots, 0):]
	return added > 0
}

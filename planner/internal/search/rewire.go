package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A Rewiring replaces one or two links of a tree.
type Rewiring struct {
	Remove, Add []network.Link
	delta       float64
}

// A shortlist keeps the moves that save most.
type shortlist struct {
	*walk
	kinds  *linkKinds
	costs  evaluator
	length int
	best   []Rewiring
	work   int64
}

// Rewirings returns up to count changes of one link, or exchanges between two,
// that save most and break no limit or rule that t meets. It tries them all on
// a few hundred hosts, and a seeded sample on more.
func Rewirings(ctx context.Context, p *problem.Problem, t routing.Tree, count int) []Rewiring {
	const budget = 3e8 // units of work for trying all moves, and as much again for the sample
	if p.N < 3 || p.Total == 0 || needsLinks(p) && p.N > tableUpTo {
		return nil
	}
	if p.Volumes != nil && !p.Affine {
		p = p.InHops()
	}
	space := newSpace(p)
	space.reach = p.N
	w := newWalk(p, space.hints, t, 1)
	s := &shortlist{walk: w, kinds: space.kinds, costs: space.evaluator(w.shape, t), length: count}
	within := func(work int64) bool { return s.work+s.costs.spent() < work && ctx.Err() == nil }

	u := int32(0)
	if p.N <= tableUpTo {
		for int(u) < p.N && within(budget) {
			for v := u + 1; int(v) < p.N; v++ {
				if !within(budget) {
					break
				}
				s.tryPath(u, v)
			}
			u++
		}
	}
	if int(u) == p.N {
		return s.best
	}
	for limit := s.work + s.costs.spent() + budget; within(limit); {
		s.work += proposalWork
		if w.propose() && (w.move.kind == regraft || w.move.kind == swapEnds) {
			s.consider(&w.move)
		}
	}
	return s.best
}

// tryPath considers every exchange and regraft along the path between two slots.
func (s *shortlist) tryPath(u, v int32) {
	path := s.path(u, v, s.buffer)
	m, k := &move{kind: swapEnds, path: path, top: s.top(path)}, len(path)-1
	s.work += int64(pathSlotWork * k)
	if k > 2 {
		s.consider(m)
	}
	if k < 2 {
		return
	}
	m.kind = regraft
	for m.cut = range k {
		if (m.cut == 0 || s.hasPort(u)) && (m.cut == k-1 || s.hasPort(v)) {
			s.consider(m)
		}
	}
}

// consider adds a move to the list if it is allowed, new, and saves enough.
func (s *shortlist) consider(m *move) {
	change, lookups := s.kinds.change(s.shape, m)
	s.work += lookups + 10
	if !change.feasible(len(s.host)) {
		return
	}
	r := Rewiring{delta: s.costs.delta(m)}
	if r.delta >= 0 || len(s.best) == s.length && r.delta > s.best[s.length-1].delta {
		return
	}
	if links, ok := s.costs.(*linkEvaluator); ok && links.meter != nil {
		if !links.tryGates(m, 0) {
			return
		}
		links.meter.undo()
	}
	var removed, added [3]slotPair
	for i := range m.exchanged(&removed, &added) {
		r.Remove = append(r.Remove, network.Link{A: int(removed[i].a), B: int(removed[i].b)}.Sorted())
		r.Add = append(r.Add, network.Link{A: int(added[i].a), B: int(added[i].b)}.Sorted())
	}
	slices.SortFunc(r.Remove, network.Link.Compare)
	slices.SortFunc(r.Add, network.Link.Compare)
	isSame := func(o Rewiring) bool { return slices.Equal(o.Remove, r.Remove) && slices.Equal(o.Add, r.Add) }
	if !slices.ContainsFunc(s.best, isSame) {
		s.best = append(s.best, r)
		slices.SortStableFunc(s.best, func(a, b Rewiring) int {
			return cmp.Or(cmp.Compare(a.delta, b.delta), len(a.Add)-len(b.Add))
		})
		s.best = s.best[:min(len(s.best), s.length)]
	}
}

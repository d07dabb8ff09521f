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
	prices evaluator
	length int
	best   []Rewiring
	work   int64
}

// Rewirings returns up to count changes of one link, or exchanges between two,
// that save most and break no limit or rule that t meets. It tries them all on
// a few hundred hosts, and a seeded sample on more.
func Rewirings(ctx context.Context, p *problem.Problem, t routing.Tree, count int) []Rewiring {
	const budget = 3e8
	if p.N < 3 || p.Total == 0 || needsLinks(p) && p.N > tableUpTo {
		return nil
	}
	if p.Volumes != nil && !p.Affine {
		p = p.InHops()
	}
	space := newSpace(p)
	space.reach = p.N
	w := newWalk(p, space.hints, t, 1)
	s := &shortlist{walk: w, kinds: space.kinds, prices: space.evaluator(w.shape, t), length: count}
	within := func(work int64) bool { return s.work+s.prices.spent() < work && ctx.Err() == nil }

	u := int32(0)
	for ; int(u) < p.N && p.N <= tableUpTo && within(budget); u++ {
		for v := u + 1; int(v) < p.N && within(budget); v++ {
			s.tryPath(u, v)
		}
	}
	for limit := s.work + s.prices.spent() + budget; int(u) < p.N && within(limit); {
		s.work += proposalWork
		if w.propose() && (w.move.kind == regraft || w.move.kind == swapEnds) {
			s.consider(&w.move)
		}
	}
	return s.best
}

func (s *shortlist) tryPath(u, v int32) {
	path := s.path(u, v, s.buffer)
	m, k := &move{kind: swapEnds, path: path, top: s.top(path)}, len(path)-1
	s.work += int64(3 * k)
	if k > 2 {
		s.consider(m)
	}
	for m.kind = regraft; m.cut < k && k > 1; m.cut++ {
		if (m.cut == 0 || s.hasPort(u)) && (m.cut == k-1 || s.hasPort(v)) {
			s.consider(m)
		}
	}
}

func (s *shortlist) consider(m *move) {
	change, lookups := s.kinds.change(s.shape, m)
	s.work += lookups + 10
	if !change.lawful(len(s.host)) {
		return
	}
	r := Rewiring{delta: s.prices.delta(m)}
	if r.delta >= 0 || len(s.best) == s.length && r.delta > s.best[s.length-1].delta {
		return
	}
	if links, ok := s.prices.(*linkPricer); ok && links.meter != nil {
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
	if !slices.ContainsFunc(s.best, func(o Rewiring) bool { return slices.Equal(o.Remove, r.Remove) && slices.Equal(o.Add, r.Add) }) {
		s.best = append(s.best, r)
		slices.SortStableFunc(s.best, func(a, b Rewiring) int { return cmp.Or(cmp.Compare(a.delta, b.delta), len(a.Add)-len(b.Add)) })
		s.best = s.best[:min(len(s.best), s.length)]
	}
}

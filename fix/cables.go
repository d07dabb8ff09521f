package fix

import (
	"cmp"
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// buy finds cables for today's metrics. Its first design is made whatever work is left.
func (s *search) buy(step step) {
	t := s.enlarge(step, s.today)
	if smaller := s.resize(step, t, s.cablesForPaths(t)); isBetter(smaller, t) {
		t = smaller
	}
	s.improveCables(step, s.trim(step, s.mend(step, t, None)))
}

// A move gives one link another build.
type move struct {
	link, build int
	yield       float64 // the deficit that it takes away, for its price
}

// otherBuilds lists the moves that may help by taking traffic elsewhere: any candidate, and one more
// cable where that may move traffic.
func (s *search) otherBuilds(t *trial) (moves []move) {
	isCause := map[int]bool{}
	for link, l := range t.links {
		if l.isOver || t.design[link].build > 0 {
			isCause[s.failedLink(t, l.failure)] = true
		}
	}
	for link, l := range s.links {
		present := t.design[link].build
		if l.candidates != nil {
			for build := 1; build < len(l.builds); build++ {
				if build != present {
					moves = append(moves, move{link: link, build: build})
				}
			}
		} else if s.hasBuild(l, present+1) && (!s.isSteady(link) || isCause[link] && t.links[link].Cables == 1) {
			moves = append(moves, move{link: link, build: present + 1})
		}
	}
	return moves
}

// isSteady reports whether more cables on a link move no traffic, as long as one of them is up.
func (p *problem) isSteady(link int) bool {
	l := p.links[link]
	if l.candidates != nil || !l.builds[0].isOneBond || staysApart(l.builds[0].cables[0]) || l.builds[0].cables[0].Blocked {
		return len(l.builds) == 1 && !l.mayGrow
	}
	return p.protocol == routing.ECMP || p.isForest
}

// mend makes the moves that take the most deficit away for their price, on any link but one. Within a round
// it judges a move again only when its turn comes (Minoux's lazy greedy method).
func (s *search) mend(ctx context.Context, t *trial, spared int) *trial {
	after := func(m *move) *trial {
		const nearlyFree = 1e-9
		next := s.enlarge(ctx, s.try(ctx, t.withBuild(m.link, m.build)))
		m.yield = 0
		if next != nil && next.compareDefects(t) < 0 {
			m.yield = max(t.deficit()-next.deficit(), nearlyFree) / max(next.price-t.price, nearlyFree)
		}
		return next
	}
	byYield := func(a, b move) int { return cmp.Compare(b.yield, a.yield) }
	for isProgress := true; isProgress && !t.passes(); {
		isProgress = false
		moves := slices.DeleteFunc(s.otherBuilds(t), func(m move) bool { return m.link == spared })
		for i := range moves {
			after(&moves[i])
		}
		slices.SortStableFunc(moves, byYield)
		for len(moves) > 0 && moves[0].yield > 0 && !t.passes() {
			next := after(&moves[0])
			if moves[0].yield > 0 && (len(moves) == 1 || moves[0].yield >= moves[1].yield) {
				t, moves, isProgress = next, moves[1:], true
			}
			slices.SortStableFunc(moves, byYield)
		}
	}
	return t
}

// improveCables is a local search. It adds to a link and takes away what that spares, or takes from a link and
// mends what that breaks.
func (s *search) improveCables(step step, t *trial) {
	for start := (*trial)(nil); t != start; {
		start = t
		for _, m := range s.otherBuilds(t) {
			if step.isOver() {
				return
			}
			next := s.try(step, t.withBuild(m.link, m.build))
			if next == nil {
				continue
			}
			next = s.resize(step, next, s.cablesForPaths(next))
			if next = s.trimAround(step, next, t, m.link); isBetter(next, t) {
				t = next
			}
		}
		for link := range s.links {
			for _, build := range s.smallerBuilds(link, t.design[link].build) {
				if step.isOver() || !s.hasCandidates {
					continue
				}
				if next := s.try(step, t.with(link, choice{build: build})); next != nil {
					if next = s.trim(step, s.mend(step, next, link)); isBetter(next, t) {
						t = next
					}
				}
			}
		}
	}
}

// trimAround trims a trial that has gained on one link, but only on links where that may help.
func (s *search) trimAround(ctx context.Context, t, before *trial, gained int) *trial {
	if t == nil || t.compareDefects(before) > 0 {
		return t
	}
	return s.trimLinks(ctx, t, func(link int) bool {
		return link != gained && (s.hasCandidates || t.links[link].failed < before.links[link].failed)
	})
}

// smallerBuilds lists the builds of a link that could stand for one with less.
func (p *problem) smallerBuilds(link, build int) (builds []int) {
	for smaller := range build {
		if p.links[link].candidates != nil || smaller == build-1 {
			builds = append(builds, smaller)
		}
	}
	return builds
}

// trim leaves out changes until each is needed.
func (s *search) trim(ctx context.Context, t *trial) *trial {
	if key := t.key(); s.trimmed != key {
		t = s.trimLinks(ctx, t, func(int) bool { return true })
		s.trimmed = t.key()
	}
	return t
}

func (s *search) trimLinks(ctx context.Context, t *trial, mayTrim func(link int) bool) *trial {
	for start := (*trial)(nil); t != start; {
		start = t
		for _, link := range s.changedLinks(t.design) {
			if !mayTrim(link) {
				continue
			}
			for _, d := range s.reductions(t, link) {
				if next := s.try(ctx, d); isBetter(next, t) {
					t = next
					break
				}
			}
		}
	}
	return t
}

// changedLinks lists the dearest first.
func (p *problem) changedLinks(d design) (links []int) {
	for link, c := range d {
		if c != (choice{}) {
			links = append(links, link)
		}
	}
	slices.SortStableFunc(links, func(a, b int) int { return cmp.Compare(p.buildIn(d, b).price, p.buildIn(d, a).price) })
	return links
}

// reductions lists the designs with less on one link, but for those that plainly overload it.
func (s *search) reductions(t *trial, link int) (designs []design) {
	c := t.design[link]
	for _, build := range s.smallerBuilds(link, c.build) {
		switch {
		case s.links[link].builds[build].cables == nil:
			designs = append(designs, t.with(link, choice{}))
		case s.isSteady(link) && s.Audit.Baseline == nil && routing.Exceeds(s.strainOn(t, link, build), 1):
		default:
			designs = append(designs, t.withBuild(link, build))
		}
	}
	if c.metrics != (metrics{}) {
		designs = append(designs, t.withMetrics(link, metrics{}))
	}
	return designs
}

package fix

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// buy finds cables for today's metrics. Its first design may take more than the step's work, since there must
// be one, and the budget then grows by as much.
func (s *search) buy(step step) {
	const mostForFirst = 2 // times the budget
	t := s.enlarge(step, s.today)
	if smaller := s.resize(step, t, s.cablesForPaths(t)); isBetter(smaller, t) {
		t = smaller
	}
	s.improveCables(step, s.trim(step, s.mend(s.within(step, mostForFirst), t, None)))
	s.budget += min(max(s.spent-step.until, 0), mostForFirst*s.budget)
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
func (s *search) mend(step step, t *trial, spared int) *trial {
	after := func(m *move) *trial {
		const nearlyFree = 1e-9
		next := s.enlarge(step, s.try(step, t.withBuild(m.link, m.build)))
		m.yield = 0
		if next != nil && next.compareDefects(t) < 0 {
			m.yield = max(t.deficit()-next.deficit(), nearlyFree) / max(next.price-t.price, nearlyFree)
		}
		return next
	}
	byYield := func(a, b move) int { return cmp.Compare(b.yield, a.yield) }
	for !t.passes() && !step.isOver() {
		start, firstHalf := t, step.half()
		moves := slices.DeleteFunc(s.otherBuilds(t), func(m move) bool { return m.link == spared })
		s.sortByNearness(t, moves)
		for i := range moves {
			if !firstHalf.isOver() {
				after(&moves[i])
			}
		}
		slices.SortStableFunc(moves, byYield)
		for len(moves) > 0 && moves[0].yield > 0 && !t.passes() {
			next := after(&moves[0])
			if moves[0].yield > 0 && (len(moves) == 1 || moves[0].yield >= moves[1].yield || step.isOver()) {
				t, moves = next, moves[1:]
			}
			slices.SortStableFunc(moves, byYield)
		}
		if t == start {
			break
		}
	}
	return t
}

// sortByNearness puts first the moves at the hosts that findings name, in case the work does not last for all.
func (s *search) sortByNearness(t *trial, moves []move) {
	named := map[int]int{}
	for _, f := range t.report.Findings {
		for _, v := range f.Hosts {
			named[v] = 1
		}
	}
	for _, o := range t.report.Outcomes {
		for _, v := range o.CutOffHosts {
			named[v] = 1
		}
	}
	nearness := func(m move) int { return named[s.links[m.link].ranks.A] + named[s.links[m.link].ranks.B] }
	slices.SortStableFunc(moves, func(a, b move) int { return nearness(b) - nearness(a) })
}

// improveCables is a local search.
func (s *search) improveCables(step step, t *trial) {
	for start := (*trial)(nil); t != start; {
		start, t = t, s.addToSpare(step, t)
		if s.hasCandidates {
			t = s.takeAndMend(step, t)
		}
	}
}

// addToSpare adds to each link in turn, and takes away what that makes needless.
func (s *search) addToSpare(step step, t *trial) *trial {
	for _, m := range s.otherBuilds(t) {
		if step.isOver() {
			break
		}
		next := s.try(step, t.withBuild(m.link, m.build))
		if next != nil {
			next = s.resize(step, next, s.cablesForPaths(next))
		}
		if next == nil || next.compareDefects(t) > 0 {
			continue
		}
		isRelieved := func(link int) bool { return s.hasCandidates || next.links[link].failed < t.links[link].failed }
		trimmed := s.trimLinks(step, next, func(link int) bool { return link != m.link && isRelieved(link) })
		if isBetter(trimmed, t) {
			t = trimmed
		}
	}
	return t
}

// takeAndMend takes the new cables off each link in turn, and mends what that breaks by other links.
func (s *search) takeAndMend(step step, t *trial) *trial {
	for _, link := range s.changedLinks(t.design) {
		if step.isOver() || t.design[link].build == 0 {
			continue
		}
		if next := s.try(step, t.with(link, choice{})); next != nil {
			if next = s.trim(step, s.mend(step, next, link)); isBetter(next, t) {
				t = next
			}
		}
	}
	return t
}

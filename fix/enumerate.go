package fix

import (
	"maps"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// enumerateMetrics tries every change of one metric in a trial, and reports whether it got through them all.
// Only values at and beside a breakpoint can differ, and of those it audits only the ones that mend the first findings.
func (s *search) enumerateMetrics(step step, t *trial) bool {
	const workInRoutings = 40 // for each failure
	failures := []*audit.Failure{nil}
	for _, o := range t.report.Outcomes {
		failures = append(failures, o.Failure)
	}
	isSmall := len(s.given.Hosts) <= routing.MostHostsToLower
	if !isSmall || !s.hasOnlyPlainLinks() || !step.affords(workInRoutings*s.routingWork*float64(len(failures))) {
		return false
	}
	found := map[retuning]bool{}
	for _, f := range failures {
		s.spend(workInRoutings * s.routingWork)
		for lane, breakpoints := range routing.NewTuner(step, meshOf(t, f).Mean()).Breakpoints(step, nil) {
			link := s.linkAt[t.report.Links[lane/2].Link]
			for metric := range breakpoints {
				// The range of metrics may end between two breakpoints.
				for _, r := range s.retuningsAround(t.design, link, lane%2, min(metric, routing.MaxMetric)) {
					found[r] = true
				}
			}
		}
	}
	for _, r := range s.thoseThatMend(step, t, slices.SortedFunc(maps.Keys(found), compareRetunings)) {
		if step.isOver() {
			return false
		}
		s.try(step, t.withMetrics(r.link, r.metrics))
	}
	return !step.isOver()
}

// thoseThatMend leaves out the retunings after which one of a trial's first overloads remains.
func (s *search) thoseThatMend(step step, t *trial, retunings []retuning) []retuning {
	const mostFindings = 4
	if series := t.report.Network.Traffic.Series; series != nil && series.Percentile > 0 {
		return retunings // no one snapshot decides
	}
	checked := 0
	for _, f := range t.report.Findings {
		isOverload := f.Rule == audit.OverUtilization || f.Rule == audit.FailureOverload
		if f.InBaseline || !isOverload || checked == mostFindings || !step.affords(s.retuneWork*float64(len(retunings))) {
			continue
		}
		checked++
		link := s.linkOf(f)
		sc, at := s.newScenario(step, t, f.Failure, link), t.links[link].at
		s.tryAll(step, sc, retunings, func(i int, loads []routing.Load) {
			retunings[i].penalty = sc.utilization(at, loads[at])
		})
		retunings = slices.DeleteFunc(retunings, func(r retuning) bool { return routing.Exceeds(r.penalty, f.Limit) })
	}
	return retunings
}

// enumerateCables audits the designs that change no metric, the cheapest first, until it comes to the best. It
// reports whether it did, and returns an outlay that every design takes which leaves no host cut off.
func (s *search) enumerateCables(step step) (isProven bool, toConnect outlay) {
	if slices.ContainsFunc(s.links, func(l *link) bool { return !l.isComplete }) {
		return false, outlay{}
	}
	const mostChoices = 1 << 21 // in the designs that wait, which then take 50 MB
	type entry struct {
		design
		outlay
	}
	pending, seen := []entry{{design: s.today.design}}, map[string]bool{}
	isSteady, isConnected := s.areAllSteady(), false
	for len(pending) > 0 && !step.isOver() {
		if len(pending)*len(s.links) > mostChoices {
			break
		}
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if !isConnected {
			toConnect = next.outlay
		}
		if s.best.passes() && next.compare(s.best.outlay) >= 0 {
			return true, toConnect
		}
		t := s.try(step, next.design)
		isConnected = isConnected || t != nil && t.apart+t.cutOff == 0
		for _, d := range s.successors(next.design, t, isSteady) {
			s.spend(workPerItem * float64(len(d)))
			e := entry{d, s.outlayOf(d)}
			mayWin := !s.best.passes() || e.compare(s.best.outlay) <= 0
			if key := d.key(); mayWin && !seen[key] {
				place, _ := slices.BinarySearchFunc(pending, e, func(a, b entry) int { return b.compare(a.outlay) })
				seen[key], pending = true, slices.Insert(pending, place, e)
			}
		}
	}
	return len(pending) == 0 && step.Err() == nil, toConnect
}

// successors lists designs with more cables, through one of which leads the way to any that passes. The trial is
// nil if the design is not allowed.
func (s *search) successors(d design, t *trial, isSteady bool) (designs []design) {
	grow := func(link int) {
		if s.hasBuild(s.links[link], d[link].build+1) {
			designs = append(designs, d.withBuild(link, d[link].build+1))
		}
	}
	switch {
	case t == nil && !s.hasCandidates: // more cables will not be allowed either
	case !isSteady:
		for link := range s.links {
			grow(link)
		}
	default:
		// Where no traffic moves, a link in need must grow, unless the one cable whose loss fills it is doubled.
		forced, either := slices.Clone(d), [2]int{None, None}
		for _, link := range s.linksInNeed(t) {
			l := &t.links[link]
			cause := s.failedLink(t, l.failure)
			mustGrow := l.cutsOff || routing.Exceeds(l.intact, l.intactLimit) || cause == None || cause == link
			if mustGrow && !s.hasBuild(s.links[link], d[link].build+1) {
				return nil
			} else if mustGrow {
				forced[link].build++
			} else if either[0] == None {
				either = [2]int{link, cause}
			}
		}
		if !slices.Equal(forced, d) {
			return []design{forced}
		}
		if either[0] != None {
			grow(either[0])
			grow(either[1])
		}
	}
	return designs
}

// hasOnlyPlainLinks reports whether every build of every link has one metric, on all its cables and both ways.
func (p *problem) hasOnlyPlainLinks() bool {
	for _, l := range p.links {
		for i := range l.builds {
			if !l.builds[i].isPlain() {
				return false
			}
		}
	}
	return true
}

// isPlain reports whether a new metric would change nothing but the length of the link.
func (b *build) isPlain() bool {
	lowest := b.metrics()
	for _, c := range b.cables {
		// A metric that is stated for the first time also puts slower cables to work.
		if metricsOf(c) != lowest || lowest[0] != lowest[1] || c.Blocked || c.Metric == 0 && c.Rate != b.cables[0].Rate {
			return false
		}
	}
	return true
}

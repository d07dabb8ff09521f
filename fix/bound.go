package fix

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// A bound is an outlay that no design passes with less than.
type bound struct {
	outlay
	// design has cables that every design which passes has too, and which make up the outlay. It may be nil.
	design design
}

// lowerBound holds for any metrics. It takes the least outlay that leaves no host cut off.
func (s *search) lowerBound(toConnect outlay) bound {
	switch {
	case s.areAllSteady():
		d := s.unavoidableCables()
		return bound{s.outlayOf(d), d}
	case toConnect.changes() > 0:
		return bound{outlay: toConnect}
	}
	return bound{design: s.today.design}
}

func (p *problem) areAllSteady() bool {
	for link := range p.links {
		if !p.isSteady(link) {
			return false
		}
	}
	return true
}

// unavoidableCables doubles each cable whose loss cuts hosts off, and sizes each bottleneck for the traffic that
// has no other way. A failed cable elsewhere does not count, since that cable could be doubled instead.
func (s *search) unavoidableCables() design {
	d := slices.Clone(s.today.design)
	for link, l := range s.today.links {
		if l.cutsOff && s.hasBuild(s.links[link], 1) {
			d[link].build = 1
		}
	}
	if s.Audit.Baseline != nil { // each failure then has its own limit, which a scale does not know
		return d
	}
	for _, full := range s.bottlenecks {
		l, failed := s.links[full.link], 0.0
		if s.failedLink(full.trial, full.state.failure) == None {
			failed = full.state.failed
		}
		isTooSmall := func() bool {
			return routing.Exceeds(s.scaleTo(full.trial, full.link, s.buildIn(d, full.link)).strain(full.state.intact, failed), 1)
		}
		for isTooSmall() && s.hasBuild(l, d[full.link].build+1) {
			d[full.link].build++
		}
	}
	return d
}

// meets reports whether a bound proves that the best design is the least.
func (s *search) meets(step step, b bound) bool {
	best := s.best
	if !best.passes() || compareRounded(best.price, b.price) > 0 {
		return false
	}
	if best.changes() <= max(b.changes(), 1) {
		return true
	}
	// Any other design of that price has the bound's cables and no more, unless some are free.
	if b.design == nil || best.changes() > b.changes()+2 || s.hasFreeBuilds() {
		return false
	}
	t := s.try(step, b.design)
	if t == nil {
		return false
	}
	return s.best.changes() <= b.changes()+1 || s.enumerateMetrics(step, t)
}

func (p *problem) hasFreeBuilds() bool {
	return slices.ContainsFunc(p.links, func(l *link) bool { return p.hasBuild(l, 1) && l.builds[1].price == 0 })
}

package fix

import (
	"cmp"
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// smallerBuilds lists the builds of a link that could stand for one with less.
func (p *problem) smallerBuilds(link, build int) (builds []int) {
	for smaller := range build {
		if smaller == build-1 || !p.isSteady(link) {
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
	const mostWork = 4 // times the budget, which only a network of many hundred hosts comes to
	step := s.within(ctx, mostWork)
	for start := (*trial)(nil); t != start; {
		start = t
		for _, link := range s.changedLinks(t.design) {
			if !mayTrim(link) || step.isOver() {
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

// isPlainlyTooSmall reports whether a build of a link would cut hosts off or be overloaded, where that takes no audit.
func (s *search) isPlainlyTooSmall(t *trial, link, build int) bool {
	if build == 0 && s.today.links[link].cutsOff && len(s.links) == len(s.today.report.Links) {
		return true
	}
	return s.isSteady(link) && s.Audit.Baseline == nil && routing.Exceeds(s.strainOn(t, link, build), 1)
}

// reductions lists the designs with less on one link.
func (s *search) reductions(t *trial, link int) (designs []design) {
	c := t.design[link]
	for _, build := range s.smallerBuilds(link, c.build) {
		switch {
		case s.links[link].builds[build].cables == nil:
			designs = append(designs, t.with(link, choice{}))
		case !s.isPlainlyTooSmall(t, link, build):
			designs = append(designs, t.withBuild(link, build))
		}
	}
	if c.metrics != (metrics{}) {
		designs = append(designs, t.withMetrics(link, metrics{}))
	}
	return designs
}

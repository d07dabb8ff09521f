package fix

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// A strain is the ratio of a utilisation to its limit.
//
// A scale turns a link's utilisations under one build into its strain under another, if no traffic moves.
type scale struct {
	intact float64 // for the utilisation with nothing more down; it covers the loss of one of the link's own cables too
	failed float64 // for that under any other failure
}

func (s scale) strain(intact, failed float64) float64 { return max(intact*s.intact, failed*s.failed) }

// scaleTo compares a build with the one that a link has in a trial.
func (s *search) scaleTo(t *trial, link int, b *build) scale {
	l := &t.links[link]
	shape := routing.Load{AB: 1, BA: 1}
	if l.PeakAB+l.PeakBA > 0 {
		shape = routing.Load{AB: l.PeakAB, BA: l.PeakBA}
	}
	fill := func(b routing.Bond) float64 { return b.Busy(shape) / b.Rate }
	present := s.buildIn(t.design, link).bond
	if present.Rate == 0 || b.bond.Rate == 0 {
		return scale{}
	}
	ratio := fill(b.bond) / fill(present)
	to := scale{ratio / l.intactLimit, ratio / l.failedLimit}
	if s.Audit.Survive.Links && b.degraded.Rate > 0 {
		to.intact = max(to.intact, fill(b.degraded)/fill(present)/l.failedLimit)
	}
	return to
}

// elsewhere returns the link's utilisation under its worst failure, unless that is of its own cable.
func (l *linkState) elsewhere() float64 {
	if l.ownFailure {
		return l.intact
	}
	return l.failed
}

// strainOn is a link's strain under another build. It is too low where a failure of the link's own hides another.
func (s *search) strainOn(t *trial, link, build int) float64 {
	l := &t.links[link]
	return s.scaleTo(t, link, &s.links[link].builds[build]).strain(l.intact, l.elsewhere())
}

// cheapestFit returns a link's first build, from a given one on, that has so many cables and carries the trial's
// loads. Failing that it returns the one that comes nearest, or None. It keeps to the ports and changes that
// a design leaves.
func (s *search) cheapestFit(t *trial, d design, link, from, cables int) int {
	l, nearest, leastStrain := s.links[link], None, math.Inf(1)
	changesLeft := s.maxChanges - (s.outlayOf(d).changes() - len(s.buildIn(d, link).added))
	for build := from; s.hasBuild(l, build); build++ {
		b := &l.builds[build]
		isAllowed := len(b.added) <= changesLeft && s.hasPorts(d, link, build)
		if isAllowed && len(b.cables) >= cables {
			strain := s.strainOn(t, link, build)
			if !routing.Exceeds(strain, 1) {
				return build
			}
			if routing.Exceeds(leastStrain, strain) || nearest == None {
				nearest, leastStrain = build, strain
			}
		}
		// More cables of the same kind will do no better than the last two.
		if l.candidates == nil && (!isAllowed || nearest != None && build > nearest+1) {
			break
		}
	}
	return nearest
}

// enlarge gives the links that have findings the cables that they need, the worst first. That may move
// traffic, so it goes on until nothing is left to add. It returns the best trial on the way.
func (s *search) enlarge(ctx context.Context, t *trial) (best *trial) {
	for t != nil {
		if isBetter(t, best) {
			best = t
		}
		d := slices.Clone(t.design)
		for _, link := range s.linksInNeed(t) {
			present, cables := d[link].build, 1
			if t.links[link].cutsOff {
				cables = 2
			}
			d[link].build = max(s.cheapestFit(t, d, link, present, cables), present)
		}
		if slices.Equal(d, t.design) {
			break
		}
		t = s.try(ctx, d)
	}
	return best
}

// linksInNeed lists those whose cable cuts hosts off, and then the overloaded ones, the worst first.
func (s *search) linksInNeed(t *trial) (links []int) {
	need := map[int]float64{}
	for link, l := range t.links {
		switch {
		case l.cutsOff:
			links, need[link] = append(links, link), math.Inf(1)
		case l.isOver:
			links, need[link] = append(links, link), l.strain()
		}
	}
	slices.SortStableFunc(links, func(a, b int) int { return cmp.Compare(need[b], need[a]) })
	return links
}

func (l *linkState) strain() float64 { return max(l.intact/l.intactLimit, l.failed/l.failedLimit) }

// resize fits every link's cables to a trial's loads anew, with no fewer on each than least says.
func (s *search) resize(ctx context.Context, t *trial, least []int) *trial {
	if t == nil {
		return nil
	}
	d := slices.Clone(t.design)
	for link, c := range d {
		if c.build > 0 {
			if fit := s.cheapestFit(t, d, link, 0, least[link]); fit != None {
				d[link].build = min(fit, c.build)
			}
		}
	}
	if !slices.Equal(d, t.design) {
		t = s.try(ctx, d)
	}
	return s.enlarge(ctx, t)
}

// cablesForPaths returns, by link, how many of a trial's cables decide where traffic goes: one that makes the
// link, and where cables fail, a second that keeps it up.
func (s *search) cablesForPaths(t *trial) []int {
	most := 1
	if s.Audit.Survive.Links || s.Audit.Survive.Groups {
		most = 2
	}
	least := make([]int, len(t.design))
	for link := range least {
		least[link] = min(len(s.buildIn(t.design, link).cables), most)
	}
	return least
}

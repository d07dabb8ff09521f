package fix

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// An addition is a new cable, in the direction that the given network lists its origin.
type addition struct {
	network.Cable
	candidate, like int // as in Change
}

// A build is one way to cable a link.
type build struct {
	added    []addition
	replaced []int // indexes in the given network's Cables, of which the first of added take the places
	price    float64

	cables []network.Cable // all that it has, along the link
	bond   routing.Bond
	// degraded is the bond that is left when the worst cable is lost. It is zero if there is only one cable.
	degraded routing.Bond
	// isOneBond means that its cables are alike and act as one, so that traffic moves only if all are lost.
	isOneBond bool
}

func (p *problem) newBuild(l *link, added []addition, replaced []int) build {
	b := build{added: added, replaced: replaced}
	for _, i := range l.today {
		if !slices.Contains(replaced, i) {
			b.cables = append(b.cables, l.along(p.given.Cable(i)))
		}
	}
	for _, a := range added {
		b.cables, b.price = append(b.cables, l.along(a.Cable)), b.price+p.weightOf(a.Cable)
	}
	kinds := kindsAmong(b.cables)
	b.bond = routing.BondOf(b.cables, p.protocol)
	b.isOneBond = len(kinds) == 1 && len(routing.BondsAmong(b.cables)) == 1
	for _, lost := range kinds {
		left := routing.BondOf(slices.Delete(slices.Clone(b.cables), lost, lost+1), p.protocol)
		if b.degraded.Rate == 0 || left.Rate < b.degraded.Rate {
			b.degraded = left
		}
	}
	return b
}

// kindsAmong returns the index of the first of each kind of parallel cable.
func kindsAmong(cables []network.Cable) (kinds []int) {
	for i, c := range cables {
		if !slices.ContainsFunc(kinds, func(kind int) bool { return actAlike(cables[kind], c) }) {
			kinds = append(kinds, i)
		}
	}
	return kinds
}

func actAlike(c, d network.Cable) bool {
	return c.Rate == d.Rate && c.BackRate == d.BackRate && c.HalfDuplex == d.HalfDuplex &&
		metricsOf(c) == metricsOf(d) && c.STPCost == d.STPCost && c.Blocked == d.Blocked && c.Standby == d.Standby &&
		staysApart(c) == staysApart(d) && slices.Equal(c.Groups, d.Groups)
}

func staysApart(c network.Cable) bool { return c.Bond != nil && !*c.Bond }

func (p *problem) listBuilds(l *link) {
	l.builds = []build{p.newBuild(l, nil, nil)}
	if l.candidates != nil {
		p.listCandidateBuilds(l)
	} else if !p.KeepCables && !p.hasCandidates && !p.isForbidden(l.ranks) {
		l.mayGrow, l.isComplete = true, len(kindsAmong(l.builds[0].cables)) == 1
	}
}

// listCandidateBuilds takes some candidates of one rate, beside today's cables or in place of some.
func (p *problem) listCandidateBuilds(l *link) {
	byRate := map[float64][]addition{}
	var rates []float64
	slices.SortStableFunc(l.candidates, func(a, b addition) int {
		return cmp.Compare(p.weightOf(a.Cable), p.weightOf(b.Cable))
	})
	for _, c := range l.candidates {
		rate := fit.SpeedOf(c.Cable)
		if byRate[rate] == nil {
			rates = append(rates, rate)
		}
		byRate[rate] = append(byRate[rate], c)
	}
	_, kept := fit.Count(p.ports.Keep, l.ranks)
	replaceable := slices.DeleteFunc(slices.Clone(l.today), func(i int) bool { return p.given.Cable(i).Keep })
	if kept >= len(l.today) {
		replaceable = nil
	}
	slices.Reverse(replaceable) // the slowest first
	l.isComplete = len(replaceable) <= allSubsetsUpTo
	for _, rate := range rates {
		l.isComplete = l.isComplete && len(byRate[rate]) <= allSubsetsUpTo
		for _, added := range subsets(byRate[rate])[1:] {
			for _, replaced := range subsets(replaceable) {
				if len(replaced) <= len(added) {
					l.builds = append(l.builds, p.newBuild(l, added, replaced))
				}
			}
		}
	}
	slices.SortStableFunc(l.builds, func(a, b build) int {
		return cmp.Or(cmp.Compare(a.price, b.price), len(a.added)-len(b.added), len(a.replaced)-len(b.replaced))
	})
}

// allSubsetsUpTo keeps the builds of a link to a few hundred.
const allSubsetsUpTo = 4

// subsets lists the empty one first. Of a long list it takes only each item alone, and with all before it.
func subsets[T int | addition](items []T) (sets [][]T) {
	if len(items) > allSubsetsUpTo {
		sets = append(sets, nil, items[:1])
		for i := 1; i < len(items); i++ {
			sets = append(sets, items[i:i+1], items[:i+1])
		}
		return sets
	}
	for members := range uint(1) << len(items) {
		var set []T
		for rest := members; rest != 0; rest &= rest - 1 {
			set = append(set, items[bits.TrailingZeros(rest)])
		}
		sets = append(sets, set)
	}
	return sets
}

// hasBuild reports whether a link has a build of some number, and lists it if it is not yet.
func (p *problem) hasBuild(l *link, number int) bool {
	const mostCables = 256 // far beyond any real bond
	for len(l.builds) <= number && l.mayGrow {
		next := p.withOneMore(l, &l.builds[len(l.builds)-1])
		l.builds, l.mayGrow = append(l.builds, next), len(next.cables) < mostCables
	}
	return number < len(l.builds)
}

// withOneMore adds to a build the cable like one of today's that makes it fastest.
func (p *problem) withOneMore(l *link, b *build) (best build) {
	for i, kind := range kindsAmong(l.builds[0].cables) {
		c := p.given.Cable(l.today[kind])
		c.APort, c.BPort, c.Keep, c.Blocked = "", "", false, false
		more := p.newBuild(l, append(slices.Clip(b.added), addition{Cable: c, candidate: None, like: l.today[kind]}), nil)
		gain := cmp.Or(cmp.Compare(more.bond.Rate, best.bond.Rate), cmp.Compare(more.degraded.Rate, best.degraded.Rate))
		if i == 0 || gain > 0 {
			best = more
		}
	}
	return best
}

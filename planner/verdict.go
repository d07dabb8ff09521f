package planner

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/physical/standby"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A verdict is how a tree misses the gates. Of two trees, the better has the lower
// worst miss, then the lower second worst, and so on. So a link that every tree
// overloads excuses no other.
type verdict struct {
	// asked and overloads hold the misses as multiples of their limits, the worst
	// first. A gate that was asked for goes before the default of overloading nothing.
	asked, overloads []float64
	extraHops        float64
	protection       *standby.Protection // nil unless the tree must survive failures
}

// verdictOf spares itself the standby cables of a tree that loses to the best anyway.
func (s *solver) verdictOf(t routing.Tree) (v verdict) {
	misses, extraHops := s.p.Misses(t)
	for _, m := range misses {
		if m.Gate == problem.OnUtilization && s.options.MaxUtilization == nil {
			v.overloads = append(v.overloads, m.Ratio())
		} else {
			v.asked = append(v.asked, m.Ratio())
		}
	}
	v.extraHops = extraHops
	if s.surviving && (s.verdict.protection == nil || v.compareAsked(s.verdict) <= 0) {
		v.protection = s.protect(t)
	}
	return v
}

func (v verdict) fits() bool { return len(v.asked)+len(v.overloads) == 0 && v.isProtected() }

func (v verdict) isProtected() bool {
	return v.protection == nil || len(v.protection.Unprotected)+len(v.protection.Overloads) == 0
}

func (v verdict) compareAsked(w verdict) int {
	return cmp.Or(slices.CompareFunc(v.asked, w.asked, compareRoughly), cmp.Compare(v.extraHops, w.extraHops))
}

// compare holds an overload with everything up to be worse than any after a failure.
func (v verdict) compare(w verdict) int {
	overloads := slices.CompareFunc(v.overloads, w.overloads, compareRoughly)
	if v.protection == nil || w.protection == nil {
		return cmp.Or(v.compareAsked(w), overloads)
	}
	return cmp.Or(v.compareAsked(w), v.protection.CompareGaps(*w.protection), overloads, v.protection.Compare(*w.protection))
}

func compareRoughly(a, b float64) int {
	switch {
	case routing.Exceeds(a, b):
		return 1
	case routing.Exceeds(b, a):
		return -1
	}
	return 0
}

package planner

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/routing"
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
}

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
	return v
}

func (v verdict) fits() bool { return len(v.asked)+len(v.overloads) == 0 }

func (v verdict) compare(w verdict) int {
	return cmp.Or(slices.CompareFunc(v.asked, w.asked, compareRoughly), cmp.Compare(v.extraHops, w.extraHops),
		slices.CompareFunc(v.overloads, w.overloads, compareRoughly))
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

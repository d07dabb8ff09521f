package stage

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/physical/standby"
)

// A Verdict says how a tree misses what its stage asks.
//
// Of two trees, the better has the lower worst miss, then the lower second worst, and so
// on. So where every tree overloads one link, the other links must still fit if they can.
//
// A budget is different. A tree within it beats any that is not, but where all are over it, the
// price counts last. The plan then shows what it takes to meet the other gates.
type Verdict struct {
	// asked and overloads hold the misses as multiples of their limits, the worst first.
	// A gate that was asked for counts before the default of overloading nothing.
	asked, overloads []float64
	extraHops        float64
	// overspent is the price, standby cables included, if that is over its gate. overBudget
	// means that the tree's own cables are over it.
	overspent  float64
	overBudget bool
	// inconclusive means that not every choice of cables was tried, and that another might
	// have made the tree fit, or cost less.
	inconclusive bool

	Protection *standby.Protection // nil unless the tree must survive failures
}

// Fits reports whether the tree misses nothing.
func (v Verdict) Fits() bool { return v.IsWithinGates() && v.IsProtected() }

// IsWithinGates reports whether the tree meets the gates with every cable up.
func (v Verdict) IsWithinGates() bool { return len(v.asked)+len(v.overloads) == 0 && !v.overBudget }

// IsProtected reports whether the tree survives every failure that it must, within any gate on price.
func (v Verdict) IsProtected() bool { return v.survives() && v.overspent == 0 }

func (v Verdict) survives() bool {
	return v.Protection == nil || len(v.Protection.Unprotected)+len(v.Protection.Overloads) == 0
}

// compare is negative if v is the better verdict. An overload with every cable up is
// worse than any overload after a failure.
func (v Verdict) compare(w Verdict) int {
	var gaps, afterFailure int
	if v.Protection != nil && w.Protection != nil {
		gaps, afterFailure = v.Protection.CompareGaps(*w.Protection), v.Protection.Compare(*w.Protection)
	}
	overloads := slices.CompareFunc(v.overloads, w.overloads, compareRoughly)
	return cmp.Or(v.compareAsked(w), gaps, overloads, afterFailure, compareRoughly(v.overspent, w.overspent))
}

func (v Verdict) compareAsked(w Verdict) int {
	switch {
	case v.overBudget && !w.overBudget:
		return 1
	case w.overBudget && !v.overBudget:
		return -1
	}
	return cmp.Or(slices.CompareFunc(v.asked, w.asked, compareRoughly), cmp.Compare(v.extraHops, w.extraHops))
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

package planner

import (
	"fmt"
	"math"
)

// Status returns "optimal" or "best-found".
func (r *Result) Status() string {
	if r.Optimal() {
		return "optimal"
	}
	return "best-found"
}

// Claim says in a sentence what is known of a plan's optimality.
func (r *Result) Claim() string {
	switch r.Proof {
	case ByTheorem:
		if !r.IsTStar {
			return "Proven optimal: it costs what T* does, and the theorem holds."
		}
		return "Proven optimal: it is T*, and the theorem holds."
	case ByGomoryHu:
		return "Proven optimal: it costs what the Gomory–Hu tree does."
	case ByExhaustion:
		return "Proven optimal: every other tree was ruled out."
	case ByBound:
		return "Proven optimal: it meets the lower bound."
	}
	switch {
	case len(r.Misses)+len(r.Unprotected) == 0:
	case len(r.Unprotected) > 0 && r.NoneFits:
		return "No plan survives the failure of every cable: that is proven impossible."
	case len(r.Unprotected) > 0:
		return "No plan that survives the failure of every cable was found, though there may be one."
	case r.NoneFits:
		return "No tree fits: that is proven impossible."
	case r.Options.Method == TStar:
		return "T* does not fit; the method auto looks for a tree that does."
	default:
		return "No tree that fits was found, though there may be one."
	}
	opening := "Not proven optimal"
	if r.Interrupted {
		opening = "Cut short, not proven optimal"
	}
	if r.LowerBound <= 0 {
		return opening + ", and no bound above 0 is known."
	}
	// Rounded up, so that it stays true.
	return fmt.Sprintf("%s: at most %.1f%% above the optimum.", opening, math.Ceil(1000*(r.Cost/r.LowerBound-1))/10)
}

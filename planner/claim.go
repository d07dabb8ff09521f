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
	optimal, optimum, fits := "optimal", "the optimum", "fits"
	if r.Network != nil && r.Network.Traffic.Estimated {
		optimal, optimum, fits = "optimal for the estimate", "its optimum", "fits the estimate"
	}
	switch {
	case r.Optimal():
		return "Proven " + optimal + ": " + r.argument() + "."
	case len(r.Unprotected) > 0 && r.NoneFits:
		return "No plan survives the failure of every cable: that is proven impossible."
	case len(r.Unprotected) > 0:
		return "No plan that survives the failure of every cable was found, though there may be one."
	case len(r.Misses) > 0 && r.NoneFits:
		return "No tree " + fits + ": that is proven impossible. Of those found, this one misses least."
	case len(r.Misses) > 0 && r.Options.Method == TStar:
		return "T* does not fit; the method auto looks for a tree that does."
	case len(r.Misses) > 0:
		return "No tree that " + fits + " was found, though there may be one. This one misses least."
	}
	opening := "Not proven " + optimal
	if r.Interrupted {
		opening = "Cut short, not proven " + optimal
	}
	if r.LowerBound <= 0 {
		return opening + ", and no bound above 0 is known."
	}
	percent := math.Ceil(1000*(r.Cost/r.LowerBound-1)) / 10 // rounded up, so that it stays true
	return fmt.Sprintf("%s: at most %.1f%% above %s.", opening, percent, optimum)
}

// argument says why a proven plan is optimal.
func (r *Result) argument() string {
	switch {
	case r.Proof == ByTheorem && r.IsTStar:
		return "it is T*, and the theorem holds"
	case r.Proof == ByTheorem:
		return "it costs what T* does, and the theorem holds"
	case r.Proof == ByGomoryHu:
		return "it costs what the Gomory–Hu tree does"
	case r.Proof == ByExhaustion:
		return "every other tree was ruled out"
	}
	return "it meets the lower bound"
}

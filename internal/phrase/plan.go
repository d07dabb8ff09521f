package phrase

import (
	"fmt"
	"math"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// Status returns a plan's status as JSON and DOT give it.
func Status(plan *planner.Result) string {
	if plan.Optimal() {
		return "optimal"
	}
	return "best-found"
}

// Change returns what a plan does with a cable, as JSON and DOT give it.
func Change(added bool) string {
	if added {
		return "added"
	}
	return "kept"
}

// Headline states a plan's result against today's network, and first against its
// spanning tree if that is connected.
func Headline(plan *planner.Result, today, todaysTree audit.Measurement) string {
	text, less := figure(plan.Network, plan.Objective, plan.Cost, plan.MeanHops)
	against := func(m audit.Measurement, name string) string {
		if m.Estimated {
			return "about " + Against(plan.Cost, m.Cost, less, name)
		}
		return Against(plan.Cost, m.Cost, less, name)
	}
	switch {
	case today.Connected && todaysTree.Connected:
		text += fmt.Sprintf(", %s (%s)", against(todaysTree, "today's spanning tree"), against(today, "ECMP"))
	case today.Connected:
		text += ", " + against(today, "today")
	}
	return titled(plan.Network.Name, text)
}

// Proof says in a sentence what is known of a plan's optimality.
func Proof(plan *planner.Result) string {
	switch plan.Proof {
	case planner.ByTheorem:
		if !plan.IsTStar {
			return "Proven optimal: it costs what T* does, and the theorem holds."
		}
		return "Proven optimal: it is T*, and the theorem holds."
	case planner.ByGomoryHu:
		return "Proven optimal: it costs what the Gomory–Hu tree does."
	case planner.ByExhaustion:
		return "Proven optimal: every other tree was ruled out."
	case planner.ByBound:
		return "Proven optimal: it meets the lower bound."
	}
	switch {
	case len(plan.Misses)+len(plan.Unprotected) == 0:
	case len(plan.Unprotected) > 0 && plan.NoneFits:
		return "No plan survives the failure of every cable: that is proven impossible."
	case len(plan.Unprotected) > 0:
		return "No plan that survives the failure of every cable was found, though there may be one."
	case plan.NoneFits:
		return "No tree fits: that is proven impossible."
	case plan.Options.Method == planner.TStar:
		return "T* does not fit; the method auto looks for a tree that does."
	default:
		return "No tree that fits was found, though there may be one."
	}
	opening := "Not proven optimal"
	if plan.Interrupted {
		opening = "Cut short, not proven optimal"
	}
	if plan.LowerBound <= 0 {
		return opening + ", and no bound above 0 is known."
	}
	// Rounded up, so that it stays true.
	return fmt.Sprintf("%s: at most %.1f%% above the optimum.", opening, math.Ceil(1000*(plan.Cost/plan.LowerBound-1))/10)
}

// PlanPeak names a plan's fullest link, or is empty if none is judged.
func PlanPeak(plan *planner.Result) string {
	peak, _ := plan.Peak()
	for i, u := range plan.Usage {
		if u.Judged && u.Utilization == peak {
			l := network.Link{A: plan.Links[i].Parent, B: plan.Links[i].Child}
			return fullestLink(plan.Network, l, peak, u.Time)
		}
	}
	return ""
}

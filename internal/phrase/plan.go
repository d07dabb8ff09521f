package phrase

import (
	"fmt"
	"math"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/words"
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

// Headline states a plan's result against today's network.
func Headline(plan *planner.Result, today audit.Measurement) string {
	text, less := figure(plan.Network, plan.Objective, plan.Cost, plan.MeanHops)
	if today.Connected {
		text += ", "
		if today.Estimated {
			text += "about "
		}
		text += Against(plan.Cost, today.Cost, less, "today")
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
	case len(plan.Misses) == 0:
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
			return fmt.Sprintf("The fullest link is %s, at %s.", plan.Network.LinkName(l), words.Utilization(peak))
		}
	}
	return ""
}

// Package phrase words results, so that pictures, reports and the terminal say
// the same thing.
package phrase

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// Count returns "1 host" or "2 hosts".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Percent returns a share as "19%", "2.5%" or "0.031%".
func Percent(share float64) string {
	if share *= 100; share >= 10 {
		return fmt.Sprintf("%.0f%%", share)
	}
	return strconv.FormatFloat(share, 'g', 2, 64) + "%"
}

// Ports returns "2/3 ports", or "2 ports" without a limit.
func Ports(used, limit int) string {
	if limit == network.Unlimited {
		return Count(used, "port")
	}
	return fmt.Sprintf("%d/%d ports", used, limit)
}

// End returns one end of a cable: host:port, or the host alone.
func End(host, port string) string {
	if port == "" {
		return host
	}
	return host + ":" + port
}

// Status returns a plan's status as JSON and DOT give it.
func Status(plan *planner.Result) string {
	if plan.Optimal() {
		return "optimal"
	}
	return "best-found"
}

// Change returns what a plan does with a link, as JSON and DOT give it.
func Change(added bool) string {
	if added {
		return "added"
	}
	return "kept"
}

// Exceeds reports whether a is more than b by more than rounding.
func Exceeds(a, b float64) bool { return a > b+1e-9*math.Abs(b) }

// Against compares a figure with another: "19% fewer than today".
func Against(figure, other float64, less, name string) string {
	switch {
	case Exceeds(other, figure):
		return fmt.Sprintf("%s %s than %s", Percent(1-figure/other), less, name)
	case Exceeds(figure, other) && other > 0:
		return fmt.Sprintf("%s more than %s", Percent(figure/other-1), name)
	case Exceeds(figure, other):
		return "more than " + name
	}
	return "the same as " + name
}

// figure states a cost in its objective's own terms, with the word for less of it.
func figure(objective planner.Cost, cost, meanHops float64) (text, less string) {
	if f, ok := objective.Failures(); ok {
		return fmt.Sprintf("%s of requests fail under %s", Percent(cost), Count(f.K, "failure")), "fewer"
	}
	if objective.String() == "hops" {
		return fmt.Sprintf("%.2f hops on average", meanHops), "fewer"
	}
	return fmt.Sprintf("cost %s under %s", amount.Short(cost), objective), "less"
}

func titled(name, text string) string {
	if name == "" {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return name + ": " + text
}

// Headline states a plan's result against today's network.
func Headline(plan *planner.Result, today audit.Measurement) string {
	text, less := figure(plan.Objective, plan.Cost, plan.MeanHops)
	if today.Connected {
		if text += ", "; today.Estimated {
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

// Verdict says whether an audit passed.
func Verdict(report *audit.Report) string {
	if report.Pass() {
		return titled(report.Network.Name, "audit passed")
	}
	return titled(report.Network.Name, "audit failed, "+Count(len(report.Findings), "finding"))
}

// Standing sets an audited network beside the best tree.
func Standing(report *audit.Report) string {
	if !report.Connected {
		return "The network is disconnected, so it has no cost."
	}
	text, less := figure(report.Objective, report.Cost, report.MeanHops)
	switch text = titled("", text); {
	case report.Best == nil:
		return text + "; no tree was found to compare with."
	case report.Best.Optimal():
		return text + ", " + Against(report.Cost, report.Best.Cost, less, "the optimal tree") + "."
	}
	return text + ", " + Against(report.Cost, report.Best.Cost, less, "the best tree found") + "."
}

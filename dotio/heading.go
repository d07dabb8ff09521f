package dotio

import (
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A Heading opens a report or a picture, so that all of them say the same.
type Heading struct {
	Title string // the result in one line
	// Warnings are whatever may change that result. Each is a clause without a capital or a full stop.
	Warnings []string
	Standing string // what is proven of a plan, or how an audited network compares with the best tree
	Peak     string // the fullest link; empty if none is judged
}

// PlanHeading sums up a plan of this document. Of the options it takes Today and TodaysTree.
func (d *Document) PlanHeading(plan *planner.Result, o WriteOptions) Heading {
	return Heading{
		Title:    planTitle(plan, o.Today, o.TodaysTree),
		Warnings: slices.Concat(d.Warnings, plan.Warnings, plan.WorkWarnings()),
		Standing: plan.Claim(),
		Peak:     planPeak(plan),
	}
}

// planTitle states a plan's result against today's network, and first against its
// spanning tree if that is connected.
func planTitle(plan *planner.Result, today, todaysTree audit.Measurement) string {
	text, less := figure(plan.Network, plan.Objective, plan.Cost, plan.MeanHops)
	against := func(m audit.Measurement, name string) string {
		if m.Estimated {
			return "about " + words.Against(plan.Cost, m.Cost, less, name)
		}
		return words.Against(plan.Cost, m.Cost, less, name)
	}
	switch {
	case plan.Objective.IsPrice(): // today's cables are paid for
	case today.Connected && todaysTree.Connected:
		text += fmt.Sprintf(", %s (%s)", against(todaysTree, "today's spanning tree"), against(today, "ECMP"))
	case today.Connected:
		text += ", " + against(today, "today")
	}
	if bill, _ := plan.Bill(); bill.Total > 0 && !plan.Objective.IsPrice() {
		text += "; " + billText(plan.Network, bill)
	}
	if len(plan.Network.Cables) > 0 && plan.Work().IsIdle() {
		text = "nothing to change; " + text
	}
	return titled(plan.Network.Name, text)
}

func billText(r *network.Ranked, bill planner.Bill) string {
	text := amount.Price(bill.Total, r.Currency) + " to build"
	if bill.Unpriced > 0 {
		text += ", and " + words.Count(bill.Unpriced, "cable") + " of unknown price"
	}
	return text
}

// planPeak names a plan's fullest link, or is empty if none is judged.
func planPeak(plan *planner.Result) string {
	peak, _ := plan.Peak()
	for i, u := range plan.Usage {
		if u.Judged && u.Utilization == peak {
			l := network.Link{A: plan.Links[i].Parent, B: plan.Links[i].Child}
			return fullestLink(plan.Network, l, peak, u.Time)
		}
	}
	return ""
}

// figure states a cost in its objective's own terms, with the word for less of it.
func figure(r *network.Ranked, objective planner.Cost, cost, meanHops float64) (text, less string) {
	if f, ok := objective.Failures(); ok {
		return fmt.Sprintf("%s of requests fail under %s", words.Percent(cost), words.Count(f.K, "failure")), "fewer"
	}
	if f, ok := objective.Figure(); ok && r.Total > 0 {
		return fmt.Sprintf("%s of %s on average", amount.Figure(&r.Network, f, cost/r.Total), f), "less"
	}
	if objective.IsPrice() {
		return fmt.Sprintf("%s, at %.2f hops on average", billText(r, planner.Bill{Total: cost}), meanHops), "less"
	}
	if objective.String() == "hops" {
		return fmt.Sprintf("%.2f hops on average", meanHops), "fewer"
	}
	return fmt.Sprintf("cost %s under %s", amount.Short(cost), objective), "less"
}

func fullestLink(r *network.Ranked, l network.Link, utilization float64, time string) string {
	text := fmt.Sprintf("The fullest link is %s, at %s", r.LinkName(l), words.Utilization(utilization))
	switch series := r.Traffic.Series; {
	case series == nil:
		return text + "."
	case series.Percentile > 0:
		return fmt.Sprintf("%s (percentile %g, reached%s).", text, series.Percentile, words.When(time))
	}
	return fmt.Sprintf("%s (its peak,%s).", text, words.When(time))
}

func titled(name, text string) string {
	if name == "" {
		return words.Capital(text)
	}
	return name + ": " + text
}

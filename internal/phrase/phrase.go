// Package phrase words results, so that pictures, reports and the terminal say
// the same thing.
package phrase

import (
	"fmt"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/routing"
	"github.com/dot-gorst/dot-gorst/internal/words"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// Against compares a figure with another: "19% fewer than today".
func Against(figure, other float64, less, name string) string {
	switch {
	case routing.Exceeds(other, figure):
		return fmt.Sprintf("%s %s than %s", words.Percent(1-figure/other), less, name)
	case routing.Exceeds(figure, other) && other > 0:
		return fmt.Sprintf("%s more than %s", words.Percent(figure/other-1), name)
	case routing.Exceeds(figure, other):
		return "more than " + name
	}
	return "the same as " + name
}

// Quantity returns a length or a delay, in its unit if the network has one.
func Quantity(n *network.Network, f network.Figure, value float64) string {
	switch {
	case f == network.Length && !n.Bare.Lengths:
		return amount.Metres(value)
	case f == network.Delay && !n.Bare.Delays:
		return amount.Seconds(value)
	}
	return amount.Short(value)
}

// Rate returns the rate of a cable or a port: "10G".
func Rate(rate float64) string { return amount.Short(rate) }

// figure states a cost in its objective's own terms, with the word for less of it.
func figure(r *network.Ranked, objective planner.Cost, cost, meanHops float64) (text, less string) {
	if f, ok := objective.Failures(); ok {
		return fmt.Sprintf("%s of requests fail under %s", words.Percent(cost), words.Count(f.K, "failure")), "fewer"
	}
	if f, ok := objective.Figure(); ok && r.Total > 0 {
		return fmt.Sprintf("%s of %s on average", Quantity(&r.Network, f, cost/r.Total), f), "less"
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
		return Capital(text)
	}
	return name + ": " + text
}

// Capital starts a text, whose first word is ours, with a capital letter.
func Capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

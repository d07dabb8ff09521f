package report

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

// changes sets the network beside its baseline.
func (a *Audit) changes(out page) {
	b, before := a.Baseline, a.Baseline.Before
	var rows [][]string
	for _, c := range b.Added {
		rows = append(rows, []string{"added", a.Network.CableName(c), bothWays(rateText, c.Rate, c.BackRate)})
	}
	for _, c := range b.Removed {
		rows = append(rows, []string{"removed", before.Network.CableName(c), bothWays(rateText, c.Rate, c.BackRate)})
	}
	for _, c := range b.Changed {
		var how []string
		for _, what := range c.What {
			how = append(how, what+" from "+factText(before.Network, c.Before, what)+" to "+factText(a.Network, c.After, what))
		}
		rows = append(rows, []string{"changed", a.Network.CableName(c.After), strings.Join(how, "; ")})
	}
	if rows == nil {
		out.heading("No cable differs from the baseline.")
	} else {
		out.heading("Against the baseline: %s added, %d removed, %d changed",
			words.Count(len(b.Added), "cable"), len(b.Removed), len(b.Changed))
		out.table(plainTable([]string{"change", "cable", "detail"}, rows))
		out.gap()
	}
	out.table(tableOf([]string{"", "before", "after"}, beforeAndAfter(before, a.Report)))
	if len(b.Resolved) > 0 {
		out.heading("Resolved%s", ofAll(shownRows, len(b.Resolved)))
	}
	for _, f := range b.Resolved[:min(len(b.Resolved), shownRows)] {
		out.item("%s: %s", f.Rule, f.Message)
	}
}

func beforeAndAfter(before, after *audit.Report) (rows [][]string) {
	ifConnected := func(r *audit.Report, text string) string {
		if !r.Connected {
			return "disconnected"
		}
		return text
	}
	for _, figure := range []struct {
		name string
		of   func(*audit.Report) string
	}{
		{"peak utilisation", func(r *audit.Report) string { return percentOrNone(peakOf(r)) }},
		{"peak with one thing down", func(r *audit.Report) string { return percentOrNone(failurePeakOf(r)) }},
		{"mean hops", func(r *audit.Report) string { return ifConnected(r, hopsText(r.MeanHops)) }},
		{"cost (" + after.Objective.String() + ")", func(r *audit.Report) string { return ifConnected(r, costText(r.Cost)) }},
		{"cables", func(r *audit.Report) string { return strconv.Itoa(len(r.Network.Cables)) }},
		{"findings", func(r *audit.Report) string { return strconv.Itoa(len(r.Findings)) }},
	} {
		if was, is := figure.of(before), figure.of(after); was != notJudged || is != notJudged {
			rows = append(rows, []string{figure.name, was, is})
		}
	}
	return rows
}

const notJudged = "not judged"

func percentOrNone(share *float64) string {
	if share == nil {
		return notJudged
	}
	return words.Utilization(*share)
}

func peakOf(r *audit.Report) *float64 {
	if l := r.Fullest(); l != nil {
		return &l.Utilization
	}
	return nil
}

func failurePeakOf(r *audit.Report) *float64 {
	if l := r.FullestAfterFailure(); l != nil {
		return &l.WorstUtilization
	}
	return nil
}

// factText returns one of the facts that audit.ChangedCable names.
func factText(r *network.Ranked, c network.Cable, what string) string {
	quantity := func(f network.Figure, value *float64) string {
		if value == nil {
			return ""
		}
		return amount.Figure(&r.Network, f, *value)
	}
	texts := map[string]string{
		"ports":     cmp.Or(c.APort, "?") + " -- " + cmp.Or(c.BPort, "?"),
		"bandwidth": bothWays(rateText, c.Rate, c.BackRate),
		"duplex":    "full",
		"bond":      "the default",
		"metric":    bothWays(amount.Exact, cmp.Or(c.Metric, 1), c.BackMetric),
		"length":    quantity(network.Length, c.Length),
		"delay":     quantity(network.Delay, c.Delay),
		"srlg":      strings.Join(c.Groups, " "),
		"stp_cost":  "the default",
		"standby":   strconv.FormatBool(c.Standby),
	}
	if c.HalfDuplex {
		texts["duplex"] = "half"
	}
	if c.Bond != nil {
		texts["bond"] = strconv.FormatBool(*c.Bond)
	}
	if c.STPCost > 0 {
		texts["stp_cost"] = strconv.Itoa(c.STPCost)
	}
	return cmp.Or(texts[what], "none")
}

// bothWays writes a figure as DOT has it: "100M/20M" if the way back, which may be 0, has its own.
func bothWays(text func(float64) string, there, back float64) string {
	if back == 0 || back == there {
		return text(there)
	}
	return text(there) + "/" + text(back)
}

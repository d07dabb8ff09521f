package dotio

import (
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

// AuditHeading sums up an audit of this document.
func (d *Document) AuditHeading(report *audit.Report) Heading {
	return Heading{
		Title:    auditTitle(report),
		Warnings: slices.Concat(d.Warnings, report.Warnings),
		Standing: standing(report),
		Peak:     auditPeak(report),
	}
}

// auditTitle says whether an audit passed, and under which routing.
func auditTitle(report *audit.Report) string {
	known := 0
	for _, f := range report.Findings {
		if f.InBaseline {
			known++
		}
	}
	text := "audit passed"
	switch fresh := len(report.Findings) - known; {
	case fresh > 0 && report.Baseline != nil:
		text = "audit failed, " + words.Count(fresh, "new finding")
	case fresh > 0:
		text = "audit failed, " + words.Count(fresh, "finding")
	}
	if report.Routing == audit.STP {
		text += " (spanning tree routing"
	} else {
		text += " (ECMP routing"
	}
	if known > 0 {
		text += fmt.Sprintf("; the baseline had %s already", words.Count(known, "finding"))
	}
	return titled(report.Network.Name, text+")")
}

// auditPeak names the fullest link, also with one thing down. It is empty if no link
// is judged.
func auditPeak(report *audit.Report) string {
	fullest, r := report.Fullest(), report.Network
	if fullest == nil {
		return ""
	}
	text := fullestLink(r, fullest.AsListed(), fullest.Utilization, fullest.Time)
	if worst := report.FullestAfterFailure(); worst != nil {
		text += fmt.Sprintf(" With %s down, %s is at %s.",
			worst.WorstFailure.Name, r.LinkName(worst.AsListed()), words.Utilization(worst.WorstUtilization))
	}
	return text
}

// standing sets an audited network beside the best tree.
func standing(report *audit.Report) string {
	if !report.Connected {
		return "The network is disconnected, so it has no cost."
	}
	text, less := figure(report.Network, report.Objective, report.Cost, report.MeanHops)
	if report.Objective.IsPrice() {
		text = "the new cables cost " + amount.Price(report.Cost, report.Network.Currency)
	}
	text = words.Capital(text)
	best := "the best tree found"
	switch {
	case len(report.DownHosts) > 0:
		return text + ", for the traffic of the hosts that are up."
	case report.NoBest != nil:
		return text + "; no tree was found to compare with."
	case report.Best == nil:
		return text + "."
	case report.Best.Optimal() && report.Network.Traffic.Estimated:
		best = "the optimal tree for the estimate"
	case report.Best.Optimal():
		best = "the optimal tree"
	}
	return text + ", " + words.Against(report.Cost, report.Best.Cost, less, best) + "."
}

// Package report writes plans and audits as text and as JSON.
package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A Plan is a result with what is needed to set it beside today's network.
type Plan struct {
	*planner.Result
	Document *dotio.Document
	Today    audit.Measurement
}

// An Audit is a report with the document it is about.
type Audit struct {
	*audit.Report
	Document *dotio.Document
}

// Summary returns the result in one line.
func (p *Plan) Summary() string {
	return phrase.Headline(p.Result, p.Today) + ". " + phrase.Proof(p.Result)
}

// Summary returns the result in one line.
func (a *Audit) Summary() string { return phrase.Verdict(a.Report) + ". " + phrase.Standing(a.Report) }

// Warnings lists what someone should know before cabling the plan.
func (p *Plan) Warnings() (warnings []string) {
	r := p.Network
	_, parts := network.Parts(len(r.Hosts), r.Cables)
	redundant := len(r.Cables) - (len(r.Hosts) - parts)
	if lost := redundant - (len(r.Keep) - distinct(r.Keep)); lost > 0 {
		warnings = append(warnings, fmt.Sprintf("the plan loses redundancy: today's network has %s more than it needs to connect, and in a tree any one failure cuts hosts off",
			phrase.Count(lost, "cable")))
	}
	if p.Today.Connected && phrase.Exceeds(p.Cost, p.Today.Cost) {
		why := "a tree has longer paths than a mesh, and no spare ones"
		switch {
		case redundant > 0:
		case p.IsTStar && !p.Optimal():
			why = "today's tree is better than T*, or does not meet the constraints"
		default:
			why = "today's tree does not meet the constraints"
		}
		warnings = append(warnings, fmt.Sprintf("the plan costs %s: %s", phrase.Against(p.Cost, p.Today.Cost, "less", "today's network"), why))
	}
	if p.IsTStar && len(p.Pulled) > 0 {
		warnings = append(warnings, "the traffic order runs out of ports, so T* pulls forward "+names(r, p.Pulled))
	}
	switch {
	case p.Interrupted:
		warnings = append(warnings, "interrupted: the search was cut short, and this is the best tree so far")
	case p.TimedOut:
		warnings = append(warnings, "the time limit cut the search short")
	}
	return warnings
}

// distinct counts the links among sorted cables.
func distinct(cables []network.Link) (links int) {
	for i, l := range cables {
		if i == 0 || l != cables[i-1] {
			links++
		}
	}
	return links
}

func names(r *network.Ranked, ranks []int) string {
	const shown = 5
	list := strings.Join(nameList(r, ranks[:min(len(ranks), shown)]), ", ")
	if len(ranks) > shown {
		list += fmt.Sprintf(" and %d more", len(ranks)-shown)
	}
	return list
}

func nameList(r *network.Ranked, ranks []int) []string {
	list := make([]string, len(ranks))
	for i, rank := range ranks {
		list[i] = r.Hosts[rank].Name
	}
	return list
}

// OneLine escapes the control characters of a text, so that a name can neither
// break a line nor steer a terminal.
func OneLine(text string) string {
	if !strings.ContainsFunc(text, unicode.IsControl) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

// An Audit is a report with the document it is about.
type Audit struct {
	*audit.Report
	Document *dotio.Document
	// ShowRisks puts the risks in text and Markdown. JSON always has them.
	ShowRisks bool
}

// Summary returns the result in one line.
func (a *Audit) Summary() string {
	heading := a.heading()
	return heading.Title + ". " + cmp.Or(heading.Peak, heading.Standing)
}

func (a *Audit) heading() dotio.Heading { return a.Document.AuditHeading(a.Report) }

// shownRows keeps an audit to about one screen. JSON has every row.
const shownRows = 5

// Text writes the audit for a terminal.
func (a *Audit) Text(w io.Writer) error { return a.write(newTextPage(w)) }

// Markdown writes the audit for a pull request.
func (a *Audit) Markdown(w io.Writer) error { return a.write(newMarkdownPage(w)) }

// write gives the verdict, the warnings, the findings and what to do, and then the detail.
func (a *Audit) write(out page) error {
	writeHeading(out, a.heading())
	if a.Down != nil {
		out.line("Down throughout: %s.", strings.Join(a.Down, ", "))
	}
	a.findings(out)
	a.remedies(out)
	a.capacity(out)
	for _, note := range a.Notes {
		out.line("%s", words.Sentence(note))
	}
	if a.Baseline != nil {
		a.changes(out)
	}
	a.loads(out)
	a.backups(out)
	if a.Spanning != nil {
		a.spanningTree(out)
	}
	if a.Outcomes != nil {
		a.outcomes(out)
	}
	a.singlePoints(out)
	if a.ShowRisks {
		a.risks(out)
	}
	a.costs(out)
	a.suggestions(out)
	a.pointToFix(out)
	return out.Flush()
}

// message adds to a finding what only the document knows.
func (a *Audit) message(f audit.Finding) string {
	if f.Rule == audit.PortClash {
		return f.Message + wherePlugged(a.Document, a.Network, network.Socket{Host: f.Hosts[0], Port: f.Port})
	}
	return f.Message
}

// findings lists the new ones first. A tree has a finding for each failure, so of
// those only the worst are shown.
func (a *Audit) findings(out page) {
	const mostOnFailures = 10
	positions := a.Document.Positions(a.Report)
	if len(a.Findings) > 0 {
		out.heading("Findings")
	}
	for _, known := range []bool{false, true} {
		counts, mark := map[audit.Rule]int{}, ""
		if known {
			mark = " (in the baseline too)"
		}
		capped := []audit.Rule{audit.FailureOverload, audit.FailureCutOff, audit.LostProtection}
		for i, f := range a.Findings {
			if f.InBaseline != known {
				continue
			}
			counts[f.Rule]++
			if counts[f.Rule] <= mostOnFailures || !slices.Contains(capped, f.Rule) {
				out.item("%s: %s: %s%s", positions[i], f.Rule, a.message(f), mark)
			}
		}
		for _, rule := range capped {
			if counts[rule] > mostOnFailures {
				out.item("%s:%s%s", rule, words.Some(nil, counts[rule]-mostOnFailures), mark)
			}
		}
	}
}

// remedyOf says what mends the findings of a rule. An overload's is worked out, link by link.
var remedyOf = map[audit.Rule]string{
	audit.Disconnected:   "cable those hosts to one that forwards, or set ignore=true on any that are not in service",
	audit.OverCapacity:   "move cables to a host with free ports, or raise capacity if the host has more ports",
	audit.PortClash:      "correct the port's name on one of the cables",
	audit.ForbiddenLink:  "remove the cable, or the rule that forbids it",
	audit.MissingLink:    "add the cable, or remove the rule that keeps it",
	audit.FailureCutOff:  "give the hosts that are cut off a second path, which avoids what failed",
	audit.LostProtection: "give those hosts a second path again, which avoids what failed",
	audit.Unmeasured:     "set bandwidth on those links, and keep hosts that have traffic in the audit",
}

// remedies says what to do about the findings that fail the audit.
func (a *Audit) remedies(out page) {
	var rules []audit.Rule
	overloaded := map[network.Link]bool{}
	for _, f := range a.Findings {
		switch {
		case f.InBaseline:
		case f.Rule == audit.OverUtilization || f.Rule == audit.FailureOverload:
			overloaded[network.Link{A: f.Hosts[0], B: f.Hosts[1]}] = true
		case remedyOf[f.Rule] != "" && !slices.Contains(rules, f.Rule):
			rules = append(rules, f.Rule)
		}
	}
	links := slices.DeleteFunc(slices.Clone(a.Links), func(l audit.Link) bool { return !overloaded[l.Link] })
	if len(rules)+len(links) == 0 {
		return
	}
	out.heading("What to do")
	slices.SortStableFunc(links, fullestFirst)
	for _, l := range links[:min(len(links), shownRows)] {
		factor := math.Ceil(routing.Rounded(100*max(l.Utilization, l.WorstUtilization)/a.MaxUtilization)) / 100
		out.item("move traffic off %s, or give it at least %s times its rate", a.linkName(l), amount.Exact(factor))
	}
	if len(links) > shownRows {
		out.item("do likewise for %s", words.Count(len(links)-shownRows, "more link"))
	}
	for _, rule := range rules {
		out.item("%s: %s", rule, remedyOf[rule])
	}
}

// pointToFix ends the report of a failing audit.
func (a *Audit) pointToFix(out page) {
	if !a.Pass() {
		out.heading("For the least change of metrics and cables that mends overloads and cut-offs, " +
			"run dot-gorst fix with the same flags.")
	}
}

// capacity names the fullest link, and says how much traffic can grow.
func (a *Audit) capacity(out page) {
	if peak := a.heading().Peak; peak != "" {
		out.heading("%s", peak)
	}
	h := a.Headroom()
	if h == nil {
		return
	}
	link, limit, failure := a.Network.LinkName(h.Link.AsListed()), words.ExactPercent(h.Limit), ""
	if h.Cause != "" {
		failure = " with " + h.Link.WorstFailure.Name + " down"
	}
	// Rounding down keeps either sentence true.
	growth := words.ExactPercent(math.Abs(math.Floor(routing.Rounded(1000*h.Growth))) / 1000)
	if h.Growth < 0 {
		out.line("There is no room for growth: traffic must fall by %s to bring %s within %s%s.", growth, link, limit, failure)
	} else {
		out.line("Traffic can grow by %s before %s reaches %s%s.", growth, link, limit, failure)
	}
}

func (a *Audit) format(traffic float64) string { return amount.Unit(a.Document.Unit).Format(traffic) }

func (a *Audit) linkName(l audit.Link) string {
	if l.Cables > 1 {
		return fmt.Sprintf("%s (%d cables)", a.Network.LinkName(l.AsListed()), l.Cables)
	}
	return a.Network.LinkName(l.AsListed())
}

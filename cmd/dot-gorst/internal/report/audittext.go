package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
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

func (a *Audit) write(out page) error {
	writeHeading(out, a.heading())
	if a.Document.Assumptions != "" {
		out.line("The loads and costs rest on assumptions: %s.", a.Document.Assumptions)
	}
	if a.Down != nil {
		out.line("Down throughout: %s.", strings.Join(a.Down, ", "))
	}
	a.findings(out)
	for _, note := range a.Notes {
		out.line("%s", words.Sentence(note))
	}
	a.loads(out)
	if a.Baseline != nil {
		a.changes(out)
	}
	if a.Spanning != nil {
		a.spanningTree(out)
	}
	if a.Outcomes != nil {
		a.outcomes(out)
	}
	a.fragility(out)
	a.costs(out)
	a.suggestions(out)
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
	for _, known := range []bool{false, true} {
		counts, mark := map[audit.Rule]int{}, ""
		if known {
			mark = " (in the baseline too)"
		}
		capped := []audit.Rule{audit.FailureOverload, audit.FailureCutOff}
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

func (a *Audit) format(traffic float64) string { return amount.Unit(a.Document.Unit).Format(traffic) }

func (a *Audit) linkName(l audit.Link) string {
	if l.Cables > 1 {
		return fmt.Sprintf("%s (%d cables)", a.Network.LinkName(l.AsListed()), l.Cables)
	}
	return a.Network.LinkName(l.AsListed())
}

func (a *Audit) loads(out page) {
	links := slices.DeleteFunc(slices.Clone(a.Links), func(l audit.Link) bool { return l.Down })
	if a.Fullest() != nil {
		a.fullest(out, links)
		return
	}
	slices.SortStableFunc(links, func(x, y audit.Link) int { return cmp.Compare(y.Load, x.Load) })
	var rows [][]string
	for _, l := range links[:min(len(links), shownRows)] {
		load := a.format(l.Load)
		if l.Cables > 1 {
			load += fmt.Sprintf(" on %d cables", l.Cables)
		}
		rows = append(rows, []string{a.Network.LinkName(l.Link), load})
	}
	if rows != nil {
		out.heading("Busiest links%s", ofAll(shownRows, len(links)))
		out.table(plainTable([]string{"link", "load"}, rows))
	}
}

func (a *Audit) fullest(out page, up []audit.Link) {
	links := slices.DeleteFunc(slices.Clone(up), func(l audit.Link) bool { return !l.Judged })
	slices.SortStableFunc(links, func(x, y audit.Link) int {
		return cmp.Or(cmp.Compare(max(y.Utilization, y.WorstUtilization), max(x.Utilization, x.WorstUtilization)), cmp.Compare(y.Utilization, x.Utilization))
	})
	header := []string{"link", "rate", "utilisation", "busier direction"}
	if a.Outcomes != nil {
		header = append(header, "at worst", "when down")
	}
	var rows [][]string
	for _, l := range links[:min(len(links), shownRows)] {
		direction := fmt.Sprintf("%s to %s", a.format(l.PeakAB), a.Network.HostName(l.B))
		if l.PeakBA > l.PeakAB {
			direction = fmt.Sprintf("%s to %s", a.format(l.PeakBA), a.Network.HostName(l.A))
		} else if l.PeakBA == l.PeakAB {
			direction = a.format(l.PeakAB) + " each way"
		}
		row := []string{a.linkName(l), rateText(l.Rate), words.Utilization(l.Utilization) + words.When(l.Time), direction}
		if l.WorstUtilization > l.Utilization {
			row = append(row, words.Utilization(l.WorstUtilization), l.WorstCause)
		} else if a.Outcomes != nil {
			row = append(row, "no fuller")
		}
		rows = append(rows, row)
	}
	out.heading("%s", a.heading().Peak)
	out.heading("Fullest links%s", ofAll(shownRows, len(links)))
	out.table(tableOf(header, rows))
	if unjudged := len(up) - len(links); unjudged > 0 {
		out.line("Not judged, for want of a rate: %s.", words.Count(unjudged, "link"))
	}
}

func (a *Audit) spanningTree(out page) {
	r := a.Network
	var rows [][]string
	for _, l := range a.Links {
		if l.Blocked {
			rows = append(rows, []string{strings.Join(a.blockedPorts(l), ", "), "to " + r.HostName(l.A+l.B-l.BlockedAt)})
		}
	}
	out.heading("Spanning tree: the root is %s, and %s blocked", cmp.Or(words.ListOf(a.Spanning.Roots, r.HostName), "none"), isAre(len(rows), "link"))
	out.table(plainTable([]string{"blocked at", "link"}, rows))
	for i, tie := range a.Spanning.Ties {
		switch {
		case i == shownRows:
			out.line("Only names decided %s; set stp_priority or mac.", words.Count(len(a.Spanning.Ties)-i, "more tie"))
			return
		case tie.Host < 0:
			out.line("Only their names broke the tie for root between %s and %s; set stp_priority or mac.", r.HostName(tie.Chosen), r.HostName(tie.Other))
		default:
			out.line("Only their names broke the tie for the uplink of %s between %s and %s.", r.HostName(tie.Host), r.HostName(tie.Chosen), r.HostName(tie.Other))
		}
	}
}

func isAre(n int, noun string) string {
	if n == 1 {
		return words.Count(n, noun) + " is"
	}
	return words.Count(n, noun) + " are"
}

// blockedPorts names the ports of a link at the end that blocks.
func (a *Audit) blockedPorts(l audit.Link) (ports []string) {
	first, count := fit.Count(a.Network.Cables, l.Link)
	for i := range count {
		for _, s := range a.Network.Cable(first + i).Sockets() {
			if s.Host == l.BlockedAt {
				ports = append(ports, a.Network.SocketName(s))
			}
		}
	}
	return slices.Compact(ports)
}

func (a *Audit) outcomes(out page) {
	var rows [][]string
	cutting := slices.DeleteFunc(slices.Clone(a.Outcomes), func(o audit.Outcome) bool { return o.CutOff == 0 && o.Stranded == 0 })
	for _, o := range cutting[:min(len(cutting), shownRows)] {
		row := []string{o.Cause, "strands " + a.format(o.Stranded), "cuts off " + words.FirstOf(o.CutOffHosts, o.CutOff, a.Network.HostName)}
		if o.Expected {
			row = append(row, "(end hosts only)")
		}
		rows = append(rows, row)
	}
	if rows == nil {
		out.heading("None of the %s that were tried cuts a host off.", words.Count(len(a.Outcomes), "failure"))
		return
	}
	out.heading("Of %s tried, %d cut hosts off%s", words.Count(len(a.Outcomes), "failure"), len(cutting), ofAll(shownRows, len(cutting)))
	out.table(plainTable([]string{"when down", "traffic", "hosts"}, rows))
}

func (a *Audit) fragility(out page) {
	const named = 3
	var rows [][]string
	for _, point := range a.SinglePoints[:min(len(a.SinglePoints), shownRows)] {
		var names, cutOff []string
		for _, v := range point.Hosts {
			names = append(names, a.Network.HostName(v))
		}
		for _, v := range point.CutOffHosts[:min(len(point.CutOffHosts), named)] {
			cutOff = append(cutOff, a.Network.HostName(v))
		}
		rows = append(rows, []string{strings.Join(names, " -- "), "loses " + a.format(point.LostTraffic), "cuts off " + words.Some(cutOff, point.CutOff)})
	}
	if len(rows) == 0 {
		out.heading("No single failure cuts another host off.")
	} else {
		out.heading("Single points of failure, worst first%s", ofAll(shownRows, len(a.SinglePoints)))
		out.table(plainTable([]string{"when down", "traffic", "hosts"}, rows))
	}
	if a.ShowRisks {
		a.risks(out)
	}
}

func (a *Audit) risks(out page) {
	out.heading("Traffic lost on average when hosts or cables fail at random, a failed host's own included")
	for _, risk := range a.Risks {
		line := fmt.Sprintf("with %s: %s", words.Count(risk.K, "failure"), words.Percent(risk.Probability))
		if !risk.Exact {
			line += " (estimated, standard error " + words.Percent(risk.StdError) + ")"
		}
		out.item("%s", line)
	}
}

// costs compares with the best tree. For a mesh, which nobody would give up for
// one, a line is enough.
func (a *Audit) costs(out page) {
	out.heading("%s", a.heading().Standing)
	var rows [][]string
	if a.Connected {
		name := "this network"
		if a.Estimated {
			name += " (estimated)"
		}
		rows = append(rows, []string{name, costText(a.Cost), hopsText(a.MeanHops)})
	}
	if a.Best != nil {
		rows = append(rows, []string{"best tree", costText(a.Best.Cost), hopsText(a.Best.MeanHops), a.Best.Claim()},
			[]string{"lower bound", costText(a.Best.LowerBound)})
	}
	if isMesh := len(a.Links) >= len(a.Network.Hosts); rows != nil && !isMesh {
		out.table(tableOf([]string{"", "cost (" + a.Objective.String() + ")", "mean hops", ""}, rows))
	}
	if a.NoBest != nil {
		out.line("%s", words.Sentence(a.NoBest.Error()))
	}
	out.line("%s", trafficLine(a.Document, a.Network.Total))
}

func (a *Audit) suggestions(out page) {
	list := func(links []network.Link) string {
		names := make([]string, len(links))
		for i, l := range links {
			names[i] = a.Network.LinkName(l)
		}
		return strings.Join(names, " and ")
	}
	if len(a.Suggestions) > 0 {
		out.heading("What to change first (alternatives)")
	}
	for _, s := range a.Suggestions {
		out.item("replace %s with %s: cost %s, %s", list(s.Remove), list(s.Add), costText(s.Cost), words.Against(s.Cost, a.Cost, "less", "now"))
	}
}

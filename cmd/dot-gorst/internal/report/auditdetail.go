package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/network"
)

// loads lists the fullest links, or the busiest if none is judged.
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
	slices.SortStableFunc(links, fullestFirst)
	header := []string{"link", "rate", "utilisation", "busier direction"}
	if a.Outcomes != nil {
		header = append(header, "at worst", "when down")
	}
	var rows [][]string
	for _, l := range links[:min(len(links), shownRows)] {
		_, to, load, rate := l.Fuller()
		direction := a.format(load) + " to " + a.Network.HostName(to)
		if l.PeakAB == l.PeakBA && l.BackRate == 0 {
			direction = a.format(load) + " each way"
		}
		row := []string{a.linkName(l), rateText(rate), words.Utilization(l.Utilization) + words.When(l.Time), direction}
		if l.WorstUtilization > l.Utilization {
			row = append(row, words.Utilization(l.WorstUtilization), l.WorstCause)
		} else if a.Outcomes != nil {
			row = append(row, "no fuller")
		}
		rows = append(rows, row)
	}
	out.heading("Fullest links%s", ofAll(shownRows, len(links)))
	out.table(tableOf(header, rows))
	if unjudged := len(up) - len(links); unjudged > 0 {
		out.line("Not judged, for want of a rate: %s.", words.Count(unjudged, "link"))
	}
}

func fullestFirst(x, y audit.Link) int {
	return cmp.Or(cmp.Compare(max(y.Utilization, y.WorstUtilization), max(x.Utilization, x.WorstUtilization)),
		cmp.Compare(y.Utilization, x.Utilization))
}

// backups names the cables that carry nothing beside a parallel one, and so add nothing to a link's rate.
func (a *Audit) backups(out page) {
	var cables []network.Cable
	for i, c := range a.Cables {
		if c.Backup && !a.Links[c.Link].Blocked {
			cables = append(cables, a.Network.Cable(i))
		}
	}
	if cables != nil {
		out.line("Standing by beside a parallel cable: %s.", words.ListOf(cables, a.Network.CableName))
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
	roots := cmp.Or(words.ListOf(a.Spanning.Roots, r.HostName), "none")
	out.heading("Spanning tree: the root is %s, and %s blocked", roots, isAre(len(rows), "link"))
	out.table(plainTable([]string{"blocked at", "link"}, rows))
	for i, tie := range a.Spanning.Ties {
		between := r.HostName(tie.Chosen) + " and " + r.HostName(tie.Other)
		switch {
		case i == shownRows:
			out.line("Only names decided %s; set stp_priority or mac.", words.Count(len(a.Spanning.Ties)-i, "more tie"))
			return
		case tie.Host < 0:
			out.line("Only their names broke the tie for root between %s; set stp_priority or mac.", between)
		default:
			out.line("Only their names broke the tie for the uplink of %s between %s.", r.HostName(tie.Host), between)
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
		cutOff := words.FirstOf(o.CutOffHosts, o.CutOff, a.Network.HostName)
		row := []string{o.Cause, "strands " + a.format(o.Stranded), "cuts off " + cutOff}
		if o.Expected {
			row = append(row, "(end hosts only)")
		}
		rows = append(rows, row)
	}
	tried := words.Count(len(a.Outcomes), "failure")
	if rows == nil {
		out.heading("None of the %s that were tried cuts a host off.", tried)
		return
	}
	out.heading("Of %s tried, %d cut hosts off%s", tried, len(cutting), ofAll(shownRows, len(cutting)))
	out.table(plainTable([]string{"when down", "traffic", "hosts"}, rows))
}

func (a *Audit) singlePoints(out page) {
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
		rows = append(rows, []string{strings.Join(names, " -- "), "loses " + a.format(point.LostTraffic),
			"cuts off " + words.Some(cutOff, point.CutOff)})
	}
	if len(rows) == 0 {
		out.heading("No single failure cuts another host off.")
	} else {
		out.heading("Single points of failure, worst first%s", ofAll(shownRows, len(a.SinglePoints)))
		out.table(plainTable([]string{"when down", "traffic", "hosts"}, rows))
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
		out.item("replace %s with %s: cost %s, %s",
			list(s.Remove), list(s.Add), costText(s.Cost), words.Against(s.Cost, a.Cost, "less", "now"))
	}
}

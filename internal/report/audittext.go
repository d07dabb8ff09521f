package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/network"
)

// shownRows keeps an audit to one screen. JSON has every row.
const shownRows = 5

// Text writes the audit for people.
func (a *Audit) Text(w io.Writer) error {
	out := newPage(w)
	out.line("%s", phrase.Verdict(a.Report))
	for i, position := range a.Document.Positions(a.Report) {
		out.line("  %s: %s: %s", position, a.Findings[i].Rule, a.Findings[i].Message)
	}
	a.costs(out)
	a.loads(out)
	a.fragility(out)
	a.suggestions(out)
	return out.Flush()
}

func (a *Audit) linkName(l network.Link) string {
	return a.Network.Hosts[l.A].Name + " -- " + a.Network.Hosts[l.B].Name
}

func (a *Audit) format(traffic float64) string { return amount.Unit(a.Document.Unit).Format(traffic) }

func (a *Audit) costs(out page) {
	out.heading("%s", phrase.Standing(a.Report))
	rows := [][]string{{"", "cost (" + a.Objective.String() + ")", "mean hops"}}
	if a.Connected {
		rows = append(rows, []string{"this network", costText(a.Cost), fmt.Sprintf("%.2f", a.MeanHops)})
		if a.Estimated {
			rows[1][0] += " (estimated)"
		}
	}
	if a.Best != nil {
		rows = append(rows, []string{"best tree", costText(a.Best.Cost), fmt.Sprintf("%.2f", a.Best.MeanHops), phrase.Proof(a.Best)},
			[]string{"lower bound", costText(a.Best.LowerBound)})
	}
	if len(rows) > 1 {
		out.table(rows)
	}
	if a.Best == nil {
		out.line("%s", sentence(a.NoBest.Error()))
	}
	out.line("%s", trafficLine(a.Document, a.Network.Total))
}

func (a *Audit) loads(out page) {
	if len(a.Links) == 0 {
		return
	}
	links := slices.Clone(a.Links)
	slices.SortStableFunc(links, func(x, y audit.Link) int { return cmp.Compare(y.Load, x.Load) })
	var rows [][]string
	for _, l := range links[:min(len(links), shownRows)] {
		if rows = append(rows, []string{a.linkName(l.Link), a.format(l.Load)}); l.Cables > 1 {
			rows[len(rows)-1][1] += fmt.Sprintf(" on %d cables", l.Cables)
		}
	}
	out.heading("Busiest links%s", ofAll(shownRows, len(links)))
	out.table(rows)
}

func (a *Audit) fragility(out page) {
	var rows [][]string
	for _, point := range a.SinglePoints[:min(len(a.SinglePoints), shownRows)] {
		cutOff := strings.Join(nameList(a.Network, point.CutOffHosts[:min(len(point.CutOffHosts), 3)]), ", ")
		if point.CutOff > 3 {
			cutOff += fmt.Sprintf(" and %d more", point.CutOff-3)
		}
		rows = append(rows, []string{strings.Join(nameList(a.Network, point.Hosts), " -- "), "loses " + a.format(point.LostTraffic), "cuts off " + cutOff})
	}
	if len(rows) == 0 {
		out.heading("No single failure cuts another host off.")
	} else {
		out.heading("Single points of failure, worst first%s", ofAll(shownRows, len(a.SinglePoints)))
		out.table(rows)
	}
	for _, risk := range a.Risks {
		line := fmt.Sprintf("With %s, %s of requests fail", phrase.Count(risk.K, "failure"), phrase.Percent(risk.Probability))
		if !risk.Exact {
			line += " (estimated, standard error " + phrase.Percent(risk.StdError) + ")"
		}
		out.line("%s.", line)
	}
}

func (a *Audit) suggestions(out page) {
	list := func(links []network.Link) string {
		names := make([]string, len(links))
		for i, l := range links {
			names[i] = a.linkName(l)
		}
		return strings.Join(names, " and ")
	}
	if len(a.Suggestions) > 0 {
		out.heading("What to change first (alternatives)")
	}
	for _, s := range a.Suggestions {
		out.line("  replace %s with %s: cost %s, %s", list(s.Remove), list(s.Add), costText(s.Cost), phrase.Against(s.Cost, a.Cost, "less", "now"))
	}
}

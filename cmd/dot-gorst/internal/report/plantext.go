package report

import (
	"io"
	"slices"
	"strconv"

	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/internal/words"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// Text writes the plan for a terminal, ending with the work list.
func (p *Plan) Text(w io.Writer) error { return p.write(newTextPage(w)) }

// Markdown writes the plan for a pull request.
func (p *Plan) Markdown(w io.Writer) error { return p.write(newMarkdownPage(w)) }

func (p *Plan) write(out page) error {
	p.opening(out)
	p.figures(out)
	out.heading("%s", trafficLine(p.Document, p.Network.Total))
	if p.Theorem.Holds {
		out.line("The theorem holds: %s.", p.Theorem.Reason)
	} else {
		out.line("The theorem does not apply: %s.", p.Theorem.Reason)
	}
	p.hostTable(out)
	p.workList(out)
	return out.Flush()
}

func (p *Plan) opening(out page) {
	out.title(phrase.Headline(p.Result, p.Today))
	out.line("%s", phrase.Proof(p.Result))
	if peak := phrase.PlanPeak(p.Result); peak != "" {
		out.line("%s", peak)
	}
	for _, warning := range slices.Concat(p.Warnings(), p.Notices()) {
		out.line("%s", sentence(warning))
	}
}

func (p *Plan) figures(out page) {
	today := []string{"today", "disconnected", "", strconv.Itoa(len(p.Network.Cables))}
	if p.Today.Connected {
		today[1], today[2] = costText(p.Today.Cost), hopsText(p.Today.MeanHops)
	}
	if p.Today.Estimated {
		today[0] = "today (estimated)"
	}
	if len(p.Network.Cables) == 0 && len(p.Network.Candidates) > 0 {
		today[1] = "not built"
	}
	rows := [][]string{{"plan", costText(p.Cost), hopsText(p.MeanHops), strconv.Itoa(len(p.work().Plan))}, today,
		{"T*", costText(p.TStarCost)}, {"lower bound", costText(p.LowerBound)}}
	if f, ok := p.Objective.Figure(); ok {
		rows[2] = append(rows[2], "", "", "(its links of known "+string(f)+")")
	}
	out.gap()
	header := []string{"", "cost (" + p.Objective.String() + ")", "mean hops", "cables"}
	out.table(tableOf(header, rows))
}

func (p *Plan) hostTable(out page) {
	const listed = 10_000 // JSON has them all
	r := p.Network
	header, rows := []string{"rank", "host", "traffic", "ports", "link to", "load", ""}, [][]string{}
	for rank, degree := range p.work().Degrees[:min(len(r.Hosts), listed)] {
		ports := strconv.Itoa(degree)
		if limit := r.Hosts[rank].Limit; limit != network.Unlimited {
			ports += "/" + strconv.Itoa(limit)
		}
		rows = append(rows, []string{strconv.Itoa(rank), r.HostName(rank), p.format(r.Totals[rank]), ports})
	}
	if p.Usage != nil {
		header = slices.Insert(header, len(header)-1, "rate", "utilisation")
	}
	for i, l := range p.Links {
		if l.Child >= listed {
			continue
		}
		row := append(rows[l.Child], r.HostName(l.Parent), p.format(l.Load))
		if p.Usage != nil {
			row = append(row, rateText(p.Usage[i].Rate), usageText(p.Usage[i]))
		}
		rows[l.Child] = append(row, phrase.Change(!l.Existing))
	}
	out.heading("Hosts%s, each with its link towards the busiest", ofAll(listed, len(r.Hosts)))
	out.table(tableOf(header, rows))
	if _, judged := p.Peak(); judged && p.unjudged() > 0 {
		out.line("Not judged, for want of a rate: %s.", words.Count(p.unjudged(), "link"))
	}
	if idle := p.idleSwitches(); idle != nil {
		out.line("Would carry nothing: %s.", words.ListOf(idle, r.HostName))
	}
}

func usageText(u planner.Usage) string {
	if !u.Judged {
		return ""
	}
	return words.Utilization(u.Utilization)
}

// unjudged counts the links whose utilisation is unknown.
func (p *Plan) unjudged() int {
	return len(p.Links) - len(slices.DeleteFunc(slices.Clone(p.Usage), func(u planner.Usage) bool { return !u.Judged }))
}

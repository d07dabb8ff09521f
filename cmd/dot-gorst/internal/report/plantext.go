package report

import (
	"io"
	"slices"
	"strconv"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// Text writes the plan for a terminal: the verdict, the warnings, what to do, and then the detail.
func (p *Plan) Text(w io.Writer) error { return p.write(newTextPage(w)) }

// Markdown writes the plan for a pull request.
func (p *Plan) Markdown(w io.Writer) error { return p.write(newMarkdownPage(w)) }

func (p *Plan) write(out page) error {
	p.opening(out)
	p.workList(out)
	p.figures(out)
	p.tradeoff(out)
	if len(p.Standby) > 0 {
		p.spanningTree(out)
	}
	p.hostTable(out)
	out.heading("%s", trafficLine(p.Document, p.Network.Total))
	p.theorem(out)
	return out.Flush()
}

func (p *Plan) theorem(out page) {
	tstar := "The paper's tree T* costs " + costText(p.TStarCost)
	if f, ok := p.Objective.Figure(); ok {
		tstar += " on its links of known " + string(f)
	} else if p.Objective.IsPrice() {
		tstar += " on its links of known price"
	}
	if routing.Exceeds(p.LowerBound, p.TStarCost) {
		tstar += ", but breaks a rule or a gate of this plan"
	}
	if p.Theorem.Holds {
		out.line("%s. The theorem holds: %s.", tstar, p.Theorem.Reason)
	} else {
		out.line("%s. The theorem does not apply: %s.", tstar, p.Theorem.Reason)
	}
}

func (p *Plan) opening(out page) {
	heading := p.heading()
	writeHeading(out, heading)
	out.line("%s", p.Claim())
	if heading.Peak != "" {
		out.line("%s", heading.Peak)
	}
	if peak := p.failurePeak(); peak != nil {
		out.line("With any one cable down, the peak is %s.", words.Utilization(*peak))
	}
	for _, warning := range slices.Concat(p.Cautions(), p.Notices()) {
		out.line("%s", words.Sentence(warning))
	}
}

func (p *Plan) figures(out page) {
	const cablesColumn = 3
	peak, judged := p.Peak()
	row := func(name string, s Standing, cables int) []string {
		cells := []string{name, "disconnected", "", strconv.Itoa(cables)}
		switch {
		case s.Connected:
			cells[1], cells[2] = costText(s.Cost), hopsText(s.MeanHops)
		case cables == 0 && len(p.Network.Candidates) > 0:
			cells[1] = "not built"
		}
		if s.Estimated {
			cells[0] += " (estimated)"
		}
		if s.Peak != nil && judged {
			cells = append(cells, words.Utilization(*s.Peak))
		}
		return cells
	}
	own := Standing{audit.Measurement{Connected: true, Cost: p.Cost, MeanHops: p.MeanHops}, &peak}
	rows := [][]string{row("plan", own, len(p.work().InUse()))}
	if spares := p.work().Spares(); spares > 0 {
		rows[0][cablesColumn] += " + " + strconv.Itoa(spares) + " spare"
	}
	if cables := len(p.Network.Cables); p.TodaysTree.Connected {
		rows = append(rows, row("today, spanning tree", p.TodaysTree, cables), row("today, ECMP", p.Today, cables))
	} else {
		rows = append(rows, row("today", p.Today, cables))
	}
	header := []string{"", "cost (" + p.Objective.String() + ")", "mean hops", "cables"}
	if judged {
		header = append(header, "peak")
	}
	out.gap()
	out.table(tableOf(header, append(rows, []string{"lower bound", costText(p.LowerBound)})))
}

func (p *Plan) tradeoff(out page) {
	if p.Tradeoff == nil {
		return
	}
	title, header := "What fewer new links would give; choose with --max-new-links", []string{"new links", "cost", "of the gain"}
	switch {
	case p.Tradeoff[0].Price == nil:
	case p.Objective.IsPrice():
		title = "What a larger budget would buy; choose with --cost hops --max-price"
		header[0], header[1] = "budget", "cost (hops)"
	default:
		title, header[0] = "What each budget would buy; choose with --max-price", "budget"
	}
	var rows [][]string
	for _, b := range p.Tradeoff {
		budget := strconv.Itoa(b.NewLinks)
		if b.Price != nil {
			budget = p.price(*b.Price)
		}
		rows = append(rows, []string{budget, costText(b.Cost), words.Percent(p.shareOfGain(b))})
	}
	out.heading("%s", title)
	out.table(tableOf(header, rows))
}

// shareOfGain is 0 for the first budget, and 1 for the last.
func (p *Plan) shareOfGain(b planner.Budget) float64 {
	least, most := p.Tradeoff[len(p.Tradeoff)-1].Cost, p.Tradeoff[0].Cost
	if !routing.Exceeds(most, least) {
		return 1
	}
	return (most - b.Cost) / (most - least)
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
	added := make([]bool, 0, len(p.Links))
	for cables := range p.work().Links {
		added = append(added, cables[0].Added)
	}
	for i, l := range p.Links {
		if l.Child >= listed {
			continue
		}
		at := l.Child
		if i >= len(r.Hosts)-1 { // a further leg of a bond to a stack
			at, rows = len(rows), append(rows, []string{"", r.HostName(l.Child), "", ""})
		}
		row := append(rows[at], r.HostName(l.Parent), p.format(l.Load))
		if p.Usage != nil {
			row = append(row, rateText(p.Usage[i].Rate), usageText(p.Usage[i]))
		}
		rows[at] = append(row, cabling.Change(added[i]))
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
	return words.Utilization(u.Utilization) + words.When(u.Time)
}

// unjudged counts the links whose utilisation is unknown.
func (p *Plan) unjudged() int {
	return len(p.Links) - len(slices.DeleteFunc(slices.Clone(p.Usage), func(u planner.Usage) bool { return !u.Judged }))
}

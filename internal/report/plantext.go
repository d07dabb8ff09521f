package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/network"
)

// Text writes the plan for people, ending with the work list.
func (p *Plan) Text(w io.Writer) error {
	out, r, cabling := newPage(w), p.Network, p.Document.Cabling(p.Result)
	out.line("%s", phrase.Headline(p.Result, p.Today))
	out.line("%s", phrase.Proof(p.Result))
	for _, warning := range p.Warnings() {
		out.line("%s", sentence(warning))
	}

	rows := [][]string{
		{"", "cost (" + p.Objective.String() + ")", "mean hops", "cables"},
		{"plan", costText(p.Cost), fmt.Sprintf("%.2f", p.MeanHops), strconv.Itoa(len(cabling.Plan))},
		{"today", "disconnected", "", strconv.Itoa(len(r.Cables))},
		{"T*", costText(p.TStarCost)},
		{"lower bound", costText(p.LowerBound)},
	}
	if p.Today.Connected {
		if rows[2][1], rows[2][2] = costText(p.Today.Cost), fmt.Sprintf("%.2f", p.Today.MeanHops); p.Today.Estimated {
			rows[2][0] = "today (estimated)"
		}
	}
	out.line("")
	out.table(rows)
	out.heading("%s", trafficLine(p.Document, r.Total))
	if p.Theorem.Holds {
		out.line("The theorem holds: %s.", p.Theorem.Reason)
	} else {
		out.line("The theorem does not apply: %s.", p.Theorem.Reason)
	}

	p.hostTable(out, cabling)
	p.workList(out, cabling)
	return out.Flush()
}

func (p *Plan) hostTable(out page, cabling *dotio.Cabling) {
	const listed = 10_000 // JSON has them all
	r, unit := p.Network, amount.Unit(p.Document.Unit)
	rows := [][]string{{"rank", "host", "traffic", "ports", "link to", "load"}}
	for rank, degree := range cabling.Degrees(len(r.Hosts))[:min(len(r.Hosts), listed)] {
		ports := strconv.Itoa(degree)
		if limit := r.Hosts[rank].Limit; limit != network.Unlimited {
			ports += "/" + strconv.Itoa(limit)
		}
		rows = append(rows, []string{strconv.Itoa(rank), r.Hosts[rank].Name, unit.Format(r.Totals[rank]), ports})
	}
	for _, l := range p.Links {
		if l.Child < listed {
			rows[l.Child+1] = append(rows[l.Child+1], r.Hosts[l.Parent].Name, unit.Format(l.Load), phrase.Change(!l.Existing))
		}
	}
	out.heading("Hosts%s, each with its link towards the busiest", ofAll(listed, len(r.Hosts)))
	out.table(rows)
}

func (p *Plan) workList(out page, cabling *dotio.Cabling) {
	var unplug, plug, spare []*dotio.Cable
	for i := range cabling.Removed {
		if c := &cabling.Removed[i]; c.Spare {
			spare = append(spare, c)
		} else {
			unplug = append(unplug, c)
		}
	}
	for i := range cabling.Plan {
		if c := &cabling.Plan[i]; c.Added {
			plug = append(plug, c)
		}
	}
	if len(unplug)+len(plug) == 0 {
		out.heading("Work list: nothing to plug or unplug.")
	} else {
		out.heading("Work list")
	}
	for _, step := range []struct {
		title  string
		cables []*dotio.Cable
	}{{"Unplug %s to free the ports:", unplug}, {"Plug %s:", plug}, {"Spare (block or leave), %s:", spare}} {
		if len(step.cables) > 0 {
			out.line(step.title, phrase.Count(len(step.cables), "cable"))
			out.longTable(len(step.cables), func(i int) []string { return p.workRow(step.cables[i], cabling) })
		}
	}
}

func (p *Plan) workRow(c *dotio.Cable, cabling *dotio.Cabling) []string {
	r := p.Network
	row := []string{phrase.End(r.Hosts[c.A].Name, c.APort()), "--", phrase.End(r.Hosts[c.B].Name, c.BPort())}
	if _, forbidden := slices.BinarySearchFunc(r.Forbid, network.Link{A: c.A, B: c.B}, network.Link.Compare); forbidden && c.Spare {
		row = append(row, "(forbidden: block it)")
	}
	note := func(host int, port string) {
		if _, unnamed := slices.BinarySearch(cabling.Unnamed, host); unnamed && c.Added && port == "" {
			row = append(row, "(no named port is free on "+r.Hosts[host].Name+": choose one)")
		}
	}
	note(c.A, c.APort())
	note(c.B, c.BPort())
	return row
}

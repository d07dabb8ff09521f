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
	unit := amount.Unit(p.Document.Unit)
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
	out.line("The theorem %s: %s.", map[bool]string{true: "holds", false: "does not apply"}[p.Theorem.Holds], p.Theorem.Reason)

	out.heading("Hosts, each with its link towards the busiest")
	rows = [][]string{{"rank", "host", "traffic", "ports", "link to", "load"}}
	for rank, degree := range cabling.Degrees(len(r.Hosts)) {
		ports := strconv.Itoa(degree)
		if limit := r.Hosts[rank].Limit; limit != network.Unlimited {
			ports += "/" + strconv.Itoa(limit)
		}
		rows = append(rows, []string{strconv.Itoa(rank), r.Hosts[rank].Name, unit.Format(r.Totals[rank]), ports})
	}
	for _, l := range p.Links {
		rows[l.Child+1] = append(rows[l.Child+1], r.Hosts[l.Parent].Name, unit.Format(l.Load), map[bool]string{true: "kept", false: "added"}[l.Existing])
	}
	out.table(rows)
	workList(out, r, cabling)
	return out.Flush()
}

func workList(out page, r *network.Ranked, cabling *dotio.Cabling) {
	row := func(c dotio.Cable) []string {
		return []string{phrase.End(r.Hosts[c.A].Name, c.APort), "--", phrase.End(r.Hosts[c.B].Name, c.BPort)}
	}
	var unplug, plug, spare [][]string
	for _, c := range cabling.Removed {
		_, forbidden := slices.BinarySearchFunc(r.Forbid, network.Link{A: c.A, B: c.B}, network.Link.Compare)
		switch {
		case !c.Spare:
			unplug = append(unplug, row(c))
		case forbidden:
			spare = append(spare, append(row(c), "(forbidden: block it)"))
		default:
			spare = append(spare, row(c))
		}
	}
	for _, c := range cabling.Plan {
		if !c.Added {
			continue
		}
		plug = append(plug, row(c))
		for _, end := range []struct {
			host int
			port string
		}{{c.A, c.APort}, {c.B, c.BPort}} {
			if _, unnamed := slices.BinarySearch(cabling.Unnamed, end.host); unnamed && end.port == "" {
				plug[len(plug)-1] = append(plug[len(plug)-1], "(no named port is free on "+r.Hosts[end.host].Name+": choose one)")
			}
		}
	}
	if len(unplug)+len(plug) == 0 {
		out.heading("Work list: nothing to plug or unplug.")
	} else {
		out.heading("Work list")
	}
	for _, step := range []struct {
		title string
		rows  [][]string
	}{{"Unplug %s, whose ports are needed:", unplug}, {"Plug %s:", plug}, {"Spare, %s to block or leave:", spare}} {
		if len(step.rows) > 0 {
			out.line(step.title, phrase.Count(len(step.rows), "cable"))
			out.table(step.rows)
		}
	}
}

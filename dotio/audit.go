package dotio

import (
	"cmp"
	"io"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio/internal/draw"
	"github.com/dot-gorst/dot-gorst/dotio/internal/rewrite"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/fit"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/internal/source"
	"github.com/dot-gorst/dot-gorst/internal/words"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

const attrFinding = "gorst_finding"

// WriteAudit writes the audited cables with their loads and findings, as an
// undirected graph that Read takes as a complete input.
func (d *Document) WriteAudit(w io.Writer, report *audit.Report, o WriteOptions) error {
	r := report.Network
	tree, depth := draw.SpanningForest(len(r.Hosts), r.Cables, 0)
	out := d.newOutput(r, report.Objective, tree, o)
	verdict := "fail"
	if report.Pass() {
		verdict = "pass"
	}
	out.Set("gorst_audit", verdict)
	if report.Connected {
		out.Set("gorst_cost", amount.Exact(report.Cost))
	}
	degrees := network.Degrees(len(r.Hosts), r.Cables)
	out.StoreHosts(degrees, d.storedSpeeds(r), nil)
	hostFlags, linkFlags := flagsOf(report)
	for rank, flag := range hostFlags {
		if flag.Rules != nil {
			out.SetHost(rank, attrFinding, flag.Label())
		}
	}
	out.addAudited(report, depth, linkFlags)
	for _, f := range report.Findings {
		if f.Rule == audit.MissingLink {
			c := rewrite.Cable{Ends: [2]network.Socket{{Host: f.Hosts[0]}, {Host: f.Hosts[1]}}, Origin: fit.NewCable}
			out.addGhost(c, dot.NewAttr(attrFinding, string(f.Rule)), draw.Missing, draw.Flag{}.With(string(f.Rule), f.Message))
		}
	}
	out.picture.IsAudit, out.picture.MarksSinglePoints = true, marksSinglePoints(report)
	out.picture.Title, out.picture.Lines = draw.Line{Text: phrase.Verdict(report), Alarm: !report.Pass()}, auditLines(report)
	return out.write(w, degrees, hostFlags)
}

// AuditLayout returns the engine and the size of the graph that WriteAudit would
// write, so that a picture which is too large shows before the audit's work.
func (d *Document) AuditLayout(o WriteOptions) (engine string, nodes, edges int, err error) {
	r, err := d.Network.Rank()
	if err != nil {
		return "", 0, 0, err
	}
	tree, _ := draw.SpanningForest(len(r.Hosts), r.Cables, 0)
	out := d.newOutput(r, planner.Cost{}, tree, o)
	engine = cmp.Or(out.Out.Root.Attr("layout"), "dot")
	if out.isStyled() {
		out.addHosts(make([]int, len(r.Hosts)), nil)
		for i := range r.Cables {
			out.picture.Cables = append(out.picture.Cables, draw.Cable{Ends: r.Cable(i).Sockets()})
		}
		engine = draw.Engine(out.Out, out.picture)
	}
	return engine, len(out.Out.Nodes), len(r.Cables) + len(d.reading.Passed), nil
}

// storedSpeeds returns the speeds that an earlier plan stored, by rank.
func (d *Document) storedSpeeds(r *network.Ranked) (speeds []fit.Ports) {
	for rank := range r.HostFacts {
		speeds = append(speeds, r.FactsOf(rank).Speeds)
	}
	return speeds
}

// addAudited adds today's cables from the top down, each with its share of its
// link's load.
func (o *output) addAudited(report *audit.Report, depth []int, flags map[network.Link]draw.Flag) {
	type audited struct {
		rewrite.Cable
		link *audit.Link
	}
	r := report.Network
	cables := make([]audited, 0, len(r.Cables))
	for i := range report.Links {
		for range report.Links[i].Cables {
			c := r.Cable(len(cables))
			if depth[c.A] > depth[c.B] {
				c = c.Reversed()
			}
			cables = append(cables, audited{rewrite.Cable{Ends: c.Sockets(), Origin: fit.Origin{Today: int32(len(cables)), Candidate: fit.None}}, &report.Links[i]})
		}
	}
	slices.SortStableFunc(cables, func(x, y audited) int {
		a, b := x.Ends[0].Host, y.Ends[0].Host
		return cmp.Or(depth[a]-depth[b], a-b, x.Ends[1].Host-y.Ends[1].Host)
	})
	for _, c := range cables {
		e, drawn := o.Edge(c.Cable), draw.Cable{Ends: c.Ends, Load: c.link.Load / float64(c.link.Cables), Flag: flags[c.link.Link]}
		e.Own = append(e.Own, dot.NewAttr("gorst_load", amount.Exact(drawn.Load)))
		if c.link.Judged {
			e.Own = append(e.Own, dot.NewAttr(attrUtilization, amount.Exact(c.link.Utilization)))
		}
		if c.link.Blocked {
			e.Own = append(e.Own, dot.NewAttr("gorst_blocked", "true"))
			drawn.Idle = "blocked"
		}
		if r.Cable(int(c.Today)).Standby {
			e.Own = append(e.Own, dot.NewAttr(stored.Standby, "true"))
		}
		if drawn.Rules != nil {
			e.Own = append(e.Own, dot.NewAttr(attrFinding, drawn.Label()))
		}
		o.add(e, drawn)
	}
}

// marksSinglePoints is false for a tree, where everything is one and marks
// would say nothing.
func marksSinglePoints(report *audit.Report) bool {
	return len(report.Links) >= len(report.Network.Hosts) && len(report.SinglePoints) > 0
}

func flagsOf(report *audit.Report) (hosts map[int]draw.Flag, links map[network.Link]draw.Flag) {
	hosts, links = map[int]draw.Flag{}, map[network.Link]draw.Flag{}
	add := func(ranks []int, onLink bool, rule audit.Rule, note string) {
		if onLink {
			l := network.Link{A: ranks[0], B: ranks[1]}.Sorted()
			links[l] = links[l].With(string(rule), note)
			return
		}
		for _, rank := range ranks {
			hosts[rank] = hosts[rank].With(string(rule), note)
		}
	}
	for _, f := range report.Findings {
		add(f.Hosts, isAboutLink(f), f.Rule, f.Message)
	}
	if marksSinglePoints(report) {
		for _, p := range report.SinglePoints {
			add(p.Hosts, len(p.Hosts) == 2, "", "single point of failure: cuts off "+words.Count(p.CutOff, "host"))
		}
	}
	return hosts, links
}

func auditLines(report *audit.Report) (lines []draw.Line) {
	const shown, width = 5, 110
	for _, f := range report.Findings[:min(len(report.Findings), shown)] {
		lines = append(lines, draw.Line{Text: "! " + string(f.Rule) + ": " + source.Shorten(f.Message, width), Alarm: !f.InBaseline})
	}
	if len(report.Findings) > shown {
		lines = append(lines, draw.Line{Text: "!" + words.Some(nil, len(report.Findings)-shown), Alarm: true})
	}
	if peak := phrase.Peak(report); peak != "" {
		lines = append(lines, draw.Line{Text: peak})
	}
	return append(lines, draw.Line{Text: phrase.Standing(report)})
}

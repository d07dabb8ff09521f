package dotio

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio/internal/draw"
	"github.com/dot-gorst/dot-gorst/dotio/internal/rewrite"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

const attrFinding = "gorst_finding"

// WriteAudit writes the audited cables with their loads and findings, as an
// undirected graph that Read takes as a complete input.
func (d *Document) WriteAudit(w io.Writer, report *audit.Report, o WriteOptions) error {
	r := report.Network
	out := d.newOutput(r, report.Objective, o)
	if err := out.arrangeInTiers(); err != nil {
		return err
	}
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
	out.addAudited(report, linkFlags)
	out.addRemoved(report.Baseline)
	for _, f := range report.Findings {
		if f.Rule == audit.MissingLink {
			c := rewrite.Cable{Ends: [2]network.Socket{{Host: f.Hosts[0]}, {Host: f.Hosts[1]}}, Origin: fit.NewCable}
			out.addGhost(c, dot.NewAttr(attrFinding, string(f.Rule)), draw.Missing, draw.Flag{}.With(string(f.Rule), f.Message))
		}
	}
	out.picture.IsAudit, out.picture.MarksSinglePoints = true, marksSinglePoints(report)
	heading := d.AuditHeading(report)
	out.picture.Title = draw.Line{Text: heading.Title, Alarm: !report.Pass()}
	out.picture.Lines = append(heading.warningLines(), auditLines(report)...)
	return out.write(w, degrees, hostFlags)
}

// AuditLayout returns the engine and the size of the graph that WriteAudit would
// write, so that a picture which is too large shows before the audit's work.
func (d *Document) AuditLayout(o WriteOptions) (engine string, nodes, edges int, err error) {
	r, err := d.Network.Rank()
	if err != nil {
		return "", 0, 0, err
	}
	out := d.newOutput(r, planner.Cost{}, o)
	if err := out.arrangeInTiers(); err != nil {
		return "", 0, 0, err
	}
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

// arrangeInTiers gives each host of a mesh its level.
func (o *output) arrangeInTiers() error {
	top, err := o.chosenTop()
	if err != nil {
		return err
	}
	if len(top) == 0 {
		top = nil
	}
	o.picture.Levels = draw.Tiers(o.ranked, top)
	_, o.picture.Tree = draw.Levels(len(o.ranked.Hosts), o.ranked.Cables, slices.Index(o.picture.Levels, 0))
	return nil
}

// storedSpeeds returns the speeds that an earlier plan stored, by rank.
func (d *Document) storedSpeeds(r *network.Ranked) (speeds []fit.Ports) {
	for rank := range r.HostFacts {
		speeds = append(speeds, r.FactsOf(rank).Speeds)
	}
	return speeds
}

// An audited cable is one of today's, with its link.
type audited struct {
	rewrite.Cable
	link *audit.Link
}

// addAudited adds today's cables from the top down, each with its share of its
// link's load.
func (o *output) addAudited(report *audit.Report, flags map[network.Link]draw.Flag) {
	r, levels := report.Network, o.picture.Levels
	cables, changes := make([]audited, 0, len(r.Cables)), changesOf(report.Baseline)
	for i := range report.Links {
		for range report.Links[i].Cables {
			c := r.Cable(len(cables))
			if o.isBelow(c.A, c.B) {
				c = c.Reversed()
			}
			cables = append(cables, audited{rewrite.Cable{Ends: c.Sockets(), Origin: fit.Origin{Today: int32(len(cables)), Candidate: fit.None}}, &report.Links[i]})
		}
	}
	slices.SortStableFunc(cables, func(x, y audited) int {
		a, b := x.Ends[0].Host, y.Ends[0].Host
		return cmp.Or(levels[a]-levels[b], a-b, x.Ends[1].Host-y.Ends[1].Host)
	})
	for _, c := range cables {
		e, drawn := o.Edge(c.Cable), c.drawn()
		drawn.Flag = flags[c.link.Link]
		if key := endsOf(r.Cable(int(c.Today))); len(changes[key]) > 0 {
			drawn.Change, changes[key] = changes[key][0], changes[key][1:]
		}
		e.Own = append(e.Own, dot.NewAttr("gorst_load", amount.Exact(drawn.Load)))
		if c.link.Judged {
			e.Own = append(e.Own, dot.NewAttr(attrUtilization, amount.Exact(c.link.Utilization)))
		}
		if c.link.Blocked {
			e.Own = append(e.Own, dot.NewAttr("gorst_blocked", "true"))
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

func (c audited) drawn() draw.Cable {
	l := c.link
	drawn := draw.Cable{Ends: c.Ends, Load: l.Load / float64(l.Cables), Judged: l.Judged, Utilization: l.Utilization}
	switch {
	case l.Down:
		drawn.Idle = draw.Down
	case l.Blocked && l.BlockedAt == l.B:
		drawn.Idle, drawn.Toward = draw.Blocked, draw.ToHead
	case l.Blocked:
		drawn.Idle, drawn.Toward = draw.Blocked, draw.ToTail
	case l.Judged:
		drawn.Toward = draw.Busier(l.PeakAB, l.PeakBA)
	}
	if c.Ends[0].Host != l.A {
		drawn.Toward = drawn.Toward.Reversed()
	}
	return drawn
}

// endsOf returns a cable's sockets, the lower rank first.
func endsOf(c network.Cable) [2]network.Socket {
	if c.A > c.B {
		c = c.Reversed()
	}
	return c.Sockets()
}

// changesOf says of the cables that differ from a baseline's, which may be nil, how.
func changesOf(baseline *audit.Comparison) map[[2]network.Socket][]string {
	if baseline == nil {
		return nil
	}
	changes := map[[2]network.Socket][]string{}
	for _, c := range baseline.Added {
		changes[endsOf(c)] = append(changes[endsOf(c)], "new")
	}
	for _, c := range baseline.Changed {
		text := "other " + strings.Join(c.What, ", ")
		if slices.Equal(c.What, []string{"bandwidth"}) && c.Before.Rate > 0 && c.After.Rate > 0 {
			text = amount.Short(c.After.Rate) + ", was " + amount.Short(c.Before.Rate)
		}
		changes[endsOf(c.After)] = append(changes[endsOf(c.After)], text)
	}
	return changes
}

// addRemoved shows the cables of a baseline that are gone, where their hosts are not.
func (o *output) addRemoved(baseline *audit.Comparison) {
	if baseline == nil || !o.isStyled() {
		return
	}
	rankOf := map[string]int{}
	for rank, h := range o.ranked.Hosts {
		rankOf[h.Name] = rank
	}
	for _, c := range baseline.Removed {
		a, hasA := rankOf[baseline.Before.Network.Hosts[c.A].Name]
		b, hasB := rankOf[baseline.Before.Network.Hosts[c.B].Name]
		if hasA && hasB {
			gone := rewrite.Cable{Ends: [2]network.Socket{{Host: a}, {Host: b}}, Origin: fit.NewCable}
			o.addGhost(gone, dot.NewAttr("gorst_change", "removed"), draw.Removed, draw.Flag{Notes: []string{"removed since the baseline"}})
		}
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
	if peak := auditPeak(report); peak != "" {
		lines = append(lines, draw.Line{Text: peak})
	}
	return append(lines, draw.Line{Text: standing(report)})
}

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
	"github.com/dot-gorst/dot-gorst/fix"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

const attrFinding = "gorst_finding"

// WriteAudit writes the audited cables with their loads and findings, as an
// undirected graph that Read takes as a complete input.
func (d *Document) WriteAudit(w io.Writer, report *audit.Report, o WriteOptions) error {
	return d.writeAudit(w, report, nil, d.AuditHeading(report), o)
}

// writeAudit points out the changes of a fix, unless that is nil.
func (d *Document) writeAudit(w io.Writer, report *audit.Report, fixed *fix.Result, heading Heading, o WriteOptions) error {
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
			drawn := draw.Cable{State: draw.Missing, Flag: draw.Flag{}.With(string(f.Rule), f.Message)}
			out.addGhost(c, dot.NewAttr(attrFinding, string(f.Rule)), drawn)
		}
	}
	out.addHosts(degrees)
	for rank := range out.picture.Hosts {
		out.picture.Hosts[rank].Flag, out.picture.Hosts[rank].IsDown = hostFlags[rank], slices.Contains(report.DownHosts, rank)
	}
	out.picture.Title = draw.Line{Text: heading.Title, Alarm: !report.Pass()}
	out.picture.Warnings, out.picture.Lines = heading.Warnings, unplacedFindings(report)
	if fixed != nil {
		out.showChanges(fixed, heading)
	}
	return out.write(w)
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
		out.addHosts(make([]int, len(r.Hosts)))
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
	if o.Root != "" {
		o.picture.Tiers = draw.HungFrom(len(o.ranked.Hosts), o.ranked.Cables, top[0])
	} else {
		o.picture.Tiers = draw.TiersOf(o.ranked, o.ranked.Cables, top)
	}
	return nil
}

// storedSpeeds returns the speeds that an earlier plan stored, by rank.
func (d *Document) storedSpeeds(r *network.Ranked) (speeds []fit.Ports) {
	for rank := range r.HostFacts {
		speeds = append(speeds, r.FactsOf(rank).Speeds)
	}
	return speeds
}

// addAudited adds today's cables from the top down, each with its share of its link's load.
func (o *output) addAudited(report *audit.Report, flags map[network.Link]draw.Flag) {
	r, levels, changes := report.Network, o.picture.Levels, changesOf(report.Baseline)
	downward := func(l network.Link) network.Link {
		if o.isBelow(l.A, l.B) {
			return network.Link{A: l.B, B: l.A}
		}
		return l
	}
	order := make([]int, len(r.Cables))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		x, y := downward(r.Cables[i]), downward(r.Cables[j])
		return cmp.Or(levels[x.A]-levels[y.A], x.Compare(y))
	})
	for _, i := range order {
		c, link := r.Cable(i), &report.Links[report.Cables[i].Link]
		if downward(c.Link) != c.Link {
			c = c.Reversed()
		}
		e := o.Edge(rewrite.Cable{Ends: c.Sockets(), Origin: fit.Origin{Today: int32(i), Candidate: fit.None}})
		drawn := audited(c, report.Cables[i], link, report.Routing)
		drawn.Flag = flags[link.Link]
		if key := endsOf(c); len(changes[key]) > 0 {
			drawn.Change, changes[key] = changes[key][0], changes[key][1:]
		}
		set := func(name, value string, applies bool) {
			if applies {
				e.Own = append(e.Own, dot.NewAttr(name, value))
			}
		}
		set("gorst_load", amount.Exact(drawn.Load), true)
		set(attrUtilization, amount.Exact(link.Utilization), drawn.Judged)
		set("gorst_blocked", "true", link.Blocked || drawn.Idle == draw.Blocked)
		set(stored.Standby, "true", c.Standby)
		set(stored.Change, "added", c.Added)
		set(attrFinding, drawn.Label(), drawn.Rules != nil)
		if report.Cables[i].Backup {
			drawn.Flag = draw.Flag{} // the cables that carry show their link's findings
		}
		o.add(e, drawn)
	}
}

// audited returns the look of a cable, from its A to its B.
func audited(c network.Cable, use audit.Cable, l *audit.Link, by audit.Routing) draw.Cable {
	drawn := draw.Cable{Ends: c.Sockets(), Facts: c.CableFacts, Load: use.Load}
	if !use.Backup && !use.Down {
		drawn.Judged, drawn.Utilization, drawn.Worst, drawn.WorstCause = l.Judged, l.Utilization, l.WorstUtilization, l.WorstCause
	}
	switch {
	case use.Down:
		drawn.Idle = draw.Down
	case l.Blocked && l.BlockedAt == c.B:
		drawn.Idle, drawn.Toward = draw.Blocked, draw.ToHead
	case l.Blocked:
		drawn.Idle, drawn.Toward = draw.Blocked, draw.ToTail
	case use.Backup && by == audit.STP:
		drawn.Idle = draw.Blocked
	case use.Backup:
		drawn.Idle = draw.Standby
	case l.Judged && c.A == l.A:
		drawn.Toward = drawn.Fuller(l.PeakAB, l.PeakBA)
	case l.Judged:
		drawn.Toward = drawn.Fuller(l.PeakBA, l.PeakAB)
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
	rankOf := o.ranksByName()
	for _, c := range baseline.Removed {
		a, hasA := rankOf[baseline.Before.Network.Hosts[c.A].Name]
		b, hasB := rankOf[baseline.Before.Network.Hosts[c.B].Name]
		if hasA && hasB {
			gone := rewrite.Cable{Ends: [2]network.Socket{{Host: a}, {Host: b}}, Origin: fit.NewCable}
			drawn := draw.Cable{State: draw.Removed, Flag: draw.Flag{Notes: []string{"removed since the baseline"}}}
			o.addGhost(gone, dot.NewAttr(stored.Change, "removed"), drawn)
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
		flagged := func(f draw.Flag) draw.Flag {
			f.SinglePoint = f.SinglePoint || rule == ""
			return f.With(string(rule), note)
		}
		if onLink {
			l := network.Link{A: ranks[0], B: ranks[1]}.Sorted()
			links[l] = flagged(links[l])
			return
		}
		for _, rank := range ranks {
			hosts[rank] = flagged(hosts[rank])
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

// unplacedFindings returns the findings that name no host or link, and so would else not show.
func unplacedFindings(report *audit.Report) (lines []draw.Line) {
	const most = 2
	for _, f := range report.Findings {
		if len(f.Hosts) == 0 && len(lines) < most {
			lines = append(lines, draw.Line{Text: "! " + string(f.Rule) + ": " + f.Message, Alarm: !f.InBaseline})
		}
	}
	return lines
}

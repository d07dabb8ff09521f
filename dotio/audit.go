package dotio

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/internal/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// isAboutLink reports whether a finding's hosts are the ends of a link.
func isAboutLink(f audit.Finding) bool {
	return len(f.Hosts) == 2 && slices.Contains([]audit.Rule{audit.ForbiddenLink, audit.MissingLink, audit.NotATree, audit.OverLoad}, f.Rule)
}

// Positions returns FILE:LINE:COL for each finding of an audit of this
// document: where its link or its first host is, or else the graph.
func (d *Document) Positions(report *audit.Report) []string {
	linkOf := func(f audit.Finding) network.Link {
		return network.Link{A: report.Network.Index[f.Hosts[0]], B: report.Network.Index[f.Hosts[1]]}.Sorted()
	}
	places := map[network.Link]source.Offset{}
	for _, f := range report.Findings {
		if isAboutLink(f) {
			places[linkOf(f)] = source.Nowhere
		}
	}
	note := func(l network.Link, edge int32) {
		if at, sought := places[l.Sorted()]; sought && at == source.Nowhere {
			places[l.Sorted()] = d.edge(edge).At
		}
	}
	for i, l := range d.Network.Cables {
		note(l, d.cables[i].edge)
	}
	for l, edges := range d.wanted {
		note(l, edges[0])
	}
	positions := make([]string, len(report.Findings))
	for i, f := range report.Findings {
		at := d.graph.Root.At
		if isAboutLink(f) && places[linkOf(f)] != source.Nowhere {
			at = places[linkOf(f)]
		} else if len(f.Hosts) > 0 {
			at = d.graph.Nodes[d.nodeOf[report.Network.Index[f.Hosts[0]]]].At
		}
		positions[i] = d.graph.File.Position(at)
	}
	return positions
}

// WriteAudit writes the audited cables with their loads and findings, as an
// undirected graph that Read takes as a complete input.
func (d *Document) WriteAudit(w io.Writer, report *audit.Report, o WriteOptions) error {
	r := report.Network
	c := d.newCanvas(r, report.Objective, network.Degrees(len(r.Hosts), r.Cables), o)
	verdict := "fail"
	if report.Pass() {
		verdict = "pass"
	}
	c.setData("gorst_audit", verdict)
	if report.Connected {
		c.setData("gorst_cost", amount.Exact(report.Cost))
	}
	hostFlags, linkFlags := flagsOf(report)
	for rank, flag := range hostFlags {
		if flag.rules != nil {
			c.node(rank).Own = append(slices.Clip(c.node(rank).Own), dot.NewAttr("gorst_finding", flag.label()))
		}
	}

	tree, depth := spanningForest(len(r.Hosts), r.Cables, 0)
	cables := d.auditedCables(report, depth)
	s := c.newStylist(tree, cables)
	for i := range cables {
		cable := &cables[i]
		link := network.Link{A: cable.A, B: cable.B}.Sorted()
		e, flag := c.edgeFor(cable), linkFlags[link]
		look := linkLook{color: grey, note: strings.Join(flag.notes, "\n")}
		if e.Own = append(e.Own, dot.NewAttr("gorst_load", amount.Exact(cable.Load))); flag.rules != nil {
			e.Own = append(e.Own, dot.NewAttr("gorst_finding", flag.label()))
			look.color, look.sign, look.alarm = red, "! "+flag.label(), true
		} else if flag.notes != nil {
			look.color = amber
		}
		s.styleLink(&e, cable, look)
		c.out.Edges.Append(e)
	}
	for _, f := range report.Findings {
		if f.Rule == audit.MissingLink {
			e := s.ghost(&Cable{A: f.Hosts[0], B: f.Hosts[1], origin: cable{edge: -1}}, dot.NewAttr("gorst_finding", string(f.Rule)), red, f.Message)
			if s.size != unstyled {
				e.Own = append(append(e.Own, s.linkFont()...), dot.NewAttr("label", " ! missing-link"), dot.NewAttr("fontcolor", red), dot.NewAttr("penwidth", "2"))
			}
			c.out.Edges.Append(e)
		}
	}
	c.passIgnored()
	s.styleHosts(hostFlags)
	s.finish(auditHeadline(report, s))
	return c.out.Write(w)
}

// A flag is what an audit has to say of a host or a link. With notes but no
// rules, it is a single point of failure.
type flag struct{ rules, notes []string }

func (f flag) label() string { return strings.Join(f.rules, " ") }

func (f flag) with(rule audit.Rule, note string) flag {
	const maxNotes = 5
	if rule != "" && !slices.Contains(f.rules, string(rule)) {
		f.rules = append(f.rules, string(rule))
	}
	if len(f.notes) < maxNotes {
		f.notes = append(f.notes, note)
	}
	return f
}

// marksSinglePoints is false for a tree, where everything is one and marks
// would say nothing.
func marksSinglePoints(report *audit.Report) bool {
	return len(report.Links) >= len(report.Network.Hosts) && len(report.SinglePoints) > 0
}

func flagsOf(report *audit.Report) (hosts map[int]flag, links map[network.Link]flag) {
	hosts, links = map[int]flag{}, map[network.Link]flag{}
	add := func(ranks []int, onLink bool, rule audit.Rule, note string) {
		if onLink {
			l := network.Link{A: ranks[0], B: ranks[1]}.Sorted()
			links[l] = links[l].with(rule, note)
			return
		}
		for _, rank := range ranks {
			hosts[rank] = hosts[rank].with(rule, note)
		}
	}
	for _, f := range report.Findings {
		add(f.Hosts, isAboutLink(f), f.Rule, f.Message)
	}
	if marksSinglePoints(report) {
		for _, p := range report.SinglePoints {
			add(p.Hosts, len(p.Hosts) == 2, "", "single point of failure: cuts off "+phrase.Count(p.CutOff, "host"))
		}
	}
	return hosts, links
}

// auditedCables lists today's cables from the top down, each with its share of
// its link's load.
func (d *Document) auditedCables(report *audit.Report, depth []int) []Cable {
	rankOf, cables := inverse(report.Network.Index), make([]Cable, len(d.cables))
	for i, origin := range d.cables {
		c := d.cableOf(origin, rankOf)
		at, _ := slices.BinarySearchFunc(report.Links, network.Link{A: c.A, B: c.B}.Sorted(),
			func(l audit.Link, sought network.Link) int { return l.Compare(sought) })
		if c.Load = report.Links[at].Load / float64(report.Links[at].Cables); cmp.Or(depth[c.A]-depth[c.B], c.A-c.B) > 0 {
			c.flip()
		}
		cables[i] = c
	}
	slices.SortFunc(cables, func(a, b Cable) int {
		if order := cmp.Or(depth[a.A]-depth[b.A], a.A-b.A, a.B-b.B); order != 0 {
			return order
		}
		return d.keepingOrder(a, b)
	})
	return cables
}

func auditHeadline(report *audit.Report, s *stylist) headline {
	const shown = 5
	h := headline{title: headlineLine{phrase.Verdict(report), ink}}
	for _, f := range report.Findings[:min(len(report.Findings), shown)] {
		h.lines = append(h.lines, headlineLine{"! " + string(f.Rule) + ": " + source.Shorten(f.Message, 110), red})
	}
	if more := len(report.Findings) - shown; more > 0 {
		h.lines = append(h.lines, headlineLine{fmt.Sprintf("! and %d more", more), red})
	}
	key := "Width is load" + s.unitNote() + "."
	if !report.Pass() {
		h.title.color = red
		key += " Red, marked !: a finding."
	}
	if marksSinglePoints(report) {
		key += " Amber: a single point of failure."
	}
	h.lines = append(h.lines, headlineLine{phrase.Standing(report), slate}, headlineLine{key + " #0 is the busiest host.", slate})
	return h
}

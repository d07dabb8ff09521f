package dotio

import (
	"fmt"
	"io"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio/internal/draw"
	"github.com/dot-gorst/dot-gorst/dotio/internal/rewrite"
	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// WriteOptions say how to write a plan or an audit.
type WriteOptions struct {
	Relabel bool // node ids become ranks; names stay in labels and gorst_name
	Plain   bool // data attributes only, no styling
	Diff    bool // a plan shows the removed cables too, and numbers its steps

	Root string // the host at the top of the picture; empty to have one chosen
	// PortLabels puts the names of ports at the ends of cables. If it is nil, they
	// stand on up to 30 cables.
	PortLabels *bool

	// Today is what today's network costs, from audit.Measure. If it is
	// connected, a plan's headline compares with it.
	Today audit.Measurement
	// TodaysTree is the same under spanning tree, from audit.MeasureBy.
	TodaysTree audit.Measurement
}

const attrUtilization = "gorst_utilization"

// An output is a graph being written, and the picture that it will be.
type output struct {
	*rewrite.Draft
	WriteOptions
	ranked  *network.Ranked
	picture draw.Picture
	// isNewBuild means that a plan adds nearly all its cables, so that the picture marks the others.
	isNewBuild bool
	steps      map[*cabling.Cable]int // the numbers to draw
}

func (d *Document) newOutput(r *network.Ranked, cost planner.Cost, o WriteOptions) *output {
	out := &output{Draft: rewrite.New(d.reading, r), WriteOptions: o, ranked: r,
		picture: draw.Picture{Rooted: o.Root != "", PortLabels: o.PortLabels, Unit: d.reading.Unit, Currency: r.Currency,
			Assumed: !d.Source.Measured(), ShowsLimits: d.reading.StatedLimits > 0}}
	out.Unpin()
	out.StoreSettings(cost)
	if o.Relabel {
		out.Draft.Relabel(draw.LabelText)
	}
	return out
}

func (o *output) isStyled() bool { return !o.Plain && len(o.ranked.Hosts) <= draw.MaxHosts }

func (o *output) add(e dot.Edge, c draw.Cable) {
	o.Add(e)
	if o.isStyled() {
		o.picture.Cables = append(o.picture.Cables, c)
	}
}

// isBelow reports whether one host is drawn lower than another.
func (o *output) isBelow(a, b int) bool {
	return o.picture.Levels != nil && o.picture.Levels[a] > o.picture.Levels[b]
}

// chosenTop returns the host that the options put at the top, or else those that the
// network makes the root of spanning tree and its deputies, the root first; or nil.
func (o *output) chosenTop() (top []int, err error) {
	r := o.ranked
	if o.Root != "" {
		rank := slices.IndexFunc(r.Hosts, func(h network.Host) bool { return h.Name == o.Root })
		if rank < 0 {
			return nil, fmt.Errorf("the root %q is no host of the network", o.Root)
		}
		return []int{rank}, nil
	}
	for v := range r.HostFacts {
		if routing.Priority(&r.Network, v) < routing.DefaultPriority && !r.IsEndHost(v) {
			top = append(top, v)
		}
	}
	slices.SortFunc(top, func(a, b int) int {
		order, _ := routing.CompareBridges(&r.Network, a, b)
		return order
	})
	const rootAndDeputy = 2
	return top[:min(len(top), rootAndDeputy)], nil
}

// HasImages reports whether a node has an image, which package svg does not draw.
func (d *Document) HasImages() bool {
	return slices.ContainsFunc(d.reading.Graph.Nodes, func(n dot.Node) bool { return n.Get("image")+n.Get("shapefile") != "" })
}

// addGhost adds a dashed edge that is no cable when it is read back, and has no say in the layout.
func (o *output) addGhost(c rewrite.Cable, what dot.Attr, drawn draw.Cable) {
	if o.isBelow(c.Ends[0].Host, c.Ends[1].Host) {
		c.Ends[0], c.Ends[1] = c.Ends[1], c.Ends[0]
		drawn.Facts = network.Cable{CableFacts: drawn.Facts}.Reversed().CableFacts
	}
	e := o.Ghost(c, what)
	if drawn.Idle != "" && o.isStyled() { // it stays, and looks like any cable that waits
		e.Own = slices.DeleteFunc(e.Own, func(a dot.Attr) bool { return a.Name == "style" })
	}
	if draw.MayLieFlat(o.Out, &e) {
		e.Own = append(e.Own, dot.NewAttr("constraint", "false"))
	}
	drawn.Ends = c.Ends
	o.add(e, drawn)
}

// addHosts gives the picture its hosts. degrees are by rank.
func (o *output) addHosts(degrees []int) {
	if !o.isStyled() {
		return
	}
	for rank, h := range o.ranked.Hosts {
		facts := o.ranked.FactsOf(rank)
		o.picture.Hosts = append(o.picture.Hosts,
			draw.Host{Node: o.NodeOf(rank), Name: h.Name, Role: facts.Role, Stack: facts.Stack,
				Place: facts.Place, Ports: degrees[rank], Limit: h.Limit, Traffic: o.ranked.Totals[rank],
				IsEnd: h.NoTransit || h.Limit == 1})
	}
}

// write styles the graph and writes it.
func (o *output) write(w io.Writer) error {
	cables := o.Out.Edges.Len()
	o.PassIgnored()
	o.UnstyleEdges(cables)
	if o.isStyled() {
		o.OwnNodes()
		draw.Style(o.Out, o.picture)
		return o.Out.Write(w)
	}
	if o.IsRenamed() {
		for rank, h := range o.ranked.Hosts {
			if node := o.NodeOf(rank); o.Out.Nodes[node].Text != h.Name {
				draw.ShowName(&o.OwnNodes()[node], h.Name)
			}
		}
	}
	if !o.Plain {
		draw.Radial(o.Out)
	}
	return o.Out.Write(w)
}

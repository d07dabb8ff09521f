package dotio

import (
	"io"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio/internal/draw"
	"github.com/dot-gorst/dot-gorst/dotio/internal/rewrite"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// WriteOptions say how to write a plan or an audit.
type WriteOptions struct {
	Relabel bool // node ids become ranks; names stay in labels and gorst_name
	Plain   bool // data attributes only, no styling
	Diff    bool // a plan shows the removed cables too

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
	depth   []int // in the picture's tree; nil until it is needed
}

func (d *Document) newOutput(r *network.Ranked, cost planner.Cost, tree []network.Link, o WriteOptions) *output {
	out := &output{Draft: rewrite.New(d.reading, r), WriteOptions: o, ranked: r,
		picture: draw.Picture{Tree: tree, Unit: d.reading.Unit, Assumed: !d.Source.Measured()}}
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

func (o *output) depthOf(rank int) int {
	if o.depth == nil {
		o.depth = draw.Depths(len(o.ranked.Hosts), o.picture.Tree)
	}
	return o.depth[rank]
}

// addGhost adds a dashed edge that is no cable, and has no say in the layout.
func (o *output) addGhost(c rewrite.Cable, what dot.Attr, state draw.State, flag draw.Flag) {
	if o.depthOf(c.Ends[0].Host) > o.depthOf(c.Ends[1].Host) {
		c.Ends[0], c.Ends[1] = c.Ends[1], c.Ends[0]
	}
	e := o.Ghost(c, what)
	if draw.MayLieFlat(o.Out, &e) {
		e.Own = append(e.Own, dot.NewAttr("constraint", "false"))
	}
	o.add(e, draw.Cable{Ends: c.Ends, State: state, Flag: flag})
}

func (o *output) addHosts(degrees []int, flags map[int]draw.Flag) {
	for rank, h := range o.ranked.Hosts {
		o.picture.Hosts = append(o.picture.Hosts,
			draw.Host{Node: o.NodeOf(rank), Name: h.Name, Ports: degrees[rank], Limit: h.Limit, Traffic: o.ranked.Totals[rank], Flag: flags[rank]})
	}
}

// write styles the graph and writes it. degrees and flags are by rank.
func (o *output) write(w io.Writer, degrees []int, flags map[int]draw.Flag) error {
	o.PassIgnored()
	r := o.ranked
	if o.isStyled() {
		o.addHosts(degrees, flags)
		o.OwnNodes()
		draw.Style(o.Out, o.picture)
		return o.Out.Write(w)
	}
	for rank := 0; rank < len(r.Hosts) && o.IsRenamed(); rank++ {
		if node := o.NodeOf(rank); o.Out.Nodes[node].Text != r.Hosts[rank].Name {
			draw.ShowName(&o.OwnNodes()[node], r.Hosts[rank].Name)
		}
	}
	if !o.Plain {
		draw.Radial(o.Out)
	}
	return o.Out.Write(w)
}

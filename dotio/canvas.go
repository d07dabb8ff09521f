package dotio

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/source"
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
}

// A canvas is the graph being written: the document's nodes, subgraphs and
// comments, with all that is needed to read the network back, and new edges.
type canvas struct {
	*Document
	WriteOptions
	ranked  *network.Ranked
	out     *dot.Graph
	degrees []int // ports in use, by rank

	edgeCleaner *cleaner
	newEdge     *[]dot.Attr // defaults for an edge that the input does not have
}

func (d *Document) newCanvas(r *network.Ranked, cost planner.Cost, degrees []int, o WriteOptions) *canvas {
	laidOut := d.graph.Root.Attr("bb") != ""
	c := &canvas{Document: d, WriteOptions: o, ranked: r, degrees: degrees, out: &dot.Graph{
		File: d.graph.File, Root: cleanSubgraph(d.graph.Root), Nodes: d.graph.Nodes,
		Before: d.graph.Before, After: d.graph.After,
	}}
	c.edgeCleaner = newCleaner(func(a dot.Attr) bool {
		return strings.EqualFold(a.Name, d.trafficAttr) || strings.EqualFold(a.Name, "link") ||
			d.Source == SourceWeights && strings.EqualFold(a.Name, "weight") ||
			a.Name == "style" && isInvisible(a.Text) || isLayoutResult(a) || laidOut && a.Name == "pos"
	})
	c.newEdge = c.sharedEdgeDefaults()
	c.storeSettings(cost)
	c.cleanHosts(laidOut)
	c.out.NodeData = c.hostData()
	if o.Relabel {
		c.relabel()
	}
	return c
}

// nodes returns the nodes to change. They are the document's own until then,
// which spares a plan of a million plain hosts the copy.
func (c *canvas) nodes() []dot.Node {
	if &c.out.Nodes[0] == &c.graph.Nodes[0] {
		c.out.Nodes = slices.Clone(c.graph.Nodes)
	}
	return c.out.Nodes
}

func (c *canvas) node(rank int) *dot.Node { return &c.nodes()[c.nodeOf[c.ranked.Index[rank]]] }

// cleanSubgraph copies a subgraph without what an earlier run added.
func cleanSubgraph(s *dot.Subgraph) *dot.Subgraph {
	out, attrs := *s, dot.Attrs{Own: s.Attrs}
	ours := marksOf(attrs)
	label, title := attrs.Find("label"), attrs.Find(attrTitle)
	// The text is UTF-8 now, whatever charset said.
	out.Attrs = slices.DeleteFunc(slices.Clone(s.Attrs), func(a dot.Attr) bool {
		return strings.HasPrefix(a.Name, attrPrefix) || ours.cover(a) || isLayoutResult(a) || a.Name == "charset"
	})
	if label != nil && ours.cover(*label) && title != nil && title.Text != "" && out.Attr("label") != title.Text {
		out.Attrs = append(out.Attrs, dot.Attr{Name: "label", ID: dot.ID{Text: title.Text, Form: title.Form, At: dot.Last}})
	}
	out.Children = make([]*dot.Subgraph, len(s.Children))
	for i, child := range s.Children {
		out.Children[i] = cleanSubgraph(child)
	}
	return &out
}

// sharedEdgeDefaults returns the look that all of today's cables inherit.
func (c *canvas) sharedEdgeDefaults() *[]dot.Attr {
	shared := c.graph.EdgeDefaults()
	if len(c.cables) > 0 {
		shared = dot.CommonDefaults(len(c.cables), func(i int) *[]dot.Attr { return c.edge(c.cables[i].edge).Defaults })
	}
	shared = slices.DeleteFunc(slices.Clone(shared), func(a dot.Attr) bool {
		return slices.Contains([]string{"keep", "forbid", "ignore", "label", "weight"}, strings.ToLower(a.Name))
	})
	return c.edgeCleaner.clean(dot.Attrs{Defaults: &shared}).Defaults
}

func (c *canvas) cleanHosts(laidOut bool) {
	// The places that a layout gave to our own plan do not fit the next.
	restyled := laidOut && c.graph.Root.Attr(attrFormat) != ""
	hosts := newCleaner(func(a dot.Attr) bool {
		return isLayoutResult(a) || restyled && a.Name == "pos" && !strings.HasSuffix(a.Text, "!")
	})
	for _, i := range c.nodeOf {
		was := c.out.Nodes[i].Attrs
		if clean := hosts.clean(was); len(clean.Own) != len(was.Own) || clean.Defaults != was.Defaults {
			c.nodes()[i].Attrs = clean
		}
	}
}

// relabel makes the ranks the ids. An ignored node keeps its id unless a rank takes it.
func (c *canvas) relabel() {
	rename := func(node *dot.Node, id string) {
		// \N in a label stands for the id, which is about to change.
		if label := node.Find("label"); label != nil && strings.Contains(label.Text, `\N`) {
			named := *label
			named.Text = strings.NewReplacer(`\\`, `\\`, `\N`, labelText(nameOf(node), label.Form, isRecord(node))).Replace(label.Text)
			node.Own = append(slices.Clip(node.Own), named)
		}
		node.Text, node.Form = id, dot.Bare
	}
	for rank, h := range c.ranked.Hosts {
		if h.Name != "" { // an empty gorst_name would read as none
			rename(c.node(rank), strconv.Itoa(rank))
		}
	}
	for i := range c.out.Nodes {
		node := &c.nodes()[i]
		if rank, err := strconv.Atoi(node.Text); c.hostOf[i] >= 0 || err != nil || rank < 0 || rank >= len(c.nodeOf) {
			continue
		}
		id := node.Text
		for taken := true; taken; _, taken = c.graph.Lookup(id) {
			id = "_" + id
		}
		node.Own = append(slices.Clip(node.Own), dot.NewAttr(attrName, nameOf(node)))
		if node.Find("label") == nil {
			node.Own = append(node.Own, dot.NewAttr("label", `\N`))
		}
		rename(node, id)
	}
}

// edgeFor returns the edge of a cable, from its A to its B, with the user's attributes.
func (c *canvas) edgeFor(cable *Cable) dot.Edge {
	tail, head := c.nodeOf[c.ranked.Index[cable.A]], c.nodeOf[c.ranked.Index[cable.B]]
	e := dot.Edge{Tail: tail, Head: head, At: source.Nowhere, Attrs: dot.Attrs{Defaults: c.newEdge}}
	oriented := func(i int32) dot.Edge {
		e := *c.edge(i)
		if e.Attrs = c.edgeCleaner.clean(e.Attrs); e.Tail != tail {
			return turn(e)
		}
		return e
	}
	if first, second := cable.origin.edge, cable.origin.reverse; first >= 0 && second < 0 {
		e = oriented(first)
	} else if first >= 0 {
		// Of two opposite arrows, the one that runs this way has the last word.
		if c.edge(first).Tail != tail {
			first, second = second, first
		}
		e = oriented(first)
		for _, a := range oriented(second).Flat() {
			if e.Find(a.Name) == nil {
				e.Own = append(e.Own, a)
			}
		}
	}
	for side, names := range [2]end{tailEnd, headEnd} {
		if p := cable.port(side); p.name != "" && names.port(&e).name == "" {
			e.Own = append(e.Own, dot.Attr{Name: names[p.kind], ID: p.value})
		}
	}
	return e
}

// passIgnored appends the edges that are not part of the problem, as they were.
func (c *canvas) passIgnored() {
	for _, i := range c.passed {
		c.out.Edges.Append(*c.edge(i))
	}
}

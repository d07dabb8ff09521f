// Package dotio reads networks from DOT, and writes plans and audits as
// annotated DOT. docs/input.md and docs/outputs.md describe the attributes.
//
// Errors in a file read FILE:LINE:COL: what is wrong, and how to mend it.
package dotio

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"

	"github.com/awalterschulze/gographviz/ast"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/source"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// Values of ReadOptions.MaxDegree, beside a number from 1.
const (
	DegreeCurrent   = -1 // the cables each host has today, at least 1
	DegreeUnlimited = -2
)

// ReadOptions say how to understand a graph. The zero value takes everything
// from the graph itself.
type ReadOptions struct {
	// MaxDegree is the limit of hosts that state none. With 0 they take an
	// earlier plan's, else DegreeCurrent if today's cables connect all hosts,
	// else DegreeUnlimited.
	MaxDegree int
	// Ignore lists patterns, as in path.Match, of nodes that are not hosts.
	Ignore []string
	// CapacityAttr and TrafficAttr name attributes to read in place of
	// capacity and traffic.
	CapacityAttr, TrafficAttr string

	// Uniform gives every pair the same traffic. Failing that, Traffic replaces
	// the graph's own.
	Uniform bool
	Traffic *Traffic
	// SkipUnknown drops traffic of names that match no host, with a notice.
	SkipUnknown bool

	// GraphAttrs, NodeAttrs and EdgeAttrs act as dot's -G, -N and -E.
	GraphAttrs, NodeAttrs, EdgeAttrs map[string]string
}

// A Document is one graph: the network it describes, and all else that it
// says, which the Write methods preserve. Treat its fields as read-only.
type Document struct {
	Network *network.Network
	Source  Source // where the traffic came from
	Unit    string // of the traffic: "bit", "bit/s", "byte" or ""

	// Objective and FailureRatio are what an earlier plan stored, for
	// planner.ParseCost; "hops" and 1 if nothing was.
	Objective    string
	FailureRatio float64

	Notices []string // assumptions that the user should know of

	graph  *dot.Graph
	nodeOf []int32          // by host
	hostOf []int32          // by node; −1 if ignored
	named  map[string]int32 // nodes, if any has a gorst_name

	capacityAttr, trafficAttr string
	ignoredByName             []string // by a pattern, now or in an earlier plan

	cables  []cable                  // parallel to Network.Cables
	wanted  map[network.Link][]int32 // edges that are kept but are no cable today
	passed  []int32                  // edges that are not part of the problem
	dormant map[int32][]string       // stored flows to hosts that are ignored now
}

// Read reads every graph of a DOT file. The name is for messages.
func Read(r io.Reader, name string, o ReadOptions) ([]*Document, error) {
	file, err := source.Read(r, name)
	if err != nil {
		return nil, err
	}
	graphs, err := dot.Parse(file, o.presets())
	if err != nil {
		return nil, err
	}
	return newDocuments(graphs, o)
}

// FromAST reads a graph that a program built or parsed with gographviz.
func FromAST(tree *ast.Graph, o ReadOptions) (*Document, error) {
	graph, err := dot.FromAST(tree, o.presets())
	if err != nil {
		return nil, err
	}
	documents, err := newDocuments([]*dot.Graph{graph}, o)
	if err != nil {
		return nil, err
	}
	return documents[0], nil
}

func (o *ReadOptions) presets() dot.Presets {
	list := func(values map[string]string) (attrs []dot.Attr) {
		for _, name := range slices.Sorted(maps.Keys(values)) {
			attrs = append(attrs, dot.NewAttr(name, values[name]))
		}
		return attrs
	}
	return dot.Presets{Graph: list(o.GraphAttrs), Node: list(o.NodeAttrs), Edge: list(o.EdgeAttrs)}
}

func newDocuments(graphs []*dot.Graph, o ReadOptions) (documents []*Document, err error) {
	if err := checkChosenAttrs(graphs, o); err != nil {
		return nil, err
	}
	for _, graph := range graphs {
		if len(graph.Nodes) == 0 && o.Traffic != nil {
			o.Traffic.declareHosts(graph)
		}
		d, err := newDocument(graph, o)
		if err != nil {
			return nil, err
		}
		for _, read := range []func(ReadOptions) error{d.readLinks, d.readLimits, d.readTraffic} {
			if err := read(o); err != nil {
				return nil, err
			}
		}
		documents = append(documents, d)
	}
	return documents, nil
}

// newDocument reads the graph's own attributes and its hosts.
func newDocument(graph *dot.Graph, o ReadOptions) (*Document, error) {
	root := dot.Attrs{Own: graph.Root.Attrs}
	d := &Document{
		Network: &network.Network{Name: graph.Root.Text}, graph: graph, FailureRatio: 1,
		Objective:    cmp.Or(root.Get(attrObjective), "hops"),
		capacityAttr: cmp.Or(o.CapacityAttr, root.Get(attrCapacityAttr)),
		trafficAttr:  cmp.Or(o.ownTrafficAttr(), root.Get(attrTrafficAttr), "traffic"),
	}
	if notice := graph.File.EncodingNotice(); notice != "" && root.Get("charset") == "" {
		d.Notices = append(d.Notices, notice)
	}
	if a := root.FindFold(attrFormat); a != nil && a.Text != formatVersion {
		return nil, d.badValue(a, "is a plan format that this release does not know; upgrade dot-gorst")
	}
	if a := root.FindFold(attrFailureRatio); a != nil {
		var err error
		if d.FailureRatio, err = strconv.ParseFloat(a.Text, 64); err != nil || !(d.FailureRatio >= 0) {
			return nil, d.badValue(a, "is not a ratio; write a number from 0, or inf")
		}
	}
	if _, err := planner.ParseCost(d.Objective, d.FailureRatio); err != nil {
		return nil, d.errorAt(root.Find(attrObjective).At, "%v", err)
	}
	return d, d.readHosts(o)
}

// ownTrafficAttr is TrafficAttr, unless that is meant for the Traffic file.
func (o *ReadOptions) ownTrafficAttr() string {
	if o.Traffic != nil {
		return ""
	}
	return o.TrafficAttr
}

// checkChosenAttrs catches a misspelt name, which would else read as no data.
func checkChosenAttrs(graphs []*dot.Graph, o ReadOptions) error {
	for _, chosen := range []struct{ name, flag, storedAs string }{
		{o.CapacityAttr, "--capacity-attr", attrCapacityAttr},
		{o.ownTrafficAttr(), "--traffic-attr", attrTrafficAttr},
	} {
		occurs := func(g *dot.Graph) bool {
			if stored := g.Root.Attr(chosen.storedAs); stored == chosen.name || chosen.name == "traffic" && stored == "" && g.Root.Attr(attrFormat) != "" {
				return true // a plan has taken it off the edges
			}
			for _, e := range g.Edges.All() {
				if chosen.storedAs == attrTrafficAttr && e.FindFold(chosen.name) != nil {
					return true
				}
			}
			return slices.ContainsFunc(g.Nodes, func(n dot.Node) bool { return n.FindFold(chosen.name) != nil })
		}
		if chosen.name != "" && !slices.ContainsFunc(graphs, occurs) {
			return graphs[0].File.Errorf(source.Nowhere, "the attribute %q occurs nowhere; check the name given to %s", chosen.name, chosen.flag)
		}
	}
	return nil
}

func (d *Document) notice(format string, args ...any) {
	d.Notices = append(d.Notices, fmt.Sprintf(format, args...))
}

func (d *Document) errorAt(at source.Offset, format string, args ...any) error {
	return d.graph.File.Errorf(at, format, args...)
}

// badValue completes the sentence that an attribute begins.
func (d *Document) badValue(a *dot.Attr, predicate string) error {
	return d.errorAt(a.At, "%s=%s %s", a.Name, source.Quote(a.Text), predicate)
}

func (d *Document) unit() amount.Unit { return amount.Unit(d.Unit) }

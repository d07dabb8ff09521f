// Package dotio reads networks from DOT, and writes plans and audits as
// annotated DOT. docs/input.md and docs/outputs.md describe the attributes.
//
// Errors in a file read FILE:LINE:COL: what is wrong, and how to mend it.
package dotio

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/awalterschulze/gographviz/ast"

	"github.com/dot-gorst/dot-gorst/dotio/internal/meaning"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// Values of ReadOptions.MaxDegree, beside a number from 1.
const (
	DegreeCurrent   = meaning.DegreeCurrent // the cables each host has today, at least 1
	DegreeUnlimited = meaning.DegreeUnlimited
)

// ReadOptions say how to understand a graph. The zero value takes everything
// from the graph itself.
type ReadOptions struct {
	// MaxDegree is the limit of hosts that state none. With 0 they take an
	// earlier plan's, else DegreeCurrent if most hosts have a cable today,
	// else DegreeUnlimited.
	MaxDegree int
	// MayGrow means that a host may gain cables unless its limit is stated, as in a fix. It leaves out
	// the notice of assumed limits.
	MayGrow bool
	// Ignore lists patterns, as in path.Match, of nodes that are not hosts.
	Ignore []string
	// CapacityAttr, TrafficAttr and BandwidthAttr name attributes to read in place of
	// capacity, traffic and bandwidth.
	CapacityAttr, TrafficAttr, BandwidthAttr string

	// Uniform gives every pair the same traffic. Failing that, Traffic replaces
	// the graph's own.
	Uniform bool
	Traffic *Traffic
	// Counters, if not nil, give an estimate in place of any other traffic.
	Counters *Counters
	// SkipUnknown drops traffic of names that match no host, with a notice.
	// It is an error if that leaves none.
	SkipUnknown bool
	// Earlier means that the graph is an earlier state of the network that the
	// Traffic is for, and may lack any or all of its hosts.
	Earlier bool
	// Percentile, if not 0, judges the links of a series at it and not at their peaks.
	Percentile float64

	// TrafficUnit and BandwidthUnit give bare numbers in the graph a unit, such
	// as "Mbps" or "bytes". Over is the time that volumes of traffic cover.
	TrafficUnit, BandwidthUnit string
	Over                       time.Duration

	// Links says where a new link may go, and Roles is "keep" or "ignore".
	// Either is an earlier plan's or the default, if it is empty.
	Links network.LinkPolicy
	Roles string

	// LinkPrice, such as "500" or "$500", is the price of a new cable that states none. If it is
	// empty, that of an earlier plan holds.
	LinkPrice string

	// Require lists the topics in which a value that cannot be understood is an
	// error, not a notice: "bandwidth", "metric", "length", "delay", "stp",
	// "candidate" and "price".
	Require []string

	// GraphAttrs, NodeAttrs and EdgeAttrs act as dot's -G, -N and -E.
	GraphAttrs, NodeAttrs, EdgeAttrs map[string]string
}

// A Document is one graph: the network it describes, and all else that it
// says, which the Write methods preserve. Treat its fields as read-only.
type Document struct {
	Network *network.Network
	Source  Source // where the traffic came from
	Unit    string // of the traffic: "bit", "bit/s", "byte" or ""

	// CounterError is Σ|modelled − measured| ÷ Σ measured over the links, if the traffic is
	// estimated from counters. Otherwise it is nil.
	CounterError *float64

	// Objective and FailureRatio are what an earlier plan stored, for
	// planner.ParseCost; "hops" and 1 if nothing was.
	Objective    string
	FailureRatio float64

	Notices []string // assumptions that the user should know of
	// Warnings are those of the Notices that may change the answer, and so head every report and picture.
	Warnings []string

	// Assumptions is empty unless the file gives no traffic, no limits and no
	// roles. Then it says so, and what would help most.
	Assumptions string

	// Unrated says why no utilisation can be judged, and what would help. It is
	// empty if it can.
	Unrated string

	reading *meaning.Reading
	plugged func() map[network.Socket][]source.Offset
}

// Read reads every graph of a DOT file. The name is for messages.
func Read(r io.Reader, name string, o ReadOptions) ([]*Document, error) {
	file, err := Parse(r, name, o)
	if err != nil {
		return nil, err
	}
	return file.Read(o)
}

// A File is DOT that is parsed, but not yet understood. It lets a program read the
// traffic in between; see TrafficOptions.For.
type File struct{ graphs []*dot.Graph }

// Parse is the first half of Read. Of the options it takes the attributes.
func Parse(r io.Reader, name string, o ReadOptions) (*File, error) {
	text, err := source.ReadAs(r, name, o.GraphAttrs["charset"])
	if err != nil {
		return nil, err
	}
	graphs, err := dot.Parse(text, o.presets())
	if fault, ok := errors.AsType[*source.Error](err); ok && strings.HasPrefix(fault.Message, "expected a DOT graph") {
		fault.Message += "; dot-gorst import makes one from a table of cables"
	}
	if err != nil {
		return nil, err
	}
	return &File{graphs}, nil
}

// Read is the second half of Read. Call it once.
func (f *File) Read(o ReadOptions) ([]*Document, error) { return newDocuments(f.graphs, o) }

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
	options := meaning.Options{
		MaxDegree: o.MaxDegree, MayGrow: o.MayGrow,
		Ignore: o.Ignore, Links: o.Links, Roles: o.Roles, Require: o.Require, LinkPrice: o.LinkPrice,
		CapacityAttr: o.CapacityAttr, TrafficAttr: o.TrafficAttr, BandwidthAttr: o.BandwidthAttr,
		Uniform: o.Uniform, SkipUnknown: o.SkipUnknown, Earlier: o.Earlier, Percentile: o.Percentile,
		TrafficUnit: o.TrafficUnit, BandwidthUnit: o.BandwidthUnit, Over: o.Over.Seconds(),
	}
	if o.Traffic != nil {
		options.Traffic = o.Traffic.file
	}
	if o.Counters != nil {
		options.Counters = &o.Counters.file
	}
	readings, err := meaning.Read(graphs, options)
	for _, r := range readings {
		documents = append(documents, &Document{
			Network: r.Network, Source: Source(r.Source), Unit: string(r.Unit), CounterError: r.CounterError,
			Objective: r.Objective, FailureRatio: r.FailureRatio,
			Notices: r.Notices, Warnings: r.Warnings, Assumptions: r.Assumptions, Unrated: r.Unrated,
			reading: r, plugged: sync.OnceValue(r.Plugged),
		})
	}
	return documents, err
}

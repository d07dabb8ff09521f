package dotio

import (
	"io"
	"time"

	"github.com/dot-gorst/dot-gorst/dotio/internal/meaning"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// A Source is where a network's traffic came from. A plan keeps its own.
type Source string

// The sources, in the order they are tried.
const (
	SourceUniform = Source(meaning.SourceUniform) // "uniform", asked for: 1 for every pair
	SourceFile    = Source(meaning.SourceFile)    // "file": ReadOptions.Traffic
	SourceEdges   = Source(meaning.SourceEdges)   // "edge"
	SourceNodes   = Source(meaning.SourceNodes)   // "node"
	SourceWeights = Source(meaning.SourceWeights) // "weight"
	SourceAssumed = Source(meaning.SourceAssumed) // "assumed", as none was given: 1 for every pair
)

// Measured reports whether the amounts come from the user, and so mean
// something in absolute terms.
func (s Source) Measured() bool { return meaning.Source(s).Measured() }

// Traffic is a file of traffic between names, to be joined to any graph
// through ReadOptions.
type Traffic struct{ file *meaning.TrafficFile }

// TrafficOptions say what a file of traffic does not.
type TrafficOptions struct {
	// These name columns, JSON fields or labels, or number them from 1. Reverse is
	// what flows from Destination to Source. In DOT, Amount names an attribute.
	Source, Destination, Amount, Reverse, Time string

	Unit string // of bare numbers, such as "Mbps" or "bytes"

	// Every, if above 0, makes flow records a series with steps of this length. Each record
	// is spread over its own time, and links are judged at their busiest step.
	Every time.Duration

	// For, if not empty, lists every file that the traffic will be joined to.
	// Addresses are then added up by host as they are read, which saves memory.
	For []*File
}

// ReadTraffic reads a list of pairs, a matrix, a flow export, or the traffic of a DOT file.
// If attr is not empty, it names the column or attribute of the amounts.
func ReadTraffic(r io.Reader, name, attr string) (*Traffic, error) {
	return ReadTrafficWith(r, name, TrafficOptions{Amount: attr})
}

// ReadTrafficWith is ReadTraffic with more options.
func ReadTrafficWith(r io.Reader, name string, o TrafficOptions) (*Traffic, error) {
	options := table.Options{
		Columns: table.Columns{Source: o.Source, Destination: o.Destination, Amount: o.Amount, Reverse: o.Reverse, Time: o.Time},
		Unit:    o.Unit, Every: o.Every,
	}
	var graphs []*dot.Graph
	for _, f := range o.For {
		graphs = append(graphs, f.graphs...)
	}
	if graphs != nil {
		options.Canonical = meaning.Canonical(graphs)
	}
	file, err := meaning.ReadTraffic(r, name, options)
	if err != nil {
		return nil, err
	}
	return &Traffic{file}, nil
}

// Traffic returns the document's traffic, to be joined to another graph.
func (d *Document) Traffic() *Traffic { return &Traffic{d.reading.Traffic()} }

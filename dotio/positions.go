package dotio

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// isAboutLink reports whether a finding's hosts are the ends of a link.
func isAboutLink(f audit.Finding) bool {
	onLinks := []audit.Rule{audit.ForbiddenLink, audit.MissingLink, audit.NotATree, audit.OverLoad}
	return len(f.Hosts) == 2 && (f.OnLink || slices.Contains(onLinks, f.Rule))
}

// Positions returns FILE:LINE:COL for each finding of an audit of this
// document: where its link, its port or its first host is, or else the graph.
func (d *Document) Positions(report *audit.Report) []string {
	in, index := d.reading, report.Network.Index
	linkOf := func(f audit.Finding) network.Link {
		return network.Link{A: index[f.Hosts[0]], B: index[f.Hosts[1]]}.Sorted()
	}
	places := map[network.Link]source.Offset{}
	for _, f := range report.Findings {
		if isAboutLink(f) {
			places[linkOf(f)] = source.Nowhere
		}
	}
	note := func(l network.Link, edge int32) {
		if at, sought := places[l.Sorted()]; sought && (at == source.Nowhere || in.Edge(edge).At < at) {
			places[l.Sorted()] = in.Edge(edge).At
		}
	}
	for i, l := range d.Network.Cables {
		note(l, in.Cables[i].First)
	}
	for i, c := range d.Network.Candidates {
		if c.Keep {
			note(c.Link, in.Candidates[i].First)
		}
	}
	positions := make([]string, len(report.Findings))
	for i, f := range report.Findings {
		at := in.Graph.Root.At
		switch {
		case isAboutLink(f) && places[linkOf(f)] != source.Nowhere:
			at = places[linkOf(f)]
		case len(f.Hosts) > 0:
			at = in.Node(index[f.Hosts[0]]).At
		}
		positions[i] = in.Graph.File.Position(at)
		if f.Port != "" {
			if cables := d.PortPositions(index[f.Hosts[0]], f.Port); len(cables) > 0 {
				positions[i] = cables[len(cables)-1]
			}
		}
	}
	return positions
}

// PortPositions returns FILE:LINE:COL for each cable in a named port, in order.
// The host is an index in Network.Hosts.
func (d *Document) PortPositions(host int, port string) (positions []string) {
	for _, at := range d.plugged()[network.Socket{Host: host, Port: port}] {
		positions = append(positions, d.reading.Graph.File.Position(at))
	}
	return positions
}

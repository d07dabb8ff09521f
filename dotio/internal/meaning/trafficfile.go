package meaning

import (
	"io"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/text/address"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/hostname"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// A TrafficFile is traffic between names, to be joined to any graph.
type TrafficFile struct {
	table        *table.Table
	volumes      []float64 // by name, in place of flows
	dropped      float64   // what a graph of traffic left out, as its hosts are ignored
	counterError *float64  // nil unless the traffic is an estimate
}

// ReadTraffic reads a list of pairs, a matrix, a flow export, or the traffic of a DOT file.
func ReadTraffic(r io.Reader, name string, o table.Options) (*TrafficFile, error) {
	text, err := source.Open(r, name)
	if err != nil {
		return nil, err
	}
	if dot.Recognize(&source.File{Text: text.Head}) {
		file, err := text.File()
		if err != nil {
			return nil, err
		}
		return trafficOfGraph(file, Options{TrafficAttr: o.Amount, TrafficUnit: o.Unit})
	}
	t, err := table.Read(text, o)
	if err != nil {
		return nil, err
	}
	if t.EncodingNotice != "" {
		t.Notices = append(t.Notices, t.EncodingNotice)
	}
	return &TrafficFile{table: t}, nil
}

func trafficOfGraph(file *source.File, o Options) (*TrafficFile, error) {
	graphs, err := dot.Parse(file, dot.Presets{})
	if err != nil {
		return nil, err
	}
	if len(graphs) > 1 {
		return nil, file.Errorf(graphs[1].Root.At, "a file of traffic holds one graph; move this one to another file")
	}
	if err := checkChosenAttrs(graphs, o); err != nil {
		return nil, err
	}
	o.Roles = "ignore" // the graph that it is joined to says who is a host
	r := newReader(graphs[0], o)
	if err := r.run(r.readSettings, r.readHosts, r.readLinks, r.readTraffic); err != nil {
		return nil, err
	}
	if r.Source == SourceAssumed {
		return nil, file.Errorf(source.Nowhere, "the graph holds no traffic; "+
			"name its attribute with --traffic-attr, or use --uniform")
	}
	t := r.Traffic()
	t.dropped, t.table.Warnings = r.Network.Traffic.Dropped, r.Warnings
	t.table.Notices = slices.DeleteFunc(r.Notices, func(notice string) bool { return slices.Contains(r.Warnings, notice) })
	return t, nil
}

// Traffic returns the network's traffic by the names of its hosts.
func (r *Reading) Traffic() *TrafficFile {
	file := r.Graph.File
	t := &table.Table{
		File: file.Name, Unit: r.Unit, Prefixed: r.Prefixed, Seconds: r.Over, EncodingNotice: file.EncodingNotice(),
		Locate: func(host int) source.Place { return file.Place(r.Node(host).At) },
	}
	for _, h := range r.Network.Hosts {
		t.Names = append(t.Names, h.Name)
	}
	traffic := r.Network.Traffic
	if r.GrownBy != 0 { // or it would grow twice in a graph that is read with it
		traffic = traffic.Scaled(1 / r.GrownBy)
	}
	for i, pair := range traffic.Pairs {
		_, back := traffic.Directions(i)
		t.Flows = append(t.Flows, table.Flow{From: int32(pair.A), To: int32(pair.B), Rows: 1, Amount: pair.Amount, Back: back})
	}
	return &TrafficFile{table: t, volumes: traffic.Volumes, counterError: r.CounterError}
}

// declareHosts gives an empty graph a node for each name. Names that differ
// only in case, Unicode form or port get one, as they would match one.
func (t *TrafficFile) declareHosts(graph *dot.Graph) {
	spelling := make(map[string]string, len(t.table.Names))
	for i, name := range t.table.Names {
		if _, isAddress := address.Parse(name); isAddress {
			name = address.Bare(name)
		}
		if key := hostname.Fold(name); spelling[key] == "" && !slices.Contains(t.table.Margins, int32(i)) {
			spelling[key] = name
		}
	}
	names := make([]string, 0, len(spelling))
	for _, name := range spelling {
		names = append(names, name)
	}
	slices.Sort(names)
	for _, name := range names {
		graph.AddNode(name)
	}
}

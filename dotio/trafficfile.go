package dotio

import (
	"io"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/internal/source"
	"github.com/dot-gorst/dot-gorst/internal/table"
	"github.com/dot-gorst/dot-gorst/network"
)

// Traffic is a file of traffic between names, to be joined to any graph
// through ReadOptions.
type Traffic struct {
	table   *table.Table
	volumes []float64 // by name, in place of flows
}

// ReadTraffic reads a list of pairs, a matrix, or the traffic of a DOT file.
// If attr is not empty, it names the column or attribute of the amounts.
func ReadTraffic(r io.Reader, name, attr string) (*Traffic, error) {
	file, err := source.Read(r, name)
	if err != nil {
		return nil, err
	}
	if dot.Recognize(file) {
		return trafficOfGraph(file, attr)
	}
	t, err := table.Read(file, attr)
	if err != nil {
		return nil, err
	}
	if notice := file.EncodingNotice(); notice != "" {
		t.Notices = append(t.Notices, notice)
	}
	return &Traffic{table: t}, nil
}

func trafficOfGraph(file *source.File, attr string) (*Traffic, error) {
	graphs, err := dot.Parse(file, dot.Presets{})
	if err != nil {
		return nil, err
	}
	if len(graphs) > 1 {
		return nil, file.Errorf(graphs[1].Root.At, "a file of traffic holds one graph; move this one to another file")
	}
	o := ReadOptions{TrafficAttr: attr}
	if err := checkChosenAttrs(graphs, o); err != nil {
		return nil, err
	}
	d, err := newDocument(graphs[0], o)
	if err != nil {
		return nil, err
	}
	for _, read := range []func(ReadOptions) error{d.readLinks, d.readTraffic} {
		if err := read(o); err != nil {
			return nil, err
		}
	}
	if d.Source == SourceAssumed {
		return nil, file.Errorf(source.Nowhere, "the graph holds no traffic; name its attribute with --traffic-attr, or use --uniform")
	}
	t := &table.Table{File: file, Unit: amount.Unit(d.Unit), Notices: d.Notices}
	for v, h := range d.Network.Hosts {
		t.Names = append(t.Names, table.Name{Text: h.Name, At: d.graph.Nodes[d.nodeOf[v]].At})
	}
	for _, pair := range d.Network.Traffic.Pairs {
		t.Flows = append(t.Flows, table.Flow{From: int32(pair.A), To: int32(pair.B), Amount: pair.Amount})
	}
	return &Traffic{t, d.Network.Traffic.Volumes}, nil
}

// declareHosts gives an empty graph a node for each name. Names that differ
// only in case or Unicode form get one, as they would match one.
func (t *Traffic) declareHosts(graph *dot.Graph) {
	spelling := make(map[string]string, len(t.table.Names))
	for _, name := range t.table.Names {
		if key := fold(name.Text); spelling[key] == "" {
			spelling[key] = name.Text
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

// Marks, in place of a host, for names whose traffic is left out.
const (
	ignoredName = -1
	unknownName = -2
)

// join gives the network the file's traffic.
func (d *Document) join(t *Traffic, skipUnknown bool) error {
	d.Unit, d.Notices = string(t.table.Unit), append(d.Notices, t.table.Notices...)
	hosts, err := d.matchNames(t, skipUnknown)
	if err != nil {
		return err
	}
	traffic := &d.Network.Traffic
	var left [2]struct {
		count  int
		amount float64
	}
	leaveOut := func(mark int32, amount float64) {
		left[ignoredName-mark].count++
		left[ignoredName-mark].amount += amount
	}
	total := 0.0
	if t.volumes != nil {
		traffic.Volumes = make([]float64, len(d.nodeOf))
	}
	for i, volume := range t.volumes {
		if total += volume; hosts[i] >= 0 {
			traffic.Volumes[hosts[i]] += volume
		} else if volume > 0 {
			leaveOut(hosts[i], volume)
		}
	}
	traffic.Pairs = slices.Grow(traffic.Pairs, len(t.table.Flows))
	for _, f := range t.table.Flows {
		if total += f.Amount; min(hosts[f.From], hosts[f.To]) < 0 {
			leaveOut(min(hosts[f.From], hosts[f.To]), f.Amount)
		} else {
			traffic.Pairs = append(traffic.Pairs, network.Demand{A: int(hosts[f.From]), B: int(hosts[f.To]), Amount: f.Amount})
		}
	}
	for i, why := range [...]string{"of ignored hosts", "with unknown names"} {
		if left[i].count > 0 {
			d.notice("%s: skipped %s %s, and with that %s of traffic (%s of all)", t.table.File.Name,
				phrase.Count(left[i].count, "row"), why, d.unit().Format(left[i].amount), phrase.Percent(left[i].amount/max(total, 1e-300)))
		}
	}
	return nil
}

// matchNames returns the host of each name, or a mark.
func (d *Document) matchNames(t *Traffic, skipUnknown bool) ([]int32, error) {
	// A name that has no traffic need not be known.
	busy := make([]bool, len(t.table.Names))
	for _, f := range t.table.Flows {
		busy[f.From], busy[f.To] = busy[f.From] || f.Amount > 0, busy[f.To] || f.Amount > 0
	}
	file, names := t.table.File, newMatcher(d)
	hosts, loose := make([]int32, len(busy)), 0
	var example string
	for i, name := range t.table.Names {
		node, exact := d.nodeNamed(name.Text)
		if exact {
			hosts[i] = d.hostOf[node]
			continue
		}
		matters := busy[i] || t.volumes != nil && t.volumes[i] > 0
		switch nodes := names.loosely(name.Text); {
		case len(nodes) == 1:
			if hosts[i], loose = d.hostOf[nodes[0]], loose+1; loose == 1 {
				example = source.Quote(name.Text) + " as " + source.Quote(names.of(nodes[0]))
			}
		case len(nodes) > 1 && matters:
			return nil, file.Errorf(name.At, "%s fits both %s and %s; use the node's exact id",
				source.Quote(name.Text), source.Quote(names.of(nodes[0])), source.Quote(names.of(nodes[1])))
		case skipUnknown || !matters:
			hosts[i] = unknownName
		default:
			hint := "correct the name, or drop such rows with --skip-unknown"
			if notice := file.EncodingNotice(); notice != "" {
				hint += "; " + notice
			}
			return nil, file.Errorf(name.At, "no host is named %s (the nearest is %s); %s", source.Quote(name.Text), source.Quote(names.nearest(name.Text)), hint)
		}
	}
	if loose > 0 {
		d.notice("%s: matched %s by spelling, label or ip, such as %s", file.Name, phrase.Count(loose, "name"), example)
	}
	return hosts, nil
}

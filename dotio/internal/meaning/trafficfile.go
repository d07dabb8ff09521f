package meaning

import (
	"io"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/source"
	"github.com/dot-gorst/dot-gorst/internal/table"
	"github.com/dot-gorst/dot-gorst/internal/words"
	"github.com/dot-gorst/dot-gorst/network"
)

// A TrafficFile is traffic between names, to be joined to any graph.
type TrafficFile struct {
	table   *table.Table
	volumes []float64 // by name, in place of flows
}

// ReadTraffic reads a list of pairs, a matrix, or the traffic of a DOT file.
func ReadTraffic(r io.Reader, name string, o table.Options) (*TrafficFile, error) {
	file, err := source.Read(r, name)
	if err != nil {
		return nil, err
	}
	if dot.Recognize(file) {
		return trafficOfGraph(file, Options{TrafficAttr: o.Amount, TrafficUnit: o.Unit})
	}
	t, err := table.Read(file, o)
	if err != nil {
		return nil, err
	}
	if notice := file.EncodingNotice(); notice != "" {
		t.Notices = append(t.Notices, notice)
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
		return nil, file.Errorf(source.Nowhere, "the graph holds no traffic; name its attribute with --traffic-attr, or use --uniform")
	}
	t := r.Traffic()
	t.table.Notices = r.Notices
	return t, nil
}

// Traffic returns the network's traffic by the names of its hosts.
func (r *Reading) Traffic() *TrafficFile {
	t := &table.Table{File: r.Graph.File, Unit: r.Unit, Prefixed: r.Prefixed, Seconds: r.Over}
	for v, h := range r.Network.Hosts {
		t.Names = append(t.Names, table.Name{Text: h.Name, At: r.Node(v).At})
	}
	for i, pair := range r.Network.Traffic.Pairs {
		forward, _ := r.Network.Traffic.Directions(i)
		t.Flows = append(t.Flows, table.Flow{From: int32(pair.A), To: int32(pair.B), Amount: pair.Amount, Back: pair.Amount - forward})
	}
	return &TrafficFile{t, r.Network.Traffic.Volumes}
}

// declareHosts gives an empty graph a node for each name. Names that differ
// only in case or Unicode form get one, as they would match one.
func (t *TrafficFile) declareHosts(graph *dot.Graph) {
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
func (r *reader) join(t *TrafficFile) error {
	r.Unit, r.Prefixed, r.Over = t.table.Unit, t.table.Prefixed, t.table.Seconds
	r.Notices = append(r.Notices, t.table.Notices...)
	hosts, err := r.matchNames(t)
	if err != nil {
		return err
	}
	traffic := &r.Network.Traffic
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
		traffic.Volumes = make([]float64, len(r.NodeOf))
	}
	for i, volume := range t.volumes {
		total += volume
		if hosts[i] >= 0 {
			traffic.Volumes[hosts[i]] += volume
		} else if volume > 0 {
			leaveOut(hosts[i], volume)
		}
	}
	traffic.Pairs = slices.Grow(traffic.Pairs, len(t.table.Flows))
	for _, f := range t.table.Flows {
		total += f.Amount
		if min(hosts[f.From], hosts[f.To]) < 0 {
			leaveOut(min(hosts[f.From], hosts[f.To]), f.Amount)
		} else {
			addPair(traffic, network.Demand{A: int(hosts[f.From]), B: int(hosts[f.To]), Amount: f.Amount}, f.Amount-f.Back)
		}
	}
	for i, why := range [...]string{"of ignored hosts", "with unknown names"} {
		if left[i].count > 0 {
			r.notice("%s: skipped %s %s, and with that %s of traffic (%s of all)", t.table.File.Name,
				words.Count(left[i].count, "row"), why, r.Unit.Format(left[i].amount), words.Percent(left[i].amount/max(total, 1e-300)))
		}
	}
	return nil
}

// matchNames returns the host of each name, or a mark.
func (r *reader) matchNames(t *TrafficFile) ([]int32, error) {
	// A name that has no traffic need not be known.
	busy := make([]bool, len(t.table.Names))
	for _, f := range t.table.Flows {
		busy[f.From], busy[f.To] = busy[f.From] || f.Amount > 0, busy[f.To] || f.Amount > 0
	}
	file, names := t.table.File, newMatcher(r.Graph)
	hosts, loose := make([]int32, len(busy)), 0
	var example string
	for i, name := range t.table.Names {
		node, exact := r.nodeNamed(name.Text)
		if exact {
			hosts[i] = r.HostOf[node]
			continue
		}
		matters := busy[i] || t.volumes != nil && t.volumes[i] > 0
		switch nodes := names.loosely(name.Text); {
		case len(nodes) == 1:
			hosts[i], loose = r.HostOf[nodes[0]], loose+1
			if loose == 1 {
				example = source.Quote(name.Text) + " as " + source.Quote(names.of(nodes[0]))
			}
		case len(nodes) > 1 && matters:
			return nil, file.Errorf(name.At, "%s fits both %s and %s; use the node's exact id",
				source.Quote(name.Text), source.Quote(names.of(nodes[0])), source.Quote(names.of(nodes[1])))
		case r.options.SkipUnknown || !matters:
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
		r.notice("%s: matched %s by spelling, label or ip, such as %s", file.Name, words.Count(loose, "name"), example)
	}
	return hosts, nil
}

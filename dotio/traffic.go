package dotio

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Source is where a network's traffic came from. A plan keeps its own.
type Source string

// The sources, in the order they are tried.
const (
	SourceUniform Source = "uniform" // asked for: 1 for every pair
	SourceFile    Source = "file"    // ReadOptions.Traffic
	SourceEdges   Source = "edge"
	SourceNodes   Source = "node"
	SourceWeights Source = "weight"
	SourceAssumed Source = "assumed" // none was given: 1 for every pair
)

// Measured reports whether the amounts come from the user, and so mean
// something in absolute terms.
func (s Source) Measured() bool { return s != SourceUniform && s != SourceAssumed }

// A meter reads amounts that must agree in unit and have a finite sum.
type meter struct {
	*Document
	unit  amount.Unit
	total float64
}

func (m *meter) read(a *dot.Attr, text string, maxTotal float64) (float64, error) {
	parsed, err := amount.Parse(text)
	if err == amount.ErrNotNumber {
		return 0, m.errorAt(a.At, "%s=%s %v; if the attribute means something else, plan with --uniform or --traffic FILE", a.Name, source.Quote(text), err)
	}
	var value float64
	if err == nil {
		value, err = m.unit.Take(parsed)
	}
	if err != nil {
		return 0, m.errorAt(a.At, "%s=%s %v", a.Name, source.Quote(text), err)
	}
	if m.total += value; m.total > maxTotal {
		return 0, m.errorAt(a.At, "with %s=%s the sum of the traffic overflows; state it in a larger unit", a.Name, source.Quote(text))
	}
	return value, nil
}

// The largest sums that leave room for the costs made from them.
const (
	maxPairTotal   = math.MaxFloat64 / dot.MaxNodes
	maxVolumeTotal = 1e150
)

// readTraffic takes the first source that exists.
func (d *Document) readTraffic(o ReadOptions) error {
	switch {
	case o.Uniform:
		d.Source, d.Network.Traffic = SourceUniform, network.Uniform(len(d.nodeOf))
		return nil
	case o.Traffic != nil:
		d.Source = SourceFile
		return d.join(o.Traffic, o.SkipUnknown)
	}
	m := &meter{Document: d}
	err := m.readOwnTraffic(o)
	d.Unit = string(m.unit)
	switch d.Source {
	case SourceWeights:
		if d.graph.Root.Attr(attrSource) == "" {
			d.notice("no traffic given: edge weights stand in for it (set traffic, or use --traffic or --uniform)")
		}
	case SourceAssumed:
		d.Network.Traffic = network.Uniform(len(d.nodeOf))
		d.notice("no traffic given: assuming the same between all pairs (set traffic, or use --traffic or --uniform)")
	}
	return err
}

func (m *meter) readOwnTraffic(o ReadOptions) error {
	traffic := &m.Network.Traffic
	stored, err := m.readStored(o)
	if err != nil {
		return err
	}
	onEdges, err := m.readPairs(m.trafficAttr)
	if err != nil {
		return err
	}
	pairsHaveTraffic := slices.ContainsFunc(traffic.Pairs, func(d network.Demand) bool { return d.Amount > 0 })
	if stored != "" && stored != SourceAssumed {
		if m.Source = stored; traffic.Volumes != nil && pairsHaveTraffic {
			m.Source = SourceEdges
			return m.expandVolumes()
		}
		if traffic.Volumes != nil {
			traffic.Pairs = nil
		}
		return nil
	}
	if m.Source = SourceEdges; pairsHaveTraffic {
		return nil
	}
	traffic.Pairs = nil
	if traffic.Volumes, err = m.readVolumes(m.trafficAttr); err != nil || traffic.Volumes != nil {
		m.Source = SourceNodes
		return err
	}
	if onEdges {
		return nil
	}
	// A plan made on assumed traffic had no weights: any it has now are layout.
	if m.Source = SourceAssumed; stored == "" {
		if weighted, err := m.readPairs("weight"); weighted || err != nil {
			m.Source = SourceWeights
			return err
		}
	}
	return nil
}

// readPairs adds the amounts of an edge attribute, and reports whether any has it.
func (m *meter) readPairs(name string) (found bool, err error) {
	traffic, passed := &m.Network.Traffic, m.passed
	for i, e := range m.graph.Edges.All() {
		if len(passed) > 0 && int(passed[0]) == i {
			passed = passed[1:]
			continue
		}
		a := e.FindFold(name)
		l, joins := m.hostsOf(e)
		if a == nil || !joins {
			continue
		}
		value, err := m.read(a, a.Text, maxPairTotal)
		if err != nil {
			return false, err
		}
		if !found {
			found, traffic.Pairs = true, slices.Grow(traffic.Pairs, m.graph.Edges.Len()-i)
		}
		traffic.Pairs = append(traffic.Pairs, network.Demand{A: l.A, B: l.B, Amount: value})
	}
	return found, nil
}

// readVolumes returns the amounts of a node attribute, or nil if no host has it.
func (m *meter) readVolumes(name string) (volumes []float64, err error) {
	for v, node := range m.nodeOf {
		if a := m.graph.Nodes[node].FindFold(name); a != nil {
			if volumes == nil {
				volumes = make([]float64, len(m.nodeOf))
			}
			if volumes[v], err = m.read(a, a.Text, maxVolumeTotal); err != nil {
				return nil, err
			}
		}
	}
	return volumes, nil
}

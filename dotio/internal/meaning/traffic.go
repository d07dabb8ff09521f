package meaning

import (
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Source is where a network's traffic came from, as dotio.Source.
type Source string

// The sources, in the order they are tried.
const (
	SourceUniform Source = "uniform"
	SourceFile    Source = "file"
	SourceEdges   Source = "edge"
	SourceNodes   Source = "node"
	SourceWeights Source = "weight"
	SourceAssumed Source = "assumed"
)

// Measured reports whether the amounts come from the user.
func (s Source) Measured() bool { return s != SourceUniform && s != SourceAssumed }

// A meter reads amounts that must agree in unit and have a finite sum.
type meter struct {
	*reader
	storedScale amount.Scale // of an earlier plan's numbers, which may have a unit already
	total       float64
}

// The largest sums that leave room for the costs made from them.
const (
	maxPairTotal   = math.MaxFloat64 / dot.MaxNodes
	maxVolumeTotal = 1e150
)

// parse reads an amount of the graph's own, in the unit that bare numbers have there.
func (m *meter) parse(a *dot.Attr, text string) (amount.Amount, error) {
	parsed, err := amount.Parse(text)
	switch {
	case err != nil || m.TrafficUnit == "":
		return parsed, err
	case strings.HasPrefix(a.Name, stored.Prefix):
		return m.storedScale.Complete(parsed)
	}
	return m.trafficScale.Complete(parsed)
}

func (m *meter) read(a *dot.Attr, text string, maxTotal float64) (float64, error) {
	parsed, err := m.parse(a, text)
	if err == amount.ErrNotNumber {
		return 0, m.errorAt(a.At, "%s=%s %v; if the attribute means something else, plan with --uniform or --traffic FILE",
			a.Name, source.Quote(text), err)
	}
	var value float64
	if err == nil {
		value, err = m.Unit.Take(parsed)
	}
	if err != nil {
		return 0, m.errorAt(a.At, "%s=%s %v", a.Name, source.Quote(text), err)
	}
	m.Prefixed, m.total = m.Prefixed || parsed.Prefixed, m.total+value
	if m.total > maxTotal {
		return 0, m.errorAt(a.At, "with %s=%s the sum of the traffic overflows; state it in a larger unit", a.Name,
			source.Quote(text))
	}
	return value, nil
}

// addPair adds traffic of which some flows from A to B. Directions are listed
// only once a pair is not half each way.
func addPair(t *network.Traffic, d network.Demand, forward float64) {
	if t.Forward == nil && forward != d.Amount/2 {
		t.Forward = make([]float64, len(t.Pairs), cap(t.Pairs))
		for i, earlier := range t.Pairs {
			t.Forward[i] = earlier.Amount / 2
		}
	}
	t.Pairs = append(t.Pairs, d)
	if t.Forward != nil {
		t.Forward = append(t.Forward, forward)
	}
}

// readTraffic takes the first source that exists.
func (r *reader) readTraffic() (err error) {
	switch {
	case r.options.Uniform:
		r.Source = SourceUniform
	case r.options.Traffic != nil:
		r.Source = SourceFile
		err = r.join(r.options.Traffic)
	default:
		err = (&meter{reader: r}).readOwnTraffic()
	}
	if err != nil {
		return err
	}
	isPlan := r.root.Get(stored.Source) != ""
	if r.Source == SourceWeights && !isPlan {
		r.warn("no traffic given: edge weights stand in for it (set traffic, or use --traffic or --uniform)")
	}
	switch traffic := &r.Network.Traffic; {
	case !r.Source.Measured():
		dropped := traffic.Dropped
		*traffic = network.Uniform(len(r.NodeOf))
		traffic.Dropped = dropped
	case totalOf(traffic) == 0 && len(r.NodeOf) > 1:
		r.warn("no traffic is left between any two hosts, so no link has any load; check the amounts, and whose they are")
	case (!isPlan || r.options.Traffic != nil) && !traffic.Estimated:
		r.suspectCounters()
	}
	return nil
}

// warnOfAssumedTraffic also says, in the same warning, if the file gives nothing else to plan by.
func (r *reader) warnOfAssumedTraffic() {
	warning := "no traffic given: assuming the same between all pairs (set traffic, or use --traffic or --uniform)"
	hasRole := func(f *network.HostFacts) bool { return f != nil && f.Role != "" }
	if r.StatedLimits == 0 && r.options.MaxDegree == 0 && !slices.ContainsFunc(r.Network.HostFacts, hasRole) {
		r.Assumptions = "the file gives no traffic, no port limits and no roles; " +
			"traffic would help most (on edges or hosts, or with --traffic)"
		warning += "; nor are there port limits or roles"
		if name := r.seemingRoleAttr(); name != "" {
			r.Assumptions += ", and then role, which it seems to call " + name
			warning += ", unless " + name + " is meant as role"
		}
	}
	r.warn("%s", warning)
}

// suspectCounters points out traffic that follows the cables, although some pairs have none.
// On more than one cable, it is likely to have been read off the ports.
func (r *reader) suspectCounters() {
	net := r.Network
	if len(net.Traffic.Pairs) == 0 || len(net.Cables) == 0 {
		return
	}
	cabled := make([]network.Link, len(net.Cables))
	for i, l := range net.Cables {
		cabled[i] = l.Sorted()
	}
	slices.SortFunc(cabled, network.Link.Compare)
	cabled = slices.Compact(cabled)
	if len(cabled) == len(net.Hosts)*(len(net.Hosts)-1)/2 {
		return
	}
	loaded := map[int]bool{}
	for _, d := range net.Traffic.Pairs {
		if d.Amount == 0 || d.A == d.B {
			continue
		}
		cable, found := slices.BinarySearchFunc(cabled, network.Link{A: d.A, B: d.B}.Sorted(), network.Link.Compare)
		if !found {
			return
		}
		loaded[cable] = true
	}
	tell := r.notice
	if len(loaded) > 1 {
		tell = r.warn
	}
	tell("all traffic is between hosts that share a cable, so it looks like interface counters or link speeds; " +
		"give end-to-end traffic, or the ports' counters with --counters")
}

func (m *meter) readOwnTraffic() error {
	was, err := m.readStoredTraffic()
	if err == nil {
		err = m.readStatedTraffic(was)
	}
	if err == nil {
		m.countDropped(was != "")
	}
	return err
}

// readStatedTraffic reads that on edges or nodes, beside any that a plan stored from a source.
func (m *meter) readStatedTraffic(was Source) error {
	traffic := &m.Network.Traffic
	onEdges, err := m.readPairs(m.TrafficAttr)
	if err != nil {
		return err
	}
	pairsHaveTraffic := slices.ContainsFunc(traffic.Pairs, func(d network.Demand) bool { return d.Amount > 0 })
	if !pairsHaveTraffic {
		traffic.Pairs, traffic.Forward = nil, nil
	}
	m.Source = SourceEdges
	switch {
	case traffic.Volumes != nil && pairsHaveTraffic:
		return m.expandVolumes()
	case was != "" && was != SourceAssumed:
		m.Source = was
		return nil
	case pairsHaveTraffic:
		return nil
	}
	traffic.Volumes, err = m.readVolumes(m.TrafficAttr)
	switch {
	case err != nil || traffic.Volumes != nil:
		m.Source = SourceNodes
	case onEdges:
	// A plan made on assumed traffic had no weights: any it has now are layout.
	case was == "" && m.weightsAreTraffic():
		m.Source = SourceWeights
		_, err = m.readPairs("weight")
	default:
		m.Source = SourceAssumed
	}
	return err
}

// eachPairEdge visits the edges that join two hosts and have an attribute.
func (r *reader) eachPairEdge(name string, visit func(i int, e *dot.Edge, l network.Link, a *dot.Attr) error) error {
	passed := r.Passed
	for i, e := range r.Graph.Edges.All() {
		if len(passed) > 0 && int(passed[0]) == i {
			passed = passed[1:]
			continue
		}
		a := e.FindFold(name)
		l, joins := r.hostsOf(e)
		if a == nil || !joins {
			continue
		}
		if err := visit(i, e, l, a); err != nil {
			return err
		}
	}
	return nil
}

// weightsAreTraffic holds if every cable has a weight, or an edge that is no
// cable does. Weights on only some cables are there for the layout.
func (r *reader) weightsAreTraffic() bool {
	weighted, offCable := false, false
	var v values
	_ = r.eachPairEdge("weight", func(_ int, e *dot.Edge, _ network.Link, _ *dot.Attr) error {
		v.read(e.Attrs)
		link, _ := parseBool(v[fieldLink], true)
		weighted, offCable = true, offCable || !link
		return nil
	})
	unweighted := func(c Edges) bool {
		return r.Edge(c.First).FindFold("weight") == nil && (c.Twin < 0 || r.Edge(c.Twin).FindFold("weight") == nil)
	}
	if weighted && !offCable && slices.ContainsFunc(r.Cables, unweighted) {
		r.notice("weight is taken for layout, as only some cables have it (use --traffic-attr weight if it is traffic)")
		return false
	}
	return weighted
}

// readPairs adds the amounts of an edge attribute, and reports whether any has it.
func (m *meter) readPairs(name string) (found bool, err error) {
	traffic := &m.Network.Traffic
	err = m.eachPairEdge(name, func(i int, e *dot.Edge, l network.Link, a *dot.Attr) error {
		value, err := m.read(a, a.Text, maxPairTotal)
		if !found {
			found, traffic.Pairs = true, slices.Grow(traffic.Pairs, m.Graph.Edges.Len()-i)
		}
		addPair(traffic, network.Demand{A: l.A, B: l.B, Amount: value}, value*m.forwardShare(e))
		return err
	})
	return found, err
}

// forwardShare is the share of an edge's traffic that runs from its tail to its head.
func (r *reader) forwardShare(e *dot.Edge) float64 {
	if !r.Graph.Directed {
		return 0.5
	}
	switch e.Get("dir") {
	case "both", "none":
		return 0.5
	case "back":
		return 0
	}
	return 1
}

// readVolumes returns the amounts of a node attribute, or nil if no host has it.
func (m *meter) readVolumes(name string) (volumes []float64, err error) {
	for v := range m.NodeOf {
		a := m.Node(v).FindFold(name)
		if a == nil {
			continue
		}
		if volumes == nil {
			volumes = make([]float64, len(m.NodeOf))
		}
		volumes[v], err = m.read(a, a.Text, maxVolumeTotal)
		if err != nil {
			return nil, err
		}
	}
	return volumes, nil
}

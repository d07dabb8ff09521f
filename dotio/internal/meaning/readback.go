package meaning

import (
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// A storedWord is one entry of a host's stored list.
type storedWord struct {
	list       *dot.Attr
	word       string
	host, peer int // peer is −1 if it is gone, and that may be skipped
}

// eachStored visits the entries of one list of every host. Those that name a
// host which is ignored now lie dormant.
func (r *reader) eachStored(name string, visit func(storedWord) error) error {
	for host := range r.NodeOf {
		list := r.Node(host).Find(name)
		if list == nil {
			continue
		}
		for word := range stored.Words(list.Text) {
			escaped, _, _ := strings.Cut(word, "=")
			w := storedWord{list, word, host, -1}
			node, found := r.nodeNamed(stored.Unescape(escaped))
			switch {
			case found && r.HostOf[node] < 0:
				entry := stored.Entry{Host: host, List: name}
				r.Dormant[entry] = append(r.Dormant[entry], word)
				continue
			case found:
				w.peer = int(r.HostOf[node])
			case !r.options.SkipUnknown:
				return r.errorAt(list.At, "%s names %s, which is not in the graph; put that host back, "+
					"rename it here too, or drop it with --skip-unknown",
					name, source.Quote(stored.Unescape(escaped)))
			}
			if err := visit(w); err != nil {
				return err
			}
		}
	}
	return nil
}

// restoreCandidates makes edges again of the candidates that a plan did not choose.
func (r *reader) restoreCandidates() error {
	return r.eachStored(stored.Candidates, func(w storedWord) error {
		if w.peer >= 0 {
			r.Graph.Edges.Append(dot.Edge{Tail: r.NodeOf[w.host], Head: r.NodeOf[w.peer], At: w.list.At,
				Attrs: dot.Attrs{Own: stored.EdgeAttrs(w.word, w.list)}})
		}
		return nil
	})
}

// IsRestored reports whether an edge is one of those, and so has no statement of its own.
func (r *Reading) IsRestored(edge int32) bool {
	list := r.Graph.Nodes[r.Edge(edge).Tail].Find(stored.Candidates)
	return list != nil && list.At == r.Edge(edge).At
}

// readStoredRules adds the rules that an earlier plan stored. Its kept cables
// are also on its edges, so the two counts do not add up: the larger stands.
func (r *reader) readStoredRules(kept map[network.Link]int) error {
	counts := map[network.Link]int{}
	err := r.eachStored(stored.Keep, func(w storedWord) error {
		if l := (network.Link{A: w.host, B: w.peer}).Sorted(); w.peer >= 0 {
			counts[l]++
			kept[l] = max(kept[l], counts[l])
		}
		return nil
	})
	if err != nil {
		return err
	}
	return r.eachStored(stored.Forbid, func(w storedWord) error {
		if w.peer >= 0 {
			r.Network.Forbid = append(r.Network.Forbid, network.Link{A: w.host, B: w.peer})
		}
		return nil
	})
}

// readStoredTraffic reads the traffic of an earlier plan and returns its source,
// or "" if there is none or another attribute was asked for.
func (m *meter) readStoredTraffic() (was Source, err error) {
	traffic := &m.Network.Traffic
	if attr := m.root.Get(stored.TrafficAttr); m.TrafficAttr != attr && (attr != "" || m.TrafficAttr != "traffic") {
		return "", nil
	}
	if err := m.readStoredUnit(); err != nil {
		return "", err
	}
	if m.Unit == amount.None && !m.Prefixed {
		m.storedScale = m.trafficScale
	}
	was = Source(m.root.Get(stored.Source))
	switch was {
	case SourceUniform:
		*traffic = network.Uniform(len(m.NodeOf))
	case SourceNodes:
		traffic.Volumes, err = m.readVolumes(m.TrafficAttr)
	case SourceFile:
		traffic.Volumes, err = m.readVolumes(stored.Volume)
	case SourceCounters:
		err = m.readStoredEstimate()
	case SourceEdges, SourceWeights, SourceAssumed, "":
	default:
		return "", m.badValue(m.root.Find(stored.Source), "is not a source of traffic; write edge, or remove the attribute")
	}
	if err != nil {
		return "", err
	}
	return was, m.readFlows()
}

func (m *meter) readFlows() error {
	amountOf := func(w storedWord) (float64, error) {
		_, text, _ := strings.Cut(w.word, "=")
		return m.read(w.list, text, maxPairTotal)
	}
	sent := map[network.Link]float64{}
	err := m.eachStored(stored.Sent, func(w storedWord) (err error) {
		sent[network.Link{A: w.host, B: w.peer}], err = amountOf(w)
		return err
	})
	if err != nil {
		return err
	}
	return m.eachStored(stored.Flows, func(w storedWord) error {
		value, err := amountOf(w)
		forward, directed := sent[network.Link{A: w.host, B: w.peer}]
		if !directed {
			forward = value / 2
		}
		if w.peer >= 0 {
			addPair(&m.Network.Traffic, network.Demand{A: w.host, B: w.peer, Amount: value}, min(forward, value))
		}
		return err
	})
}

// expandVolumes turns a plan's volumes into pairs, so that traffic that was
// written on its edges since can be added.
func (m *meter) expandVolumes() error {
	const maxHosts = 2000 // two million pairs
	traffic, sum := &m.Network.Traffic, 0.0
	if len(m.NodeOf) > maxHosts {
		return m.errorAt(m.Graph.Root.At, "this plan has traffic per host and now on edges too, "+
			"which adds up only on %d hosts or fewer; "+
			"take it off the edges, or remove %s", maxHosts, stored.Source)
	}
	for _, p := range traffic.Volumes {
		sum += p
	}
	for a, pa := range traffic.Volumes {
		for b, pb := range traffic.Volumes[:a] {
			if pa*pb > 0 {
				addPair(traffic, network.Demand{A: a, B: b, Amount: pa * pb / sum}, pa*pb/sum/2)
			}
		}
	}
	traffic.Volumes = nil
	return nil
}

package dotio

import (
	"fmt"
	"iter"
	"net/url"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// formatVersion is the gorst_format that this release writes and reads.
const formatVersion = "1"

// The attributes that a plan is read back from.
const (
	attrPrefix = "gorst_"

	attrFormat       = "gorst_format"
	attrObjective    = "gorst_objective"
	attrFailureRatio = "gorst_failure_ratio"
	attrSource       = "gorst_traffic_source"
	attrUnit         = "gorst_unit"
	attrCapacityAttr = "gorst_capacity_attr"
	attrTrafficAttr  = "gorst_traffic_attr"
	attrIgnore       = "gorst_ignore"

	attrName   = "gorst_name"
	attrLimit  = "gorst_limit"
	attrFlows  = "gorst_flows"
	attrVolume = "gorst_volume"
	attrKeep   = "gorst_keep"
	attrForbid = "gorst_forbid"
)

// escapeName makes a name one word of a stored list, with nothing in it that
// DOT or its tools would touch.
func escapeName(name string) string {
	unsafe := func(r rune) bool { return r <= ' ' || r == 0x7f || strings.ContainsRune(`%="\`, r) }
	if name == "" {
		return "%"
	}
	if !strings.ContainsFunc(name, unsafe) {
		return name
	}
	var out strings.Builder
	for _, r := range name {
		if unsafe(r) {
			fmt.Fprintf(&out, "%%%02X", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func unescapeName(word string) string {
	if word == "%" {
		return ""
	}
	if name, err := url.PathUnescape(word); err == nil {
		return name
	}
	return word
}

// storedWords yields the words of a stored list. Unlike strings.Fields it
// splits only where escapeName would have escaped.
func storedWords(list string) iter.Seq[string] {
	return strings.FieldsFuncSeq(list, func(r rune) bool { return r <= ' ' })
}

// storedNode returns the node that a stored list names. If it is gone and that
// may be skipped, the result is −1.
func (d *Document) storedNode(word string, list *dot.Attr, skipUnknown bool) (int32, error) {
	name := unescapeName(word)
	if node, found := d.nodeNamed(name); found {
		return node, nil
	}
	if skipUnknown {
		return -1, nil
	}
	return 0, d.errorAt(list.At, "%s names %s, which is not in the graph; put that host back, rename it here too, or drop it with --skip-unknown",
		list.Name, source.Quote(name))
}

// readStored reads the traffic of an earlier plan and returns its source, or ""
// if there is none or another attribute was asked for.
func (m *meter) readStored(o ReadOptions) (stored Source, err error) {
	root, traffic := dot.Attrs{Own: m.graph.Root.Attrs}, &m.Network.Traffic
	if was := root.Get(attrTrafficAttr); m.trafficAttr != was && (was != "" || m.trafficAttr != "traffic") {
		return "", nil
	}
	switch m.unit = amount.Unit(root.Get(attrUnit)); m.unit {
	case amount.None, amount.Bits, amount.Rate, amount.Bytes:
	default:
		return "", m.badValue(root.Find(attrUnit), "is not a unit; write bit, bit/s or byte")
	}
	switch stored = Source(root.Get(attrSource)); stored {
	case SourceUniform:
		*traffic = network.Uniform(len(m.nodeOf))
	case SourceNodes:
		traffic.Volumes, err = m.readVolumes(m.trafficAttr)
	case SourceFile:
		traffic.Volumes, err = m.readVolumes(attrVolume)
	case SourceEdges, SourceWeights, SourceAssumed, "":
	default:
		return "", m.badValue(root.Find(attrSource), "is not a source of traffic; write edge, or remove the attribute")
	}
	if err != nil {
		return "", err
	}
	return stored, m.readFlows(o.SkipUnknown)
}

func (m *meter) readFlows(skipUnknown bool) error {
	traffic, dropped := &m.Network.Traffic, 0.0
	m.dormant = map[int32][]string{}
	for v, node := range m.nodeOf {
		list := m.graph.Nodes[node].Find(attrFlows)
		if list == nil {
			continue
		}
		for flow := range storedWords(list.Text) {
			name, text, _ := strings.Cut(flow, "=")
			peer, err := m.storedNode(name, list, skipUnknown)
			if err != nil {
				return err
			}
			value, err := m.read(list, text, maxPairTotal)
			switch {
			case err != nil:
				return err
			case peer < 0:
				dropped += value
			case m.hostOf[peer] < 0:
				m.dormant[node] = append(m.dormant[node], flow)
			default:
				traffic.Pairs = append(traffic.Pairs, network.Demand{A: v, B: int(m.hostOf[peer]), Amount: value})
			}
		}
	}
	if dropped > 0 {
		m.notice("dropped %s of stored traffic to hosts that are no longer in the graph", m.unit.Format(dropped))
	}
	return nil
}

// expandVolumes turns a plan's volumes into pairs, so that traffic that was
// written on its edges since can be added.
func (m *meter) expandVolumes() error {
	const maxHosts = 2000
	traffic, sum := &m.Network.Traffic, 0.0
	if len(m.nodeOf) > maxHosts {
		return m.errorAt(m.graph.Root.At, "this plan has traffic per host and now on edges too, which adds up only on %d hosts or fewer; "+
			"take it off the edges, or remove %s", maxHosts, attrSource)
	}
	for _, p := range traffic.Volumes {
		sum += p
	}
	for a, pa := range traffic.Volumes {
		for b, pb := range traffic.Volumes[:a] {
			if pa*pb > 0 {
				traffic.Pairs = append(traffic.Pairs, network.Demand{A: a, B: b, Amount: pa * pb / sum})
			}
		}
	}
	traffic.Volumes = nil
	return nil
}

// readStoredRules adds the rules that an earlier plan stored. Its kept cables
// are also on its edges, so the two counts do not add up: the larger stands.
func (d *Document) readStoredRules(kept map[network.Link]int, skipUnknown bool) error {
	net, stored := d.Network, map[network.Link]int{}
	for v, node := range d.nodeOf {
		for _, name := range [...]string{attrKeep, attrForbid} {
			list := d.graph.Nodes[node].Find(name)
			if list == nil {
				continue
			}
			for word := range storedWords(list.Text) {
				peer, err := d.storedNode(word, list, skipUnknown)
				if err != nil {
					return err
				}
				if peer < 0 || d.hostOf[peer] < 0 {
					continue
				}
				if l := (network.Link{A: v, B: int(d.hostOf[peer])}).Sorted(); name == attrKeep {
					stored[l]++
					kept[l] = max(kept[l], stored[l])
				} else {
					net.Forbid = append(net.Forbid, l)
				}
			}
		}
	}
	for l, cables := range kept {
		net.Keep = append(net.Keep, slices.Repeat([]network.Link{l}, cables)...)
	}
	slices.SortFunc(net.Keep, network.Link.Compare)
	return nil
}

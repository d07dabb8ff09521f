package meaning

import (
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// slightShare is how much of the traffic ignored hosts may have without a warning.
const slightShare = 0.01

// totalOf returns the traffic between all pairs of hosts.
func totalOf(t *network.Traffic) (total float64) {
	for _, pair := range t.Pairs {
		total += pair.Amount
	}
	return total + routing.TotalOfVolumes(t.Volumes)
}

// countDropped adds up the graph's own traffic that was left out, because its hosts are
// ignored or gone. It looks where the traffic that was kept came from.
func (m *meter) countDropped(wasStored bool) {
	traffic := &m.Network.Traffic
	dropped := m.droppedOnEdges(m.TrafficAttr)
	switch m.Source {
	case SourceWeights:
		dropped += m.droppedOnEdges("weight")
	case SourceNodes, SourceAssumed:
		dropped += m.droppedOnNodes(m.TrafficAttr)
	case SourceFile:
		dropped += m.droppedOnNodes(stored.Volume)
	}
	if wasStored {
		dropped += m.droppedFromStore()
	}
	if dropped == 0 || m.Source == SourceUniform {
		return
	}
	traffic.Dropped = dropped
	share, tell := dropped/(dropped+totalOf(traffic)), m.notice
	if share >= slightShare {
		tell = m.warn
	}
	tell("dropped %s of traffic (%s of all), whose hosts are ignored or no longer in the graph", m.Unit.Format(dropped),
		words.Percent(share))
}

// droppedAmount is 0 for what is no amount: what an ignored host holds is never an error.
func (m *meter) droppedAmount(a *dot.Attr, text string) float64 {
	parsed, err := m.parse(a, text)
	unit := m.Unit
	value, mixed := unit.Take(parsed)
	if err != nil || mixed != nil {
		return 0
	}
	return min(value, maxVolumeTotal)
}

func (m *meter) droppedOnEdges(name string) (dropped float64) {
	for _, i := range m.Passed {
		e := m.Edge(i)
		if a := e.FindFold(name); a != nil && e.Tail != e.Head && min(m.HostOf[e.Tail], m.HostOf[e.Head]) < 0 {
			dropped += m.droppedAmount(a, a.Text)
		}
	}
	return dropped
}

// droppedOnNodes returns how much more traffic the volumes would give with the ignored hosts'.
func (m *meter) droppedOnNodes(name string) float64 {
	if len(m.NodeOf) == len(m.HostOf) {
		return 0
	}
	var all, kept []float64
	for node := range m.Graph.Nodes {
		a := m.Graph.Nodes[node].FindFold(name)
		if a == nil {
			continue
		}
		all = append(all, m.droppedAmount(a, a.Text))
		if m.HostOf[node] >= 0 {
			kept = append(kept, all[len(all)-1])
		}
	}
	return max(routing.TotalOfVolumes(all)-routing.TotalOfVolumes(kept), 0)
}

func (m *meter) droppedFromStore() (dropped float64) {
	if len(m.NodeOf) == len(m.HostOf) && !m.options.SkipUnknown {
		return 0
	}
	for node := range m.Graph.Nodes {
		list := m.Graph.Nodes[node].Find(stored.Flows)
		if list == nil {
			continue
		}
		for word := range stored.Words(list.Text) {
			name, text, _ := strings.Cut(word, "=")
			if peer, found := m.nodeNamed(stored.Unescape(name)); !found || min(m.HostOf[node], m.HostOf[peer]) < 0 {
				dropped += m.droppedAmount(list, text)
			}
		}
	}
	return dropped
}

package meaning

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// readForwarding reads how the network forwards, and warns where the drawing leaves that in doubt.
func (r *reader) readForwarding() {
	net := r.Network
	net.Routing = r.readChoice("routing", "ecmp", "stp")
	net.PathCosts = network.PathCosts(r.readChoice("path_costs", string(network.LongCosts), string(network.ShortCosts)))
	r.warnOfPanels()
	r.warnOfOtherMetrics()
	for _, members := range routing.Stacks(net) {
		r.use("stack, whose members are one bridge")
		isInside := func(l network.Link) bool { return slices.Contains(members, l.A) && slices.Contains(members, l.B) }
		if !slices.ContainsFunc(net.Cables, isInside) {
			r.warn("no cable joins the members of the stack %s, so nothing can cross it directly; "+
				"draw its stack cables or its peer link",
				source.Quote(net.FactsOf(members[0]).Stack))
		}
	}
}

// protocols gives the routing that a protocol's name stands for.
var protocols = map[string]string{
	"rstp": "stp", "mstp": "stp", "mst": "stp", "pvst": "stp", "pvst+": "stp", "rapid-pvst": "stp",
	"ospf": "ecmp", "isis": "ecmp", "is-is": "ecmp",
}

// readChoice returns a graph attribute in lower case, or "" if it is neither of two values.
func (r *reader) readChoice(name, one, other string) string {
	a := r.root.FindFold(name)
	if a == nil {
		return ""
	}
	value := strings.ToLower(strings.TrimSpace(a.Text))
	value = cmp.Or(protocols[value], value)
	if value != one && value != other {
		r.passOver(a, "is neither "+one+" nor "+other)
		return ""
	}
	return value
}

// warnOfOtherMetrics names an attribute that seems to hold the routing costs, where paths are chosen without it.
func (r *reader) warnOfOtherMetrics() {
	const sample = 1000
	net := r.Network
	hasMetric := func(f *network.CableFacts) bool { return f != nil && f.Metric > 0 }
	if len(net.Cables) < len(net.Hosts) || net.Routing == "stp" || slices.ContainsFunc(net.CableFacts, hasMetric) {
		return
	}
	for _, name := range []string{"ospf_cost", "ospf_metric", "isis_metric", "igp_metric", "igp_cost", "cost"} {
		holds := func(c Edges) bool { return r.Edge(c.First).FindFold(name) != nil }
		if slices.ContainsFunc(r.Cables[:min(len(r.Cables), sample)], holds) && !strings.EqualFold(name, r.TrafficAttr) {
			r.warn("paths are chosen by hops, and not by %s; if that holds the routing costs, rename it to metric", name)
			return
		}
	}
}

// warnOfPanels names the patch panels that are drawn as hosts, and so would switch.
func (r *reader) warnOfPanels() {
	var panels []int
	for host, facts := range r.Network.HostFacts {
		if facts != nil && facts.Role != "" && slices.ContainsFunc(wordsOf(facts.Role), isPanelWord) {
			panels = append(panels, host)
		}
	}
	if panels != nil {
		r.warn("a patch panel switches nothing, but is taken for a switch here: %s; draw each cable from end to end, "+
			"with the panel as its srlg (dot-gorst import does that)", words.ListOf(panels, r.Network.HostName))
	}
}

func isPanelWord(word string) bool { return word == "patch" || word == "patchpanel" || word == "odf" }

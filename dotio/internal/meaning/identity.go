package meaning

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
	"github.com/dot-gorst/dot-gorst/network"
)

// A nodeLabel is the text at a node's end of an edge.
type nodeLabel struct {
	node int32
	text string
}

// findRepeatedLabels finds the end labels that stand on several cables of one
// host, such as "uplink". Those name no port.
func (r *reader) findRepeatedLabels() {
	r.repeatedLabels = map[nodeLabel]bool{}
	first := map[nodeLabel]*dot.Edge{}
	for _, c := range r.Cables {
		e := r.Edge(c.First)
		for _, side := range ends.Sides {
			port := side.Port(r.Graph, e)
			if port.Spelling != ends.ByLabel {
				continue
			}
			label := nodeLabel{side.Node(e), port.Name}
			switch other := first[label]; {
			case other == nil:
				first[label] = e
			case other.Tail != e.Head || other.Head != e.Tail:
				r.repeatedLabels[label] = true
			}
		}
	}
}

func (r *Reading) portAt(e *dot.Edge, side ends.Side) ends.Port {
	if r.repeatedLabels == nil {
		return ends.Port{}
	}
	port := side.Port(r.Graph, e)
	if port.Spelling == ends.ByLabel && r.repeatedLabels[nodeLabel{side.Node(e), port.Name}] {
		return ends.Port{}
	}
	port.Name = cmp.Or(r.portSpellings[nodeLabel{side.Node(e), port.Name}], port.Name)
	return port
}

// unifySpellings gives each port one name, such as Ethernet1/47 for Eth1/47: the longest that the file has.
func (r *reader) unifySpellings() {
	spellings := map[nodeLabel][]string{}
	for _, e := range r.Graph.Edges.All() {
		for _, side := range ends.Sides {
			name := side.Port(r.Graph, e).Name
			if kind, number := spelling.SplitPort(name); number != "" {
				if key := (nodeLabel{side.Node(e), kind + number}); !slices.Contains(spellings[key], name) {
					spellings[key] = append(spellings[key], name)
				}
			}
		}
	}
	r.portSpellings = map[nodeLabel]string{}
	for key, names := range spellings {
		longest := slices.MaxFunc(names, network.ComparePorts)
		for _, name := range names {
			if name != longest {
				r.portSpellings[nodeLabel{key.node, name}] = longest
			}
		}
	}
}

// Ports returns the ports of a cable, at the tail and the head of its first edge.
func (r *Reading) Ports(c Edges) (ports [2]ends.Port) {
	first := r.Edge(c.First)
	for _, side := range ends.Sides {
		ports[side] = r.portAt(first, side)
		if ports[side].Name != "" || c.Twin < 0 {
			continue
		}
		if twin := r.Edge(c.Twin); twin.Tail == first.Tail {
			ports[side] = r.portAt(twin, side)
		} else {
			ports[side] = r.portAt(twin, 1-side)
		}
	}
	return ports
}

// A portPair names a cable's ports, first that of the host with the lesser name.
type portPair [2]string

func (r *Reading) runsForward(c Edges) bool {
	e := r.Edge(c.First)
	return r.Network.Hosts[r.HostOf[e.Tail]].Name < r.Network.Hosts[r.HostOf[e.Head]].Name
}

func (r *Reading) portNames(c Edges) portPair {
	ports := r.Ports(c)
	if r.runsForward(c) {
		return portPair{ports[0].Name, ports[1].Name}
	}
	return portPair{ports[1].Name, ports[0].Name}
}

func (p portPair) agree(q portPair) bool {
	return (p[0] == q[0] || p[0] == "" || q[0] == "") && (p[1] == q[1] || p[1] == "" || q[1] == "")
}

// sameCable holds if the two share a port, which takes only one cable, and
// differ in none.
func (p portPair) sameCable(q portPair) bool {
	return p.agree(q) && (p[0] != "" && p[0] == q[0] || p[1] != "" && p[1] == q[1])
}

// identify makes one cable of edges that are the same, and orders parallel
// cables by what they say, so that the order of statements decides nothing.
func (r *reader) identify(cables []Edges) []Edges {
	type place struct {
		link  uint64
		index int32
	}
	places := make([]place, len(cables))
	for i, c := range cables {
		l := r.linkOf(c)
		places[i] = place{uint64(l.A)<<32 | uint64(l.B), int32(i)}
	}
	slices.SortFunc(places, func(a, b place) int { return cmp.Or(cmp.Compare(a.link, b.link), int(a.index-b.index)) })
	for first, end := 0, 0; first < len(places); first = end {
		for end < len(places) && places[end].link == places[first].link {
			end++
		}
		if end == first+1 {
			continue
		}
		var group []listing
		for _, p := range places[first:end] {
			c := cables[p.index]
			group = append(group, listing{c, r.portNames(c), r.runsForward(c), describe(r.Edge(c.First))})
			cables[p.index].First = -1
		}
		for i, l := range r.merge(group) {
			cables[places[first+i].index] = l.Edges
		}
	}
	return slices.DeleteFunc(cables, func(c Edges) bool { return c.First < 0 })
}

// A listing is an edge among parallel ones.
type listing struct {
	Edges
	ports       portPair
	forward     bool
	description string
}

func describe(e *dot.Edge) string {
	var text strings.Builder
	for _, a := range slices.Concat(e.Own, e.Inherited()) {
		if fieldOf(a.Name) != fieldPort {
			fmt.Fprintf(&text, "%q=%q", a.Name, a.Text)
		}
	}
	return text.String()
}

// merge joins the listings that share a port, and then in a digraph opposite
// arrows, unless their ports differ.
func (r *reader) merge(group []listing) []listing {
	slices.SortStableFunc(group, func(a, b listing) int { return strings.Compare(a.description, b.description) })
	join := func(into, other *listing) {
		if into.Twin < 0 || r.portNames(into.Edges) != into.ports.with(other.ports) {
			into.Twin = other.First
		}
		into.Keep, into.ports, other.First = into.Keep || other.Keep, into.ports.with(other.ports), -1
	}
	var holders [2]map[string]*listing
	for i := range group {
		l := &group[i]
		for side, port := range l.ports {
			switch holder := holders[side][port]; {
			case port == "" || l.First < 0:
			case holder != nil && holder.First >= 0 && holder.ports.sameCable(l.ports):
				join(holder, l)
			case holders[side] == nil:
				holders[side] = map[string]*listing{port: l}
			default:
				holders[side][port] = l
			}
		}
	}
	waiting := map[bool][]*listing{}
	for i := range group {
		const patience = 64 // parallel cables to look through
		l := &group[i]
		if !r.Graph.Directed || l.First < 0 || l.Twin >= 0 {
			continue
		}
		opposite := waiting[!l.forward]
		agrees := func(other *listing) bool { return other.ports.agree(l.ports) }
		match := slices.IndexFunc(opposite[:min(len(opposite), patience)], agrees)
		if match < 0 {
			waiting[l.forward] = append(waiting[l.forward], l)
			continue
		}
		join(opposite[match], l)
		opposite[match] = opposite[0]
		waiting[!l.forward] = opposite[1:]
	}
	return slices.DeleteFunc(group, func(l listing) bool { return l.First < 0 })
}

// with fills in the ports that p leaves unnamed.
func (p portPair) with(q portPair) portPair { return portPair{cmp.Or(p[0], q[0]), cmp.Or(p[1], q[1])} }

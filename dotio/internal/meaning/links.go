package meaning

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// hostsOf returns an edge's ends, and false if it has an ignored one or is a loop.
func (r *Reading) hostsOf(e *dot.Edge) (network.Link, bool) {
	l := network.Link{A: int(e.Tail), B: int(e.Head)}
	if len(r.NodeOf) < len(r.HostOf) { // else hosts are numbered as nodes are, which spares two cache misses
		l = network.Link{A: int(r.HostOf[e.Tail]), B: int(r.HostOf[e.Head])}
	}
	return l, l.A >= 0 && l.B >= 0 && l.A != l.B
}

// isPlugged reports whether an edge is a cable today.
func (v *values) isPlugged() bool {
	link, _ := parseBool(v[fieldLink], true)
	return link && !v.isCandidate() && !IsInvisible(v.text(fieldStyle))
}

func (v *values) isCandidate() bool {
	candidate, _ := parseBool(v[fieldCandidate], false)
	return candidate
}

// An edgeRole is what an edge says of its link.
type edgeRole struct{ ignore, cable, candidate, keep, forbid bool }

func (r *reader) roleOfEdge(l network.Link, v *values) (role edgeRole, err error) {
	if l.A < 0 || l.B < 0 {
		return edgeRole{ignore: true}, nil
	}
	role.ignore, err = r.flag(v[fieldIgnore], false)
	if err != nil || role.ignore {
		return role, err
	}
	if _, ok := parseBool(v[fieldCandidate], false); !ok {
		r.passOver(v[fieldCandidate], notBool, "candidate")
	}
	var faults [3]error
	_, faults[0] = r.flag(v[fieldLink], true)
	role.keep, faults[1] = r.flag(v[fieldKeep], false)
	role.forbid, faults[2] = r.flag(v[fieldForbid], false)
	role.cable, role.candidate = v.isPlugged(), v.isCandidate()
	return role, cmp.Or(faults[:]...)
}

// readLinks reads today's cables, the candidates, and the kept and forbidden links.
func (r *reader) readLinks() error {
	if err := r.restoreCandidates(); err != nil {
		return err
	}
	net := r.Network
	var v values
	var asked []Edges // kept, but neither a cable nor a candidate
	namesPorts := false
	for i, e := range r.Graph.Edges.All() {
		v.read(e.Attrs)
		l, joins := r.hostsOf(e)
		role, err := r.roleOfEdge(l, &v)
		if err != nil {
			return err
		}
		edges := Edges{First: int32(i), Twin: -1, Keep: role.keep}
		switch {
		case role.ignore:
			r.Passed = append(r.Passed, int32(i))
		case !joins:
		case role.cable:
			if len(r.Cables) == cap(r.Cables) {
				r.Cables = slices.Grow(r.Cables, min(3*len(r.Cables), r.Graph.Edges.Len()-i))
			}
			r.Cables = append(r.Cables, edges)
		case role.candidate:
			r.Candidates = append(r.Candidates, edges)
		case role.keep:
			asked = append(asked, edges)
		}
		if joins && role.forbid {
			net.Forbid = append(net.Forbid, l)
		}
		namesPorts = namesPorts || v[fieldPort] != nil
	}
	if namesPorts {
		r.findRepeatedLabels()
		r.unifySpellings()
		r.holdIgnoredPorts()
	}
	r.Cables, r.Candidates = r.identify(r.Cables), r.identify(r.Candidates)
	net.Cables = make([]network.Link, len(r.Cables))
	for i, c := range r.Cables {
		net.Cables[i], _ = r.hostsOf(r.Edge(c.First))
	}
	return r.readKept(r.identify(asked))
}

// dropTrafficEdges lets go of the edges that said all they had to say. Where each pair
// has one, they take more memory than the planner needs.
func (r *Reading) dropTrafficEdges() {
	needed := slices.Clone(r.Passed)
	for _, list := range [][]Edges{r.Cables, r.Candidates} {
		for _, c := range list {
			needed = append(needed, c.First)
			if c.Twin >= 0 {
				needed = append(needed, c.Twin)
			}
		}
	}
	graph := *r.Graph
	graph.Edges = graph.Edges.Thinned(needed)
	r.Graph = &graph
}

func (r *Reading) linkOf(c Edges) network.Link {
	l, _ := r.hostsOf(r.Edge(c.First))
	return l.Sorted()
}

func (r *Reading) eachIgnoredPort(visit func(network.Socket, source.Offset)) {
	var v values
	for _, i := range r.Passed {
		e := r.Edge(i)
		v.read(e.Attrs)
		for _, side := range ends.Sides {
			s := network.Socket{Host: int(r.HostOf[side.Node(e)]), Port: r.portAt(e, side).Name}
			if s.Host >= 0 && s.Port != "" && v.isPlugged() {
				visit(s, e.At)
			}
		}
	}
}

// Plugged returns where the cables in each named port stand, in order.
func (r *Reading) Plugged() map[network.Socket][]source.Offset {
	plugged := map[network.Socket][]source.Offset{}
	note := func(s network.Socket, at source.Offset) {
		i, _ := slices.BinarySearch(plugged[s], at)
		plugged[s] = slices.Insert(plugged[s], i, at)
	}
	r.eachIgnoredPort(note)
	for i, c := range r.Cables {
		for _, s := range r.Network.Cable(i).Sockets() {
			if s.Port != "" {
				note(s, r.Edge(c.First).At)
			}
		}
	}
	return plugged
}

// holdIgnoredPorts notes the ports that the ignored cables are plugged into.
func (r *reader) holdIgnoredPorts() {
	r.eachIgnoredPort(func(s network.Socket, _ source.Offset) {
		facts := r.factsOf(s.Host)
		facts.HeldPorts = append(facts.HeldPorts, s.Port)
	})
	for _, facts := range r.Network.HostFacts {
		if facts != nil {
			slices.Sort(facts.HeldPorts)
			facts.HeldPorts = slices.Compact(facts.HeldPorts)
		}
	}
}

// readKept counts the cables that each link must have. An asked edge stands for
// a cable of today if it names that cable's ports, and for any cable of its link
// if it names none. Otherwise it is one to build.
func (r *reader) readKept(asked []Edges) error {
	onLink := map[network.Link][]*Edges{}
	for _, c := range asked {
		onLink[r.linkOf(c)] = nil
	}
	for _, list := range [][]Edges{r.Cables, r.Candidates} {
		if len(asked) == 0 {
			break
		}
		for i := range list {
			if others, sought := onLink[r.linkOf(list[i])]; sought {
				onLink[r.linkOf(list[i])] = append(others, &list[i])
			}
		}
	}
	var toBuild, portless []Edges
	for _, c := range asked {
		others := onLink[r.linkOf(c)]
		same := slices.IndexFunc(others, func(other *Edges) bool { return r.portNames(c).sameCable(r.portNames(*other)) })
		switch {
		case r.portNames(c) == (portPair{}):
			portless = append(portless, c)
		case same >= 0:
			others[same].Keep = true
		default:
			toBuild = append(toBuild, c)
		}
	}
	r.Candidates = append(r.Candidates, toBuild...)
	kept := map[network.Link]int{}
	for _, list := range [][]Edges{r.Cables, r.Candidates} {
		for _, c := range list {
			if c.Keep {
				kept[r.linkOf(c)]++
			}
		}
	}
	for _, c := range portless {
		l := r.linkOf(c)
		if kept[l] == 0 && onLink[l] == nil {
			r.Candidates = append(r.Candidates, c)
		}
		kept[l] = max(kept[l], 1)
	}
	if err := r.readStoredRules(kept); err != nil {
		return err
	}
	for _, l := range slices.SortedFunc(maps.Keys(kept), network.Link.Compare) {
		r.Network.Keep = append(r.Network.Keep, slices.Repeat([]network.Link{l}, kept[l])...)
	}
	return nil
}

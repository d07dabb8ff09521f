package dotio

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A cable is an edge, or in a digraph perhaps two opposite ones.
type cable struct {
	edge, reverse int32 // reverse is −1 if there is none
	keep          bool
}

// hostsOf returns an edge's ends, and false if it has an ignored one or is a loop.
func (d *Document) hostsOf(e *dot.Edge) (network.Link, bool) {
	l := network.Link{A: int(d.hostOf[e.Tail]), B: int(d.hostOf[e.Head])}
	return l, l.A >= 0 && l.B >= 0 && l.A != l.B
}

// An edgeRole is what an edge says of its link.
type edgeRole struct{ ignore, cable, keep, forbid bool }

func (d *Document) roleOf(e *dot.Edge) (role edgeRole, err error) {
	if d.hostOf[e.Tail] < 0 || d.hostOf[e.Head] < 0 {
		return edgeRole{ignore: true}, nil
	}
	if role.ignore, err = d.flag(e.Attrs, "ignore", false); err != nil || role.ignore {
		return role, err
	}
	if role.cable, err = d.flag(e.Attrs, "link", true); err != nil {
		return role, err
	}
	if role.keep, err = d.flag(e.Attrs, "keep", false); err != nil {
		return role, err
	}
	role.cable = role.cable && !isInvisible(e.Get("style"))
	role.forbid, err = d.flag(e.Attrs, "forbid", false)
	return role, err
}

func isInvisible(style string) bool { return strings.Contains(style, "invis") }

// readLinks reads today's cables and the kept and forbidden links.
func (d *Document) readLinks(o ReadOptions) error {
	net := d.Network
	d.wanted = map[network.Link][]int32{}
	for i, e := range d.graph.Edges.All() {
		role, err := d.roleOf(e)
		if err != nil {
			return err
		}
		l, joins := d.hostsOf(e)
		switch {
		case role.ignore:
			d.passed = append(d.passed, int32(i))
		case joins && role.cable:
			if len(d.cables) == cap(d.cables) {
				d.cables = slices.Grow(d.cables, min(3*len(d.cables), d.graph.Edges.Len()-i))
			}
			d.cables = append(d.cables, cable{int32(i), -1, role.keep})
		case joins && role.keep:
			d.wanted[l.Sorted()] = append(d.wanted[l.Sorted()], int32(i))
		}
		if joins && role.forbid {
			net.Forbid = append(net.Forbid, l)
		}
	}
	if d.graph.Directed {
		d.pairUp()
	}
	kept := map[network.Link]int{}
	net.Cables = make([]network.Link, len(d.cables))
	for i, c := range d.cables {
		if net.Cables[i], _ = d.hostsOf(d.edge(c.edge)); c.keep {
			kept[net.Cables[i].Sorted()]++
		}
	}
	for l, edges := range d.wanted {
		// Beside a cable, a kept edge that is only traffic says to keep that link.
		kept[l] = max(kept[l], 1, d.withPorts(edges)+kept[l])
	}
	return d.readStoredRules(kept, o.SkipUnknown)
}

func (d *Document) withPorts(edges []int32) (count int) {
	for _, i := range edges {
		if e := d.edge(i); tailEnd.port(e).name != "" || headEnd.port(e).name != "" {
			count++
		}
	}
	return count
}

func (d *Document) edge(i int32) *dot.Edge { return d.graph.Edges.At(int(i)) }

// pairUp makes one cable of a -> b and b -> a, unless their ports differ. Those
// that name the same ports pair first.
func (d *Document) pairUp() {
	type arrow struct {
		tail, head         int32
		tailPort, headPort string
	}
	arrowOf := func(c cable) arrow {
		e := d.edge(c.edge)
		return arrow{e.Tail, e.Head, tailEnd.port(e).name, headEnd.port(e).name}
	}
	agree := func(a, b string) bool { return a == b || a == "" || b == "" }
	for _, byPorts := range []bool{true, false} {
		waiting := map[arrow][]int{}
		for i, c := range d.cables {
			if c.edge < 0 || c.reverse >= 0 {
				continue
			}
			this := arrowOf(c)
			key := arrow{tail: this.tail, head: this.head}
			if byPorts {
				key = this
			}
			opposite := arrow{key.head, key.tail, key.headPort, key.tailPort}
			const patience = 64 // parallel cables to look through
			candidates := waiting[opposite]
			match := slices.IndexFunc(candidates[:min(len(candidates), patience)], func(j int) bool {
				other := arrowOf(d.cables[j])
				return agree(this.tailPort, other.headPort) && agree(this.headPort, other.tailPort)
			})
			if match < 0 {
				waiting[key] = append(waiting[key], i)
				continue
			}
			first := &d.cables[candidates[match]]
			first.reverse, first.keep, d.cables[i].edge = c.edge, first.keep || c.keep, -1
			candidates[match] = candidates[0]
			waiting[opposite] = candidates[1:]
		}
	}
	d.cables = slices.DeleteFunc(d.cables, func(c cable) bool { return c.edge < 0 })
}

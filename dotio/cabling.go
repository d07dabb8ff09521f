package dotio

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A Cable is a cable of a plan, or one of today's that the plan does without.
type Cable struct {
	A, B  int     // by rank; in a plan A is the parent
	Load  float64 // its share of its link's
	Added bool    // it has to be plugged
	// Spare is set on a removed cable that is in nobody's way: it may stay
	// plugged, if it is blocked.
	Spare bool

	origin cable    // edge is −1 if it has none
	ports  *[2]port // nil if neither is named; never changed in place
}

// APort returns the name of the port at A, or "".
func (c *Cable) APort() string { return c.port(0).name }

// BPort returns the name of the port at B, or "".
func (c *Cable) BPort() string { return c.port(1).name }

// Cabling is a plan as work on cables.
type Cabling struct {
	// Plan follows the plan's links in order. A link has one cable, unless
	// several are kept.
	Plan    []Cable
	Removed []Cable
	// Unnamed lists the hosts that name their ports, but have no freed one for
	// a new cable.
	Unnamed []int
}

// Degrees counts the ports that the plan uses on each of its hosts, by rank.
func (c *Cabling) Degrees(hosts int) []int {
	degrees := make([]int, hosts)
	for i := range c.Plan {
		degrees[c.Plan[i].A]++
		degrees[c.Plan[i].B]++
	}
	return degrees
}

// changes counts the plan's cables that stay and those that are new.
func (c *Cabling) changes() (kept, added int) {
	for i := range c.Plan {
		if c.Plan[i].Added {
			added++
		}
	}
	return len(c.Plan) - added, added
}

// Cabling works out which of today's cables a plan of this document keeps,
// which it needs out of the way, and which ports its new cables take.
func (d *Document) Cabling(plan *planner.Result) *Cabling {
	r := plan.Network
	rankOf, parent := inverse(r.Index), slices.Repeat([]int{-1}, len(r.Hosts))
	for _, l := range plan.Links {
		parent[l.Child] = l.Parent
	}
	c := &Cabling{Plan: make([]Cable, 0, len(plan.Links)), Removed: make([]Cable, 0, len(d.cables))}
	offered := map[int][]Cable{} // by child
	for _, origin := range d.cables {
		today := d.cableOf(origin, rankOf)
		if parent[today.A] == today.B {
			today.flip()
		}
		if parent[today.B] == today.A {
			offered[today.B] = append(offered[today.B], today)
		} else {
			c.Removed = append(c.Removed, today)
		}
	}
	for _, l := range plan.Links {
		link, cables := network.Link{A: l.Parent, B: l.Child}, offered[l.Child]
		slices.SortStableFunc(cables, d.keepingOrder)
		need := max(count(r.Keep, link), 1)
		var wanted []int32
		if len(cables) < need {
			wanted = d.wanted[network.Link{A: r.Index[link.A], B: r.Index[link.B]}.Sorted()]
		}
		for i := range need {
			next := Cable{A: link.A, B: link.B, origin: cable{edge: -1}}
			if i < len(cables) {
				next = cables[i]
			} else if len(wanted) > 0 {
				next, wanted = d.cableOf(cable{wanted[0], -1, true}, rankOf), wanted[1:]
			}
			if next.A != link.A {
				next.flip()
			}
			next.Added, next.Load = i >= len(cables), l.Load/float64(need)
			c.Plan = append(c.Plan, next)
		}
		c.Removed = append(c.Removed, cables[min(need, len(cables)):]...)
	}
	for i := range c.Removed {
		if c.Removed[i].A > c.Removed[i].B {
			c.Removed[i].flip()
		}
	}
	slices.SortFunc(c.Removed, func(a, b Cable) int {
		if a.A != b.A || a.B != b.B {
			return cmp.Or(a.A-b.A, a.B-b.B)
		}
		return d.keepingOrder(a, b)
	})
	d.freePorts(c, r)
	return c
}

func inverse(permutation []int) []int {
	out := make([]int, len(permutation))
	for i, v := range permutation {
		out[v] = i
	}
	return out
}

// count returns how often a link occurs in a sorted list.
func count(sorted []network.Link, l network.Link) (times int) {
	first, _ := slices.BinarySearchFunc(sorted, l.Sorted(), network.Link.Compare)
	for first+times < len(sorted) && sorted[first+times] == l.Sorted() {
		times++
	}
	return times
}

func (d *Document) cableOf(origin cable, rankOf []int) Cable {
	e := d.edge(origin.edge)
	c := Cable{A: rankOf[d.hostOf[e.Tail]], B: rankOf[d.hostOf[e.Head]], origin: origin}
	c.setPort(0, tailEnd.port(e))
	c.setPort(1, headEnd.port(e))
	if origin.reverse >= 0 {
		back := d.edge(origin.reverse)
		c.setPort(0, cmp.Or(c.port(0), headEnd.port(back)))
		c.setPort(1, cmp.Or(c.port(1), tailEnd.port(back)))
	}
	return c
}

func (c *Cable) hosts() [2]int { return [2]int{c.A, c.B} }

func (c *Cable) port(side int) port {
	if c.ports == nil {
		return port{}
	}
	return c.ports[side]
}

func (c *Cable) setPort(side int, p port) {
	if p.name != "" {
		c.ports = &[2]port{c.port(0), c.port(1)}
		c.ports[side] = p
	}
}

func (c *Cable) flip() {
	if c.A, c.B = c.B, c.A; c.ports != nil {
		c.ports = &[2]port{c.ports[1], c.ports[0]}
	}
}

// keepingOrder chooses among parallel cables by what they are, not by where
// they stand in the file.
func (d *Document) keepingOrder(a, b Cable) int {
	if a.origin.keep != b.origin.keep {
		if a.origin.keep {
			return -1
		}
		return 1
	}
	if byPorts := cmp.Or(comparePorts(a.APort(), b.APort()), comparePorts(a.BPort(), b.BPort())); byPorts != 0 {
		return byPorts
	}
	describe := func(c Cable) (text string) {
		for _, attr := range d.edge(c.origin.edge).Own {
			text += fmt.Sprintf("%q=%q", attr.Name, attr.Text)
		}
		return text
	}
	return strings.Compare(describe(a), describe(b))
}

// comparePorts puts swp2 before swp10.
func comparePorts(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }

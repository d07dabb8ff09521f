package rewrite

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/dotio/internal/meaning"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Cable is one to write, with its hosts by rank.
type Cable struct {
	Ends [2]network.Socket // its tail and its head
	fit.Origin
	Rate    float64 // written if it has none of its own, or a higher one; 0 for its own
	STPCost int     // replaces its own, unless it is 0
}

// sharedEdgeDefaults returns the look that all of today's cables inherit, less
// what describes one cable or its ports.
func (d *Draft) sharedEdgeDefaults() *[]dot.Attr {
	shared := d.in.Graph.EdgeDefaults()
	if cables := d.in.Cables; len(cables) > 0 {
		shared = dot.CommonDefaults(len(cables), func(i int) *[]dot.Attr { return d.in.Edge(cables[i].First).Defaults })
	}
	shared = slices.DeleteFunc(slices.Clone(shared), func(a dot.Attr) bool {
		_, namesPort := ends.NamesPort(a.Name)
		_, compass := dot.SplitPort(a.Text)
		return slices.Contains([]string{"keep", "forbid", "ignore", "label", "weight", "key"}, strings.ToLower(a.Name)) ||
			meaning.IsCableFact(a.Name) || namesPort && compass != a.Text
	})
	return d.edgeCleaner.clean(dot.Attrs{Defaults: &shared}).Defaults
}

// listing returns the edges of a cable that the input has, and its facts.
func (d *Draft) listing(o fit.Origin) (edges meaning.Edges, facts network.Cable, listed bool) {
	switch {
	case o.Today != fit.None:
		return d.in.Cables[d.ranked.CableIndex[o.Today]], d.ranked.Cable(int(o.Today)), true
	case o.Candidate != fit.None:
		return d.in.Candidates[d.ranked.CandidateIndex[o.Candidate]], d.ranked.Candidates[o.Candidate], true
	}
	return edges, facts, false
}

// Edge returns the edge of a cable, with the user's attributes.
func (d *Draft) Edge(c Cable) dot.Edge {
	e := dot.Edge{Tail: d.NodeOf(c.Ends[0].Host), Head: d.NodeOf(c.Ends[1].Host), At: source.Nowhere,
		Attrs: dot.Attrs{Defaults: d.edgeDefaults}}
	edges, facts, listed := d.listing(c.Origin)
	if listed {
		e = d.joined(edges, e.Tail)
		if facts.A != c.Ends[0].Host {
			facts = facts.Reversed()
		}
	}
	built := facts.CableFacts
	if c.Rate > 0 {
		built.Rate, built.BackRate = fit.Slower(facts.Rate, c.Rate), min(facts.BackRate, c.Rate)
	}
	// A figure for each direction is written anew, because the edge may have been turned.
	if built.Rate != facts.Rate || facts.BackRate != 0 || edges.Reconciled || d.in.BandwidthAttr != "" {
		d.restateRate(&e, built)
	}
	if facts.BackMetric != 0 || edges.Reconciled {
		restateMetric(&e, built)
	}
	if edges.Reconciled {
		d.restate(&e, built)
	}
	if edges.Keep && !meaning.IsKept(e.Attrs) {
		e.Own = replaced(e.Own, dot.NewAttr("keep", "true"))
	}
	if c.STPCost > 0 {
		set(&e, "stp_cost", strconv.Itoa(c.STPCost))
	}
	for _, side := range ends.Sides {
		if s := c.Ends[side]; s.Port != facts.Sockets()[side].Port {
			d.movePort(&e, side, s)
		}
	}
	return e
}

// joined makes one edge of a cable's listings. Of two, the one that runs this
// way has the last word.
func (d *Draft) joined(edges meaning.Edges, tail int32) dot.Edge {
	oriented := func(i int32) dot.Edge {
		e := *d.in.Edge(i)
		e.Attrs = d.edgeCleaner.clean(e.Attrs)
		if e.Tail != tail {
			return ends.Turn(e)
		}
		return e
	}
	first, second := edges.First, edges.Twin
	if second < 0 {
		return oriented(first)
	}
	if d.in.Edge(first).Tail != tail {
		first, second = second, first
	}
	e := oriented(first)
	for _, a := range oriented(second).Flat() {
		if e.Find(a.Name) == nil {
			e.Own = append(e.Own, a)
		}
	}
	return e
}

// without takes some attributes off an edge, inherited ones too.
func without(e *dot.Edge, drop func(dot.Attr) bool) {
	e.Own = slices.DeleteFunc(slices.Clone(e.Own), drop)
	if slices.ContainsFunc(e.Inherited(), drop) {
		e.Defaults = new(slices.DeleteFunc(slices.Clone(e.Inherited()), drop))
	}
}

// movePort puts one end of an edge on a freed port, spelled as the cable that
// held it did, or on none.
func (d *Draft) movePort(e *dot.Edge, side ends.Side, to network.Socket) {
	if side.Port(d.in.Graph, e).Name != "" {
		without(e, func(a dot.Attr) bool {
			at, names := ends.NamesPort(a.Name)
			return names && at == side
		})
	}
	if to.Port == "" {
		return
	}
	if d.spellings == nil {
		d.spellings = map[network.Socket]ends.Port{}
		for i, edges := range d.in.Cables {
			l, ports := d.in.Network.Cables[i], d.in.Ports(edges)
			d.spellings[network.Socket{Host: d.rankOf[l.A], Port: ports[0].Name}] = ports[0]
			d.spellings[network.Socket{Host: d.rankOf[l.B], Port: ports[1].Name}] = ports[1]
		}
	}
	port := d.spellings[to]
	e.Own = append(e.Own, dot.Attr{Name: port.Spelling.Attr(side), ID: port.Value})
}

// Ghost returns an edge that shows where a cable was or should be, and is none
// when read back.
func (d *Draft) Ghost(c Cable, what dot.Attr) dot.Edge {
	e := d.Edge(c)
	ports := slices.DeleteFunc(e.Flat(), func(a dot.Attr) bool {
		return a.Name != ends.ByNodePort.Attr(ends.Tail) && a.Name != ends.ByNodePort.Attr(ends.Head)
	})
	e.Attrs = dot.Attrs{Own: append(ports, what, dot.NewAttr("link", "false"), dot.NewAttr("style", "dashed"),
		dot.NewAttr("weight", "0"))}
	return e
}

// An edgeKey is what makes two edges of an undirected graph the same.
type edgeKey struct {
	a, b int32
	key  string
}

// Add appends an edge. Keys that told two arrows apart only by their direction
// would now merge them, so the later edge loses its key.
func (d *Draft) Add(e dot.Edge) {
	if key := (dot.Attrs{Own: e.Own}).Get("key"); key != "" {
		id := edgeKey{min(e.Tail, e.Head), max(e.Tail, e.Head), key}
		if d.keys[id] {
			without(&e, func(a dot.Attr) bool { return a.Name == "key" })
		}
		d.keys[id] = true
	}
	// Written out on the edge, a key that was only a default would start to count.
	if (dot.Attrs{Defaults: e.Defaults}).Find("key") != nil {
		e.Defaults = new(slices.DeleteFunc(slices.Clone(e.Inherited()), func(a dot.Attr) bool { return a.Name == "key" }))
	}
	d.Out.Edges.Append(e)
}

// PassIgnored appends the edges that are not part of the problem, as they were.
func (d *Draft) PassIgnored() {
	for _, i := range d.in.Passed {
		d.Add(*d.in.Edge(i))
	}
}

// Package rewrite makes the graph that is written: the nodes, subgraphs and
// comments of the one that was read, with new edges, and with all that is needed
// to read the network back. It adds no styling.
package rewrite

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/dotio/internal/meaning"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Draft is a graph being written.
type Draft struct {
	Out *dot.Graph

	in         *meaning.Reading
	ranked     *network.Ranked
	rankOf     []int // by host
	relabelled bool

	edgeCleaner  *cleaner
	edgeDefaults *[]dot.Attr // for an edge that the input does not have
	keys         map[edgeKey]bool
	spellings    map[network.Socket]ends.Port // nil until a freed port is needed
}

// New starts a draft with no edges. ranked is the reading's network.
func New(in *meaning.Reading, ranked *network.Ranked) *Draft {
	g := in.Graph
	d := &Draft{in: in, ranked: ranked, rankOf: make([]int, len(ranked.Index)), keys: map[edgeKey]bool{},
		Out: &dot.Graph{File: g.File, Root: cleanSubgraph(g.Root), Nodes: g.Nodes, Before: g.Before, After: g.After}}
	for rank, host := range ranked.Index {
		d.rankOf[host] = rank
	}
	laidOut := g.Root.Attr("bb") != ""
	d.edgeCleaner = newCleaner(func(a dot.Attr) bool {
		return strings.EqualFold(a.Name, in.TrafficAttr) || strings.EqualFold(a.Name, "link") || meaning.MarksCandidate(a) ||
			in.Source == meaning.SourceWeights && strings.EqualFold(a.Name, "weight") ||
			a.Name == "style" && meaning.IsInvisible(a.Text) || isLayoutResult(a) || laidOut && a.Name == "pos"
	})
	d.edgeDefaults = d.sharedEdgeDefaults()
	d.cleanHosts(laidOut)
	return d
}

// OwnNodes makes the nodes safe to change. They are the input's own until then,
// which spares a plan of a million plain hosts the copy.
func (d *Draft) OwnNodes() []dot.Node {
	if &d.Out.Nodes[0] == &d.in.Graph.Nodes[0] {
		d.Out.Nodes = slices.Clone(d.Out.Nodes)
	}
	return d.Out.Nodes
}

// NodeOf returns the index of a host's node.
func (d *Draft) NodeOf(rank int) int32 { return d.in.NodeOf[d.ranked.Index[rank]] }

// SetHost gives a host an attribute.
func (d *Draft) SetHost(rank int, name, value string) {
	node := &d.OwnNodes()[d.NodeOf(rank)]
	node.Own = replaced(node.Own, dot.NewAttr(name, value))
}

// replaced returns a new list in which an attribute stands for all of its name,
// in any letter case.
func replaced(list []dot.Attr, a dot.Attr) []dot.Attr {
	isReplaced := func(old dot.Attr) bool { return strings.EqualFold(old.Name, a.Name) }
	return append(slices.DeleteFunc(slices.Clone(list), isReplaced), a)
}

// cleanSubgraph copies a subgraph without what an earlier run added.
func cleanSubgraph(s *dot.Subgraph) *dot.Subgraph {
	out, attrs := *s, dot.Attrs{Own: s.Attrs}
	ours := stored.MarksOf(attrs)
	label, title := attrs.Find("label"), attrs.Find(stored.Title)
	// The text is UTF-8 now, whatever charset said.
	out.Attrs = slices.DeleteFunc(slices.Clone(s.Attrs), func(a dot.Attr) bool {
		return strings.HasPrefix(a.Name, stored.Prefix) || ours.Cover(a) || isLayoutResult(a) || a.Name == "charset"
	})
	if label != nil && ours.Cover(*label) && title != nil && title.Text != "" && out.Attr("label") != title.Text {
		out.Attrs = append(out.Attrs, dot.Attr{Name: "label", ID: dot.ID{Text: title.Text, Form: title.Form, At: dot.Last}})
	}
	out.Children = make([]*dot.Subgraph, len(s.Children))
	for i, child := range s.Children {
		out.Children[i] = cleanSubgraph(child)
	}
	return &out
}

func (d *Draft) cleanHosts(laidOut bool) {
	// The places that a layout gave to our own plan do not fit the next.
	restyled := laidOut && d.in.Graph.Root.Attr(stored.Format) != ""
	hosts := newCleaner(func(a dot.Attr) bool {
		return isLayoutResult(a) || restyled && a.Name == "pos" && !strings.HasSuffix(a.Text, "!")
	})
	pinned := newCleaner(isLayoutResult)
	for _, i := range d.in.NodeOf {
		was, cleaner := d.Out.Nodes[i].Attrs, hosts
		if restyled && d.Out.Nodes[i].IsPinned() {
			cleaner = pinned
		}
		if clean := cleaner.clean(was); len(clean.Own) != len(was.Own) || clean.Defaults != was.Defaults {
			d.OwnNodes()[i].Attrs = clean
		}
	}
}

// Relabel makes the ranks the ids. An ignored node keeps its id unless a rank
// takes it. escape spells a name for a label of a node.
func (d *Draft) Relabel(escape func(name string, node *dot.Node, form dot.Form) string) {
	rename := func(node *dot.Node, id string) {
		// \N in a label stands for the id, which is about to change.
		if label := node.Find("label"); label != nil && strings.Contains(label.Text, `\N`) {
			named := *label
			named.Text = strings.NewReplacer(`\\`, `\\`, `\N`, escape(stored.NameOf(node), node, label.Form)).Replace(label.Text)
			node.Own = append(slices.Clip(node.Own), named)
		}
		node.Text, node.Form = id, dot.Bare
	}
	nodes := d.OwnNodes()
	d.relabelled = true
	for rank, h := range d.ranked.Hosts {
		if h.Name != "" { // an empty gorst_name would read as none
			rename(&nodes[d.NodeOf(rank)], strconv.Itoa(rank))
		}
	}
	for i := range nodes {
		node := &nodes[i]
		if rank, err := strconv.Atoi(node.Text); d.in.HostOf[i] >= 0 || err != nil || rank < 0 || rank >= len(d.rankOf) {
			continue
		}
		id := node.Text
		for taken := true; taken; _, taken = d.in.Graph.Lookup(id) {
			id = "_" + id
		}
		node.Own = append(slices.Clip(node.Own), dot.NewAttr(stored.Name, stored.NameOf(node)))
		if node.Find("label") == nil {
			node.Own = append(node.Own, dot.NewAttr("label", `\N`))
		}
		rename(node, id)
	}
}

// IsRenamed reports whether any host's id may differ from its name.
func (d *Draft) IsRenamed() bool { return d.relabelled || d.in.Renamed }

package rewrite

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// UnstyleEdges takes the styling of an earlier run off the edges from an index on.
func (d *Draft) UnstyleEdges(from int) {
	for i := from; i < d.Out.Edges.Len(); i++ {
		e := d.Out.Edges.At(i)
		if marks := stored.MarksOf(e.Attrs); marks != "" {
			e.Own = slices.DeleteFunc(slices.Clone(e.Own),
				func(a dot.Attr) bool { return a.Name == stored.Styled || marks.Cover(a) })
		}
	}
}

// Unpin takes the places and sizes that an earlier run gave off every node, also those that
// are no hosts. Graphviz rewrites such values, so where it has laid the graph out since,
// it is enough that they were ours.
func (d *Draft) Unpin() {
	root := d.in.Graph.Root
	if root.Attr(stored.Format) == "" {
		return
	}
	laidOut := root.Attr("bb") != ""
	for i := range d.in.Graph.Nodes {
		was := &d.in.Graph.Nodes[i]
		marks := stored.MarksOf(was.Attrs)
		if marks == "" {
			continue
		}
		isOurs := func(a dot.Attr) bool {
			isGeometry := a.Name == "width" || a.Name == "height" || a.Name == "pos" && !was.IsPinned()
			return a.Name == stored.Styled || marks.Cover(a) ||
				laidOut && isGeometry && strings.Contains(" "+string(marks), " "+a.Name+":")
		}
		if own := d.Out.Nodes[i].Own; slices.ContainsFunc(own, isOurs) {
			d.OwnNodes()[i].Own = slices.DeleteFunc(slices.Clone(own), isOurs)
		}
	}
}

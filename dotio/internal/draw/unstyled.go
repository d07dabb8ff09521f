package draw

import (
	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// Radial lays out a graph that is too large to style. dot would take minutes.
func Radial(g *dot.Graph) {
	if !needsDot(g) {
		setLast(g, stored.Marked(stored.Styled, unset(dot.Attrs{Own: g.Root.Attrs}, attrs("layout", "twopi"))))
	}
}

// ShowName labels a node whose id is not its name, and adds no other styling.
func ShowName(node *dot.Node, name string) { addOwn(&node.Attrs, []dot.Attr{nameLabel(node, name)}) }

func nameLabel(node *dot.Node, name string) dot.Attr {
	return dot.NewAttr("label", LabelText(name, node, dot.Quoted))
}

// LabelText escapes text so that a label of a node shows it as it is.
func LabelText(text string, node *dot.Node, form dot.Form) string {
	return labelText(text, form, ends.IsRecord(node))
}

// MayLieFlat reports whether an edge may join two hosts on one level. dot fails
// on such an edge at a record.
func MayLieFlat(g *dot.Graph, e *dot.Edge) bool {
	return !ends.IsRecord(&g.Nodes[e.Tail]) && !ends.IsRecord(&g.Nodes[e.Head])
}

package svg

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// replacePrism stands in for the usual way to remove overlaps, which needs a library
// that the embedded Graphviz lacks. Prism first scales the layout so that the mean edge
// is a few nodes long, and then parts the nodes. Scaling alone does nearly the same.
func replacePrism(g *dot.Graph, engine string) {
	overlap := strings.ToLower(g.Root.Attr("overlap"))
	usesPrism := strings.HasPrefix(overlap, "prism") || slices.Contains([]string{"false", "no", "0"}, overlap) ||
		overlap == "" && engine == "sfdp"
	if !usesPrism || engine == "dot" {
		return
	}
	scale := dot.NewAttr("overlap", "scale")
	scale.At = dot.Last
	g.Root.Attrs = append(g.Root.Attrs, scale)
	if engine == "neato" {
		rescalePinned(g)
	}
}

// rescalePinned does nothing unless every node is pinned.
func rescalePinned(g *dot.Graph) {
	const meanEdge = 2.8 // inches: four times a usual node
	places := make([][2]float64, len(g.Nodes))
	for i := range g.Nodes {
		if _, err := fmt.Sscanf(g.Nodes[i].Get("pos"), "%g,%g", &places[i][0], &places[i][1]); err != nil ||
			!g.Nodes[i].IsPinned() {
			return
		}
	}
	total := 0.0
	for _, e := range g.Edges.All() {
		total += math.Hypot(places[e.Tail][0]-places[e.Head][0], places[e.Tail][1]-places[e.Head][1])
	}
	if total > 0 {
		for i := range places {
			factor := meanEdge * float64(g.Edges.Len()) / total
			g.Nodes[i].Own = append(g.Nodes[i].Own,
				dot.NewAttr("pos", fmt.Sprintf("%g,%g!", factor*places[i][0], factor*places[i][1])))
		}
	}
	g.Root.Attrs = slices.DeleteFunc(g.Root.Attrs, func(a dot.Attr) bool { return a.Name == "inputscale" })
}

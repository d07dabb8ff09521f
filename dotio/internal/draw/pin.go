package draw

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/layout"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// This file writes a scene in the attributes that Graphviz itself gives a layout in.

const pointsPerInch = 72

// position spells a point for Graphviz, whose y grows upward.
func position(p layout.Point) string { return fmt.Sprintf("%d,%d", whole(p.X), whole(-p.Y)) }

func (sc *scene) pinNode(node int32) []dot.Attr {
	r := sc.rects[node]
	return attrs("pos", position(r.Centre()), "width", inches(r.Size().W), "height", inches(r.Size().H))
}

const arrowLength = 10 // at an arrowsize of 1

// spline spells a path as Bézier curves with straight runs, and leaves room for arrowheads of these lengths.
func spline(path layout.Path, atTail, atHead float64) string {
	var words []string
	path = slices.Clone(path)
	if last := len(path) - 1; atHead > 0 {
		words, path[last] = append(words, "e,"+position(path[last])), path[last].Toward(path[last-1], atHead)
	}
	if atTail > 0 {
		words, path[0] = slices.Insert(words, 0, "s,"+position(path[0])), path[0].Toward(path[1], atTail)
	}
	words = append(words, position(path[0]))
	for i := 1; i < len(path); i++ {
		words = append(words, position(path[i-1]), position(path[i]), position(path[i]))
	}
	return strings.Join(words, " ")
}

// clustersOf lists a graph's clusters, and those that each node is in, the outermost first.
// As in dot, a node that two clusters claim stays in the first.
func clustersOf(g *dot.Graph) (clusters []*dot.Subgraph, within [][]int) {
	within = make([][]int, len(g.Nodes))
	var visit func(s *dot.Subgraph, path []int)
	visit = func(s *dot.Subgraph, path []int) {
		if s != g.Root && s.IsCluster() {
			path, clusters = append(slices.Clip(path), len(clusters)), append(clusters, s)
		}
		for _, m := range s.Members {
			if known := within[m.Node]; len(known) < len(path) && slices.Equal(known, path[:len(known)]) {
				within[m.Node] = path
			}
		}
		for _, child := range s.Children {
			visit(child, path)
		}
	}
	visit(g.Root, nil)
	return clusters, within
}

const clusterLabelHeight = 16

func clusterLabelSize(cluster *dot.Subgraph) layout.Size {
	own := dot.Attrs{Own: cluster.Attrs}
	return sizeOfLabel(own.Find("label"), cluster.Text, number(own, "fontsize", nameSize))
}

// frames returns the outline of each cluster. That of an empty one is the zero Rect.
func (sc *scene) frames() []layout.Rect {
	frames := make([]layout.Rect, len(sc.clusters))
	for _, box := range sc.boxes {
		r := box.Rect()
		for _, cluster := range slices.Backward(box.Clusters) {
			r = r.Grown(layout.ClusterMargin)
			r.Min.Y -= clusterLabelSize(sc.clusters[cluster]).H
			frames[cluster] = frames[cluster].Union(r)
		}
	}
	for i, frame := range frames {
		if frame != (layout.Rect{}) {
			least := layout.Size{W: clusterLabelSize(sc.clusters[i]).W + 2*layout.ClusterMargin, H: 1}
			frames[i] = frame.Union(layout.Around(frame.Centre(), least))
		}
	}
	return frames
}

// clusterLabels returns the room for each cluster's label: the top left corner of its frame, or
// the top right one if fewer lines cross that.
func (s *stylist) clusterLabels() (rooms []layout.Rect) {
	const inset = 5
	crossings := func(room layout.Rect) (count int) {
		for _, l := range s.lines {
			if l.path.Crosses(room) {
				count++
			}
		}
		return count
	}
	for i, frame := range s.scene.frames() {
		size := clusterLabelSize(s.scene.clusters[i])
		y := frame.Min.Y + inset + size.H/2
		room := layout.Around(layout.Point{X: frame.Min.X + inset + size.W/2, Y: y}, size)
		right := layout.Around(layout.Point{X: frame.Max.X - inset - size.W/2, Y: y}, size)
		if crossings(right) < crossings(room) {
			room = right
		}
		rooms = append(rooms, room)
	}
	return rooms
}

// pinSurroundings places what is neither a host nor a cable: other nodes and edges, clusters, and the background.
func (s *stylist) pinSurroundings() {
	sc := s.scene
	for node, rank := range s.rankOf {
		if rank < 0 {
			addOwn(&s.graph.Nodes[node].Attrs, sc.pinNode(int32(node)))
		}
	}
	for i := len(s.Cables); i < s.graph.Edges.Len(); i++ {
		addOwn(&s.graph.Edges.At(i).Attrs, attrs("color", steel)) // it is no part of the network
	}
	labels := s.clusterLabels()
	for i, frame := range sc.frames() {
		if frame == (layout.Rect{}) {
			continue
		}
		cluster := sc.clusters[i]
		corners := position(layout.Point{X: frame.Min.X, Y: frame.Max.Y}) + "," +
			position(layout.Point{X: frame.Max.X, Y: frame.Min.Y})
		look := attrs("fontname", font, "fontsize", fmt.Sprint(nameSize), "fontcolor", slate)
		if cluster.Attr("style")+cluster.Attr("color")+s.graph.Root.Attr("style") == "" {
			look = append(look, attrs("style", "rounded", "color", faint)...)
		}
		look = unset(dot.Attrs{Own: slices.Concat(s.graph.Root.Attrs, cluster.Attrs)}, look)
		cluster.Attrs = append(cluster.Attrs, stored.Marked(stored.Styled, look)...)
		cluster.Attrs = append(cluster.Attrs, attrs("bb", corners, "lp", position(labels[i].Centre()))...)
	}
	s.engine.settings = attrs("layout", pinned, "outputorder", "edgesfirst", "_background", s.background())
	s.engine.scale = max(1, sc.bounds.Size().W/layout.Screen.W)
}

// background draws, in the xdot language, the blocks and the lines that have no edge. Its first
// shape is unseen and holds everything, for Graphviz may else cut a label or a detour off.
func (s *stylist) background() string {
	var ops []string
	text := func(op, value string) { ops = append(ops, fmt.Sprintf("%s %d -%s", op, len(value), value)) }
	shape := func(op string, points ...layout.Point) {
		ops = append(ops, fmt.Sprint(op, " ", len(points)))
		for _, p := range points {
			ops = append(ops, strings.Replace(position(p), ",", " ", 1))
		}
	}
	rect := func(op string, r layout.Rect) {
		shape(op, r.Min, layout.Point{X: r.Max.X, Y: r.Min.Y}, r.Max, layout.Point{X: r.Min.X, Y: r.Max.Y})
	}
	text("c", "transparent")
	rect("p", s.scene.bounds)
	text("c", faint)
	text("C", mist)
	for v, box := range s.scene.boxes {
		if s.isTile[s.scene.members[v][0]] {
			rect("P", box.Rect())
		}
	}
	for _, l := range s.lines {
		if s.edgeOf(l.cables[0]) == nil {
			text("c", s.colorOf(l))
			text("S", fmt.Sprintf("setlinewidth(%.1f)", l.width))
			text("S", "dotted")
			shape("L", l.path...)
		}
	}
	return strings.Join(ops, " ")
}

func inches(points float64) string { return fmt.Sprintf("%.2f", points/pointsPerInch) }

func whole(x float64) int { return int(math.Round(x)) }

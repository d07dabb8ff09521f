package draw

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A layout is the arrangement that suits the size and shape of a picture.
type layout struct {
	engine   string
	settings []dot.Attr // of the graph
	sideways bool       // levels run from left to right
	scale    float64    // of the headline, so that it grows with the picture
}

// zoom enlarges the few things that should show when a large picture is seen whole.
func (l layout) zoom() float64 { return max(1, l.scale/1.5) }

// Engine returns the layout engine that Style would leave a graph with.
func Engine(g *dot.Graph, p Picture) string { return newStylist(g, p).layout.engine }

func (s *stylist) chooseLayout() layout {
	const leavesAcross = 16
	root, leaves := s.graph.Root, leavesBelow(len(s.Hosts), s.Tree)[0]
	engine := cmp.Or(root.Attr("layout"), s.chooseEngine(leaves))
	l := layout{engine: engine, settings: attrs("layout", engine, "outputorder", "edgesfirst"), scale: 1}
	switch engine {
	case "dot":
		// A wide tree reads better on its side, where names stack.
		direction := root.Attr("rankdir")
		l.sideways = direction == "LR" || direction == "RL" || direction == "" && leaves > leavesAcross && !s.isMesh()
		l.settings = attrs("nodesep", "0.3", "ranksep", "0.45")
		if l.sideways {
			l.settings = attrs("rankdir", "LR", "nodesep", "0.08", "ranksep", "0.35")
		}
		// The old ranking lets a link into a cluster lie flat, which dot cannot draw at a record.
		if needsLayers(s.graph) && slices.ContainsFunc(s.graph.Nodes, func(n dot.Node) bool { return ends.IsRecord(&n) }) {
			l.settings = append(l.settings, dot.NewAttr("newrank", "true"))
		}
	case "twopi":
		center, tree := centered(len(s.Hosts), s.Tree)
		rings, radius := s.rings(tree)
		l.settings, l.scale = append(l.settings, attrs("root", s.node(center).Text, "ranksep", rings)...), max(1, radius/6)
	case "neato", "sfdp", "fdp":
		if !s.hasPositions() {
			l.settings, l.scale = append(l.settings, attrs("overlap", "scale", "sep", "+4")...), max(1, math.Sqrt(float64(len(s.Hosts)))/3.5)
		}
	}
	return l
}

func (s *stylist) isMesh() bool { return s.plugged > len(s.Tree)*5/4 }

func (s *stylist) chooseEngine(leaves int) string {
	const layeredMesh, springMesh, leavesDown = 24, 300, 120
	switch hosts := len(s.Hosts); {
	case s.hasPositions():
		return "neato"
	case needsLayers(s.graph), s.isMesh() && hosts <= layeredMesh, !s.isMesh() && leaves <= leavesDown && hosts <= 2*leavesDown:
		return "dot"
	case s.isMesh() && hosts <= springMesh:
		return "neato"
	}
	return "twopi"
}

// hasPositions reports whether the user has pinned a node.
func (s *stylist) hasPositions() bool {
	return slices.ContainsFunc(s.graph.Nodes, func(n dot.Node) bool { return strings.HasSuffix(n.Get("pos"), "!") })
}

// needsLayers reports whether the user asks for what only dot does.
func needsLayers(g *dot.Graph) bool {
	for subgraph := range g.Root.All() {
		if subgraph != g.Root && subgraph.IsCluster() || subgraph.Attr("rank") != "" || subgraph.Attr("rankdir") != "" {
			return true
		}
	}
	return false
}

// leavesBelow counts the leaves of each host's subtree.
func leavesBelow(hosts int, tree []network.Link) []int {
	leaves := make([]int, hosts)
	for _, l := range slices.Backward(tree) {
		leaves[l.B] = max(leaves[l.B], 1)
		leaves[l.A] += leaves[l.B]
	}
	return leaves
}

// centered hangs the tree from the host that splits its leaves most evenly.
// Around any other, such as a busy server, the rings come out lopsided.
func centered(hosts int, tree []network.Link) (center int, rehung []network.Link) {
	leaves := leavesBelow(hosts, tree)
	for _, l := range tree {
		if l.A == center && 2*leaves[l.B] > leaves[0] {
			center = l.B
		}
	}
	rehung, _ = SpanningForest(hosts, tree, center)
	return center, rehung
}

// rings spaces twopi's circles, in inches, so that neighbours on each have
// room. twopi gives a host an angle in proportion to its leaves.
func (s *stylist) rings(tree []network.Link) (ranksep string, radius float64) {
	room, gap := 0.15, 0.5
	if s.size != dots {
		letters := 0
		for _, h := range s.Hosts {
			letters += len(h.Name)
		}
		room = 0.2 + 0.085*float64(letters)/float64(len(s.Hosts))
		if s.size == full {
			room = max(1.5*room, 1.3)
		}
		gap = room + 0.35
	}
	leaves, depth := leavesBelow(len(s.Hosts), tree), make([]int, len(s.Hosts))
	var needed []float64
	for i, l := range tree {
		depth[l.B] = depth[l.A] + 1
		if depth[l.B] > len(needed) {
			needed = append(needed, 0)
		}
		if i > 0 && tree[i-1].A == l.A {
			angle := math.Pi * float64(leaves[l.B]+leaves[tree[i-1].B]) / float64(leaves[tree[0].A])
			needed[depth[l.A]] = max(needed[depth[l.A]], room/angle)
		}
	}
	var steps []string
	for i := range needed {
		// Spread evenly on the way out to whichever ring needs it most.
		step := gap
		for j := i; j < len(needed) && len(needed) < 100; j++ {
			step = max(step, (needed[j]-radius)/float64(j-i+1))
		}
		radius, steps = radius+step, append(steps, fmt.Sprintf("%.2f", step))
	}
	for len(steps) > 1 && steps[len(steps)-1] == steps[len(steps)-2] {
		steps = steps[:len(steps)-1] // twopi repeats the last
	}
	return cmp.Or(strings.Join(steps, ":"), "1"), min(radius, 60)
}

// SpanningForest searches breadth first from a host, then from one of each
// other part.
func SpanningForest(n int, cables []network.Link, first int) (links []network.Link, depth []int) {
	neighbors, depth := network.Neighbors(n, cables), slices.Repeat([]int{-1}, n)
	for i := range n {
		root := (first + i) % n
		if depth[root] >= 0 {
			continue
		}
		depth[root] = 0
		for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
			for _, v := range neighbors[queue[0]] {
				if depth[v] < 0 {
					depth[v], queue, links = depth[queue[0]]+1, append(queue, v), append(links, network.Link{A: queue[0], B: v})
				}
			}
		}
	}
	return links, depth
}

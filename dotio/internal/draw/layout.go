package draw

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A layout is the arrangement that suits the size and shape of a picture.
type layout struct {
	engine    string
	settings  []dot.Attr     // of the graph
	sideways  bool           // levels run from left to right
	positions map[int]string // on a map, by rank
	scale     float64        // of the headline, so that it grows with the picture
}

// zoom enlarges the few things that should show when a large picture is seen whole.
func (l layout) zoom() float64 { return max(1, l.scale/1.5) }

// Engine returns the layout engine that Style would leave a graph with.
func Engine(g *dot.Graph, p Picture) string { return newStylist(g, p).layout.engine }

func (s *stylist) chooseLayout() layout {
	const leavesAcross = 20
	root, leaves := s.graph.Root, leavesBelow(len(s.Hosts), s.Tree)[topOf(s.Tree)]
	engine := cmp.Or(root.Attr("layout"), s.chooseEngine(leaves))
	l := layout{engine: engine, settings: attrs("layout", engine, "outputorder", "edgesfirst"), scale: 1}
	switch engine {
	case "dot":
		// A wide tree reads better on its side, where names stack.
		direction := root.Attr("rankdir")
		l.sideways = direction == "LR" || direction == "RL" || direction == "" && leaves > leavesAcross && !s.isMesh() && len(s.Cables) == s.plugged || direction == "" && leaves > 2*leavesAcross
		l.settings = attrs("nodesep", "0.3", "ranksep", "0.45")
		switch {
		case l.sideways && s.showsPorts:
			l.settings = attrs("rankdir", "LR", "nodesep", "0.2", "ranksep", "1.1")
		case l.sideways:
			l.settings = attrs("rankdir", "LR", "nodesep", "0.08", "ranksep", "0.35")
		case s.showsPorts:
			l.settings = attrs("nodesep", "0.45", "ranksep", "0.8")
		case s.isMesh():
			l.settings = attrs("nodesep", "0.35", "ranksep", "0.7")
		}
		// The old ranking ranks each cluster on its own, and lets a link lie flat, which
		// dot cannot draw at a record.
		if hasClusters(s.graph) && !ordersRanks(s.graph) || needsLayers(s.graph) && hasRecords(s.graph) {
			l.settings = append(l.settings, dot.NewAttr("newrank", "true"))
		}
	case "twopi":
		center, tree := centered(len(s.Hosts), s.Tree)
		if s.Rooted {
			center, tree = topOf(s.Tree), s.Tree
		}
		rings, radius := s.rings(tree)
		l.settings, l.scale = append(l.settings, attrs("root", s.node(center).Text, "ranksep", rings)...), max(1, radius/6)
	case "neato", "sfdp", "fdp":
		if s.isMapped() {
			var width float64
			l.positions, width = s.mapPositions()
			l.scale = max(1, width/16)
		} else if !s.hasPositions() {
			l.settings, l.scale = append(l.settings, attrs("overlap", "scale", "sep", [...]string{full: "+18", compact: "+8", dots: "+4"}[s.size])...), max(1, math.Sqrt(float64(len(s.Hosts)))/3.5)
		}
		// A straight link could run under a third host. Bending takes time in the square of the hosts.
		const mostToBend = 150
		if len(s.Hosts) <= mostToBend && len(s.Cables) <= 3*mostToBend {
			l.settings = append(l.settings, attrs("splines", "true", "esep", "+6")...)
		}
	}
	return l
}

func (s *stylist) isMesh() bool { return s.plugged > len(s.Tree)*5/4 }

func (s *stylist) chooseEngine(leaves int) string {
	const layeredMesh, springMesh, leavesDown = 24, 300, 120
	switch hosts := len(s.Hosts); {
	case s.hasPositions(), s.isMapped():
		return "neato"
	case needsLayers(s.graph), s.isMesh() && (hosts <= layeredMesh || s.isFabric()), !s.isMesh() && leaves <= leavesDown && hosts <= 2*leavesDown:
		return "dot"
	case s.isMesh() && hosts <= springMesh:
		return "neato"
	}
	return "twopi"
}

// isFabric reports whether a mesh has few tiers, and nearly all its links join two of them.
func (s *stylist) isFabric() bool {
	const mostTiers, mostCables, mostFlat = 5, 400, 0.25
	flat := len(slices.DeleteFunc(slices.Clone(s.Cables), func(c Cable) bool { return s.Levels[c.Ends[0].Host] != s.Levels[c.Ends[1].Host] }))
	return slices.Max(s.Levels) < mostTiers && len(s.Cables) <= mostCables && float64(flat) <= mostFlat*float64(len(s.Cables))
}

// hasPositions reports whether the user has pinned a node.
func (s *stylist) hasPositions() bool {
	return slices.ContainsFunc(s.graph.Nodes, func(n dot.Node) bool { return n.IsPinned() })
}

// needsLayers reports whether the user asks for what only dot does.
func needsLayers(g *dot.Graph) bool {
	return hasClusters(g) || ordersRanks(g) || g.Root.Attr("rankdir") != ""
}

func topOf(tree []network.Link) int {
	if len(tree) == 0 {
		return 0
	}
	return tree[0].A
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
	center = topOf(tree)
	for _, l := range tree {
		if l.A == center && 2*leaves[l.B] > leaves[topOf(tree)] {
			center = l.B
		}
	}
	_, rehung = Levels(hosts, tree, center)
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

package dotio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/dot"
)

// layout returns the graph attributes that suit the size and shape of the
// picture, and how much larger than usual its headline must be.
func (s *stylist) layout() (settings []dot.Attr, scale float64) {
	const leavesAcross = 16
	root, leaves := s.out.Root, s.leavesBelow()
	engine := cmp.Or(root.Attr("layout"), s.chooseEngine())
	if engine != "dot" {
		settings = attrs("layout", engine, "outputorder", "edgesfirst")
	}
	switch engine {
	case "dot":
		settings = attrs("nodesep", "0.3", "ranksep", "0.45")
		// A wide tree reads better on its side, where names stack.
		if leaves[0] > leavesAcross && s.cables == len(s.tree) {
			settings = attrs("rankdir", "LR", "nodesep", "0.08", "ranksep", "0.35")
			return settings, max(1, min(float64(leaves[0])/40, 2))
		}
	case "twopi":
		rings, radius := s.rings(leaves)
		return append(settings, attrs("root", s.node(0).Text, "ranksep", rings)...), max(1, radius/6)
	case "neato", "sfdp", "fdp":
		if !s.hasPositions() {
			return append(settings, attrs("overlap", "scale", "sep", "+8")...), max(1, math.Sqrt(float64(len(leaves)))/5)
		}
	}
	return settings, 1
}

func (s *stylist) chooseEngine() string {
	const layeredMesh, springMesh = 24, 300
	hosts, isMesh := len(s.nodeOf), s.cables > len(s.tree)*5/4
	switch {
	case s.hasPositions():
		return "neato"
	case s.needsLayers(), isMesh && hosts <= layeredMesh, !isMesh && s.size == full:
		return "dot"
	case isMesh && hosts <= springMesh:
		return "neato"
	}
	return "twopi"
}

// hasPositions reports whether the user has pinned a node.
func (s *stylist) hasPositions() bool {
	return slices.ContainsFunc(s.out.Nodes, func(n dot.Node) bool { return strings.HasSuffix(n.Get("pos"), "!") })
}

// needsLayers reports whether the user asks for what only dot does.
func (s *stylist) needsLayers() bool {
	for subgraph := range s.out.Root.All() {
		if subgraph != s.out.Root && subgraph.IsCluster() || subgraph.Attr("rank") != "" || subgraph.Attr("rankdir") != "" {
			return true
		}
	}
	return false
}

// leavesBelow counts the leaves of each host's subtree.
func (s *stylist) leavesBelow() []int {
	leaves := make([]int, len(s.nodeOf))
	for _, l := range slices.Backward(s.tree) {
		leaves[l.B] = max(leaves[l.B], 1)
		leaves[l.A] += leaves[l.B]
	}
	return leaves
}

// rings spaces twopi's circles, in inches, so that on each one most hosts have
// room. twopi gives a host an angle in proportion to its leaves.
func (s *stylist) rings(leaves []int) (ranksep string, radius float64) {
	room, gap := 0.15, 0.6
	if s.size != dots {
		letters := 0
		for _, h := range s.ranked.Hosts {
			letters += len(h.Name)
		}
		room, gap = 0.15+0.06*float64(letters)/float64(len(leaves)), 1.2
	}
	if s.size == full {
		room = max(room, 1.2)
	}
	depth := make([]int, len(leaves))
	var spans [][]int
	for _, l := range s.tree {
		if depth[l.B] = depth[l.A] + 1; depth[l.B] > len(spans) {
			spans = append(spans, nil)
		}
		spans[depth[l.A]] = append(spans[depth[l.A]], leaves[l.B])
	}
	needed := make([]float64, len(spans))
	for i, ring := range spans {
		if len(ring) > 2 {
			slices.Sort(ring)
			needed[i] = room * float64(leaves[0]) / (2 * math.Pi * float64(ring[len(ring)/4]))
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

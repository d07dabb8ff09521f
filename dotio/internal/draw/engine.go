package draw

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// An engine is the program of Graphviz that takes the graph, and how much it is given to show.
type engine struct {
	name     string
	settings []dot.Attr // of the graph
	detail   detail
	scale    float64 // of the heading, so that it grows with the picture
}

// pinned is the engine that moves nothing, as neato -n2.
const pinned = "nop2"

// zoom enlarges the few things that should show when a large picture is seen whole.
func (e engine) zoom() float64 {
	if e.detail == full {
		return 1
	}
	return max(1, e.scale/1.5)
}

// A detail says how much a picture has room for.
type detail int

const (
	full  detail = iota // every host is labelled in full
	names               // hosts have only their names
	dots                // hosts are points, but for the busiest
)

const (
	mostInFull, mostNamed = 120, 1000 // hosts
	// highlights is how many hosts and links keep their labels in a crowded picture.
	highlights = 15
)

// chooseLayout tries our own layouts, and else leaves the layout to Graphviz.
func (s *stylist) chooseLayout() {
	if s.mayPlace() && (s.placeOnMap() || s.placeInTiers() || s.placeByStress()) {
		return
	}
	s.scene, s.isTile, s.cables = nil, nil, s.Cables
	s.lines = s.joinCables(func(node int32) int { return int(node) })

	e := &s.engine
	*e = engine{name: cmp.Or(s.graph.Root.Attr("layout"), s.chooseEngine()), scale: 1}
	if len(s.Hosts) > mostNamed {
		e.detail = dots
	} else if len(s.Hosts) > mostInFull {
		e.detail = names
	}
	e.settings = attrs("layout", e.name, "outputorder", "edgesfirst")
	switch e.name {
	case "dot":
		e.settings = s.dotSettings()
	case "twopi":
		top := slices.Index(s.Levels, 0)
		if !s.Rooted {
			top = s.balancePoint()
		}
		rings, radius := s.rings(top)
		e.settings, e.scale = append(e.settings, attrs("root", s.node(top).Text, "ranksep", rings)...), max(1, radius/6)
	case "neato", "sfdp", "fdp":
		if !s.anyNode((*dot.Node).IsPinned) {
			margin := [...]string{full: "+12", names: "+4", dots: "+4"}[e.detail]
			e.settings = append(e.settings, attrs("overlap", "scale", "sep", margin)...)
			e.scale = max(1, math.Sqrt(float64(len(s.Hosts)))/3.5)
		}
		// A straight link could run under a third host. Bending takes time in the square of the hosts.
		const mostToBend = 150
		if len(s.Hosts) <= mostToBend && len(s.Cables) <= 3*mostToBend {
			e.settings = append(e.settings, attrs("splines", "true", "esep", "+6")...)
		}
	}
}

// mayPlace reports whether the user has left the layout open, and every node's size can be told from its text.
func (s *stylist) mayPlace() bool {
	return s.graph.Root.Attr("layout") == "" && !steersDot(s.graph) && !s.anyNode(func(n *dot.Node) bool {
		label := n.Find("label")
		return n.Get("pos")+n.Get("image")+n.Get("shapefile") != "" || ends.IsRecord(n) || label != nil && label.Form == dot.HTML
	})
}

func (s *stylist) anyNode(test func(*dot.Node) bool) bool {
	return slices.ContainsFunc(s.graph.Nodes, func(n dot.Node) bool { return test(&n) })
}

func (s *stylist) isMesh() bool { return len(s.Links) > (len(s.Hosts)-1)*5/4 }

// hasTiers is false for a mesh, such as a backbone's, that levels would only tangle.
func (s *stylist) hasTiers() bool {
	const smallMesh, mostTiers, mostFlat = 16, 5, 0.25
	flat := 0
	for _, l := range s.Links {
		if s.Levels[l.A] == s.Levels[l.B] {
			flat++
		}
	}
	isFabric := slices.Max(s.Levels) < mostTiers && float64(flat) <= mostFlat*float64(len(s.Links))
	return !s.isMesh() || len(s.Hosts) <= smallMesh || isFabric || s.Rooted || hasClusters(s.graph)
}

func (s *stylist) chooseEngine() string {
	const mostInSprings = 300
	switch {
	case s.anyNode((*dot.Node).IsPinned):
		return "neato"
	case needsDot(s.graph), s.hasTiers() && len(s.Hosts) <= mostInFull:
		return "dot"
	case s.isMesh() && len(s.Hosts) <= mostInSprings:
		return "neato"
	}
	return "twopi"
}

func (s *stylist) dotSettings() []dot.Attr {
	settings := attrs("nodesep", "0.3", "ranksep", "0.5")
	if s.showsPorts {
		settings = attrs("nodesep", "0.45", "ranksep", "0.9")
	}
	// The old ranking ranks each cluster on its own, and lets a link lie flat, which
	// dot cannot draw at a record.
	if hasClusters(s.graph) && !ordersRanks(s.graph) || needsDot(s.graph) && s.anyNode(ends.IsRecord) {
		settings = append(settings, dot.NewAttr("newrank", "true"))
	}
	return settings
}

// ranking keeps a cable from pulling its hosts off their levels under dot.
func (s *stylist) ranking(e *dot.Edge, c *Cable) []dot.Attr {
	switch span := s.Levels[c.Ends[1].Host] - s.Levels[c.Ends[0].Host]; {
	case s.engine.name != "dot" || !MayLieFlat(s.graph, e):
	case c.Idle != "" && span <= 0, span == 0 && c.State == InUse:
		return attrs("constraint", "false")
	case span > 1 && c.State == InUse && !ordersRanks(s.graph):
		return attrs("minlen", fmt.Sprint(span))
	}
	return nil
}

// leavesBelow counts the leaves of each host's subtree, in a forest that is listed from the top down.
func leavesBelow(hosts int, forest []network.Link) []int {
	leaves := make([]int, hosts)
	for _, l := range slices.Backward(forest) {
		leaves[l.B] = max(leaves[l.B], 1)
		leaves[l.A] += leaves[l.B]
	}
	return leaves
}

// balancePoint returns the host that splits the leaves most evenly. Around any other,
// such as a busy server, twopi's rings come out lopsided.
func (s *stylist) balancePoint() int {
	top := slices.Index(s.Levels, 0)
	_, forest := distances(len(s.Hosts), s.Links, top)
	leaves, centre := leavesBelow(len(s.Hosts), forest), top
	for _, l := range forest {
		if l.A == centre && 2*leaves[l.B] > leaves[top] {
			centre = l.B
		}
	}
	return centre
}

// rings spaces twopi's circles, in inches, so that neighbours on each have
// room. twopi gives a host an angle in proportion to its leaves.
func (s *stylist) rings(centre int) (ranksep string, radius float64) {
	const (
		dotRoom, leastGap = 0.15, 0.35
		mostToEven        = 100 // rings; the work is their square
		mostRadius        = 60
	)
	room := dotRoom
	if s.engine.detail != dots {
		for _, h := range s.Hosts {
			room += widthOf(h.Name, nameSize) / pointsPerInch / float64(len(s.Hosts))
		}
	}
	if s.engine.detail == full {
		room = max(1.5*room, 1.3)
	}
	depth, tree := distances(len(s.Hosts), s.Links, centre)
	leaves, needed := leavesBelow(len(s.Hosts), tree), make([]float64, slices.Max(depth))
	for i, l := range tree {
		if i > 0 && tree[i-1].A == l.A {
			angle := math.Pi * float64(leaves[l.B]+leaves[tree[i-1].B]) / float64(leaves[tree[0].A])
			needed[depth[l.A]] = max(needed[depth[l.A]], room/angle)
		}
	}
	var steps []string
	for i := range needed {
		step := room + leastGap
		if len(needed) < mostToEven {
			// Spread evenly on the way out to whichever ring needs it most.
			for further, least := range needed[i:] {
				step = max(step, (least-radius)/float64(further+1))
			}
		}
		radius, steps = radius+step, append(steps, fmt.Sprintf("%.2f", step))
	}
	for len(steps) > 1 && steps[len(steps)-1] == steps[len(steps)-2] {
		steps = steps[:len(steps)-1] // twopi repeats the last
	}
	return cmp.Or(strings.Join(steps, ":"), "1"), min(radius, mostRadius)
}

// steersDot reports whether the user has told dot how to arrange the graph.
func steersDot(g *dot.Graph) bool {
	return ordersRanks(g) || !slices.Contains([]string{"", "TB"}, g.Root.Attr("rankdir")) || g.Root.Attr("ordering") != "" ||
		slices.Contains([]string{"ortho", "curved"}, g.Root.Attr("splines"))
}

// needsDot reports whether the graph asks for what no other engine does.
func needsDot(g *dot.Graph) bool { return hasClusters(g) || steersDot(g) }

func hasClusters(g *dot.Graph) bool {
	return anySubgraph(g, func(s *dot.Subgraph) bool { return s != g.Root && s.IsCluster() })
}

// ordersRanks reports whether the user has said which nodes share a level.
func ordersRanks(g *dot.Graph) bool {
	return anySubgraph(g, func(s *dot.Subgraph) bool { return s.Attr("rank") != "" })
}

func anySubgraph(g *dot.Graph, test func(*dot.Subgraph) bool) bool {
	for subgraph := range g.Root.All() {
		if test(subgraph) {
			return true
		}
	}
	return false
}

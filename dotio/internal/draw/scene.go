package draw

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/layout"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A scene is a layout of our own. Each node has a box, but for like hosts under the same
// switches, which are the tiles of one block.
type scene struct {
	boxes    []layout.Box
	tiered   int           // the boxes after these are neither hosts nor in a cluster
	members  [][]int32     // the nodes of each box, in natural order
	boxOf    []int         // by node
	rects    []layout.Rect // by node
	clusters []*dot.Subgraph
	bounds   layout.Rect
}

// A folding says which hosts become a block, and how wide that is to its height.
type folding struct {
	fewest int
	aspect float64
}

// foldings are tried in turn until the picture is narrow enough.
var foldings = []folding{{6, 1.4}, {6, 0.7}, {4, 0.5}, {3, 0.3}, {3, 0.12}, {3, 0.03}, {2, 0.03}}

// placeInTiers reports false if the network is not one for tiers.
func (s *stylist) placeInTiers() bool {
	const (
		mostBoxes, mostLines = 1000, 3000
		mostScreens          = 5 // beyond which twopi's rings show more than a strip does
	)
	if !s.hasTiers() {
		return false
	}
	arrange := func(f folding) (screens float64) {
		s.makeScene(s.likeHosts(f.fewest), f.aspect)
		if len(s.scene.boxes) > mostBoxes || len(s.lines) > mostLines {
			return math.Inf(1)
		}
		layout.Tiers(s.scene.boxes[:s.scene.tiered], s.links(), s.spacing())
		layout.Underneath(s.scene.boxes, s.scene.tiered)
		s.placeNodes()
		size := s.scene.bounds.Size()
		if size.W <= layout.Screen.W {
			return min(size.H/layout.Screen.H, 1) // more folding would not make it lower
		}
		return max(size.W/layout.Screen.W, size.H/layout.Screen.H)
	}
	best, least := foldings[0], math.Inf(1)
	for _, f := range foldings {
		screens := arrange(f)
		if screens <= 1 {
			return true
		}
		if screens < least {
			best, least = f, screens
		}
	}
	if math.IsInf(least, 1) || least > mostScreens && !hasClusters(s.graph) {
		return false
	}
	arrange(best)
	return true
}

func (s *stylist) spacing() layout.Spacing {
	const gap, forPorts, titleAndLegend, perLine = 58, 46, 110, 16
	spacing := layout.Spacing{TierGap: gap, LeastWidth: headingWidth}
	spacing.Heading = float64(titleAndLegend + perLine*(min(len(s.Warnings), mostWarnings)+len(s.Lines)))
	if s.showsPorts {
		spacing.TierGap += forPorts
	}
	if len(s.scene.clusters) > 0 {
		spacing.TierGap += clusterLabelHeight
	}
	for _, cluster := range s.scene.clusters {
		spacing.ClusterWidth = append(spacing.ClusterWidth, clusterLabelSize(cluster).W)
	}
	return spacing
}

// placeOnMap reports false unless most hosts have a latitude and a longitude.
func (s *stylist) placeOnMap() bool {
	const mostNodes, leastShare = 1000, 0.6
	var known []int
	places := make([]*network.Place, len(s.Hosts))
	for rank, h := range s.Hosts {
		if places[rank] = h.Place; h.Place != nil {
			known = append(known, rank)
		}
	}
	if len(known) < 2 || float64(len(known)) < leastShare*float64(len(s.Hosts)) || len(s.graph.Nodes) > mostNodes || s.Rooted {
		return false
	}
	// A host without a place takes the mean of its neighbours', and any other node that of the first host.
	_, forest := distances(len(s.Hosts), s.Links, known[0])
	neighbors := network.Neighbors(len(s.Hosts), s.Links)
	for _, l := range forest {
		places[l.B] = cmp.Or(places[l.B], between(s.Hosts, neighbors[l.B]), places[l.A])
	}
	s.makeFlatScene()
	ofBox := slices.Repeat([]network.Place{*places[known[0]]}, len(s.scene.boxes))
	for rank, h := range s.Hosts {
		if places[rank] != nil {
			ofBox[s.scene.boxOf[h.Node]] = *places[rank]
		}
	}
	layout.Map(s.scene.boxes, s.links(), ofBox)
	s.placeNodes()
	return true
}

// placeByStress lays out a mesh that has neither places nor tiers, and reports false if it is too large.
func (s *stylist) placeByStress() bool {
	const mostNodes = 400 // the work grows with their square
	if s.hasTiers() || len(s.graph.Nodes) > mostNodes {
		return false
	}
	s.makeFlatScene()
	layout.Stress(s.scene.boxes, s.links())
	s.placeNodes()
	return true
}

// makeFlatScene makes one without blocks, tiers or clusters.
func (s *stylist) makeFlatScene() {
	s.makeScene(nil, 0)
	s.scene.clusters = nil
	for v := range s.scene.boxes {
		s.scene.boxes[v].Level, s.scene.boxes[v].Clusters = 0, nil
	}
}

// between returns the mean of the places that some hosts have, or nil.
func between(hosts []Host, ranks []int) (mean *network.Place) {
	count := 0.0
	for _, rank := range ranks {
		if p := hosts[rank].Place; p != nil {
			mean, count = cmp.Or(mean, new(*p)), count+1
			mean.Lat, mean.Lon = mean.Lat+(p.Lat-mean.Lat)/count, mean.Lon+math.Remainder(p.Lon-mean.Lon, 360)/count
		}
	}
	return mean
}

// likeHosts returns the sets of at least so many hosts that have nothing under them, and
// whose cables differ only in their load. So a host that has a finding or a change of
// its own keeps its own box and lines.
func (s *stylist) likeHosts(fewest int) (sets [][]int32) {
	_, clustersOf := clustersOf(s.graph)
	byKind := map[string][]int32{}
	var kinds []string
	for rank, h := range s.Hosts {
		var cables []string
		isLowest := h.Stack == ""
		for _, i := range s.cablesAt[rank] {
			c := &s.cables[i]
			peer := c.Ends[0].Host + c.Ends[1].Host - rank
			isLowest = isLowest && (s.Levels[peer] < s.Levels[rank] || c.State >= Removed)
			cables = append(cables, fmt.Sprint(peer, c.rate(), s.kindOf(i)))
		}
		if !isLowest {
			continue
		}
		slices.Sort(cables)
		kind := fmt.Sprintf("%v %q %v %v %q %v %q", s.Levels[rank], h.Role, h.IsEnd, h.IsDown, h.Rules,
			clustersOf[h.Node], cables)
		if byKind[kind] == nil {
			kinds = append(kinds, kind)
		}
		byKind[kind] = append(byKind[kind], h.Node)
	}
	for _, kind := range kinds {
		if len(byKind[kind]) >= fewest {
			sets = append(sets, byKind[kind])
		}
	}
	return sets
}

const tileGap, blockMargin = 5, 6

// makeScene makes the boxes, and the lines between them. Nodes that are no hosts go in a tier at the bottom.
func (s *stylist) makeScene(blocks [][]int32, aspect float64) {
	nodes := s.graph.Nodes
	sc := &scene{boxOf: make([]int, len(nodes)), rects: make([]layout.Rect, len(nodes)), members: blocks}
	s.scene, s.isTile, s.engine = sc, map[int32]bool{}, engine{name: pinned, scale: 1}
	keys := make([]string, len(nodes))
	for _, block := range blocks {
		for _, node := range block {
			s.isTile[node], keys[node] = true, layout.NaturalKey(s.nameOf(node))
		}
		slices.SortFunc(block, func(a, b int32) int { return strings.Compare(keys[a], keys[b]) })
	}
	var within [][]int
	var strays [][]int32
	sc.clusters, within = clustersOf(s.graph)
	for node := range int32(len(nodes)) {
		if s.rankOf[node] < 0 && within[node] == nil {
			strays = append(strays, []int32{node})
		} else if !s.isTile[node] {
			sc.members = append(sc.members, []int32{node})
		}
	}
	sc.tiered, sc.members = len(sc.members), append(sc.members, strays...)
	bottom := slices.Max(s.Levels) + 1
	for v, members := range sc.members {
		first := members[0]
		box := layout.Box{Name: s.nameOf(first), Level: bottom, Clusters: within[first]}
		if rank := s.rankOf[first]; rank >= 0 {
			box.Level = s.Levels[rank]
			box.Name = s.Hosts[rank].Stack + box.Name // a stack's members stand together
		}
		for _, node := range members {
			size := s.sizeOf(node)
			sc.boxOf[node], box.W, box.H = v, max(box.W, size.W), max(box.H, size.H)
		}
		if s.isTile[first] {
			box.Size = sc.tile(members, box.Size, aspect)
		} else {
			box.Round, sc.rects[first] = !s.isBoxy(first), layout.Around(layout.Point{}, box.Size)
		}
		sc.boxes = append(sc.boxes, box)
	}
	s.lines = s.joinCables(func(node int32) int { return sc.boxOf[node] })
}

// tile sets the members of a block in rows around the origin, and returns the block's size.
func (sc *scene) tile(members []int32, tile layout.Size, aspect float64) layout.Size {
	count, pitch := float64(len(members)), layout.Size{W: tile.W + tileGap, H: tile.H + tileGap}
	rows := math.Ceil(count / max(math.Round(math.Sqrt(count*aspect*pitch.H/pitch.W)), 1))
	columns := math.Ceil(count / rows)
	for i, node := range members {
		column, row := float64(i%int(columns)), float64(i/int(columns))
		sc.rects[node] = layout.Around(layout.Point{X: (column - (columns-1)/2) * pitch.W, Y: (row - (rows-1)/2) * pitch.H}, tile)
	}
	return layout.Size{W: columns*pitch.W - tileGap + 2*blockMargin, H: rows*pitch.H - tileGap + 2*blockMargin}
}

// placeNodes moves the nodes to their boxes, once those have their places.
func (s *stylist) placeNodes() {
	sc := s.scene
	for node, r := range sc.rects {
		box, offset := sc.boxes[sc.boxOf[node]], r.Centre()
		sc.rects[node] = layout.Around(layout.Point{X: box.At.X + offset.X, Y: box.At.Y + offset.Y}, r.Size())
		sc.bounds = sc.bounds.Union(box.Rect())
	}
	for _, frame := range sc.frames() {
		sc.bounds = sc.bounds.Union(frame)
	}
}

// links returns the lines as the layout takes them.
func (s *stylist) links() []layout.Link {
	shapesTiers := map[network.Link]bool{}
	for _, l := range s.Links {
		shapesTiers[l] = true
	}
	links := make([]layout.Link, len(s.lines))
	for i, l := range s.lines {
		links[i] = layout.Link{A: l.boxes[0], B: l.boxes[1], Loose: !shapesTiers[l.link().Sorted()]}
		links[i].Label = sizeOfText(l.caption(), linkSize).W
		if s.showsPorts {
			links[i].Label += widthOf(l.Ends[0].Port+l.Ends[1].Port, smallSize) + 2*arrowLength
		}
	}
	return links
}

func (s *stylist) routeLines() {
	for i, path := range layout.Route(s.scene.boxes, s.links()) {
		s.lines[i].path = path
		for _, corner := range path {
			s.scene.bounds = s.scene.bounds.Union(layout.Around(corner, layout.Size{W: 1, H: 1}))
		}
	}
}

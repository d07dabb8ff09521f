package layout

import (
	"cmp"
	"math"
	"slices"
)

// A Path is the corners of a link, from its box A to its box B.
type Path []Point

// Length returns the way along the path.
func (p Path) Length() (length float64) {
	for i := 1; i < len(p); i++ {
		length += p[i-1].distance(p[i])
	}
	return length
}

// At returns the point that is a distance along the path.
func (p Path) At(distance float64) Point {
	for len(p) > 2 && distance > p[0].distance(p[1]) {
		p, distance = p[1:], distance-p[0].distance(p[1])
	}
	return p[0].Toward(p[1], distance)
}

// Crosses reports whether the path enters a rectangle.
func (p Path) Crosses(r Rect) bool {
	for i := 1; i < len(p); i++ {
		if r.isCrossedBy(p[i-1], p[i]) {
			return true
		}
	}
	return false
}

// A side of a box is given by the way out of it.
type side struct{ x, y float64 }

var top, bottom, left, right = side{0, -1}, side{0, 1}, side{-1, 0}, side{1, 0}

// Route returns a path for each link: straight, or else the shortest way around the boxes
// between its ends. Links that leave one side of a box are spread along it, so that none
// cross there.
func Route(boxes []Box, links []Link) []Path {
	straight := make([]Path, len(links))
	for i, l := range links {
		straight[i] = Path{boxes[l.A].At, boxes[l.B].At}
	}
	// A detour sets out in another direction than its far box, which only a first round tells.
	first := routeLike(boxes, links, straight)
	for i, path := range first {
		if len(path) == 2 {
			first[i] = straight[i]
		}
	}
	return routeLike(boxes, links, first)
}

// mostMeetings caps boxes times links. Past it all links stay straight, since detours would take
// seconds, and make so dense a picture no clearer.
const mostMeetings = 100_000

// routeLike orders the links on each side of a box by the way that earlier paths set out.
func routeLike(boxes []Box, links []Link, earlier []Path) []Path {
	type exit struct {
		box int
		side
	}
	type end struct {
		link, which int
		toward      Point
	}
	exits := map[exit][]end{}
	for i, l := range links {
		a, b := sides(boxes, l)
		exits[exit{l.A, a}] = append(exits[exit{l.A, a}], end{i, 0, earlier[i][1]})
		exits[exit{l.B, b}] = append(exits[exit{l.B, b}], end{i, 1, earlier[i][len(earlier[i])-2]})
	}
	ends := make([][2]Point, len(links))
	for e, list := range exits {
		box := &boxes[e.box]
		slices.SortStableFunc(list, func(p, q end) int {
			return cmp.Compare(e.bearing(box.At, p.toward), e.bearing(box.At, q.toward))
		})
		for i, end := range list {
			ends[end.link][end.which] = e.socket(box, i, len(list))
		}
	}
	paths, detours := make([]Path, len(links)), 0
	for i, l := range links {
		if len(boxes)*len(links) > mostMeetings {
			paths[i] = ends[i][:]
			continue
		}
		// Detours keep different distances, so that two around one box do not merge.
		const nearest, step, lanes = 20, 11, 4
		paths[i] = lead(boxes, l, ends[i], float64(nearest+step*(detours%lanes)))
		if len(obstacles(boxes, l, paths[i])) > 0 { // so much clearance leaves no way
			paths[i] = lead(boxes, l, ends[i], boxGap/2)
		}
		if len(paths[i]) > 2 {
			detours++
		}
	}
	return paths
}

// sides returns those by which a link leaves its two boxes.
func sides(boxes []Box, l Link) (ofA, ofB side) {
	a, b := &boxes[l.A], &boxes[l.B]
	across, down := math.Abs(a.At.X-b.At.X)-(a.W+b.W)/2, math.Abs(a.At.Y-b.At.Y)-(a.H+b.H)/2
	switch upright := a.Level != b.Level || down > across/2; {
	case upright && cmp.Or(cmp.Compare(a.Level, b.Level), cmp.Compare(a.At.Y, b.At.Y)) < 0:
		return bottom, top
	case upright:
		return top, bottom
	case down < 0 && len(obstacles(boxes, l, Path{a.At, b.At})) > 0:
		// It goes around the boxes between: underneath, unless links lead on down from there.
		under := a.Rect().Union(b.Rect())
		under.Min.Y, under.Max.Y = under.Max.Y, math.Inf(1)
		if slices.ContainsFunc(boxes, func(c Box) bool { return c.Rect().Overlaps(under) }) {
			return top, top
		}
		return bottom, bottom
	case a.At.X < b.At.X:
		return right, left
	}
	return left, right
}

// bearing orders the points that are seen from one side of a box, from its left or its top.
func (s side) bearing(from, to Point) float64 {
	dx, dy := to.X-from.X, to.Y-from.Y
	if s.x != 0 {
		return math.Atan2(dy, dx*s.x)
	}
	return math.Atan2(dx, dy*s.y)
}

// socket returns where the i-th of some links leaves this side of a box.
func (s side) socket(b *Box, i, count int) Point {
	const widestPitch = 36
	length := b.W*math.Abs(s.y) + b.H*math.Abs(s.x)
	along := (float64(i) - float64(count-1)/2) * min(length/(float64(count)+0.5), widestPitch)
	if b.Round {
		along /= 8
	}
	return Point{b.At.X + s.x*b.W/2 + along*math.Abs(s.y), b.At.Y + s.y*b.H/2 + along*math.Abs(s.x)}
}

// obstacles returns the boxes that a link's path would cross or graze, other than its own.
func obstacles(boxes []Box, l Link, path Path) (hit []int) {
	const graze = 3
	for v := range boxes {
		if v != l.A && v != l.B && path.Crosses(boxes[v].Rect().Grown(graze)) {
			hit = append(hit, v)
		}
	}
	return hit
}

// lead returns the way of one link. One that passes a tier drops straight through it where it can.
func lead(boxes []Box, l Link, ends [2]Point, clearance float64) Path {
	hit := obstacles(boxes, l, ends[:])
	if len(hit) == 0 {
		return ends[:]
	}
	if a, b := boxes[l.A].Level, boxes[l.B].Level; a != b {
		bend := ends[1]
		if a > b {
			bend = ends[0]
		}
		for _, box := range boxes {
			if box.Level > min(a, b) {
				bend.Y = min(bend.Y, box.Rect().Min.Y-clearance)
			}
		}
		if path := (Path{ends[0], bend, ends[1]}); len(obstacles(boxes, l, path)) == 0 {
			return path
		}
	}
	return shortestAround(boxes, l, ends, clearance)
}

// shortestAround finds a link's way in the visibility graph of the boxes that are in it. It
// takes those in as it meets them, and gives up for the straight line if they are too many.
func shortestAround(boxes []Box, l Link, ends [2]Point, clearance float64) Path {
	const mostObstacles = 24
	path, met := Path(ends[:]), []int{}
	for len(met) <= mostObstacles {
		hit := slices.DeleteFunc(obstacles(boxes, l, path), func(v int) bool { return slices.Contains(met, v) })
		if len(hit) == 0 {
			return path
		}
		met = append(met, hit...)
		points, walls := Path{ends[0], ends[1]}, []Rect{boxes[l.A].Rect().Grown(-1), boxes[l.B].Rect().Grown(-1)}
		for _, v := range met {
			// Sideways there is only the gap between two boxes to pass through.
			r := boxes[v].Rect().Grown(boxGap / 2)
			r.Min.Y, r.Max.Y = r.Min.Y-clearance+boxGap/2, r.Max.Y+clearance-boxGap/2
			corners := r.corners()
			points, walls = append(points, corners[:]...), append(walls, r.Grown(-1))
		}
		path = shortest(points, walls)
	}
	return ends[:]
}

// shortest runs Dijkstra's search from the first point to the second, by way of others and
// through no wall. If there is no such way, it returns the straight one.
func shortest(points []Point, walls []Rect) Path {
	const bend = 10 // the length that one bend less is worth
	distance, previous := slices.Repeat([]float64{math.Inf(1)}, len(points)), make([]int, len(points))
	open := make([]int, len(points))
	for v := range open {
		open[v] = v
	}
	distance[0] = 0
	for len(open) > 0 {
		u := slices.MinFunc(open, func(a, b int) int { return cmp.Compare(distance[a], distance[b]) })
		if u == 1 {
			break
		}
		open = slices.DeleteFunc(open, func(v int) bool { return v == u })
		for _, v := range open {
			way := distance[u] + points[u].distance(points[v]) + bend
			if way < distance[v] && !slices.ContainsFunc(walls, Path{points[u], points[v]}.Crosses) {
				distance[v], previous[v] = way, u
			}
		}
	}
	path := Path{points[1]}
	for v := 1; v != 0; v = previous[v] {
		path = append(path, points[previous[v]])
	}
	slices.Reverse(path)
	return path
}

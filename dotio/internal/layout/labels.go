package layout

import (
	"math"
	"slices"
)

// A Labeller finds room for labels on paths, clear of the boxes and of each other. The
// labels that come first get the best places.
type Labeller struct {
	Paths []Path
	Taken []Rect
	// MostCrossings is how many other paths may run through a label that is not needed.
	MostCrossings int
}

// Place returns the centre for a label on one of the paths, near a share of its length.
// A label that is needed takes the least crowded place. Any other fails where that is on a
// box, a label or too many lines.
func (l *Labeller) Place(path int, share float64, size Size, needed bool) (at Point, placed bool) {
	const (
		step, mostSteps, margin = 5, 60, 3
		// What a place costs, in points of distance from the wanted one.
		perLine, perNearLine, beside, perOverlap = 200, 45, 70, 1e4
	)
	p := l.Paths[path]
	length, best, bestCost := p.Length(), Rect{}, math.Inf(1)
	// Only what lies near the path can be in the way.
	var reach Rect
	for _, corner := range p {
		reach = reach.Union(Around(corner, Size{2*size.W + 6*margin, 2*size.H + 6*margin}))
	}
	taken := slices.DeleteFunc(slices.Clone(l.Taken), func(r Rect) bool { return !r.Overlaps(reach) })
	lines := slices.DeleteFunc(slices.Concat(l.Paths[:path], l.Paths[path+1:]), func(q Path) bool { return !q.Crosses(reach) })
	try := func(centre Point, cost float64) {
		room := Around(centre, size)
		for _, r := range taken {
			if r.Overlaps(room.Grown(margin)) {
				cost += perOverlap + perLine*r.sharedArea(room)/size.H
			}
		}
		for _, line := range lines {
			switch {
			case cost >= bestCost || !line.Crosses(room.Grown(2*margin)):
			case line.Crosses(room):
				cost += perLine
			default: // a reader might take the label for that line's
				cost += perNearLine
			}
		}
		if cost < bestCost {
			best, bestCost = room, cost
		}
	}
	for distance := 0.0; distance <= length; distance += max(step, length/mostSteps) {
		on, cost := p.At(distance), math.Abs(distance-share*length)
		if isAtEnd := share == 0 || share == 1; isAtEnd && cost > length/3 {
			continue // it would be taken for the other end's
		}
		try(on, cost)
		for _, s := range []side{top, right, left, bottom} {
			try(Point{on.X + s.x*(size.W/2+2), on.Y + s.y*(size.H/2+2)}, cost+beside)
		}
	}
	if bestCost >= float64(l.MostCrossings+1)*perLine && !needed {
		return Point{}, false
	}
	l.Taken = append(l.Taken, best)
	return best.Centre(), true
}

// Package layout is the geometry of a network diagram: it places boxes in tiers or on
// a map, leads links between them, and finds room for labels. It knows nothing of DOT.
//
// Lengths are in points, and y grows downward.
package layout

import (
	"math"
	"regexp"
	"strings"
)

// A Point is a place, or the way from one place to another.
type Point struct{ X, Y float64 }

// Toward returns the point that is a distance from p on the way to q.
func (p Point) Toward(q Point, distance float64) Point {
	share := distance / max(p.distance(q), 1e-9)
	return Point{p.X + share*(q.X-p.X), p.Y + share*(q.Y-p.Y)}
}

func (p Point) distance(q Point) float64 { return math.Hypot(q.X-p.X, q.Y-p.Y) }

// A Size is the width and the height of something.
type Size struct{ W, H float64 }

// Screen is the room for a picture under its heading, in 1920 by 1440 pixels.
var Screen = Size{1380, 900}

// A Rect is an upright rectangle.
type Rect struct{ Min, Max Point }

// Around returns the rectangle of a size that has its centre at p.
func Around(p Point, s Size) Rect {
	return Rect{Point{p.X - s.W/2, p.Y - s.H/2}, Point{p.X + s.W/2, p.Y + s.H/2}}
}

// Size returns the rectangle's width and height.
func (r Rect) Size() Size { return Size{r.Max.X - r.Min.X, r.Max.Y - r.Min.Y} }

// Centre returns the middle of the rectangle.
func (r Rect) Centre() Point { return Point{(r.Min.X + r.Max.X) / 2, (r.Min.Y + r.Max.Y) / 2} }

// Grown returns the rectangle with a margin on every side.
func (r Rect) Grown(margin float64) Rect {
	return Rect{Point{r.Min.X - margin, r.Min.Y - margin}, Point{r.Max.X + margin, r.Max.Y + margin}}
}

// Union returns the least rectangle that holds both. The zero Rect holds nothing.
func (r Rect) Union(s Rect) Rect {
	if r == (Rect{}) {
		return s
	}
	return Rect{Point{min(r.Min.X, s.Min.X), min(r.Min.Y, s.Min.Y)}, Point{max(r.Max.X, s.Max.X), max(r.Max.Y, s.Max.Y)}}
}

// Overlaps reports whether two rectangles share more than a side.
func (r Rect) Overlaps(s Rect) bool {
	return r.Min.X < s.Max.X && s.Min.X < r.Max.X && r.Min.Y < s.Max.Y && s.Min.Y < r.Max.Y
}

func (r Rect) sharedArea(s Rect) float64 {
	return max(min(r.Max.X, s.Max.X)-max(r.Min.X, s.Min.X), 0) * max(min(r.Max.Y, s.Max.Y)-max(r.Min.Y, s.Min.Y), 0)
}

// isCrossedBy reports whether the segment from p to q enters the rectangle: it does unless
// it lies beyond one side, or leaves all four corners on one hand.
func (r Rect) isCrossedBy(p, q Point) bool {
	if max(p.X, q.X) <= r.Min.X || min(p.X, q.X) >= r.Max.X || max(p.Y, q.Y) <= r.Min.Y || min(p.Y, q.Y) >= r.Max.Y {
		return false
	}
	left, right := false, false
	for _, c := range r.corners() {
		side := (q.X-p.X)*(c.Y-p.Y) - (q.Y-p.Y)*(c.X-p.X)
		left, right = left || side < 0, right || side > 0
	}
	return left && right
}

func (r Rect) corners() [4]Point {
	return [4]Point{r.Min, {r.Max.X, r.Min.Y}, {r.Min.X, r.Max.Y}, r.Max}
}

// A Box is a host, or a block of hosts.
type Box struct {
	Name string
	Size
	Level    int   // its tier, from 0 at the top
	Clusters []int // those that it is in, the outermost first
	Round    bool  // its outline touches its rectangle only in the middle of each side
	At       Point // its centre
}

// Rect returns the room that the box takes.
func (b *Box) Rect() Rect { return Around(b.At, b.Size) }

// A Link joins two boxes, given by their indexes.
type Link struct {
	A, B  int
	Loose bool    // it has no say in where they stand
	Label float64 // the width of its label
}

// Underneath sets the boxes from an index on in a row under those before it.
func Underneath(boxes []Box, from int) {
	const gap = 48
	var above Rect
	for _, b := range boxes[:from] {
		above = above.Union(b.Rect())
	}
	x := above.Centre().X + gap/2
	for _, b := range boxes[from:] {
		x -= (b.W + gap) / 2
	}
	for v := from; v < len(boxes); v++ {
		b := &boxes[v]
		b.At, x = Point{x + b.W/2, above.Max.Y + gap + b.H/2}, x+b.W+gap
	}
}

var digits = regexp.MustCompile(`\d+`)

// NaturalKey returns a text by which names sort as people count: leaf2 before leaf10.
func NaturalKey(name string) string {
	const longest = 20
	padded := func(number string) string { return strings.Repeat("0", max(longest-len(number), 0)) + number }
	return digits.ReplaceAllStringFunc(strings.ToLower(name), padded) + "\x00" + name
}

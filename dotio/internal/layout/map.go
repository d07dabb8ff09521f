package layout

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// Map sets each box at its place on an equirectangular map, as nearly as leaves room for labels.
func Map(boxes []Box, links []Link, places []network.Place) {
	west, latitude := westernmost(places), 0.0
	for _, p := range places {
		latitude += p.Lat / float64(len(places))
	}
	for v, p := range places {
		boxes[v].At = Point{math.Mod(p.Lon-west+720, 360) * math.Cos(latitude*math.Pi/180), -p.Lat}
	}
	const roominess = 1.9
	spread(boxes, links, roominess)
}

// spread scales the boxes' places to their sizes, and then parts those that are still too close.
// The roominess is the picture's longer side, against that of the boxes packed in a square.
func spread(boxes []Box, links []Link, roominess float64) {
	const mostRounds, tightest = 300, 0.7
	room, area := Size{64, 46}, 0.0 // beside each box
	low, high := boxes[0].At, boxes[0].At
	for _, b := range boxes {
		area += (b.W + room.W) * (b.H + room.H)
		low, high = Point{min(low.X, b.At.X), min(low.Y, b.At.Y)}, Point{max(high.X, b.At.X), max(high.Y, b.At.Y)}
	}
	span := Size{max(high.X-low.X, 1e-9), max(high.Y-low.Y, 1e-9)}
	scale := roominess * math.Sqrt(area) / max(span.W, span.H)
	// A picture that nearly fits a screen is made to, and one that cannot is kept tight.
	fitted := min((Screen.W-room.W)/span.W, (Screen.H-room.H)/span.H)
	// Where the screen has room, long labels get it.
	stretch := 1.0
	for _, l := range links {
		stretch = max(stretch, l.Label/room.W)
	}
	scale = min(scale*stretch, max(fitted, scale*tightest))
	for v := range boxes {
		boxes[v].At = Point{(boxes[v].At.X - low.X) * scale, (boxes[v].At.Y - low.Y) * scale}
	}
	for range mostRounds {
		if !nudgeApart(boxes, room) {
			break
		}
	}
}

// westernmost is the longitude after the widest gap, so that a map may span the date line.
func westernmost(places []network.Place) float64 {
	var longitudes []float64
	for _, p := range places {
		longitudes = append(longitudes, math.Mod(p.Lon+360, 360))
	}
	slices.Sort(longitudes)
	west, widest := longitudes[0], longitudes[0]+360-longitudes[len(longitudes)-1]
	for i := 1; i < len(longitudes); i++ {
		if gap := longitudes[i] - longitudes[i-1]; gap > widest {
			west, widest = longitudes[i], gap
		}
	}
	return west - 1e-9
}

// nudgeApart pushes every two boxes that lack room away from each other, and reports whether any did.
func nudgeApart(boxes []Box, room Size) (moved bool) {
	const (
		goldenAngle = 2.399963 // spreads boxes that share one place evenly around it
		enough      = 1.02     // a little over, so that the rounds end
	)
	for i := range boxes {
		for j := range i {
			a, b := &boxes[i], &boxes[j]
			width, height := (a.W+b.W)/2+room.W, (a.H+b.H)/2+room.H
			dx, dy := (a.At.X-b.At.X)/width, (a.At.Y-b.At.Y)/height
			apart := max(math.Abs(dx), math.Abs(dy))
			if apart >= 1 {
				continue
			}
			push := (enough - apart) / 2
			if apart == 0 {
				dx, dy, apart = math.Cos(goldenAngle*float64(i)), math.Sin(goldenAngle*float64(i)), 1
			}
			dx, dy, moved = dx/apart*push*width, dy/apart*push*height, true
			a.At, b.At = Point{a.At.X + dx, a.At.Y + dy}, Point{b.At.X - dx, b.At.Y - dy}
		}
	}
	return moved
}

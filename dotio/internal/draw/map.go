package draw

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"
)

// isMapped reports whether most hosts have a latitude and a longitude, and the
// user has not placed them otherwise.
func (s *stylist) isMapped() bool {
	const mostHosts, most = 1000, 0.6
	placed := len(slices.DeleteFunc(slices.Clone(s.Hosts), func(h Host) bool { return h.Place == nil }))
	root := s.graph.Root
	return placed > 1 && float64(placed) >= most*float64(len(s.Hosts)) && len(s.Hosts) <= mostHosts && !s.Rooted &&
		!s.hasPositions() && !ordersRanks(s.graph) && root.Attr("rankdir") == "" && (root.Attr("layout") == "" || root.Attr("layout") == "neato")
}

// A box is a host on the map, in inches.
type box struct {
	rank                int
	x, y, width, height float64
}

// mapPositions returns a pos for each host that has a place, and the map's width.
func (s *stylist) mapPositions() (positions map[int]string, width float64) {
	var boxes []box
	middle, west := 0.0, s.westernmost()
	for rank, h := range s.withPlaces() {
		if h.Place == nil {
			continue
		}
		// A box leaves room for the labels of the links between two.
		b := box{rank, math.Mod(h.Place.Lon-west+720, 360), h.Place.Lat, 1.5 + 0.13*float64(max(utf8.RuneCountInString(h.Name), 6)), 1.15}
		if s.size != full {
			b.width, b.height = 0.3+0.09*float64(utf8.RuneCountInString(h.Name)), 0.45
		}
		boxes, middle = append(boxes, b), middle+h.Place.Lat
	}
	low, high := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{math.Inf(-1), math.Inf(-1)}
	area := 0.0
	for i := range boxes {
		b := &boxes[i]
		b.x *= math.Cos(middle / float64(len(boxes)) * math.Pi / 180)
		low, high, area = [2]float64{min(low[0], b.x), min(low[1], b.y)}, [2]float64{max(high[0], b.x), max(high[1], b.y)}, area+b.width*b.height
	}
	const roominess = 2.0 // the map's side, against that of the boxes packed in a square
	width = roominess * math.Sqrt(area)
	scale := width / max(high[0]-low[0], high[1]-low[1], 1e-9)
	for i := range boxes {
		boxes[i].x, boxes[i].y = (boxes[i].x-low[0])*scale, (boxes[i].y-low[1])*scale
	}
	nudgeApart(boxes)
	positions = map[int]string{}
	for _, b := range boxes {
		positions[b.rank] = fmt.Sprintf("%.2f,%.2f!", b.x, b.y)
	}
	return positions, width
}

// withPlaces puts a host that has no place at that of a neighbour.
func (s *stylist) withPlaces() []Host {
	hosts := slices.Clone(s.Hosts)
	for _, l := range slices.Backward(s.Tree) {
		hosts[l.A].Place = cmp.Or(hosts[l.A].Place, hosts[l.B].Place)
	}
	for _, l := range s.Tree {
		hosts[l.B].Place = cmp.Or(hosts[l.B].Place, hosts[l.A].Place)
	}
	return hosts
}

// westernmost is the longitude after the widest gap, so that a map may span the date line.
func (s *stylist) westernmost() float64 {
	var longitudes []float64
	for _, h := range s.Hosts {
		if h.Place != nil {
			longitudes = append(longitudes, math.Mod(h.Place.Lon+360, 360))
		}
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

// nudgeApart pushes every two boxes that overlap away from each other, until none does.
func nudgeApart(boxes []box) {
	const mostRounds, goldenAngle = 300, 2.399963
	for round, moved := 0, true; moved && round < mostRounds; round++ {
		moved = false
		for i := range boxes {
			for j := range i {
				a, b := &boxes[i], &boxes[j]
				width, height := (a.width+b.width)/2, (a.height+b.height)/2
				dx, dy := (a.x-b.x)/width, (a.y-b.y)/height
				apart := max(math.Abs(dx), math.Abs(dy))
				if apart >= 1 {
					continue
				}
				push := (1.02 - apart) / 2
				if apart == 0 {
					dx, dy, apart = math.Cos(goldenAngle*float64(i)), math.Sin(goldenAngle*float64(i)), 1
				}
				dx, dy, moved = dx/apart*push*width, dy/apart*push*height, true
				a.x, a.y, b.x, b.y = a.x+dx, a.y+dy, b.x-dx, b.y-dy
			}
		}
	}
}

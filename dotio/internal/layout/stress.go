package layout

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// Stress places a mesh so that the distance between two boxes follows the hops between them,
// by stress majorization (Gansner, Koren and North 2004). It takes O(n²) for each round.
func Stress(boxes []Box, links []Link) {
	const rounds = 150
	hops := hopsBetween(len(boxes), links)
	// The start takes one axis between two far boxes, and the other from the box farthest from both.
	west := slices.Index(hops[0], slices.Max(hops[0]))
	east, north := slices.Index(hops[west], slices.Max(hops[west])), 0
	for v := range boxes {
		if min(hops[west][v], hops[east][v]) > min(hops[west][north], hops[east][north]) {
			north = v
		}
	}
	for v := range boxes {
		// The sines part boxes whose hops are all alike.
		boxes[v].At = Point{(hops[west][v]-hops[east][v])/2 + math.Sin(float64(v))/4, hops[north][v] + math.Cos(float64(v))/4}
	}
	for range rounds {
		for v := range boxes {
			var sum Point
			weights := 0.0
			for u, h := range hops[v] {
				if u != v {
					wanted, weight := boxes[u].At.Toward(boxes[v].At, h), 1/(h*h)
					sum, weights = Point{sum.X + weight*wanted.X, sum.Y + weight*wanted.Y}, weights+weight
				}
			}
			boxes[v].At = Point{sum.X / weights, sum.Y / weights}
		}
	}
	const screenShape, roominess = 1.5, 3.8 // a mesh is dense in its middle
	for v := range boxes {
		boxes[v].At.X *= screenShape
	}
	spread(boxes, links, roominess)
}

// hopsBetween counts the links between every two boxes. Those that none join are taken to be a few apart.
func hopsBetween(n int, links []Link) [][]float64 {
	const unjoined = 4
	var pairs []network.Link
	for _, l := range links {
		if !l.Loose {
			pairs = append(pairs, network.Link{A: l.A, B: l.B})
		}
	}
	neighbors, hops := network.Neighbors(n, pairs), make([][]float64, n)
	for from := range hops {
		row, seen := slices.Repeat([]float64{unjoined}, n), make([]bool, n)
		row[from], seen[from] = 0, true
		for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
			for _, v := range neighbors[queue[0]] {
				if !seen[v] {
					row[v], seen[v], queue = row[queue[0]]+1, true, append(queue, v)
				}
			}
		}
		hops[from] = row
	}
	return hops
}

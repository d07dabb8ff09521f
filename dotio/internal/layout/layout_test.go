package layout

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

var spacing = Spacing{TierGap: 60, LeastWidth: 600}

// randomTree returns boxes of all sizes, each a level below its parent.
func randomTree(random *rand.Rand) (boxes []Box, links []Link) {
	for v := range 2 + random.IntN(40) {
		box := Box{Name: fmt.Sprint("h", random.IntN(200)), Size: Size{40 + 80*random.Float64(), 25 + 20*random.Float64()}}
		if v > 0 {
			parent := random.IntN(v)
			box.Level, links = boxes[parent].Level+1, append(links, Link{A: parent, B: v})
		}
		boxes = append(boxes, box)
	}
	return boxes, links
}

func withLooseLinks(random *rand.Rand, n int, links []Link) []Link {
	for _, l := range testnet.Links(random, n, 2/float64(n)) {
		links = append(links, Link{A: l.A, B: l.B, Loose: true})
	}
	return links
}

func checkApart(t *testing.T, seed int, boxes []Box) {
	t.Helper()
	for i := range boxes {
		for j := range i {
			if math.IsNaN(boxes[i].At.X+boxes[i].At.Y) || boxes[i].Rect().Overlaps(boxes[j].Rect()) {
				t.Fatalf("seed %d: %+v lies on %+v", seed, boxes[i], boxes[j])
			}
		}
	}
}

// enters walks a path in small steps, and so does not rely on isCrossedBy.
func enters(p Path, r Rect) bool {
	for distance := 0.0; distance < p.Length(); distance++ {
		if at := p.At(distance); at.X > r.Min.X && at.X < r.Max.X && at.Y > r.Min.Y && at.Y < r.Max.Y {
			return true
		}
	}
	return false
}

func cross(p, q Path) bool {
	hand := func(line Path, c Point) float64 {
		return (line[1].X-line[0].X)*(c.Y-line[0].Y) - (line[1].Y-line[0].Y)*(c.X-line[0].X)
	}
	return hand(p, q[0])*hand(p, q[1]) < 0 && hand(q, p[0])*hand(q, p[1]) < 0
}

func TestATreeHasTiersAndLinksThatDoNotCross(t *testing.T) {
	straight, all := 0, 0
	for seed, random := range testnet.Seeds(100) {
		boxes, links := randomTree(random)
		Tiers(boxes, links, spacing)
		checkApart(t, seed, boxes)
		paths := Route(boxes, links)
		for i, l := range links {
			if boxes[l.A].Rect().Max.Y >= boxes[l.B].Rect().Min.Y {
				t.Fatalf("seed %d: box %d is not below its parent", seed, l.B)
			}
			if all++; len(paths[i]) > 2 {
				continue
			}
			straight++
			if slices.ContainsFunc(paths[:i], func(p Path) bool { return len(p) == 2 && cross(p, paths[i]) }) {
				t.Fatalf("seed %d: link %d crosses another", seed, i)
			}
		}
	}
	if straight < all*99/100 {
		t.Errorf("only %d of %d links are straight", straight, all)
	}
}

func TestAFabricHasItsNamesInOrder(t *testing.T) {
	for seed, random := range testnet.Seeds(20) {
		const spines, leaves = 3, 12
		var boxes []Box
		var links []Link
		for _, i := range random.Perm(spines) {
			boxes = append(boxes, Box{Name: fmt.Sprint("spine", i+1), Size: Size{60, 30}})
		}
		for _, i := range random.Perm(leaves) {
			for spine := range spines {
				links = append(links, Link{A: spine, B: len(boxes)})
			}
			boxes = append(boxes, Box{Name: fmt.Sprint("Leaf", i+1), Size: Size{60, 30}, Level: 1})
		}
		Tiers(boxes, links, spacing)
		for _, b := range boxes {
			place := 1
			for _, other := range boxes {
				if other.At.Y == b.At.Y && other.At.X < b.At.X {
					place++
				}
			}
			if strings.TrimLeft(b.Name, "spineLaf") != fmt.Sprint(place) {
				t.Fatalf("seed %d: %s is in place %d", seed, b.Name, place)
			}
		}
	}
}

func TestAClusterHoldsNoStranger(t *testing.T) {
	for seed, random := range testnet.Seeds(100) {
		boxes, links := randomTree(random)
		const clusters = 3
		for v := range boxes {
			if cluster := random.IntN(clusters + 1); cluster < clusters {
				boxes[v].Clusters = []int{cluster}
			}
		}
		Tiers(boxes, links, Spacing{TierGap: 60, ClusterWidth: make([]float64, clusters)})
		checkApart(t, seed, boxes)
		for cluster := range clusters {
			var frame Rect
			for _, b := range boxes {
				if slices.Contains(b.Clusters, cluster) {
					frame = frame.Union(b.Rect())
				}
			}
			if slices.ContainsFunc(boxes, func(b Box) bool {
				return !slices.Contains(b.Clusters, cluster) &&
					b.Rect().Overlaps(frame)
			}) {
				t.Fatalf("seed %d: cluster %d holds a stranger", seed, cluster)
			}
		}
	}
}

func TestLinksGoAroundBoxes(t *testing.T) {
	for name, place := range map[string]func(*rand.Rand, []Box, []Link){
		"tiers":  func(_ *rand.Rand, boxes []Box, links []Link) { Tiers(boxes, links, spacing) },
		"stress": func(_ *rand.Rand, boxes []Box, links []Link) { Stress(flattened(boxes), links) },
		"map": func(random *rand.Rand, boxes []Box, links []Link) {
			var places []network.Place
			for range boxes { // many share a place
				places = append(places, network.Place{Lat: float64(random.IntN(6)), Lon: float64(random.IntN(6))})
			}
			Map(flattened(boxes), links, places)
		},
	} {
		for seed, random := range testnet.Seeds(30) {
			boxes, links := randomTree(random)
			links = withLooseLinks(random, len(boxes), links)
			place(random, boxes, links)
			checkApart(t, seed, boxes)
			for i, path := range Route(boxes, links) {
				for v := range boxes {
					if v != links[i].A && v != links[i].B && enters(path, boxes[v].Rect()) {
						t.Fatalf("%s, seed %d: link %d runs through box %d", name, seed, i, v)
					}
				}
			}
		}
	}
}

func flattened(boxes []Box) []Box {
	for v := range boxes {
		boxes[v].Level = 0
	}
	return boxes
}

func TestLabelsKeepClear(t *testing.T) {
	placed := 0
	for seed, random := range testnet.Seeds(40) {
		boxes, links := randomTree(random)
		links = withLooseLinks(random, len(boxes), links)
		Tiers(boxes, links, spacing)
		var taken []Rect
		for _, b := range boxes {
			taken = append(taken, b.Rect())
		}
		labeller := Labeller{Paths: Route(boxes, links), Taken: slices.Clone(taken)}
		for i, own := range labeller.Paths {
			size := Size{50, 12}
			at, found := labeller.Place(i, 0.5, size, false)
			if !found {
				continue
			}
			room := Around(at, size)
			isCrossed := slices.ContainsFunc(slices.Concat(labeller.Paths[:i], labeller.Paths[i+1:]),
				func(p Path) bool { return enters(p, room) })
			if slices.ContainsFunc(taken, room.Overlaps) || isCrossed || !enters(own, room.Grown(4)) {
				t.Fatalf("seed %d: label %d is on something else, or far from its link", seed, i)
			}
			taken, placed = append(taken, room), placed+1
		}
	}
	if placed < 500 {
		t.Errorf("only %d labels found room", placed)
	}
}

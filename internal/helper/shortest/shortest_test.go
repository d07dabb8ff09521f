package shortest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
)

func randomGraph(random *rand.Rand, n int, weighted, allTransit bool) Graph {
	g := Graph{Arcs: make([][]Arc, n)}
	for i, l := range testnet.Links(random, n, 0.25) {
		g.Arcs[l.A] = append(g.Arcs[l.A], Arc{int32(l.B), int32(i)})
		g.Arcs[l.B] = append(g.Arcs[l.B], Arc{int32(l.A), int32(i)})
		if weighted {
			g.Length = append(g.Length, float64(random.IntN(6)))
		}
	}
	if !allTransit {
		for range n {
			g.Transit = append(g.Transit, random.IntN(4) > 0)
		}
	}
	return g
}

func lengthOf(g Graph, arc Arc) float64 {
	if g.Length == nil {
		return 1
	}
	return g.Length[arc.Link]
}

func bellmanFord(g Graph, source int) []float64 {
	distance := slices.Repeat([]float64{math.Inf(1)}, len(g.Arcs))
	distance[source] = 0
	for range g.Arcs {
		for v, arcs := range g.Arcs {
			if v != source && g.Transit != nil && !g.Transit[v] {
				continue
			}
			for _, arc := range arcs {
				distance[arc.To] = min(distance[arc.To], distance[v]+lengthOf(g, arc))
			}
		}
	}
	return distance
}

func TestSearchAgainstBellmanFord(t *testing.T) {
	for seed, random := range testnet.Seeds(200) {
		n := 1 + random.IntN(15)
		g := randomGraph(random, n, seed%2 == 0, seed%3 == 0)
		search := NewSearch(g)
		for source := range n {
			count, want := 1+random.IntN(2*n), bellmanFord(g, source)
			search.From(source, count)
			nearest := slices.DeleteFunc(slices.Sorted(slices.Values(want)), func(d float64) bool { return math.IsInf(d, 1) })
			if len(search.Order) != min(count, len(nearest)) {
				t.Fatalf("seed %d: reached %v, want %d of %v", seed, search.Order, count, want)
			}
			for i, v := range search.Order {
				via := search.Via[v]
				if search.Distance[v] != want[v] || want[v] != nearest[i] || i > 0 && want[via.To]+lengthOf(g, via) != want[v] {
					t.Fatalf("seed %d: from %d to %d is %v via %v, want %v", seed, source, v, search.Distance[v], via, want[v])
				}
			}
		}
	}
}

// Package shortest finds shortest paths from one source after another, and reuses its memory.
package shortest

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
)

// An Arc leads to a node over a numbered link.
type Arc struct{ To, Link int32 }

// A Graph is what a Search reads. Its slices' contents may change between calls of From.
type Graph struct {
	Arcs   [][]Arc   // by node
	Length []float64 // by link, none negative; nil if all are 1
	// Transit marks the nodes that a path may pass through. If it is nil, all are.
	Transit []bool
}

// A Search holds the paths from the last source. It is not safe for concurrent use,
// but several may share a Graph.
type Search struct {
	Graph
	Order    []int32   // the nodes that were reached, nearest first, starting with the source
	Distance []float64 // by node; final for those in Order, and +Inf if there is no path
	Via      []Arc     // by node in Order but the source: the arc back towards the source

	frontier queue.Heap
	touched  []int32 // the nodes whose distance was set, with repeats
}

// Steps counts what a call of From did, for callers that limit their work.
type Steps struct {
	Pushed   int // entries in the priority queue
	Expanded int // nodes whose arcs were scanned
	Scanned  int // arcs
}

// NewSearch returns a search of g.
func NewSearch(g Graph) *Search {
	n := len(g.Arcs)
	return &Search{Graph: g, Distance: slices.Repeat([]float64{math.Inf(1)}, n), Via: make([]Arc, n)}
}

// From finds the paths to the count nodes that are nearest to source, itself included.
// It is Dijkstra's method, in O(m log m) for the m arcs that it scans. Where all
// lengths are 1 it is a breadth-first search, in O(m).
func (s *Search) From(source, count int) Steps {
	for _, v := range s.touched {
		s.Distance[v] = math.Inf(1)
	}
	s.Distance[source], s.touched = 0, append(s.touched[:0], int32(source))
	if s.Length == nil {
		return s.breadthFirst(count)
	}
	return s.dijkstra(source, count)
}

func (s *Search) breadthFirst(count int) (steps Steps) {
	reached, distance := s.touched, s.Distance
	for next := 0; next < min(len(reached), count); next++ {
		v := reached[next]
		if next > 0 && s.Transit != nil && !s.Transit[v] {
			continue
		}
		steps.Expanded++
		steps.Scanned += len(s.Arcs[v])
		onward := distance[v] + 1
		for _, arc := range s.Arcs[v] {
			if onward < distance[arc.To] {
				distance[arc.To], s.Via[arc.To] = onward, Arc{v, arc.Link}
				reached = append(reached, arc.To)
			}
		}
	}
	s.touched, s.Order = reached, reached[:min(len(reached), count)]
	return steps
}

func (s *Search) dijkstra(source, count int) (steps Steps) {
	s.Order, s.frontier = s.Order[:0], append(s.frontier[:0], queue.Entry{Item: source})
	distance, length := s.Distance, s.Length
	for len(s.frontier) > 0 && len(s.Order) < count {
		nearest := s.frontier.Pop()
		v := nearest.Item
		if nearest.Key > distance[v] {
			continue // a shorter path was found since this entry was pushed
		}
		s.Order = append(s.Order, int32(v))
		if v != source && s.Transit != nil && !s.Transit[v] {
			continue
		}
		steps.Expanded++
		steps.Scanned += len(s.Arcs[v])
		for _, arc := range s.Arcs[v] {
			if onward := nearest.Key + length[arc.Link]; onward < distance[arc.To] {
				distance[arc.To], s.Via[arc.To] = onward, Arc{int32(v), arc.Link}
				s.touched = append(s.touched, arc.To)
				s.frontier.Push(int(arc.To), onward)
			}
		}
	}
	steps.Pushed = len(s.touched)
	return steps
}

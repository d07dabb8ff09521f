package exact

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/shortest"
	"github.com/dot-gorst/dot-gorst/internal/helper/unionfind"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

type linkState uint8

const (
	undecided linkState = iota
	fixed
	removed
)

// A bounder bounds and splits the branches of a Graph, on one core.
type bounder struct {
	*Graph
	state   []linkState // by link, in the branch that was last bounded
	loads   []float64   // by link, under shortest paths
	parts   unionfind.Sets
	degrees []int
	paths   *shortest.Search // over the links that useLinks last gave
	carried []float64        // by host, the traffic from one source that ends at it or beyond
	work    int64
}

func newBounder(g *Graph) *bounder {
	graph := shortest.Graph{Arcs: make([][]shortest.Arc, g.N), Transit: make([]bool, g.N)}
	for v, limit := range g.Limit {
		graph.Transit[v] = limit > 1
	}
	if slices.ContainsFunc(g.Links, func(l GraphLink) bool { return l.Weight != 1 }) {
		for _, l := range g.Links {
			graph.Length = append(graph.Length, l.Weight)
		}
	}
	return &bounder{
		Graph: g, state: make([]linkState, len(g.Links)), loads: make([]float64, len(g.Links)), parts: unionfind.New(g.N),
		degrees: make([]int, g.N), paths: shortest.NewSearch(graph), carried: make([]float64, g.N),
	}
}

// bound returns the least that a tree of a branch costs, or +Inf if it has none.
func (s *bounder) bound(b *branch, withLoads bool) float64 {
	for i, l := range s.Links {
		s.state[i] = undecided
		if l.Kept {
			s.state[i] = fixed
		}
	}
	for ; b != nil; b = b.parent {
		for _, i := range b.loop[:b.lacks] {
			s.state[i] = fixed
		}
		s.state[b.loop[b.lacks]] = removed
	}
	s.work += int64(600 + 50*len(s.Links))
	left, possible := s.narrow()
	if !possible {
		return math.Inf(1)
	}
	return s.costOver(left, withLoads)
}

// costOver returns the least that a tree of some links costs, which is exact if they are one.
func (s *bounder) costOver(links []int32, withLoads bool) (cost float64) {
	if !s.ByPrice {
		s.useLinks(links)
		return s.route(withLoads)
	}
	s.parts.Reset()
	for _, state := range [2]linkState{fixed, undecided} {
		for _, i := range links {
			if l := s.Links[i]; s.state[i] == state && s.parts.Union(l.A, l.B) {
				cost += l.Weight
			}
		}
	}
	return cost
}

// narrow removes the links that the fixed ones rule out, and returns the rest. It reports
// false if those cannot make a tree within the limits and the budget.
func (s *bounder) narrow() (left []int32, possible bool) {
	s.parts.Reset()
	clear(s.degrees)
	spare := s.Budget
	if spare == problem.NoBudget {
		spare = s.N
	}
	for i, l := range s.Links {
		if s.state[i] != fixed {
			continue
		}
		s.degrees[l.A]++
		s.degrees[l.B]++
		if l.IsNew {
			spare--
		}
		joined := s.parts.Union(l.A, l.B)
		if !joined || spare < 0 || s.degrees[l.A] > s.Limit[l.A] || s.degrees[l.B] > s.Limit[l.B] {
			return nil, false
		}
	}
	for i, l := range s.Links {
		if s.state[i] == undecided && (s.parts.Find(l.A) == s.parts.Find(l.B) || l.IsNew && spare == 0 ||
			s.degrees[l.A] == s.Limit[l.A] || s.degrees[l.B] == s.Limit[l.B]) {
			s.state[i] = removed
		}
		if s.state[i] != removed {
			left = append(left, int32(i))
		}
	}
	// Each part that today's links cannot join to the others takes a new link.
	for _, isNew := range [2]bool{false, true} {
		for _, i := range left {
			if l := s.Links[i]; l.IsNew == isNew && s.parts.Union(l.A, l.B) && isNew {
				spare--
			}
		}
	}
	for v := range s.N {
		if s.parts.Find(v) != s.parts.Find(0) {
			return nil, false
		}
	}
	return left, spare >= 0
}

// useLinks makes the given links the only ones that paths may take.
func (s *bounder) useLinks(links []int32) {
	arcs := s.paths.Arcs
	for v := range arcs {
		arcs[v] = arcs[v][:0]
	}
	for _, i := range links {
		l := s.Links[i]
		arcs[l.A] = append(arcs[l.A], shortest.Arc{To: int32(l.B), Link: i})
		arcs[l.B] = append(arcs[l.B], shortest.Arc{To: int32(l.A), Link: i})
	}
}

// route returns the cost if all traffic takes shortest paths over the links in use, or
// +Inf if they do not connect all hosts. No path passes through a host with a limit of 1.
func (s *bounder) route(withLoads bool) (cost float64) {
	const workPerPush, workPerHost, workPerArc = 35, 14, 4
	if withLoads {
		clear(s.loads)
	}
	distance := s.paths.Distance
	for source := range len(s.Traffic) - 1 {
		row := s.Traffic[source]
		steps := s.paths.From(source, math.MaxInt)
		s.work += int64(workPerPush*steps.Pushed + workPerHost*steps.Expanded + workPerArc*steps.Scanned)
		if len(s.paths.Order) < s.N {
			return math.Inf(1)
		}
		for v := source + 1; v < s.N; v++ {
			if s.G == nil {
				cost += row[v] * distance[v]
			} else {
				cost += row[v] * s.G[int(distance[v])]
			}
		}
		if withLoads {
			clear(s.carried[:source])
			copy(s.carried[source:], row[source:])
			for _, v := range slices.Backward(s.paths.Order[1:]) {
				via := s.paths.Via[v]
				s.loads[via.Link] += s.carried[v]
				s.carried[via.To] += s.carried[v]
			}
		}
	}
	return cost
}

// compareLinks puts the fixed links first, and then the busiest.
func (s *bounder) compareLinks(i, j int32) int {
	return cmp.Or(int(s.state[j])-int(s.state[i]), cmp.Compare(s.loads[j], s.loads[i]))
}

// loopIn returns the loop that a link closes in a forest.
func (s *bounder) loopIn(forest []int32, closing int32) []int32 {
	s.useLinks(forest)
	from, to := int32(s.Links[closing].A), int32(s.Links[closing].B)
	var walk func(v, previous int32) []int32
	walk = func(v, previous int32) []int32 {
		if v == to {
			return []int32{closing}
		}
		for _, arc := range s.paths.Arcs[v] {
			if arc.To == previous {
				continue
			}
			if loop := walk(arc.To, v); loop != nil {
				return append(loop, arc.Link)
			}
		}
		return nil
	}
	return walk(from, -1)
}

// isFeasible reports whether a tree meets the limits and the budget.
func (s *bounder) isFeasible(tree []int32) bool {
	clear(s.degrees)
	newLinks := 0
	for _, i := range tree {
		l := s.Links[i]
		s.degrees[l.A]++
		s.degrees[l.B]++
		if l.IsNew {
			newLinks++
		}
		if s.degrees[l.A] > s.Limit[l.A] || s.degrees[l.B] > s.Limit[l.B] {
			return false
		}
	}
	return s.Budget == problem.NoBudget || newLinks <= s.Budget
}

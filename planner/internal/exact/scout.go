package exact

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

type linkState uint8

const (
	undecided linkState = iota
	fixed
	removed
)

// A scout bounds the branches of a Graph.
type scout struct {
	*Graph
	state    []linkState
	loads    []float64 // by link, under shortest paths
	parts    partition
	degrees  []int
	arcs     [][]graphArc
	inHops   bool // all weights are 1
	distance []float64
	through  []graphArc // by host: where its shortest path comes from
	carried  []float64
	order    []int32
	frontier queue.Heap
	work     int64
}

type graphArc struct {
	to, link int32
	weight   float64
}

func newScout(g *Graph) *scout {
	return &scout{Graph: g, state: make([]linkState, len(g.Links)), loads: make([]float64, len(g.Links)), parts: make(partition, g.N),
		degrees: make([]int, g.N), arcs: make([][]graphArc, g.N), distance: make([]float64, g.N), through: make([]graphArc, g.N),
		carried: make([]float64, g.N), inHops: !slices.ContainsFunc(g.Links, func(l GraphLink) bool { return l.Weight != 1 })}
}

// A partition is a union-find structure over hosts.
type partition []int32

func (p partition) reset() {
	for v := range p {
		p[v] = int32(v)
	}
}

func (p partition) find(v int) int32 {
	for int(p[v]) != v {
		p[v] = p[p[v]]
		v = int(p[v])
	}
	return int32(v)
}

// join reports whether the link's ends were apart.
func (p partition) join(l network.Link) bool {
	a, b := p.find(l.A), p.find(l.B)
	p[a] = b
	return a != b
}

// bound returns the least that a tree of a branch costs, or +Inf if it has none.
func (s *scout) bound(b *branch, withLoads bool) float64 {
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
	s.join(left)
	return s.route(withLoads)
}

// narrow removes the links that the fixed ones rule out, and returns the rest.
func (s *scout) narrow() (left []int32, possible bool) {
	s.parts.reset()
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
		joined := s.parts.join(l.Link)
		if !joined || spare < 0 || s.degrees[l.A] > s.Limit[l.A] || s.degrees[l.B] > s.Limit[l.B] {
			return nil, false
		}
	}
	for i, l := range s.Links {
		if s.state[i] == undecided && (s.parts.find(l.A) == s.parts.find(l.B) || l.IsNew && spare == 0 ||
			s.degrees[l.A] == s.Limit[l.A] || s.degrees[l.B] == s.Limit[l.B]) {
			s.state[i] = removed
		}
		if s.state[i] != removed {
			left = append(left, int32(i))
		}
	}
	// What today's links leave apart, new ones must join.
	for _, isNew := range [2]bool{false, true} {
		for _, i := range left {
			if l := s.Links[i]; l.IsNew == isNew && s.parts.join(l.Link) && isNew {
				spare--
			}
		}
	}
	for v := range s.N {
		if s.parts.find(v) != s.parts.find(0) {
			return nil, false
		}
	}
	return left, spare >= 0
}

func (s *scout) join(links []int32) {
	for v := range s.arcs {
		s.arcs[v] = s.arcs[v][:0]
	}
	for _, i := range links {
		l := s.Links[i]
		s.arcs[l.A] = append(s.arcs[l.A], graphArc{int32(l.B), i, l.Weight})
		s.arcs[l.B] = append(s.arcs[l.B], graphArc{int32(l.A), i, l.Weight})
	}
}

// route returns the cost of shortest paths over the joined links.
func (s *scout) route(withLoads bool) (cost float64) {
	if withLoads {
		clear(s.loads)
	}
	for source := 0; source < len(s.Traffic)-1; source++ {
		row := s.Traffic[source]
		s.sweep(int32(source))
		if len(s.order) < s.N {
			return math.Inf(1) // only hosts with one link lie between
		}
		for v := source + 1; v < s.N; v++ {
			if s.G == nil {
				cost += row[v] * s.distance[v]
			} else {
				cost += row[v] * s.G[int(s.distance[v])]
			}
		}
		if withLoads {
			clear(s.carried[:source])
			copy(s.carried[source:], row[source:])
			for _, v := range slices.Backward(s.order[1:]) {
				s.loads[s.through[v].link] += s.carried[v]
				s.carried[s.through[v].to] += s.carried[v]
			}
		}
	}
	return cost
}

// sweep finds the shortest paths from a source. None passes through a host with
// room for one link.
func (s *scout) sweep(source int32) {
	for v := range s.distance {
		s.distance[v] = math.Inf(1)
	}
	s.distance[source], s.order = 0, s.order[:0]
	if s.inHops {
		s.order = append(s.order, source)
	} else {
		s.frontier.Push(int(source), 0)
	}
	for next := 0; next < len(s.order) || len(s.frontier) > 0; {
		if !s.inHops {
			nearest := s.frontier.Pop()
			s.work += 35
			if nearest.Key > s.distance[nearest.Item] {
				continue
			}
			s.order = append(s.order, int32(nearest.Item))
		}
		v := s.order[next]
		next++
		if s.Limit[v] < 2 && v != source {
			continue
		}
		s.work += int64(14 + 4*len(s.arcs[v]))
		for _, arc := range s.arcs[v] {
			distance := s.distance[v] + arc.weight
			if distance >= s.distance[arc.to] {
				continue
			}
			s.distance[arc.to], s.through[arc.to] = distance, graphArc{to: v, link: arc.link}
			if s.inHops {
				s.order = append(s.order, arc.to)
			} else {
				s.frontier.Push(int(arc.to), distance)
			}
		}
	}
}

// compareLinks puts the fixed links first, and then the busiest.
func (s *scout) compareLinks(i, j int32) int {
	return cmp.Or(int(s.state[j])-int(s.state[i]), cmp.Compare(s.loads[j], s.loads[i]))
}

// loopIn returns the loop that a link closes in a forest.
func (s *scout) loopIn(forest []int32, closing int32) []int32 {
	s.join(forest)
	from, to := int32(s.Links[closing].A), int32(s.Links[closing].B)
	var walk func(v, previous int32) []int32
	walk = func(v, previous int32) []int32 {
		if v == to {
			return []int32{closing}
		}
		for _, arc := range s.arcs[v] {
			if arc.to == previous {
				continue
			}
			if loop := walk(arc.to, v); loop != nil {
				return append(loop, arc.link)
			}
		}
		return nil
	}
	return walk(from, -1)
}

func (s *scout) isLawful(tree []int32) bool {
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

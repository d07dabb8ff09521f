package order

import (
	"cmp"
	"math"
	"slices"
)

// greedyWork is the nodes, links and pairs that the greedy order may visit in judging moves.
const greedyWork = 1e7

// A move plugs one cable, after unplugging those that are in its way.
type move struct {
	changes []int
	// exposure estimates the traffic that it cuts off meanwhile, less what it gives a path.
	exposure float64
}

// greedy makes one move after another, and at last unplugs what is left. Of the moves with
// the least exposure, it takes the one that does the least harm. It leaves the state as it was.
func (s *state) greedy() (sequence []int, total harm) {
	tried := min(max(greedyWork/(2*len(s.Changes)*s.size()), 1), 16)
	holders := make([][]int, len(s.Free))
	for i, c := range s.Changes {
		for _, held := range c.Holds {
			if !c.Plug {
				holders[held] = append(holders[held], i)
			}
		}
	}
	take := func(change int) {
		s.toggle(change)
		sequence, total = append(sequence, change), total.plus(s.harm())
	}
	s.Label()
	for moves := s.moves(holders); len(moves) > 0; moves = s.moves(holders) {
		slices.SortStableFunc(moves, func(a, b move) int {
			return cmp.Or(cmp.Compare(a.exposure, b.exposure), len(a.changes)-len(b.changes))
		})
		for _, change := range s.leastHarmful(moves[:min(len(moves), tried)]).changes {
			take(change)
		}
	}
	for change, done := range s.done {
		if !done {
			take(change)
		}
	}
	for _, change := range sequence {
		s.toggle(change)
	}
	return sequence, total
}

// leastHarmful weighs the harm that a move leaves behind more than that on the way, for it lasts.
func (s *state) leastHarmful(moves []move) (best move) {
	if len(moves) == 1 {
		return moves[0]
	}
	var least harm
	for i, m := range moves {
		var sum, last harm
		for _, change := range m.changes {
			s.toggle(change)
			last = s.harm()
			sum = sum.plus(last)
		}
		for _, change := range m.changes {
			s.toggle(change)
		}
		if sum = sum.plus(last).plus(last); i == 0 || sum.compare(least) < 0 {
			best, least = m, sum
		}
	}
	return best
}

// moves returns one for each cable that is still to be plugged. holders lists, for each
// thing that cables hold, the changes that free one.
func (s *state) moves(holders [][]int) (moves []move) {
	exposures, partTraffic := s.exposures()
	exposure := func(change int) float64 {
		if link := s.linkOf[change]; link >= 0 {
			return exposures[link]
		}
		return 0
	}
	for held, list := range holders {
		holders[held] = slices.DeleteFunc(list, func(change int) bool { return s.done[change] })
		slices.SortStableFunc(holders[held], func(a, b int) int { return cmp.Compare(exposure(a), exposure(b)) })
	}
	for plug, c := range s.Changes {
		if !c.Plug || s.done[plug] {
			continue
		}
		var m move
		if l := s.between(c.Link); l.A != l.B && !s.CanTalk(l.A, l.B) {
			m.exposure = -2 * min(partTraffic[l.A], partTraffic[l.B])
		}
		for _, held := range c.Holds {
			for _, unplug := range holders[held] {
				if s.free[held] >= 1 {
					break
				}
				if !s.done[unplug] {
					s.toggle(unplug)
					m.changes, m.exposure = append(m.changes, unplug), m.exposure+exposure(unplug)
				}
			}
		}
		for _, unplug := range m.changes {
			s.toggle(unplug)
		}
		slices.SortStableFunc(m.changes, func(a, b int) int { return cmp.Compare(exposure(a), exposure(b)) })
		m.changes = append(m.changes, plug)
		moves = append(moves, m)
	}
	return moves
}

// exposures returns, by link, the traffic of the lesser side that losing one of its cables would
// cut off, and by node that of all the nodes which cables join it to. A link on a loop has
// none; those are found by their low points (Tarjan 1974).
func (s *state) exposures() (byLink, byNode []float64) {
	byLink, byNode = make([]float64, len(s.Links)), make([]float64, s.N)
	depth := make([]int, s.N)
	var nodes, bridges []int
	var visit func(v, cameBy int) (highest int, below float64)
	visit = func(v, cameBy int) (highest int, below float64) {
		highest, below, nodes = depth[v], s.Totals[v]+math.SmallestNonzeroFloat64, append(nodes, v)
		for _, arc := range s.Arcs[v] {
			switch u, cables := int(arc.To), s.CablesLeft(arc.Link()); {
			case cables == 0 || arc.Link() == cameBy && cables == 1:
			case depth[u] > 0:
				highest = min(highest, depth[u])
			default:
				depth[u] = depth[v] + 1
				reached, beyond := visit(u, arc.Link())
				if reached > depth[v] {
					byLink[arc.Link()], bridges = beyond, append(bridges, arc.Link())
				}
				highest, below = min(highest, reached), below+beyond
			}
		}
		return highest, below
	}
	for root := range s.N {
		if depth[root] > 0 {
			continue
		}
		depth[root], nodes, bridges = 1, nodes[:0], bridges[:0]
		_, all := visit(root, -1)
		for _, link := range bridges {
			byLink[link] = min(byLink[link], all-byLink[link])
		}
		for _, v := range nodes {
			byNode[v] = all
		}
	}
	return byLink, byNode
}

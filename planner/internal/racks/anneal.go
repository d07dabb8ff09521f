package racks

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A Run says how one annealing cools. Temperatures are multiples of the cost of a typical move.
type Run struct {
	Hot, Cold float64
	Work      int64
	Seed      uint64
}

// Anneal reseats the leaves of a tree that meets the rules, and returns the cheapest tree
// that it visits. It keeps the skeleton, and applies the gates only to the leaves' own links.
//
// Leaves that talk much must move together or not at all. So each stage merges leaves into
// random groups over several levels, and moves those from the coarsest level to the finest,
// as multilevel partitioning does (Hendrickson and Leland, 1995).
func Anneal(ctx context.Context, p *problem.Problem, t routing.Tree, r Run) routing.Tree {
	const largestGroup, mostLevels, triesPerGroup = 16, 5, 12
	// Under a budget the moves worth making are far larger than the typical one, so the
	// penalty for a new link starts at this many typical moves, and the temperature follows it.
	const firstPenalty, temperaturePerPenalty = 30, 0.1
	s := splitOf(p)
	skeleton, seats := s.parts(t)
	e, random := s.seatingOf(skeleton, s.seatCosts()), rand.New(rand.NewPCG(r.Seed, 2))
	hasSeatCosts := p.Budget != problem.NoBudget
	for u, own := range e.own {
		if math.IsInf(own[seats[u]], 1) {
			own[seats[u]] = 0 // the start misses a gate there, and may go on doing so
		}
		hasSeatCosts = hasSeatCosts || slices.Max(own) != 0
	}
	unit, best := e.typicalStep(), slices.Clone(seats)
	cost, bestCost, penalty := 0.0, 0.0, 0.0
	if p.Budget != problem.NoBudget {
		penalty = firstPenalty * unit
	}
	work := int64(0)
	for work < r.Work && ctx.Err() == nil {
		temperature := max(unit, penalty*temperaturePerPenalty) * r.Hot * math.Pow(r.Cold/r.Hot, float64(work)/float64(r.Work))
		largest := int32(2 + random.IntN(max(min(slices.Max(e.room)/2, largestGroup), 1)))
		levels := []*groups{singles(s, seats)}
		for len(levels) < mostLevels {
			g, took := levels[len(levels)-1].merged(largest, random)
			levels, work = append(levels, g), work+took
		}
		for _, g := range slices.Backward(levels) {
			for u, a := range g.of {
				g.hub[a] = seats[u]
			}
			m := e.newMover(g, hasSeatCosts, penalty, random)
			tries := triesPerGroup * len(g.size)
			for try := range 2 * tries {
				if try >= tries && m.spare >= 0 {
					break // the second half is only for getting back within the budget
				}
				cost += m.try(temperature)
			}
			penalty = adaptedPenalty(penalty, m.spare)
			for u, a := range g.of {
				seats[u] = g.hub[a]
			}
			work += m.work
			if cost < bestCost && m.spare >= 0 {
				bestCost = cost
				copy(best, seats)
			}
		}
	}
	return s.tree(skeleton, best)
}

// adaptedPenalty lowers the penalty for a new link while the budget has some left, and else raises it.
func adaptedPenalty(penalty float64, spare int) float64 {
	const pace = 1.1
	if spare > 0 {
		return penalty / pace
	}
	return penalty * pace
}

// typicalStep is what it costs to move the two leaves of a mean pair one link apart.
func (e *seating) typicalStep() float64 {
	step := 0.0
	for _, l := range e.skeleton {
		step += (e.unitCost[l.A][l.B] - e.unitCost[l.A][l.A]) / float64(len(e.skeleton))
	}
	if step == 0 { // as under a cost that counts only long paths
		for _, row := range e.unitCost {
			step = max(step, slices.Max(row)-slices.Min(row))
		}
	}
	return step * e.Total / float64(len(e.Pairs))
}

package racks

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A Run says how one annealing cools. Heat is in typical amounts of traffic.
type Run struct {
	Hot, Cold float64
	Work      int64
	Seed      uint64
}

// Anneal reseats the leaves of a tree that meets the rules, and returns the cheapest
// that it meets. It keeps the skeleton, and of the gates heeds only the leaves' own links.
//
// Leaves that talk much must move together or not at all. So each stage moves groups,
// drawn anew and up to another size.
func Anneal(ctx context.Context, p *problem.Problem, t routing.Tree, r Run) routing.Tree {
	const largestGroup, mostLevels, triesPerGroup = 16, 5, 12
	// Under a budget the moves worth making are far larger than the typical one.
	const firstFine, heatPerFine = 30, 0.1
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
	cost, bestCost, fine := 0.0, 0.0, 0.0
	if p.Budget != problem.NoBudget {
		fine = firstFine * unit
	}
	for work := int64(0); work < r.Work && ctx.Err() == nil; {
		temperature := max(unit, fine*heatPerFine) * r.Hot * math.Pow(r.Cold/r.Hot, float64(work)/float64(r.Work))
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
			m := e.newMover(g, hasSeatCosts, fine, random)
			// Past its tries, it goes on a while to pay off an overdraft.
			for try := 0; try < triesPerGroup*len(g.size) || m.spare < 0 && try < 2*triesPerGroup*len(g.size); try++ {
				cost += m.try(temperature)
			}
			fine = retuned(fine, m.spare)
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

// retuned keeps the fine near where the budget is just used up.
func retuned(fine float64, spare int) float64 {
	const pace = 1.1
	if spare > 0 {
		return fine / pace
	}
	return fine * pace
}

// typicalStep is what it costs to move the two leaves of a mean pair one link apart.
func (e *seating) typicalStep() float64 {
	step := 0.0
	for _, l := range e.skeleton {
		step += (e.apart[l.A][l.B] - e.apart[l.A][l.A]) / float64(len(e.skeleton))
	}
	if step == 0 { // as under a cost that counts only long paths
		for _, row := range e.apart {
			step = max(step, slices.Max(row)-slices.Min(row))
		}
	}
	return step * e.Total / float64(len(e.Pairs))
}

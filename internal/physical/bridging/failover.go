package bridging

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// An Overload is a link that a failed cable puts over the gate, and makes fuller.
type Overload struct {
	Link, Cable int // indexes in the mesh
	Utilization float64
}

// Overloads fails each cable in turn, and returns the worst of each link, the
// fullest first.
func Overloads(ctx context.Context, mesh *routing.Mesh, gate float64) (overloads []Overload) {
	if math.IsInf(gate, 1) || !mesh.IsRated() {
		return nil
	}
	survey := FailEachCable(ctx, mesh)
	for link, worst := range survey.Worst {
		// A bond is not judged until its one cable of unknown rate is down.
		intact := survey.Intact[link]
		if routing.Exceeds(worst.Utilization, gate) && (math.IsNaN(intact) || routing.Exceeds(worst.Utilization, intact)) {
			overloads = append(overloads, Overload{link, worst.Cause, worst.Utilization})
		}
	}
	slices.SortStableFunc(overloads, func(a, b Overload) int { return cmp.Compare(b.Utilization, a.Utilization) })
	return overloads
}

// FailEachCable surveys the failure of each cable.
func FailEachCable(ctx context.Context, mesh *routing.Mesh, watchers ...routing.Watcher) routing.Survey {
	failures := make([]routing.Failure, len(mesh.Cables))
	for cable := range failures {
		failures[cable].Cables = []int{cable}
	}
	return mesh.Survey(ctx, failures, func(float64) {}, watchers...)
}

// FailurePeak returns the highest utilisation with any one cable down, and whether
// any is judged.
func (s *Settings) FailurePeak(ctx context.Context) (peak float64, judged bool) {
	if !s.After.IsRated() {
		return 0, false
	}
	for _, o := range FailEachCable(ctx, s.After).Outcomes {
		if !math.IsNaN(o.Peak) {
			peak, judged = max(peak, o.Peak), true
		}
	}
	return peak, judged
}

// IsMilder reports whether some overloads are less bad than others: the worst is
// lower, or else the second worst, and so on.
func IsMilder(a, b []Overload) bool {
	return slices.CompareFunc(a, b, func(x, y Overload) int { return cmp.Compare(x.Utilization, y.Utilization) }) < 0
}

// SurveyWork estimates the nanoseconds that it takes to fail each cable of a network.
func SurveyWork(r *network.Ranked) int {
	const perFailure, perHostOrCable, perPair = 2000, 400, 60
	each := perFailure + perHostOrCable*(len(r.Hosts)+len(r.Cables)) + perPair*len(r.Traffic.Pairs) +
		routing.SeriesWork(&r.Traffic)
	return len(r.Cables) * each
}

// SteerFailovers makes a spare dearer where a failure would overload a link
// through it, and keeps each such change that helps.
func (s *Settings) SteerFailovers(ctx context.Context, gate float64) {
	const mostWork = 3e8
	tries := mostWork / max(SurveyWork(s.After.Ranked), 1)
	if len(s.spares) < 2 || tries < 2 {
		return
	}
	overloads := Overloads(ctx, s.After, gate)
	for i := 0; i < len(overloads); i++ {
		if tries == 0 {
			return
		}
		for _, spare := range s.takingOver(overloads[i].Cable) {
			// Dearer than every other spare with the whole tree behind it.
			costs := slices.Clone(s.Costs)
			_, rootCost := s.walk(s.Root, costs)
			reached := slices.DeleteFunc(rootCost, func(c float64) bool { return math.IsInf(c, 1) })
			costs[spare] = 2*slices.Max(reached) + slices.Max(costs)
			if costs[spare] > s.Before.MostSTPCost() || tries == 0 {
				continue
			}
			tries--
			mesh := s.apply(costs)
			if after := Overloads(ctx, mesh, gate); IsMilder(after, overloads) {
				s.Costs, s.After, overloads, i = costs, mesh, after, -1
				break
			}
		}
	}
}

// takingOver lists the spares that forward once a cable is down, the slowest first.
func (s *Settings) takingOver(cable int) []int {
	after := s.After.With(routing.Failure{Cables: []int{cable}})
	blockedAt := after.Spanning().CableBlockedAt
	forwards := func(cable int) bool { return blockedAt[cable] < 0 && !after.IsCableDown(cable) }
	isIdle := func(i int) bool { return !slices.ContainsFunc(s.segments[i].Cables, forwards) }
	spares := slices.DeleteFunc(slices.Clone(s.spares), isIdle)
	slices.SortStableFunc(spares, func(a, b int) int { return cmp.Compare(s.defaults[b], s.defaults[a]) })
	return spares
}

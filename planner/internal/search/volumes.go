package search

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// volumeEvaluator evaluates moves for per-host volumes under an affine cost: a link
// with volume x on one side carries x·(Σp − x)/Σp.
type volumeEvaluator struct {
	*shape
	volumes []float64
	below   []float64 // volume of each slot's subtree
	slope   float64
	groups  []float64
	reorder []int32
	work    int64
}

func newVolumeEvaluator(p *problem.Problem, s *shape, start routing.Tree) *volumeEvaluator {
	below := slices.Clone(p.Volumes)
	for _, v := range slices.Backward(start.TopDown()[1:]) {
		below[start[v]] += below[v]
	}
	return &volumeEvaluator{shape: s, volumes: p.Volumes, below: below, slope: p.Slope(), work: int64(20 * p.N)}
}

func (s *volumeEvaluator) spent() int64 { return s.work }

func (s *volumeEvaluator) delta(m *move) float64 {
	total, k := s.below[0], len(m.path)-1
	s.work += int64(12 * k)
	s.groups = slices.Grow(s.groups[:0], k+1)[:k+1]
	before, earlier := 0.0, 0.0
	for t := range m.path {
		side := total
		if t < k {
			slot, sign := m.side(t)
			side = s.below[slot]
			if sign < 0 {
				side = total - side
			}
		}
		place := t
		if m.kind != swapHosts {
			place = m.place(t)
		}
		s.groups[place], earlier = side-earlier, side
		before += side * (total - side)
	}
	after, side := 0.0, 0.0
	if m.kind == swapHosts {
		side = s.gain(m)
	}
	for _, group := range s.groups[:k] {
		side += group
		after += side * (total - side)
	}
	return (after - before) / total * s.slope
}

// gain is the volume that a swap of hosts brings to the first end.
func (s *volumeEvaluator) gain(m *move) float64 {
	first, last := m.ends()
	return s.volumes[s.host[last]] - s.volumes[s.host[first]]
}

func (s *volumeEvaluator) apply(m *move) { moveSums(s.shape, m, s.volumes, s.below, &s.reorder) }

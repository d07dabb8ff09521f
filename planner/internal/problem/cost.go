package problem

// Cost returns Σ traffic·G[hops] over all pairs.
func (p *Problem) Cost(t Tree) float64 {
	var cost exactSum
	switch {
	case p.Volumes == nil:
		paths := t.Paths()
		for _, d := range p.Pairs {
			hops, _ := paths.Between(d.A, d.B)
			cost.add(d.Amount * p.G[hops])
		}
	case p.Affine:
		return p.FromHops(Sum(p.Loads(t)))
	default:
		if volume := Sum(p.Volumes); volume > 0 {
			for hops, product := range Profile(t, p.Volumes) {
				cost.add(product / volume * p.G[hops])
			}
		}
	}
	return cost.value()
}

// Loads returns the traffic on the link from each host to its parent.
func (p *Problem) Loads(t Tree) []float64 {
	below := make([]exactSum, p.N)
	for v, volume := range p.Volumes {
		below[v].add(volume)
	}
	// Pairs are counted too, so that an idle link gets exactly 0.
	crossing := make([]int32, p.N)
	if len(p.Pairs) > 0 {
		paths := t.Paths()
		for _, d := range p.Pairs {
			_, top := paths.Between(d.A, d.B)
			below[d.A].add(d.Amount)
			below[d.B].add(d.Amount)
			below[top].add(-2 * d.Amount)
			crossing[d.A]++
			crossing[d.B]++
			crossing[top] -= 2
		}
	}
	order := t.TopDown()
	for i := p.N - 1; i > 0; i-- {
		v := order[i]
		below[t[v]].add(below[v].high)
		below[t[v]].add(below[v].low)
		crossing[t[v]] += crossing[v]
	}
	loads := make([]float64, p.N)
	for v := 1; v < p.N; v++ {
		if inside := below[v]; crossing[v] > 0 {
			loads[v] = max(inside.value(), 0)
		} else if p.Volumes != nil && inside.high > 0 {
			outside := below[0]
			outside.add(-inside.high)
			outside.add(-inside.low)
			loads[v] = inside.value() * max(outside.value(), 0) / below[0].value()
		}
	}
	return loads
}

// exactSum carries the rounding error of a sum along (Knuth's two-sum), so
// that small amounts survive beside large ones that later cancel.
type exactSum struct{ high, low float64 }

func (s *exactSum) add(x float64) {
	sum := s.high + x
	part := sum - s.high
	s.low += (s.high - (sum - part)) + (x - part)
	s.high = sum
}

func (s exactSum) value() float64 { return s.high + s.low }

// Sum adds values with one rounding.
func Sum(values []float64) float64 {
	var sum exactSum
	for _, x := range values {
		sum.add(x)
	}
	return sum.value()
}

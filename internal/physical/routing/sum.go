package routing

import "math"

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

// Rounded keeps twelve digits, which drops the noise of a long sum.
func Rounded(x float64) float64 {
	const digits = 12
	if x == 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		return x
	}
	scale := math.Pow10(min(max(digits-1-int(math.Floor(math.Log10(math.Abs(x)))), 0), 300))
	return math.Round(x*scale) / scale
}

// TotalOfVolumes returns the traffic that hosts' volumes p give: the sum of p(v)·p(u)/Σp over all pairs.
func TotalOfVolumes(volumes []float64) float64 {
	sum, products := 0.0, 0.0
	for _, p := range volumes {
		sum, products = sum+p, products+sum*p
	}
	if sum == 0 {
		return 0
	}
	return products / sum
}

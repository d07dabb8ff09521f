package planner

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Failures is the paper's model of a network in which K hosts and cables have
// failed, any host as likely as any other, and any cable as any other.
type Failures struct {
	K int
	// Ratio is the odds of a host failing against those of a cable: 1 for
	// even odds, 0 for cables only, +Inf for hosts only.
	Ratio float64
	// Alpha, if set, replaces Ratio with the paper's α: the weight of the case
	// that so many hosts and cables have failed. Weights need not sum to 1.
	Alpha func(hosts, cables int) float64
}

// Split returns the probability that i of the K failures are hosts, for i from
// 0 to K, in a network of so many hosts and cables.
func (f Failures) Split(hosts, cables int) ([]float64, error) {
	if f.K < 1 || f.K > hosts+cables {
		return nil, fmt.Errorf("%d failures cannot occur among %d hosts and %d links; choose from 1 to %d",
			f.K, hosts, cables, hosts+cables)
	}
	if f.Alpha == nil && !(f.Ratio >= 0) {
		return nil, fmt.Errorf("the failure ratio is %v; it must be 0 or more", f.Ratio)
	}
	// Weights are logarithms at first: C(10000, 5000) overflows a float.
	weights := slices.Repeat([]float64{math.Inf(-1)}, f.K+1)
	first, logWays := max(f.K-cables, 0), 0.0
	for i := first; i <= min(f.K, hosts); i++ {
		j := f.K - i
		switch {
		case f.Alpha != nil:
			weights[i] = math.Log(f.Alpha(i, j))
		case f.Ratio == 0 && i == 0, math.IsInf(f.Ratio, 1) && j == 0:
			weights[i] = 0
		case f.Ratio > 0 && !math.IsInf(f.Ratio, 1):
			weights[i] = logWays + float64(i-first)*math.Log(f.Ratio)
			logWays += math.Log(float64(hosts-i) * float64(j) / (float64(i+1) * float64(cables-j+1)))
		}
	}
	largest, sum := slices.Max(weights), 0.0
	switch {
	case math.IsNaN(largest) || math.IsInf(largest, 1):
		return nil, errors.New("the weights of α must be finite and 0 or more")
	case math.IsInf(largest, -1):
		return nil, fmt.Errorf("%d failures cannot occur among %d hosts and %d links at this failure ratio; "+
			"choose fewer, or let both kinds fail", f.K, hosts, cables)
	}
	for i := range weights {
		weights[i] = math.Exp(weights[i] - largest)
		sum += weights[i]
	}
	for i := range weights {
		weights[i] /= sum
	}
	return weights, nil
}

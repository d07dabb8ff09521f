package network

import (
	"slices"
	"strconv"
)

// Scaled returns a copy of the traffic with every amount multiplied by a factor.
// Amounts keep fifteen digits, so that 1G scaled by 1.1 is 1.1G and no more.
func (t *Traffic) Scaled(factor float64) Traffic {
	scale := func(amount float64) float64 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(amount*factor, 'e', 14, 64), 64)
		return rounded
	}
	scaleAll := func(amounts []float64) []float64 {
		amounts = slices.Clone(amounts)
		for i, amount := range amounts {
			amounts[i] = scale(amount)
		}
		return amounts
	}
	scaled := *t
	scaled.Forward, scaled.Volumes, scaled.Dropped = scaleAll(t.Forward), scaleAll(t.Volumes), scale(t.Dropped)
	scaled.Pairs = slices.Clone(t.Pairs)
	for i, pair := range t.Pairs {
		scaled.Pairs[i].Amount = scale(pair.Amount)
	}
	if t.Series != nil {
		scaled.Series = new(*t.Series)
		scaled.Series.Flows = slices.Clone(t.Series.Flows)
		for i, flow := range t.Series.Flows {
			scaled.Series.Flows[i].Amounts = scaleAll(flow.Amounts)
		}
	}
	return scaled
}

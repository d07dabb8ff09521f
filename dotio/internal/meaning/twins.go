package meaning

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// byDirection gives both arrows of a cable the rate and the metric that each states for its
// own direction. The second has been turned to run as the first does.
func byDirection(there, back network.CableFacts) (network.CableFacts, network.CableFacts) {
	join := func(a, aBack, b, bBack *float64) {
		if *a != 0 && *b != 0 {
			*aBack = unless(cmp.Or(*bBack, *b), *a)
			*b, *bBack = *a, *aBack
		}
	}
	join(&there.Rate, &there.BackRate, &back.Rate, &back.BackRate)
	join(&there.Metric, &there.BackMetric, &back.Metric, &back.BackMetric)
	return there, back
}

// reconcile takes the worse of each figure, and reports whether any differed.
func reconcile(a, b network.CableFacts) (both network.CableFacts, differ bool) {
	a, b = completed(a, b), completed(b, a)
	if reflect.DeepEqual(a, b) {
		return a, false
	}
	backRate := min(cmp.Or(a.BackRate, a.Rate), cmp.Or(b.BackRate, b.Rate))
	backMetric := max(cmp.Or(a.BackMetric, a.Metric), cmp.Or(b.BackMetric, b.Metric))
	a.Rate, a.Metric, a.STPCost = min(a.Rate, b.Rate), max(a.Metric, b.Metric), max(a.STPCost, b.STPCost)
	a.BackRate, a.BackMetric = unless(backRate, a.Rate), unless(backMetric, a.Metric)
	larger := func(x, y *float64) *float64 {
		if x == nil {
			return nil
		}
		return new(max(*x, *y))
	}
	a.Length, a.Delay, a.Price = larger(a.Length, b.Length), larger(a.Delay, b.Delay), larger(a.Price, b.Price)
	if a.Bond != nil {
		a.Bond = new(*a.Bond && *b.Bond)
	}
	a.Groups = slices.Compact(slices.Sorted(slices.Values(slices.Concat(a.Groups, b.Groups))))
	return a, true
}

// completed returns facts that take from others what they do not state.
func completed(f, from network.CableFacts) network.CableFacts {
	if f.Rate == 0 {
		f.Rate, f.BackRate = from.Rate, from.BackRate
	}
	if f.Metric == 0 {
		f.Metric, f.BackMetric = from.Metric, from.BackMetric
	}
	if f.Groups == nil {
		f.Groups = from.Groups
	}
	f.HalfDuplex, f.Standby = f.HalfDuplex || from.HalfDuplex, f.Standby || from.Standby
	f.Length, f.Delay, f.Price = cmp.Or(f.Length, from.Length), cmp.Or(f.Delay, from.Delay), cmp.Or(f.Price, from.Price)
	f.Bond, f.STPCost = cmp.Or(f.Bond, from.Bond), cmp.Or(f.STPCost, from.STPCost)
	return f
}

// unless returns the figure of the way back, or 0 if it is that of the way there.
func unless(back, there float64) float64 {
	if back == there {
		return 0
	}
	return back
}

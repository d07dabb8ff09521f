package routing

import (
	"cmp"
	"math"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Load is the traffic on a link from its A to its B, and back.
type Load struct{ AB, BA float64 }

// Total returns both directions together.
func (l Load) Total() float64 { return l.AB + l.BA }

// A Bond is parallel cables that act as one link.
type Bond struct {
	Rate       float64 // of the cables that carry; 0 if one of them has none
	HalfDuplex bool
	Metric     float64
	Lead       int // the first cable that carries, which gives the link its length and delay
}

// BondOf joins one or more cables. Under ECMP only those of least metric carry.
func BondOf(cables []network.Cable, protocol Protocol) Bond {
	var bond Bond
	for i, c := range cables {
		metric := cmp.Or(c.Metric, 1)
		if protocol == STP {
			metric = 1
		}
		switch {
		case i == 0 || metric < bond.Metric:
			bond = Bond{c.Rate, c.HalfDuplex, metric, i}
		case metric > bond.Metric:
		case c.Rate == 0 || bond.Rate == 0:
			bond.Rate = 0
		default:
			bond.Rate += c.Rate
			bond.HalfDuplex = bond.HalfDuplex || c.HalfDuplex
		}
	}
	return bond
}

// Busy returns the part of a load that competes for the rate: the busier
// direction, or under half duplex both.
func (b Bond) Busy(load Load) float64 {
	if b.HalfDuplex {
		return load.Total()
	}
	return max(load.AB, load.BA)
}

// Utilization returns the share of the rate that a load takes, or NaN if the
// two cannot be compared.
func (b Bond) Utilization(load Load, traffic *network.Traffic) float64 {
	if b.Rate == 0 || traffic.Unrated {
		return math.NaN()
	}
	return b.Busy(load) * cmp.Or(traffic.RateFactor, 1) / b.Rate
}

// Exceeds reports whether a is more than b by more than the rounding of a long
// sum. It is false if either is NaN.
func Exceeds(a, b float64) bool {
	const rounding = 1e-9
	return a > b+rounding*math.Abs(b)
}

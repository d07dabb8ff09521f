package routing

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Load is the traffic on a link from its A to its B, and back.
type Load struct {
	AB, BA float64
	// ownAB and ownBA are, of a series, each direction at its own peak; otherwise 0.
	// A link that is faster one way goes by these.
	ownAB, ownBA float64
}

// Total returns both directions together.
func (l Load) Total() float64 { return l.AB + l.BA }

// Reversed returns the load as seen from the link's other end.
func (l Load) Reversed() Load { return Load{l.BA, l.AB, l.ownBA, l.ownAB} }

// A Bond is what the parallel cables of a link can carry together.
type Bond struct {
	// Rate is the load from A to B at which the first cable is full; 0 if it is unknown.
	// BackRate is the same from B to A, or 0 if it does not differ.
	Rate, BackRate float64
	HalfDuplex     bool
	Lead           int // the first cable that carries, which gives the link its length and delay
}

// Back returns the rate from B to A.
func (b Bond) Back() float64 { return cmp.Or(b.BackRate, b.Rate) }

// Reversed returns the bond as seen from the link's other end.
func (b Bond) Reversed() Bond {
	if b.BackRate != 0 {
		b.Rate, b.BackRate = b.BackRate, b.Rate
	}
	return b
}

// Busy returns the part of a load that competes for the Rate: the fuller direction, or
// under half duplex both. What flows at another BackRate is scaled to the Rate.
func (b Bond) Busy(load Load) float64 {
	if b.BackRate != 0 {
		load = b.Judged(load)
		load.BA *= b.Rate / b.BackRate
	}
	if b.HalfDuplex {
		return load.Total()
	}
	return max(load.AB, load.BA)
}

// Judged returns the two figures of a load that the bond's utilisation goes by.
func (b Bond) Judged(load Load) Load {
	if b.BackRate != 0 && load.ownAB+load.ownBA > 0 {
		load.AB, load.BA = load.ownAB, load.ownBA
	}
	return load
}

// Utilization returns the share of the rate that a load takes, or NaN if the
// two cannot be compared.
func (b Bond) Utilization(load Load, traffic *network.Traffic) float64 {
	if b.Rate == 0 || traffic.Unrated {
		return math.NaN()
	}
	return b.Busy(load) * cmp.Or(traffic.RateFactor, 1) / b.Rate
}

// BondsAmong groups parallel cables into those that act as one port, and returns the
// indexes of each group. Cables of one rate are bonded, unless they say otherwise or state different costs.
func BondsAmong(cables []network.Cable) (bonds [][]int) {
	type key struct {
		rate, back float64
		cost       int
		alone      int // 1 + the index of a cable that is in no bond
	}
	ratesOf := func(c network.Cable) key { return key{rate: c.Rate, back: cmp.Or(c.BackRate, c.Rate)} }
	var joinedRates []key
	for _, c := range cables {
		if c.Bond != nil && *c.Bond && !slices.Contains(joinedRates, ratesOf(c)) {
			joinedRates = append(joinedRates, ratesOf(c))
		}
	}
	// A bond has one cost, which a file may state on only one of its cables.
	costsDiffer := func(c network.Cable) bool {
		return c.STPCost > 0 && slices.ContainsFunc(cables, func(d network.Cable) bool {
			return ratesOf(d) == ratesOf(c) && d.STPCost > 0 && d.STPCost != c.STPCost
		})
	}
	places := map[key]int{}
	for i, c := range cables {
		k := ratesOf(c)
		if c.Bond != nil && !*c.Bond || c.Blocked {
			k.alone = 1 + i
		} else if slices.Contains(joinedRates, k) {
			k = joinedRates[0]
		} else if costsDiffer(c) {
			k.cost = c.STPCost
		}
		if _, seen := places[k]; !seen {
			places[k], bonds = len(bonds), append(bonds, nil)
		}
		bonds[places[k]] = append(bonds[places[k]], i)
	}
	return bonds
}

// rateOf adds up the rates from A to B of some cables. It is 0 if one of them has none.
func rateOf(cables []network.Cable, members []int) (sum float64) {
	for _, i := range members {
		if cables[i].Rate == 0 {
			return 0
		}
		sum += cables[i].Rate
	}
	return sum
}

// A direction is how a link's cables carry traffic one way.
type direction struct {
	metric   float64
	nextHops [][]int // the bonds that each take an equal share
	// assumed means that slower cables stand by, although no metric says so.
	assumed bool
}

// directionOf chooses the cables that carry from A to B. Under ECMP those are the bonds of
// least metric, and where none states one, the fastest. Under STP it is the first of the fastest.
func directionOf(cables []network.Cable, protocol Protocol) direction {
	d, stated := direction{metric: 1, nextHops: BondsAmong(cables)}, false
	if !allBlocked(cables) {
		d.nextHops = slices.DeleteFunc(d.nextHops, func(bond []int) bool { return cables[bond[0]].Blocked })
	}
	if protocol == ECMP {
		metric := func(cable int) float64 { return cmp.Or(cables[cable].Metric, 1) }
		byMetric := func(i, j int) int { return cmp.Compare(metric(i), metric(j)) }
		d.metric = metric(slices.MinFunc(slices.Concat(d.nextHops...), byMetric))
		for i, bond := range d.nextHops {
			d.nextHops[i] = slices.DeleteFunc(bond, func(cable int) bool { return metric(cable) > d.metric })
		}
		d.nextHops = slices.DeleteFunc(d.nextHops, func(bond []int) bool { return len(bond) == 0 })
		stated = slices.ContainsFunc(cables, func(c network.Cable) bool { return c.Metric == d.metric })
	}
	if stated {
		return d
	}
	speed := func(bond []int) (sum float64) {
		for _, i := range bond {
			sum += BothWays(cables[i])
		}
		return sum
	}
	count := len(d.nextHops)
	fastest := speed(slices.MaxFunc(d.nextHops, func(a, b []int) int { return cmp.Compare(speed(a), speed(b)) }))
	d.nextHops = slices.DeleteFunc(d.nextHops, func(bond []int) bool { return speed(bond) < fastest })
	if protocol == STP {
		d.nextHops = d.nextHops[:1]
	}
	d.assumed = len(d.nextHops) < count
	return d
}

// BothWays adds a cable's two rates. Parallel cables are ranked by that, so that both directions choose alike.
func BothWays(c network.Cable) float64 { return c.Rate + cmp.Or(c.BackRate, c.Rate) }

func allBlocked(cables []network.Cable) bool {
	return !slices.ContainsFunc(cables, func(c network.Cable) bool { return !c.Blocked })
}

// rate returns the load at which the slowest next hop is full, or 0 if none has a rate.
func (d direction) rate(cables []network.Cable) float64 {
	slowest := 0.0
	for _, bond := range d.nextHops {
		if rate := rateOf(cables, bond); rate > 0 && (slowest == 0 || rate < slowest) {
			slowest = rate
		}
	}
	return slowest * float64(len(d.nextHops))
}

func reversed(cables []network.Cable) []network.Cable {
	out := make([]network.Cable, len(cables))
	for i, c := range cables {
		out[i] = c.Reversed()
	}
	return out
}

// BondOf joins parallel cables, which must all run from the same host.
func BondOf(cables []network.Cable, protocol Protocol) (bond Bond) {
	switch len(cables) {
	case 0:
	case 1:
		bond = Bond{Rate: cables[0].Rate, BackRate: cables[0].BackRate, HalfDuplex: cables[0].HalfDuplex}
	default:
		turned := reversed(cables)
		there, back := directionOf(cables, protocol), directionOf(turned, protocol)
		carrying := slices.Concat(slices.Concat(there.nextHops...), slices.Concat(back.nextHops...))
		bond = Bond{Rate: there.rate(cables), BackRate: back.rate(turned), Lead: there.nextHops[0][0]}
		bond.HalfDuplex = slices.ContainsFunc(carrying, func(i int) bool { return cables[i].HalfDuplex })
	}
	if bond.Rate == 0 || bond.BackRate == bond.Rate {
		bond.Rate, bond.BackRate = cmp.Or(bond.Rate, bond.BackRate), 0
	}
	return bond
}

// LoadsOn splits a link's load over its parallel cables. Next hops take equal shares, and
// the members of a bond take theirs by rate. It also says which cables carry at all.
func LoadsOn(cables []network.Cable, protocol Protocol, load Load) (loads []float64, carries []bool) {
	loads, carries = make([]float64, len(cables)), make([]bool, len(cables))
	split := func(cables []network.Cable, amount float64) {
		nextHops := directionOf(cables, protocol).nextHops
		for _, bond := range nextHops {
			for _, i := range bond {
				share := 1 / float64(len(bond))
				if rate := rateOf(cables, bond); rate > 0 {
					share = cables[i].Rate / rate
				}
				loads[i] += amount * share / float64(len(nextHops))
				carries[i] = true
			}
		}
	}
	if len(cables) == 1 {
		loads[0], carries[0] = load.Total(), true
	} else if len(cables) > 1 {
		split(cables, load.AB)
		split(reversed(cables), load.BA)
	}
	return loads, carries
}

// Exceeds reports whether a is more than b by more than the rounding of a long
// sum. It is false if either is NaN.
func Exceeds(a, b float64) bool {
	const rounding = 1e-9
	return a > b+rounding*math.Abs(b)
}

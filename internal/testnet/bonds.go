package testnet

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// A bond is parallel cables that act as one, all from the same host.
type bond []network.Cable

func (b bond) sum(figure func(network.Cable) float64) (sum float64) {
	for _, c := range b {
		sum += figure(c)
	}
	return sum
}

// rate is NaN if a cable has none.
func (b bond) rate() float64 {
	return b.sum(func(c network.Cable) float64 { return cmp.Or(c.Rate, math.NaN()) })
}

// portSpeed is 0 if a cable has no rate.
func (b bond) portSpeed() float64 {
	if math.IsNaN(b.rate()) {
		return 0
	}
	return b.sum(func(c network.Cable) float64 { return max(c.Rate, c.BackRate) })
}

func (b bond) stpCost() float64 {
	cost := math.Inf(1)
	for _, c := range b {
		cost = min(cost, cmp.Or(float64(c.STPCost), cost))
	}
	if math.IsInf(cost, 1) {
		return math.Round(2e13 / cmp.Or(b.portSpeed(), 1e9))
	}
	return cost
}

// areBonded says whether two parallel cables are, where all of a link's say the same of that.
func areBonded(c, d network.Cable) bool {
	if c.Bond != nil && d.Bond != nil {
		return *c.Bond && *d.Bond
	}
	return c.Rate == d.Rate && cmp.Or(c.BackRate, c.Rate) == cmp.Or(d.BackRate, d.Rate)
}

func (r *Naive) plug(c network.Cable) {
	bonds := r.ports[c.Link]
	r.Up[c.A][c.B] = true
	if i := slices.IndexFunc(bonds, func(b bond) bool { return areBonded(b[0], c) }); i >= 0 {
		bonds[i] = append(bonds[i], c)
	} else {
		r.ports[c.Link] = append(bonds, bond{c})
	}
}

// choose keeps the bonds that carry from one host to another.
func (r *Naive) choose(l network.Link, stp bool) {
	bonds := r.ports[l]
	keepLeast := func(figure func(bond) float64) float64 {
		least := figure(slices.MinFunc(bonds, func(a, b bond) int { return cmp.Compare(figure(a), figure(b)) }))
		bonds = slices.DeleteFunc(bonds, func(b bond) bool { return figure(b) > least })
		return least
	}
	if stp {
		keepLeast(func(b bond) float64 { return b.stpCost() + 1e9*float64(cmp.Compare(1, b.portSpeed())+1) })
		r.ports[l], r.metric[l.A][l.B] = bonds[:1], 1
		return
	}
	metric := func(c network.Cable) float64 { return cmp.Or(c.Metric, 1) }
	least := keepLeast(func(b bond) float64 {
		return metric(slices.MinFunc(b, func(c, d network.Cable) int { return cmp.Compare(metric(c), metric(d)) }))
	})
	stated := false
	for i, b := range bonds {
		bonds[i] = slices.DeleteFunc(b, func(c network.Cable) bool { return metric(c) > least })
		stated = stated || bonds[i].sum(func(c network.Cable) float64 { return c.Metric }) > 0
	}
	if !stated {
		keepLeast(func(b bond) float64 {
			return -b.sum(func(c network.Cable) float64 { return c.Rate + cmp.Or(c.BackRate, c.Rate) })
		})
	}
	r.ports[l], r.metric[l.A][l.B] = bonds, least
}

// Utilization returns that of a link's fullest cable, or NaN if it has no rate or is down.
func (r *Naive) Utilization(a, b int) float64 {
	return max(r.UtilizationFrom(a, b), r.UtilizationFrom(b, a))
}

// UtilizationFrom is the same for one direction. Under half duplex, both count in each.
func (r *Naive) UtilizationFrom(a, b int) float64 {
	shares, half := [2]float64{math.NaN(), math.NaN()}, false
	rates := shares
	for side, l := range [2]network.Link{{A: a, B: b}, {A: b, B: a}} {
		for _, each := range r.ports[l] {
			if rate := each.rate() * float64(len(r.ports[l])); rate < rates[side] || math.IsNaN(rates[side]) {
				rates[side] = rate
			}
			half = half || slices.ContainsFunc(each, func(c network.Cable) bool { return c.HalfDuplex })
		}
	}
	for side, load := range [2]float64{r.Load[a][b], r.Load[b][a]} {
		shares[side] = load / rates[side]
		if math.IsNaN(rates[side]) { // a rate that is known one way counts both ways
			shares[side] = load / rates[1-side]
		}
	}
	if half {
		return shares[0] + shares[1]
	}
	return shares[0]
}

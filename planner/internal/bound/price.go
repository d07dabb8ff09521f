package bound

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/unionfind"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// SpanningPrice returns the price of the minimum spanning tree, with each link on its cheapest
// cables. No tree costs less.
func SpanningPrice(p *problem.Problem) (price float64) {
	parts := unionfind.New(p.N)
	for _, l := range p.CheapestLinks() {
		if parts.Union(l.A, l.B) {
			price += l.Price
		}
	}
	return price
}

// FlowPrice returns a price that no tree within the gates is under, or +Inf if it finds that
// there is no such tree. The ceiling is the price of one that is known, or +Inf.
//
// It counts only the traffic between host 0 and the others, which is one flow that every link
// must have room for. Lagrange multipliers take the place of three constraints
// at each host: that the flow is conserved, that it has one link towards host 0, and that it has
// enough ports. What is left is a minimum spanning tree.
func FlowPrice(ctx context.Context, p *problem.Problem, ceiling float64, work int64) float64 {
	const (
		workPerLink, mostSteps = 150, 4000
		firstStep, lastStep    = 0.5, 0.0005 // shares of the way to the ceiling
		inertia                = 0.9         // of the direction, which would otherwise zigzag
		rounding               = 1e-9        // relative to the sum of the terms
	)
	if p.Usable() == nil {
		return 0
	}
	r := newFlowRelaxation(p)
	steps := min(int(work)/(workPerLink*(len(r.links)+1)), mostSteps)
	best, target := 0.0, min(ceiling, 2*r.mostPrice+1)
	direction := make([]float64, len(r.multipliers))
	for step := range steps {
		value, magnitude := r.solve()
		best = max(best, value-rounding*magnitude)
		if best > r.mostPrice {
			return math.Inf(1)
		}
		norm := 0.0
		for i, slope := range r.slopes {
			direction[i] = inertia*direction[i] + (1-inertia)*slope
			norm += slope * slope
		}
		if norm == 0 || r.roundUp(best) >= ceiling || ctx.Err() != nil {
			break
		}
		length := firstStep * math.Pow(lastStep/firstStep, float64(step)/float64(steps)) * (target - best) / norm
		for i := range direction {
			r.multipliers[i] += length * direction[i]
		}
		for v, forPorts := range r.multipliers[ports*p.N:] {
			r.multipliers[ports*p.N+v] = max(forPorts, 0)
		}
	}
	return r.roundUp(best)
}

// The constraints that each host has a multiplier for.
const (
	conservation = iota
	oneParent
	ports
	constraintKinds
)

type flowRelaxation struct {
	*problem.Problem
	links               []flowLink
	demand              []float64 // by host, in units of a usual link's capacity
	multipliers, slopes []float64 // by kind of constraint, and then by host
	mostPrice           float64   // of any tree
	priceStep           float64   // of which all prices are multiples; 0 if there is none
	parts               unionfind.Sets
}

// A flowLink is a link with the ways to use it, and the best of them under the multipliers.
type flowLink struct {
	kept  bool
	arcs  []flowArc
	best  *flowArc
	flow  float64
	value float64
}

// A flowArc is a link on one bundle, from parent to child.
type flowArc struct {
	from, to        int
	price, capacity float64
}

func newFlowRelaxation(p *problem.Problem) *flowRelaxation {
	r := &flowRelaxation{Problem: p, multipliers: make([]float64, constraintKinds*p.N),
		slopes: make([]float64, constraintKinds*p.N), parts: unionfind.New(p.N)}
	var unit routing.Load
	r.demand, unit = rootDemand(p)
	total, dearest, wholeCents := routing.Sum(r.demand), make([]float64, p.N), true
	var capacities []float64
	for _, l := range p.Usable() {
		link := flowLink{kept: p.Keep.Has(l.A, l.B)}
		for _, b := range p.Model.Offer(l).Bundles {
			for _, arc := range [2]flowArc{
				{l.A, l.B, b.Price, min(capacityFor(p, l, b, unit), total-r.demand[l.A])},
				{l.B, l.A, b.Price, min(capacityFor(p, l, b, unit.Reversed()), total-r.demand[l.B])},
			} {
				if arc.to != 0 && !routing.Exceeds(r.demand[arc.to], arc.capacity+problem.Roundoff*total) {
					link.arcs, capacities = append(link.arcs, arc), append(capacities, arc.capacity)
					dearest[arc.to] = max(dearest[arc.to], arc.price)
				}
			}
			cents := math.Round(100 * b.Price)
			wholeCents = wholeCents && cents/100 == b.Price
			for rest := cents; rest > 0; {
				r.priceStep, rest = rest, math.Mod(r.priceStep, rest)
			}
		}
		if link.arcs != nil {
			r.links = append(r.links, link)
		}
	}
	r.mostPrice, r.priceStep = routing.Sum(dearest), r.priceStep/100
	if !wholeCents {
		r.priceStep = 0
	}
	if slices.Sort(capacities); len(capacities) > 0 {
		r.scaleFlows(cmp.Or(max(capacities[len(capacities)/2], 0), 1))
	}
	return r
}

// rootDemand returns the traffic between host 0 and each other, in the busier direction. Each
// unit of it brings at least the given load, as seen from host 0.
func rootDemand(p *problem.Problem) (demand []float64, unit routing.Load) {
	out, in := make([]float64, p.N), make([]float64, p.N)
	for i, d := range p.Pairs {
		if d.A == 0 {
			out[d.B], in[d.B] = p.Directions(i)
		}
	}
	leastRatio := func(back, there []float64) float64 {
		ratio := 1.0
		for v, amount := range there {
			if amount > 0 {
				ratio = min(ratio, back[v]/amount)
			}
		}
		return ratio
	}
	if routing.Sum(in) > routing.Sum(out) {
		return in, routing.Load{AB: leastRatio(out, in), BA: 1}
	}
	return out, routing.Load{AB: 1, BA: leastRatio(in, out)}
}

// capacityFor returns how many times a load a bundle carries within the gates.
func capacityFor(p *problem.Problem, l network.Link, b fit.Bundle, unit routing.Load) float64 {
	const slack = 1 + 1e-8 // a load may be within its gate but for rounding
	capacity := p.Gates.Load / unit.Total()
	if share := b.Utilization(unit, &p.Traffic); share > 0 {
		capacity = min(capacity, p.Gates.UtilizationOf(l)/share)
	}
	return capacity * slack
}

// scaleFlows gives the slopes of all constraints a like size.
func (r *flowRelaxation) scaleFlows(unit float64) {
	for v := range r.demand {
		r.demand[v] /= unit
	}
	for _, l := range r.links {
		for i := range l.arcs {
			l.arcs[i].capacity /= unit
		}
	}
}

func (r *flowRelaxation) roundUp(price float64) float64 {
	if r.priceStep == 0 {
		return price
	}
	return math.Ceil(price/r.priceStep) * r.priceStep
}

// solve returns the bound that the multipliers give, and the size of its terms. It fills in the slopes.
func (r *flowRelaxation) solve() (value, magnitude float64) {
	of := func(list []float64, kind int) []float64 { return list[kind*r.N:][:r.N] }
	potential, forParent, forPorts := of(r.multipliers, conservation), of(r.multipliers, oneParent), of(r.multipliers, ports)
	for i := range r.links {
		l := &r.links[i]
		l.value = math.Inf(1)
		for j := range l.arcs {
			arc := &l.arcs[j]
			flow, perUnit := r.demand[arc.to], potential[arc.from]-potential[arc.to]
			if perUnit < 0 {
				flow = arc.capacity
			}
			if v := arc.price + flow*perUnit + forParent[arc.to] + forPorts[arc.from] + forPorts[arc.to]; v < l.value {
				l.best, l.flow, l.value = arc, flow, v
			}
		}
		if l.kept {
			l.value = math.Inf(-1)
		}
	}
	slices.SortFunc(r.links, func(a, b flowLink) int { return cmp.Compare(a.value, b.value) })

	unmet, parents, links := of(r.slopes, conservation), of(r.slopes, oneParent), of(r.slopes, ports)
	for v := range r.N {
		unmet[v], parents[v], links[v] = r.demand[v], -1, -float64(r.Limit[v])
	}
	r.parts.Reset()
	joined := 1
	for _, l := range r.links {
		if from, to := l.best.from, l.best.to; r.parts.Union(from, to) {
			value, joined = value+l.best.price, joined+1
			unmet[from], unmet[to] = unmet[from]+l.flow, unmet[to]-l.flow
			parents[to], links[from], links[to] = parents[to]+1, links[from]+1, links[to]+1
		}
	}
	if joined < r.N {
		return math.Inf(1), 0
	}
	unmet[0], parents[0], magnitude = 0, 0, value
	for i, slope := range r.slopes {
		value, magnitude = value+r.multipliers[i]*slope, magnitude+math.Abs(r.multipliers[i])*(1+math.Abs(slope))
	}
	for v := range links {
		if forPorts[v] == 0 {
			links[v] = max(links[v], 0) // that multiplier cannot fall
		}
	}
	return value, magnitude
}

package problem

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// Gates are the limits on what a tree's links carry, on how far its traffic
// goes, and on its price. Unlike the rules, a tree may miss them and still be the answer.
type Gates struct {
	Utilization, Load, Price float64 // +Inf for none
	Hops                     int     // NoHops for none

	// ExcusedLinks and ExcusedHosts raise the gate on utilisation for a link, and
	// for every link of a host. They go by the numbers of the Model.
	ExcusedLinks map[network.Link]float64
	ExcusedHosts map[int]float64
}

// NoHops is the gate on hops that every path meets.
const NoHops = math.MaxInt32

// NoGates returns gates that every tree meets.
func NoGates() Gates {
	return Gates{Utilization: math.Inf(1), Load: math.Inf(1), Price: math.Inf(1), Hops: NoHops}
}

// Any reports whether a tree could miss the gates.
func (g *Gates) Any() bool { return g != nil && (g.OnCables() || g.Hops != NoHops) }

// OnCables reports whether a tree must be laid to be judged.
func (g *Gates) OnCables() bool { return g.OnLinks() || g.OnPrice() }

// OnLinks reports whether what a link carries is limited.
func (g *Gates) OnLinks() bool {
	return g != nil && !(math.IsInf(g.Utilization, 1) && math.IsInf(g.Load, 1))
}

// HasExceptions reports whether some links have a gate on utilisation of their own.
func (g *Gates) HasExceptions() bool { return len(g.ExcusedLinks)+len(g.ExcusedHosts) > 0 }

// UtilizationOf returns the gate of one link.
func (g *Gates) UtilizationOf(l network.Link) float64 {
	if !g.HasExceptions() {
		return g.Utilization
	}
	return max(g.Utilization, g.ExcusedLinks[l.Sorted()], g.ExcusedHosts[l.A], g.ExcusedHosts[l.B])
}

// Penalty returns 0 for a figure within its limit, and else a little more than
// the share by which it is over.
func Penalty(value, limit float64) float64 {
	const (
		forMissing = 0.05 // so that being just over is not nearly free
		largest    = 1e3  // keeps a limit of 0 from swamping a sum
	)
	if !routing.Exceeds(value, limit) {
		return 0
	}
	return min(value/limit, largest) - 1 + forMissing
}

// ExcessOf returns what a penalty adds to a tree's excess. It rises steeply, so
// that the worst miss outweighs the rest.
func ExcessOf(penalty float64) float64 {
	square := (1 + penalty) * (1 + penalty)
	return square*square*square*square - 1
}

// A Gate names one of the Gates.
type Gate int

// The gates.
const (
	OnUtilization Gate = iota
	OnLoad
	OnHops
	OnPrice
)

// A Miss is a link, a pair or a price that is over a gate.
type Miss struct {
	Gate         Gate
	Link         network.Link
	Value, Limit float64
}

// Ratio is how many times its limit the value is.
func (m Miss) Ratio() float64 { return m.Value / m.Limit }

// Capacity returns the most that a link could carry within the gates, on the best
// cables and ports that it could have: in its busier direction, and in all.
func (p *Problem) Capacity(l network.Link) (busier, total float64) {
	busier, total = math.Inf(1), p.Gates.Load
	if math.IsInf(p.Gates.Utilization, 1) {
		return busier, total
	}
	offer := p.Model.Offer(l)
	oneWay, bothWays := offer.Capacity()
	share := p.Gates.UtilizationOf(l) / cmp.Or(p.RateFactor, 1)
	if !math.IsInf(oneWay, 1) {
		busier, total = oneWay*share, min(total, bothWays*share)
	}
	return busier, total
}

// Lay returns a tree as cables.
func (p *Problem) Lay(t routing.Tree) *fit.Layout {
	return p.Model.LayLoads(t, routing.LoadsAt(t.Peaks(&p.Traffic)))
}

// Misses lists what a tree misses, the worst first. Of pairs that are too far
// apart there can be n², so it lists only the farthest, and counts their hops
// beyond the gate.
func (p *Problem) Misses(t routing.Tree) (misses []Miss, extraHops float64) {
	return p.MissesAsLaid(t, nil)
}

// MissesAsLaid is Misses for a tree that may be laid already. The layout is nil if it is not.
func (p *Problem) MissesAsLaid(t routing.Tree, layout *fit.Layout) (misses []Miss, extraHops float64) {
	if !p.Gates.Any() {
		return nil, 0
	}
	hasStacks := p.Model != nil && p.Model.HasStacks()
	if layout == nil && (p.Gates.OnCables() || hasStacks) {
		layout = p.Lay(t)
	}
	if hasStacks {
		misses, extraHops = p.routedFigures(layout)
	} else {
		misses, extraHops = p.treeFigures(t, layout)
	}
	if p.Gates.OnPrice() {
		misses = append(misses, Miss{Gate: OnPrice, Value: layout.Price(), Limit: p.Gates.Price})
	}
	misses = slices.DeleteFunc(misses, func(m Miss) bool { return !routing.Exceeds(m.Value, m.Limit) })
	slices.SortStableFunc(misses, func(a, b Miss) int { return cmp.Compare(b.Ratio(), a.Ratio()) })
	return misses, extraHops
}

// treeFigures returns what the gates are held against, and the hops beyond their gate.
func (p *Problem) treeFigures(t routing.Tree, layout *fit.Layout) (figures []Miss, extraHops float64) {
	if !math.IsInf(p.Gates.Utilization, 1) {
		for v := 1; v < p.N; v++ {
			l := network.Link{A: t[v], B: v}
			figures = append(figures, Miss{OnUtilization, l, layout.Utilization(v), p.Gates.UtilizationOf(l)})
		}
	}
	if !math.IsInf(p.Gates.Load, 1) {
		loads := p.Loads(t)
		for v := 1; v < p.N; v++ {
			figures = append(figures, Miss{OnLoad, network.Link{A: t[v], B: v}, loads[v], p.Gates.Load})
		}
	}
	if p.Gates.Hops != NoHops {
		var farthest Miss
		farthest, extraHops = p.farthest(t)
		figures = append(figures, farthest)
	}
	return figures, extraHops
}

func (p *Problem) farthest(t routing.Tree) (worst Miss, extraHops float64) {
	worst = Miss{Gate: OnHops, Limit: float64(p.Gates.Hops)}
	paths := t.Paths()
	consider := func(a, b int) (beyond float64) {
		hops, _ := paths.Between(a, b)
		if float64(hops) > worst.Value {
			worst.Link, worst.Value = network.Link{A: a, B: b}, float64(hops)
		}
		return float64(max(hops-p.Gates.Hops, 0))
	}
	for _, d := range p.Pairs {
		extraHops += consider(d.A, d.B)
	}
	// Under volumes every two busy hosts talk. The farthest from any one of them is
	// an end of the longest path.
	from := slices.IndexFunc(p.Volumes, func(volume float64) bool { return volume > 0 })
	if from < 0 {
		return worst, extraHops
	}
	for range 2 {
		for v, volume := range p.Volumes {
			if volume > 0 {
				extraHops += consider(from, v)
			}
		}
		from = cmp.Or(worst.Link.B, from)
	}
	return worst, extraHops
}

// Excess returns how badly a tree misses the gates; 0 if it meets them.
func (p *Problem) Excess(t routing.Tree) float64 {
	misses, extraHops := p.Misses(t)
	excess := HopPenalty * extraHops
	for _, m := range misses {
		if m.Gate != OnHops {
			excess += ExcessOf(Penalty(m.Value, m.Limit))
		}
	}
	return excess
}

// HopPenalty is the penalty, and the excess, of one hop beyond the gate.
const HopPenalty = 0.25

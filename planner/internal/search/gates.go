package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A booking is what one link of the tree takes of its hosts' ports.
type booking struct {
	a, b    int32
	bundle  *fit.Bundle // nil for a link that the network does not list
	need    float64     // the port speed that keeps it within its gate; 0 if it has a rate of its own
	penalty float64
}

// A hostLedger is the state of a contested host.
type hostLedger struct {
	room    int       // ports left under its limit
	free    fit.Ports // by speed, less those of the cables that stay
	needs   []float64 // of its new links that need more than its slowest ports
	penalty float64
}

// A gateMeter keeps a tree's excess through moves. It follows fit.Layout: a link
// must fit its own cables, and at each host the busiest new link takes the
// fastest free port.
type gateMeter struct {
	*problem.Problem
	*offerTable
	bookings []booking
	bookedAt []int32 // an n×n matrix of indexes in bookings
	hosts    []hostLedger
	far      *pairWalker

	// surcharges is an n×n matrix of what a link's penalty costs beyond 1, with the
	// hosts' on its diagonal. surcharged lists the entries that have been raised.
	surcharges   []float64
	surcharged   []int
	hopSurcharge float64

	reading, undone meterReading
	replaced, tried []booking // by the move that was tried last
	places          []int32
	work            int64
}

// A meterReading counts the faults beside their sums, so that none is exactly 0.
type meterReading struct {
	faults       int
	excess, dues float64 // of the links and hosts
	extraHops    float64
}

func (r *meterReading) add(penalty, price float64, sign int) {
	if penalty == 0 {
		return
	}
	r.faults += sign
	r.excess += float64(sign) * problem.ExcessOf(penalty)
	r.dues += float64(sign) * penalty * price
	if r.faults == 0 {
		r.excess, r.dues = 0, 0
	}
}

// excess returns how badly the tree misses the gates.
func (g *gateMeter) excess() float64 {
	return max(g.reading.excess, float64(g.reading.faults)*math.SmallestNonzeroFloat64) + problem.HopPenalty*g.reading.extraHops
}

// dues returns the penalties at their prices.
func (g *gateMeter) dues() float64 { return g.reading.dues + g.hopDues() }

func (g *gateMeter) hopDues() float64 {
	return (1 + g.hopSurcharge) * problem.HopPenalty * g.reading.extraHops
}

func (g *gateMeter) priceAt(a, b int32) float64 {
	return 1 + g.surcharges[int(min(a, b))*g.N+int(max(a, b))]
}

// reprice makes whatever is over its gate now dearer, and all else a little
// cheaper again. One fine for all would let a run settle on overloading the same
// trunk for good; this drives the load elsewhere, as Lagrange multipliers would.
func (g *gateMeter) reprice() {
	const rise, decay, dearest = 1.15, 0.985, 1e6
	raised := func(surcharge float64) float64 { return min((1+surcharge)*rise-1, dearest) }
	for _, at := range g.surcharged {
		g.surcharges[at] *= decay
	}
	g.hopSurcharge *= decay
	if g.reading.extraHops > 0 {
		g.hopSurcharge = raised(g.hopSurcharge)
	}
	g.reading = meterReading{extraHops: g.reading.extraHops}
	charge := func(a, b int32, penalty float64) {
		if at := int(min(a, b))*g.N + int(max(a, b)); penalty > 0 {
			if g.surcharges[at] == 0 {
				g.surcharged = append(g.surcharged, at)
			}
			g.surcharges[at] = raised(g.surcharges[at])
			g.reading.add(penalty, g.priceAt(a, b), 1)
		}
	}
	for _, b := range g.bookings {
		charge(b.a, b.b, b.penalty)
	}
	for v := range g.hosts {
		charge(int32(v), int32(v), g.hosts[v].penalty)
	}
}

func (t *space) newGateMeter(s *shape, start routing.Tree, links []loadedLink) *gateMeter {
	g := &gateMeter{Problem: t.Problem, offerTable: t.offers, bookings: make([]booking, len(links)),
		bookedAt: make([]int32, t.N*t.N), hosts: make([]hostLedger, t.N), surcharges: make([]float64, t.N*t.N)}
	for v, contested := range g.contested {
		if contested {
			g.hosts[v] = hostLedger{room: t.Room[v], free: slices.Clone(t.Ports[v])}
		}
	}
	for i, l := range links {
		g.enter(int32(i), g.bookingOf(l))
	}
	for _, l := range links {
		g.settle(l.a, l.b)
	}
	if g.farPairs != nil {
		g.far, g.reading.extraHops = newPairWalker(g.farPairs, s, t.N), g.farPairs.Cost(start)
	}
	return g
}

func (g *gateMeter) spent() int64 {
	if g.far == nil {
		return g.work
	}
	return g.work + g.far.work
}

func (g *gateMeter) bookingOf(l loadedLink) booking {
	b := booking{a: l.a, b: l.b, penalty: problem.Penalty(l.mean, g.Gates.Load)}
	at, gate := int(l.a)*g.N+int(l.b), g.Gates.Utilization
	if math.IsInf(gate, 1) {
		return b
	}
	if g.gates != nil {
		gate = g.gates[at]
	}
	load := routing.Load{AB: l.peak.busier, BA: l.peak.total - l.peak.busier}
	var bond routing.Bond
	if i := g.index[at]; i > 0 {
		b.bundle = g.Model.Choose(&g.offers[i], load)
		bond = b.bundle.Bond
	} else {
		bond.Rate = fit.Slower(g.Ports[l.a].Fastest(), g.Ports[l.b].Fastest())
	}
	utilization := bond.Utilization(load, &g.Traffic)
	b.penalty += problem.Penalty(utilization, gate)
	if bond.Rate > 0 && (b.bundle == nil || b.bundle.ByPorts) {
		b.need = utilization * bond.Rate / gate
	}
	return b
}

func (g *gateMeter) enter(place int32, b booking) {
	g.bookings[place], g.bookedAt[int(b.a)*g.N+int(b.b)], g.bookedAt[int(b.b)*g.N+int(b.a)] = b, place, place
	g.book(&b, 1)
}

// book adds a link to the ledgers (sign 1), or takes it off them (−1).
func (g *gateMeter) book(b *booking, sign int) {
	if b.penalty > 0 {
		g.reading.add(b.penalty, g.priceAt(b.a, b.b), sign)
	}
	for _, v := range [2]int32{b.a, b.b} {
		if !g.contested[v] {
			continue
		}
		h := &g.hosts[v]
		g.work += 10
		h.room -= sign
		if b.bundle != nil {
			h.room -= sign * (len(b.bundle.Cables) - 1)
			for _, c := range b.bundle.Cables {
				if c.Today != fit.None {
					h.free.Add(g.Model.SpeedAt(c.Today, g.HostInModel(int(v))), -sign)
				}
			}
		}
		switch {
		case len(h.free) < 2 || b.need <= h.free.Slowest():
		case sign > 0:
			i, _ := slices.BinarySearchFunc(h.needs, b.need, func(x, y float64) int { return cmp.Compare(y, x) })
			h.needs = slices.Insert(h.needs, i, b.need)
		default:
			i := slices.Index(h.needs, b.need)
			h.needs = slices.Delete(h.needs, i, i+1)
		}
	}
}

// settle works out the penalties of some hosts anew.
func (g *gateMeter) settle(hosts ...int32) {
	for _, v := range hosts {
		if !g.contested[v] {
			continue
		}
		h := &g.hosts[v]
		g.reading.add(h.penalty, g.priceAt(v, v), -1)
		h.penalty = float64(max(-h.room, 0))
		needs := h.needs
		for i, group := range h.free {
			count := len(needs)
			if i < len(h.free)-1 {
				count = min(max(group.Count, 0), count)
			}
			for j := 0; j < count && i > 0; j++ { // the fastest are the link's own gate
				h.penalty += problem.Penalty(needs[j], group.Speed)
			}
			needs = needs[count:]
		}
		g.reading.add(h.penalty, g.priceAt(v, v), 1)
	}
}

// try books a move, if it adds no more than so much to the dues.
func (g *gateMeter) try(m *move, before, after []loadedLink, affordable float64) (booked bool) {
	g.work += int64(50 * len(after))
	if !g.mayAfford(before, after, affordable) {
		return false
	}
	g.undone, g.replaced = g.reading, g.replaced[:0]
	owed := g.dues()
	for _, place := range g.places {
		g.replaced = append(g.replaced, g.bookings[place])
		g.book(&g.bookings[place], -1)
	}
	for i, b := range g.tried {
		g.enter(g.places[i], b)
	}
	for _, l := range after {
		g.settle(l.a, l.b)
	}
	if g.far != nil {
		g.reading.extraHops += g.far.delta(m)
	}
	if g.dues()-owed > affordable {
		g.undo()
		return false
	}
	return true
}

// mayAfford turns most moves down before any booking: their new links' own dues are too
// much, even if all that the move touches were then free. Else it fills in places and tried.
func (g *gateMeter) mayAfford(before, after []loadedLink, affordable float64) bool {
	g.places, g.tried = g.places[:0], g.tried[:0]
	affordable += g.hopDues()
	for _, l := range before {
		place := g.bookedAt[int(l.a)*g.N+int(l.b)]
		g.places = append(g.places, place)
		affordable += g.duesOf(l.a, l.b, g.bookings[place].penalty) + g.duesOf(l.a, l.a, g.hosts[l.a].penalty) + g.duesOf(l.b, l.b, g.hosts[l.b].penalty)
	}
	for i := 0; i < len(after) && affordable >= 0; i++ {
		b := g.bookingOf(after[i])
		g.tried, affordable = append(g.tried, b), affordable-g.duesOf(b.a, b.b, b.penalty)
	}
	return affordable >= 0
}

func (g *gateMeter) duesOf(a, b int32, penalty float64) float64 {
	if penalty == 0 {
		return 0
	}
	return penalty * g.priceAt(a, b)
}

// undo takes back the move that was booked last.
func (g *gateMeter) undo() {
	for _, place := range g.places {
		g.book(&g.bookings[place], -1)
	}
	for i, b := range g.replaced {
		g.enter(g.places[i], b)
	}
	for _, b := range g.replaced {
		g.settle(b.a, b.b)
	}
	g.reading = g.undone
}

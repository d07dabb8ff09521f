package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/fit"
	"github.com/dot-gorst/dot-gorst/internal/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// An offerTable holds, for a small problem, the ways to build each link.
type offerTable struct {
	index  []int32 // an n×n matrix; 0 for a link that the network does not list
	offers []fit.Offer
	gates  []float64 // an n×n matrix of the gates on utilisation; nil if all have the same
	// contested marks the hosts whose links compete: for fast ports, or for the
	// ports that a bond takes.
	contested []bool
	farPairs  *problem.Problem // counts the hops beyond the gate; nil if there is none
}

func newOfferTable(p *problem.Problem) *offerTable {
	t := &offerTable{index: make([]int32, p.N*p.N), offers: make([]fit.Offer, 1), contested: make([]bool, p.N)}
	rated := !math.IsInf(p.Gates.Utilization, 1)
	for i := 0; i < len(p.Listed) && rated; i++ {
		l := p.Listed[i]
		offer := p.Model.Offer(p.InModel(l))
		t.index[l.A*p.N+l.B], t.index[l.B*p.N+l.A] = int32(len(t.offers)), int32(len(t.offers))
		t.offers = append(t.offers, offer)
		if len(offer.Bundles) > 1 {
			t.contested[l.A], t.contested[l.B] = true, true
		}
	}
	for v := 0; v < p.N && rated && p.Budget != 0; v++ {
		t.contested[v] = t.contested[v] || len(p.Ports[v]) > 1
	}
	if len(p.Gates.ExcusedLinks)+len(p.Gates.ExcusedHosts) > 0 {
		t.gates = matrixOf(p.N, func(a, b int) float64 { return p.Gates.UtilizationOf(p.InModel(network.Link{A: a, B: b})) })
	}
	if p.Gates.Hops != problem.NoHops {
		t.farPairs = &problem.Problem{N: p.N, G: routing.HopCosts(p.N)}
		for hops := range t.farPairs.G {
			t.farPairs.G[hops] = float64(max(hops-p.Gates.Hops, 0))
		}
		for _, d := range p.Pairs {
			t.farPairs.Pairs = append(t.farPairs.Pairs, network.Demand{A: d.A, B: d.B, Amount: 1})
		}
	}
	return t
}

func matrixOf(n int, symmetric func(a, b int) float64) []float64 {
	matrix := make([]float64, n*n)
	for a := range n {
		for b := range a {
			matrix[a*n+b] = symmetric(b, a)
			matrix[b*n+a] = matrix[a*n+b]
		}
	}
	return matrix
}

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

	reading, undone meterReading
	replaced        []booking // by the move that was tried last
	places          []int32
	work            int64
}

// A meterReading counts the faults beside their sum, so that none is exactly 0.
type meterReading struct {
	penalties float64
	faults    int
	extraHops float64
}

func (r meterReading) excess() float64 {
	if r.faults == 0 {
		return problem.HopPenalty * r.extraHops
	}
	return max(r.penalties, math.SmallestNonzeroFloat64) + problem.HopPenalty*r.extraHops
}

func (r *meterReading) add(penalty float64, sign int) {
	if penalty > 0 {
		r.penalties, r.faults = r.penalties+float64(sign)*penalty, r.faults+sign
	}
}

func (t *space) newGateMeter(s *shape, start routing.Tree, links []loadedLink) *gateMeter {
	g := &gateMeter{Problem: t.Problem, offerTable: t.offers, bookings: make([]booking, len(links)),
		bookedAt: make([]int32, t.N*t.N), hosts: make([]hostLedger, t.N)}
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
	b := booking{a: l.a, b: l.b, penalty: g.Gates.Penalty(l.mean, g.Gates.Load)}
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
	b.penalty += g.Gates.Penalty(utilization, gate)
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
	g.reading.add(b.penalty, sign)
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
		g.reading.add(h.penalty, -1)
		h.penalty = float64(max(-h.room, 0))
		needs := h.needs
		for i, group := range h.free {
			count := len(needs)
			if i < len(h.free)-1 {
				count = min(max(group.Count, 0), count)
			}
			for j := 0; j < count && i > 0; j++ { // the fastest are the link's own gate
				h.penalty += g.Gates.Penalty(needs[j], group.Speed)
			}
			needs = needs[count:]
		}
		g.reading.add(h.penalty, 1)
	}
}

// try books a move, and returns what it adds to the excess.
func (g *gateMeter) try(m *move, before, after []loadedLink) float64 {
	g.undone, g.replaced, g.places = g.reading, g.replaced[:0], g.places[:0]
	g.work += int64(30 * len(after))
	for _, l := range before {
		place := g.bookedAt[int(l.a)*g.N+int(l.b)]
		g.places, g.replaced = append(g.places, place), append(g.replaced, g.bookings[place])
		g.book(&g.bookings[place], -1)
	}
	for i, l := range after {
		g.enter(g.places[i], g.bookingOf(l))
	}
	for _, l := range after {
		g.settle(l.a, l.b)
	}
	if g.far != nil {
		g.reading.extraHops += g.far.delta(m)
	}
	if g.reading.faults == 0 {
		g.reading.penalties = 0
	}
	return g.reading.excess() - g.undone.excess()
}

// undo takes back the move that was tried last.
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

package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A linkState is what one link of the tree needs of its hosts' ports, and its penalty.
type linkState struct {
	a, b    int32
	bundle  *fit.Bundle // nil for a link that the network does not list
	need    float64     // the port speed that keeps it within its gate; 0 if it has a rate of its own
	penalty float64
	price   float64 // 0 unless the problem heeds prices
}

// A hostState is the use of the ports at a host whose links compete for them.
type hostState struct {
	room    int       // ports left under its limit
	free    fit.Ports // by speed, less those of the cables that stay
	needs   []float64 // of its new links that need more than its slowest ports
	penalty float64
}

// A gateMeter keeps a tree's excess over the gates up to date through moves, in time
// proportional to the links that a move changes. It follows fit.Layout: a link must fit
// its own cables, and at each host the busiest new link takes the fastest free port.
//
// It also keeps the penalty that a run minimises, in which each link and host has a
// weight that grows while it misses its gate, as in the breakout method (Morris, 1993).
type gateMeter struct {
	*problem.Problem
	*offerTable
	links     []linkState
	linkIndex []int32 // an n×n matrix of indexes in links
	hosts     []hostState
	far       *pairEvaluator // counts the hops beyond the gate; nil if there is none

	// extraWeights is an n×n matrix of each link's weight less 1, with the hosts'
	// on its diagonal. raisedAt lists the entries that have been raised.
	extraWeights    []float64
	raisedAt        []int
	extraTreeWeight float64

	reading, undone meterReading // now, and before the last move
	replaced, tried []linkState  // the links that the last move removed and added
	places          []int32      // their indexes in links
	work            int64
}

// A meterReading sums the penalties. It also counts them, so that rounding cannot
// leave a sum above 0 when the last one goes.
type meterReading struct {
	faults           int
	excess, weighted float64 // of the links and hosts
	extraHops        float64
	newLinks         int // with the upgrades; counted only where those compete for a budget
	price            float64
}

// add counts a penalty in (sign 1) or out (−1).
func (r *meterReading) add(penalty, weight float64, sign int) {
	if penalty == 0 {
		return
	}
	r.faults += sign
	r.excess += float64(sign) * problem.ExcessOf(penalty)
	r.weighted += float64(sign) * penalty * weight
	if r.faults == 0 {
		r.excess, r.weighted = 0, 0
	}
}

// excess returns how badly the tree misses the gates.
func (g *gateMeter) excess() float64 {
	return max(g.reading.excess, float64(g.reading.faults)*math.SmallestNonzeroFloat64) + g.treePenalty()
}

// treePenalty is that of the misses which lie on no one link: hops beyond the gate, and
// upgrades or a price beyond the budget.
func (g *gateMeter) treePenalty() float64 {
	penalty := problem.HopPenalty * g.reading.extraHops
	if g.countsUpgrades {
		penalty += float64(max(g.reading.newLinks-g.Model.Budget, 0))
	}
	const rounding = 1e-7 // that of a running sum of prices, in links
	if over := (g.reading.price - g.Gates.Price) / g.usualPrice; over > rounding {
		penalty += problem.Penalty(1+problem.HopPenalty*over, 1)
	}
	return penalty
}

// weighted returns the sum of all penalties, each times its weight.
func (g *gateMeter) weighted() float64 { return g.reading.weighted + g.weightedTreePenalty() }

func (g *gateMeter) weightedTreePenalty() float64 {
	return (1 + g.extraTreeWeight) * g.treePenalty()
}

// weightAt returns the weight of a link, or of a host if a equals b.
func (g *gateMeter) weightAt(a, b int32) float64 {
	return 1 + g.extraWeights[int(min(a, b))*g.N+int(max(a, b))]
}

// updateWeights raises the weight of whatever misses its gate now, and lets all weights
// decay. With equal weights a run could overload the same trunk for good; these
// drive the load elsewhere, as Lagrange multipliers would.
func (g *gateMeter) updateWeights() {
	const rise, decay, most = 1.15, 0.985, 1e6 // a rise lasts for about ten stages
	raised := func(extra float64) float64 { return min((1+extra)*rise-1, most) }
	for _, at := range g.raisedAt {
		g.extraWeights[at] *= decay
	}
	g.extraTreeWeight *= decay
	if g.treePenalty() > 0 {
		g.extraTreeWeight = raised(g.extraTreeWeight)
	}
	g.reading = meterReading{extraHops: g.reading.extraHops, newLinks: g.reading.newLinks, price: g.reading.price}
	raise := func(a, b int32, penalty float64) {
		if at := int(min(a, b))*g.N + int(max(a, b)); penalty > 0 {
			if g.extraWeights[at] == 0 {
				g.raisedAt = append(g.raisedAt, at)
			}
			g.extraWeights[at] = raised(g.extraWeights[at])
			g.reading.add(penalty, g.weightAt(a, b), 1)
		}
	}
	for _, b := range g.links {
		raise(b.a, b.b, b.penalty)
	}
	for v := range g.hosts {
		raise(int32(v), int32(v), g.hosts[v].penalty)
	}
}

func (t *space) newGateMeter(s *shape, start routing.Tree, links []loadedLink) *gateMeter {
	g := &gateMeter{Problem: t.Problem, offerTable: t.offers, links: make([]linkState, len(links)),
		linkIndex: make([]int32, t.N*t.N), hosts: make([]hostState, t.N), extraWeights: make([]float64, t.N*t.N)}
	for v, competing := range g.competing {
		if competing {
			g.hosts[v] = hostState{room: t.Room[v], free: slices.Clone(t.Ports[v])}
		}
	}
	for i, l := range links {
		g.store(int32(i), g.stateOf(l))
	}
	for _, l := range links {
		g.updateHosts(l.a, l.b)
	}
	if g.farPairs != nil {
		g.far, g.reading.extraHops = newPairEvaluator(g.farPairs, s, t.N), g.farPairs.Cost(start)
	}
	return g
}

func (g *gateMeter) spent() int64 {
	if g.far == nil {
		return g.work
	}
	return g.work + g.far.work
}

// cablesFor returns the bundle that a link gets, with its load as that bundle sees it. The
// bundle is nil if the network does not list the link.
func (g *gateMeter) cablesFor(l *loadedLink) (*fit.Bundle, routing.Load) {
	peak := l.peak
	if l.a > l.b { // an offer's rates run from its lower host
		peak = peak.reversed()
	}
	if i := g.index[int(l.a)*g.N+int(l.b)]; i > 0 {
		return g.Model.Choose(&g.offers[i], peak.load()), peak.load()
	}
	return nil, peak.load()
}

func (g *gateMeter) priceOf(b *fit.Bundle) float64 {
	if b == nil {
		return g.linkPrice
	}
	return b.Price
}

// priceChange returns what a move adds to the price.
func (g *gateMeter) priceChange(before, after []loadedLink) (change float64) {
	const linkWork = 25
	g.work += int64(linkWork * len(after))
	for i := range after {
		bundle, _ := g.cablesFor(&after[i])
		change += g.priceOf(bundle) - g.links[g.linkIndex[int(before[i].a)*g.N+int(before[i].b)]].price
	}
	return change
}

// stateOf chooses the cables for a link, and works out its penalty.
func (g *gateMeter) stateOf(l loadedLink) linkState {
	bundle, load := g.cablesFor(&l)
	b := linkState{a: l.a, b: l.b, bundle: bundle, penalty: problem.Penalty(l.mean, g.Gates.Load)}
	if g.HeedsPrice() {
		b.price = g.priceOf(bundle)
	}
	gate := g.Gates.Utilization
	if math.IsInf(gate, 1) {
		return b
	}
	if g.gates != nil {
		gate = g.gates[int(l.a)*g.N+int(l.b)]
	}
	var cables routing.Bond
	if bundle != nil {
		cables = bundle.Bond
	} else {
		cables.Rate = fit.Slower(g.Ports[l.a].Fastest(), g.Ports[l.b].Fastest())
	}
	utilization := cables.Utilization(load, &g.Traffic)
	b.penalty += problem.Penalty(utilization, gate)
	if cables.Rate > 0 && (bundle == nil || bundle.ByPorts || bundle.LeadByPorts) {
		b.need = utilization * cables.Rate / gate
	}
	return b
}

func (g *gateMeter) newLinksOf(b *linkState) (count int) {
	if !g.Today.Has(int(b.a), int(b.b)) {
		count++
	}
	if b.bundle != nil {
		count += b.bundle.Upgrades
	}
	return count
}

// store stores a link at an index of g.links, and counts it in.
func (g *gateMeter) store(place int32, b linkState) {
	g.links[place], g.linkIndex[int(b.a)*g.N+int(b.b)], g.linkIndex[int(b.b)*g.N+int(b.a)] = b, place, place
	g.count(&b, 1)
}

// count counts a link's penalty and ports in (sign 1) or out (−1). The caller must then call updateHosts.
func (g *gateMeter) count(b *linkState, sign int) {
	const hostWork = 10
	if b.penalty > 0 {
		g.reading.add(b.penalty, g.weightAt(b.a, b.b), sign)
	}
	g.reading.price += float64(sign) * b.price
	if g.countsUpgrades {
		g.reading.newLinks += sign * g.newLinksOf(b)
	}
	for _, v := range [2]int32{b.a, b.b} {
		if !g.competing[v] {
			continue
		}
		h := &g.hosts[v]
		g.work += hostWork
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

// updateHosts recomputes the penalties of some hosts: one for each port too many, and
// that of each link which gets a slower port than it needs.
func (g *gateMeter) updateHosts(hosts ...int32) {
	for _, v := range hosts {
		if !g.competing[v] {
			continue
		}
		h := &g.hosts[v]
		g.reading.add(h.penalty, g.weightAt(v, v), -1)
		h.penalty = float64(max(-h.room, 0))
		needs := h.needs
		for i, group := range h.free {
			count := len(needs)
			if i < len(h.free)-1 {
				count = min(max(group.Count, 0), count)
			}
			if i > 0 { // the link's own penalty already assumes the fastest port
				for _, need := range needs[:count] {
					h.penalty += problem.Penalty(need, group.Speed)
				}
			}
			needs = needs[count:]
		}
		g.reading.add(h.penalty, g.weightAt(v, v), 1)
	}
}

// try takes a move, and reports true, if it adds at most affordable to the weighted penalty.
func (g *gateMeter) try(m *move, before, after []loadedLink, allowed float64) bool {
	const linkWork = 50
	g.work += int64(linkWork * len(after))
	if !g.mayAllow(before, after, allowed) {
		return false
	}
	g.undone, g.replaced = g.reading, g.replaced[:0]
	previous := g.weighted()
	for _, place := range g.places {
		g.replaced = append(g.replaced, g.links[place])
		g.count(&g.links[place], -1)
	}
	for i, b := range g.tried {
		g.store(g.places[i], b)
	}
	for _, l := range after {
		g.updateHosts(l.a, l.b)
	}
	if g.far != nil {
		g.reading.extraHops += g.far.delta(m)
	}
	if g.weighted()-previous > allowed {
		g.undo()
		return false
	}
	return true
}

// mayAllow is a quick test that rejects most moves. It reports false if the new links'
// own penalties are too much even if all penalties that the move touches vanished.
// If it reports true, it has filled in places and tried.
func (g *gateMeter) mayAllow(before, after []loadedLink, allowed float64) bool {
	g.places, g.tried = g.places[:0], g.tried[:0]
	allowed += g.weightedTreePenalty()
	for _, l := range before {
		place := g.linkIndex[int(l.a)*g.N+int(l.b)]
		g.places = append(g.places, place)
		allowed += g.weightedAt(l.a, l.b, g.links[place].penalty) +
			g.weightedAt(l.a, l.a, g.hosts[l.a].penalty) + g.weightedAt(l.b, l.b, g.hosts[l.b].penalty)
	}
	for _, l := range after {
		if allowed < 0 {
			return false
		}
		b := g.stateOf(l)
		g.tried, allowed = append(g.tried, b), allowed-g.weightedAt(b.a, b.b, b.penalty)
	}
	return allowed >= 0
}

func (g *gateMeter) weightedAt(a, b int32, penalty float64) float64 {
	if penalty == 0 {
		return 0
	}
	return penalty * g.weightAt(a, b)
}

// undo takes back the move that try took last.
func (g *gateMeter) undo() {
	for _, place := range g.places {
		g.count(&g.links[place], -1)
	}
	for i, b := range g.replaced {
		g.store(g.places[i], b)
	}
	for _, b := range g.replaced {
		g.updateHosts(b.a, b.b)
	}
	g.reading = g.undone
}

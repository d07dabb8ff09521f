package search

import (
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// A loadedLink is a link between two hosts, with what it carries.
type loadedLink struct {
	a, b int32
	mean float64  // both directions together
	peak crossing // the most under any pattern
}

// A linkPricer prices moves link by link, which weights and gates need.
type linkPricer struct {
	*shape
	tables  []*loadTable // by pattern; the first is the traffic that costs
	weights []float64    // an n×n matrix; nil if the cost goes by hops
	byHops  evaluator    // nil under weights
	meter   *gateMeter   // nil if there are no gates

	// before and after hold the links that the move last looked at changes.
	before, after []loadedLink
	looked        bool
	crossings     []crossing
	order         []int32
	work          int64
}

func (t *space) newLinkPricer(s *shape, start routing.Tree) *linkPricer {
	p := &linkPricer{shape: s, weights: t.weights}
	for _, pattern := range t.patterns {
		p.tables = append(p.tables, newLoadTable(pattern, t.Slope(), s, start))
	}
	switch {
	case t.weights != nil:
	case t.Affine:
		p.byHops = p.tables[0].cutTable
	default:
		p.byHops = newPairWalker(t.Problem, s, t.reach)
	}
	if t.Gates.Any() {
		links := make([]loadedLink, 0, t.N-1)
		for v := int32(1); int(v) < t.N; v++ {
			links = append(links, p.loaded(v, s.host[v], s.host[s.parent[v]]))
		}
		p.meter = t.newGateMeter(s, start, links)
	}
	return p
}

// loaded returns a link that carries what the one above a slot does.
func (p *linkPricer) loaded(slot, a, b int32) loadedLink {
	l := loadedLink{a: a, b: b, peak: p.tables[0].above(slot)}
	l.mean = l.peak.total
	for i, table := range p.tables[1:] {
		l.peak = l.peak.with(table.above(slot), i)
	}
	return l
}

// with returns the peak so far with that of a snapshot. The first replaces the mean.
func (c crossing) with(d crossing, snapshot int) crossing {
	if snapshot == 0 {
		return d
	}
	return crossing{max(c.total, d.total), max(c.busier, d.busier)}
}

// look lists the links that a move changes: those of its path, and all those of
// two hosts that swap.
func (p *linkPricer) look(m *move) {
	if p.looked {
		return
	}
	p.before, p.after, p.looked = p.before[:0], p.after[:0], true
	k := len(m.path) - 1
	if m.kind == swapHosts {
		p.order = append(p.order[:0], m.path...)
		p.order[0], p.order[k] = p.order[k], p.order[0]
	} else {
		p.order = m.reordered(p.order)
	}
	p.crossings = p.tables[0].pathAfter(m, p.crossings[:0])
	for t, c := range p.crossings {
		slot, _ := m.side(t)
		p.before = append(p.before, loadedLink{a: p.host[m.path[t]], b: p.host[m.path[t+1]], mean: p.tables[0].row(slot)[slot]})
		p.after = append(p.after, loadedLink{p.host[p.order[t]], p.host[p.order[t+1]], c.total, c})
	}
	for i, table := range p.tables[1:] {
		p.crossings = table.pathAfter(m, p.crossings[:0])
		for t, c := range p.crossings {
			p.after[t].peak = p.after[t].peak.with(c, i)
		}
	}
	if m.kind == swapHosts {
		p.lookAround(m.path[0], m.path[1], p.host[m.path[k]])
		p.lookAround(m.path[k], m.path[k-1], p.host[m.path[0]])
	}
	p.work += int64(8 * len(p.after))
}

// lookAround adds the links of a slot that are off the path, which get a new host.
func (p *linkPricer) lookAround(slot, onPath, newHost int32) {
	for _, next := range p.neighbors[slot] {
		if next == onPath {
			continue
		}
		child := slot
		if p.parent[next] == slot {
			child = next
		}
		l := p.loaded(child, p.host[slot], p.host[next])
		p.before = append(p.before, l)
		l.a = newHost
		p.after = append(p.after, l)
	}
}

func (p *linkPricer) delta(m *move) (delta float64) {
	p.looked = false
	if p.weights == nil {
		return p.byHops.delta(m)
	}
	p.look(m)
	n := int32(len(p.host))
	for i, after := range p.after {
		before := &p.before[i]
		delta += p.weights[after.a*n+after.b]*after.mean - p.weights[before.a*n+before.b]*before.mean
	}
	return delta
}

// tryGates books the move that delta has just priced, if it adds no more than so much to
// the dues. The meter must then be undone, unless the move is applied.
func (p *linkPricer) tryGates(m *move, affordable float64) (booked bool) {
	p.look(m)
	return p.meter.try(m, p.before, p.after, affordable)
}

func (p *linkPricer) apply(m *move) {
	for _, table := range p.tables {
		table.apply(m)
	}
}

func (p *linkPricer) spent() int64 {
	work := p.work
	for _, table := range p.tables {
		work += table.work
	}
	if walker, ok := p.byHops.(*pairWalker); ok {
		work += walker.work
	}
	if p.meter != nil {
		work += p.meter.spent()
	}
	return work
}

package search

import (
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// A loadedLink is a link between two hosts, with what it carries.
type loadedLink struct {
	a, b int32
	mean float64  // both directions together
	peak crossing // the most under any pattern, out of a and into it
}

// A linkEvaluator evaluates moves link by link, which weights, prices and gates need.
type linkEvaluator struct {
	*shape
	tables  []*loadTable // by pattern; the first is the traffic that costs
	weights []float64    // an n×n matrix; nil if the cost goes by hops
	byHops  evaluator    // nil under weights or prices
	meter   *gateMeter   // nil without gates and prices

	// before and after hold the links that the current move changes, if listed is set.
	before, after []loadedLink
	listed        bool
	crossings     []crossing
	order         []int32
	work          int64
}

func (t *space) newLinkEvaluator(s *shape, start routing.Tree) *linkEvaluator {
	p := &linkEvaluator{shape: s, weights: t.weights}
	for _, pattern := range t.patterns {
		p.tables = append(p.tables, newLoadTable(pattern, t.Slope(), s, start))
	}
	switch {
	case t.weights != nil, t.ByPrice:
	case t.Affine:
		p.byHops = p.tables[0].cutTable
	default:
		p.byHops = newPairEvaluator(t.Problem, s, t.reach)
	}
	if t.offers != nil {
		links := make([]loadedLink, 0, t.N-1)
		for v := int32(1); int(v) < t.N; v++ {
			links = append(links, p.loaded(v, s.host[v], s.host[s.parent[v]]))
		}
		p.meter = t.newGateMeter(s, start, links)
	}
	return p
}

// loaded returns a link that carries what the one above a slot does.
func (p *linkEvaluator) loaded(slot, a, b int32) loadedLink {
	l := loadedLink{a: a, b: b, peak: p.tables[0].above(slot)}
	l.mean = l.peak.total
	for i, table := range p.tables[1:] {
		l.peak = l.peak.with(table.above(slot), i)
	}
	return l
}

// with returns the peak of c and snapshot d. For snapshot 0, c is the mean, and is dropped.
func (c crossing) with(d crossing, snapshot int) crossing {
	if snapshot == 0 {
		return d
	}
	return crossing{max(c.total, d.total), max(c.out, d.out), max(c.in, d.in)}
}

// listChanges lists the links that a move changes: those of its path, and all those of
// two hosts that swap.
func (p *linkEvaluator) listChanges(m *move) {
	if p.listed {
		return
	}
	p.before, p.after, p.listed = p.before[:0], p.after[:0], true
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
		p.before = append(p.before,
			loadedLink{a: p.host[m.path[t]], b: p.host[m.path[t+1]], mean: p.tables[0].row(slot)[slot]})
		p.after = append(p.after, loadedLink{p.host[p.order[t]], p.host[p.order[t+1]], c.total, c})
	}
	for i, table := range p.tables[1:] {
		p.crossings = table.pathAfter(m, p.crossings[:0])
		for t, c := range p.crossings {
			p.after[t].peak = p.after[t].peak.with(c, i)
		}
	}
	if m.kind == swapHosts {
		p.listOffPath(m.path[0], m.path[1], p.host[m.path[k]])
		p.listOffPath(m.path[k], m.path[k-1], p.host[m.path[0]])
	}
	p.work += int64(8 * len(p.after))
}

// listOffPath adds the links of a slot that are off the path, which get a new host.
func (p *linkEvaluator) listOffPath(slot, onPath, newHost int32) {
	for _, next := range p.neighbors[slot] {
		if next == onPath {
			continue
		}
		child := slot
		if p.parent[next] == slot {
			child = next
		}
		l := p.loaded(child, p.host[slot], p.host[next])
		if child != slot {
			l.peak = l.peak.reversed()
		}
		p.before = append(p.before, l)
		l.a = newHost
		p.after = append(p.after, l)
	}
}

func (p *linkEvaluator) delta(m *move) (delta float64) {
	p.listed = false
	if p.byHops != nil {
		return p.byHops.delta(m)
	}
	p.listChanges(m)
	if p.weights == nil {
		return p.meter.priceChange(p.before, p.after)
	}
	n := int32(len(p.host))
	for i, after := range p.after {
		before := &p.before[i]
		delta += p.weights[after.a*n+after.b]*after.mean - p.weights[before.a*n+before.b]*before.mean
	}
	return delta
}

// tryGates is the meter's try for the move that delta has just evaluated. If it reports
// true, the caller must either apply the move or undo the meter.
func (p *linkEvaluator) tryGates(m *move, allowed float64) bool {
	p.listChanges(m)
	return p.meter.try(m, p.before, p.after, allowed)
}

func (p *linkEvaluator) apply(m *move) {
	for _, table := range p.tables {
		table.apply(m)
	}
}

func (p *linkEvaluator) spent() int64 {
	work := p.work
	for _, table := range p.tables {
		work += table.work
	}
	if walker, ok := p.byHops.(*pairEvaluator); ok {
		work += walker.work
	}
	if p.meter != nil {
		work += p.meter.spent()
	}
	return work
}

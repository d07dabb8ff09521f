package fix

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// A beam is a search over metrics. For each number of changed metrics it keeps the few designs of the lowest
// penalty, and from each it tries to change one link more, or to change or restore one again.
type beam struct {
	*search
	width  int
	buys   bool      // cables are fitted to each set of metrics; else they stay as they are
	harm   int       // that of the first design, which metrics may take away
	levels [][]*node // by the number of changed metrics, the lowest penalty first
	seen   map[string]bool
}

type node struct {
	*trial
	penalty    float64
	isExpanded bool
}

// tune searches from a trial, which may be nil, until no design in the beam is new.
func (s *search) tune(step step, root *trial, width int, buys bool) {
	if root == nil || !buys && root.defects.outweighs(s.best.defects) {
		return
	}
	b := &beam{search: s, width: width, buys: buys, harm: root.harm, seen: map[string]bool{root.key(): true},
		levels: make([][]*node, min(s.maxMetrics, len(s.links))+1)}
	b.admit(root)
	for n := b.next(); n != nil; n = b.next() {
		if step.isOver() {
			break
		}
		n.isExpanded = true
		b.expand(step, n.trial)
	}
}

// outweighs reports whether more hosts are cut off than in another design. No metric mends that.
func (d defects) outweighs(other defects) bool {
	return cmp.Or(cmp.Compare(d.apart, other.apart), cmp.Compare(d.cutOff, other.cutOff)) > 0
}

func (b *beam) next() *node {
	for _, level := range b.levels {
		for _, n := range level {
			if !n.isExpanded && b.mayWin(n.trial, n.metrics) {
				return n
			}
		}
	}
	return nil
}

// mayWin reports whether a design with a trial's cables and so many new metrics could be as good as the best.
func (b *beam) mayWin(t *trial, metrics int) bool {
	if metrics >= len(b.levels) {
		return false
	}
	o := outlay{t.price, metrics, t.cables}
	if b.buys {
		o = outlay{metrics: metrics}
	}
	return o.changes() <= b.maxChanges && (b.best.excess > 0 || o.compare(b.best.outlay) <= 0)
}

func (b *beam) admit(t *trial) {
	if t == nil || t.harm > b.harm {
		return
	}
	n := &node{trial: t, penalty: b.penaltiesOf(t).ofTrial()}
	level := b.levels[t.metrics]
	// Designs of one penalty mostly route alike, and would crowd out the rest.
	place, isTie := slices.BinarySearchFunc(level, n, func(a, b *node) int { return compareRounded(a.penalty, b.penalty) })
	if !isTie {
		level = slices.Insert(level, place, n)
		b.levels[t.metrics] = level[:min(len(level), b.width)]
	}
}

// expand audits the most promising changes of one link's metric, a few for each level that they lead to.
func (b *beam) expand(step step, t *trial) {
	const beyondWidth = 2 // a forecast knows only some failures
	penalties := b.penaltiesOf(t)
	f := b.newForecast(step, t, penalties)
	levelOf := func(r retuning) int { return b.outlayOf(t.withMetrics(r.link, r.metrics)).metrics }
	mayAdd := b.mayWin(t, t.metrics+1)
	retunings := f.propose(step, func(link int) bool { return mayAdd || t.design[link].metrics != (metrics{}) })
	audited := map[int]int{}
	for _, r := range f.rank(step, retunings) {
		d, level := t.withMetrics(r.link, r.metrics), levelOf(r)
		wanted := b.width - 1 // a step back may lead to two forward
		if compareRounded(r.penalty, f.penalty) < 0 {
			wanted = b.width + beyondWidth
		} else if level < t.metrics {
			wanted = b.width
		}
		if audited[level] >= wanted || b.seen[d.key()] || step.isOver() {
			continue
		}
		b.seen[d.key()] = true
		audited[level]++
		b.admit(b.carryOut(step, d, penalties.least))
	}
}

func (b *beam) carryOut(ctx context.Context, d design, leastCables []int) *trial {
	if !b.buys {
		return b.try(ctx, d)
	}
	return b.resize(ctx, b.audit(ctx, d), leastCables)
}

// polish tries round numbers, and those in use, for each new metric of the best design.
func (s *search) polish(ctx context.Context) {
	for _, link := range s.changedLinks(s.best.design) {
		c, was := s.best.design[link], s.buildIn(s.best.design, link).metrics()
		for side, metric := range c.metrics {
			if metric == 0 || metric == was[side] || s.isUsual(metric) || side == 1 && was[0] == was[1] {
				continue
			}
			above, _ := slices.BinarySearch(s.metricsInUse, metric)
			nearby := s.metricsInUse[max(above-1, 0):min(above+1, len(s.metricsInUse))]
			for _, value := range append([]float64{10 * math.Floor(metric/10), 10 * math.Ceil(metric/10)}, nearby...) {
				if r, ok := s.retuningTo(s.best.design, link, side, value); ok {
					s.try(ctx, s.best.withMetrics(link, r.metrics))
				}
			}
		}
	}
}

// A retuning gives a link other metrics.
type retuning struct {
	link    int
	metrics metrics // as in a choice
	penalty float64 // as forecast
}

// retuningTo sets one direction of a link, and the other too unless they differ today.
func (p *problem) retuningTo(d design, link, side int, value float64) (r retuning, ok bool) {
	was, m := p.buildIn(d, link).metrics(), p.metricsIn(d, link)
	m[side] = value
	if was[0] == was[1] {
		m[1-side] = value
	}
	ok = m != p.metricsIn(d, link) && value == math.Trunc(value) && 1 <= value && value <= routing.MaxMetric
	if m == was {
		m = metrics{}
	}
	return retuning{link: link, metrics: m}, ok
}

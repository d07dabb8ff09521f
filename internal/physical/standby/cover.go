package standby

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
)

// A selection is some chosen options, and the ports and the budget that they leave.
type selection struct {
	*task
	room   []int
	free   []fit.Ports
	budget int
	chosen []*option
	listed map[fit.Origin]bool // the cables and candidates among them
}

func (t *task) newSelection(chosen []*option) *selection {
	b := &selection{task: t, budget: t.Terms.Budget, listed: map[fit.Origin]bool{}}
	for v := range t.Tree {
		b.room, b.free = append(b.room, t.Room(v)), append(b.free, t.Free(v))
	}
	for _, o := range chosen {
		b.take(o)
	}
	return b
}

func (b *selection) hasPorts(o *option) bool {
	return b.room[o.A] > 0 && b.room[o.B] > 0 && b.free[o.A].Has(o.Speeds[0]) && b.free[o.B].Has(o.Speeds[1])
}

func (b *selection) canTake(o *option) bool {
	return (b.portsAside || b.hasPorts(o)) && (b.budget > 0 || !o.isNew()) && (o.Origin == fit.NewCable || !b.listed[o.Origin])
}

func (b *selection) take(o *option) {
	b.chosen = append(b.chosen, o)
	b.adjust(o, -1)
}

func (b *selection) putBack() {
	last := len(b.chosen) - 1
	b.adjust(b.chosen[last], 1)
	b.chosen = b.chosen[:last]
}

func (b *selection) adjust(o *option, change int) {
	b.room[o.A] += change
	b.room[o.B] += change
	b.free[o.A].Add(o.Speeds[0], change)
	b.free[o.B].Add(o.Speeds[1], change)
	if o.isNew() {
		b.budget += change
	}
	if o.Origin != fit.NewCable {
		b.listed[o.Origin] = change < 0
	}
}

// A score is lower for the better choice, field by field.
type score struct {
	lost           float64 // the traffic of the links that are given up
	gaps           int
	price          float64
	news, unspared int // unspared counts today's spares that get no ports
}

func (s score) compare(u score) int {
	return cmp.Or(cmp.Compare(s.lost, u.lost), s.gaps-u.gaps, compareRounded(s.price, u.price),
		s.news-u.news, s.unspared-u.unspared)
}

// A coverSearch is branch and bound: it takes an open link, and tries each option
// that protects it, and last giving it up.
type coverSearch struct {
	*selection
	by       standard
	covering [][]*option // by link
	settled  []int       // by link: how many reasons it has to be open no longer
	current  score

	best      []*option
	bestScore *score
	stopAt    int64
	byNewOnly []bool // scratch
	beneath   []int
}

// coverWork is how long the search goes on after its first answer.
const coverWork = 2.5e7

// cover adds to some options those that protect the most, at the least price, and then with
// the fewest new cables.
func (t *task) cover(chosen []*option, by standard) []*option {
	n := len(t.Tree)
	c := &coverSearch{selection: t.newSelection(chosen), by: by, covering: make([][]*option, n),
		settled: make([]int, n), byNewOnly: make([]bool, n), beneath: make([]int, n)}
	for _, o := range slices.Concat(t.spares, t.news) {
		for _, link := range t.coversOf(o, by) {
			c.covering[link] = append(c.covering[link], o)
		}
	}
	for link, needs := range t.needs[by] {
		if !needs || c.covering[link] == nil {
			c.settled[link]++
		}
	}
	for _, o := range chosen {
		c.mark(o, 1)
	}
	c.branch()
	t.finished = t.work < c.stopAt && len(t.Tree) <= allPairsUpTo
	return c.best
}

func (c *coverSearch) mark(o *option, change int) {
	for _, link := range c.coversOf(o, c.by) {
		c.settled[link] += change
	}
}

func (c *coverSearch) choose(o *option) {
	c.take(o)
	c.mark(o, 1)
	c.current.price += o.price
	if o.isNew() {
		c.current.news++
	}
}

func (c *coverSearch) unchoose(o *option) {
	c.putBack()
	c.mark(o, -1)
	c.current.price -= o.price
	if o.isNew() {
		c.current.news--
	}
}

// survey bounds the new cables that are still needed, and picks the link to protect
// next, or 0 if none is open. A link that no spare can protect goes first.
//
// Such links form a tree when all others are contracted. Each of its leaves needs
// an end of a new cable.
func (c *coverSearch) survey() (leastNew, next int) {
	for link, reasons := range c.settled {
		c.byNewOnly[link], c.beneath[link] = reasons == 0, 0
	}
	for _, o := range c.spares {
		if c.canTake(o) {
			for _, link := range o.covers[c.by] {
				c.byNewOnly[link] = false
			}
		}
		c.work += int64(30 + len(o.covers[c.by]))
	}
	c.work += int64(6 * len(c.order))
	leaves := 0
	for _, v := range slices.Backward(c.order[1:]) {
		if c.settled[v] == 0 && (next == 0 || c.byNewOnly[v] && !c.byNewOnly[next]) {
			next = v
		}
		if !c.byNewOnly[v] {
			c.beneath[c.Tree[v]] += c.beneath[v]
			continue
		}
		c.beneath[c.Tree[v]]++
		if c.beneath[v] == 0 {
			leaves++
		}
	}
	if c.beneath[0] == 1 {
		leaves++
	}
	return (leaves + 1) / 2, next
}

// isHopeless reports whether no completion with so many more new cables, at such a price, beats the best.
func (c *coverSearch) isHopeless(leastNew int, leastPrice float64) bool {
	bound := c.current
	bound.news, bound.price = bound.news+leastNew, bound.price+leastPrice
	return c.bestScore != nil && (c.work >= c.stopAt || bound.compare(*c.bestScore) >= 0)
}

func (c *coverSearch) branch() {
	leastNew, link := c.survey()
	leastPrice := c.leastPrice()
	if c.isHopeless(leastNew, leastPrice) {
		return
	}
	if link == 0 {
		c.record()
		return
	}
	if leastNew > c.budget {
		link = c.busiestOpenLink()
	}
	for _, o := range c.promising(link, leastNew > c.budget) {
		c.choose(o)
		c.branch()
		c.unchoose(o)
		if c.isHopeless(leastNew, leastPrice) {
			return
		}
	}
	before := c.current
	c.settled[link]++
	c.current.lost, c.current.gaps = c.current.lost+c.Flows[link].Total(), c.current.gaps+1
	c.branch()
	c.settled[link]--
	c.current = before
}

func (c *coverSearch) record() {
	found := c.current
	found.unspared = len(c.spares) - len(c.fillWithSpares(c.chosen))
	for _, o := range c.chosen {
		if !o.isNew() {
			found.unspared--
		}
	}
	if c.bestScore == nil {
		c.stopAt = c.work + coverWork
	}
	if c.bestScore == nil || found.compare(*c.bestScore) < 0 {
		c.best, c.bestScore = slices.Clone(c.chosen), &found
	}
}

func (c *coverSearch) busiestOpenLink() (busiest int) {
	for link, reasons := range c.settled {
		if reasons == 0 && (busiest == 0 || c.Flows[link].Total() > c.Flows[busiest].Total()) {
			busiest = link
		}
	}
	return busiest
}

// promising lists the options for a link, first those after which the fewest new
// cables may do, or by price those that the bound on it points to. If the budget is short
// anyway, those that protect the most.
func (c *coverSearch) promising(link int, short bool) []*option {
	const mostSurveyed = 300 // of those that protect the most
	type rated struct {
		*option
		news, links, portless int
		traffic               float64
	}
	var options []rated
	for _, o := range c.covering[link] {
		if !c.canTake(o) {
			continue
		}
		r := rated{option: o}
		for _, covered := range o.covers[c.by] {
			if c.settled[covered] == 0 {
				r.links, r.traffic = r.links+1, r.traffic+c.Flows[covered].Total()
			}
		}
		r.portless = max(1-c.room[o.A], 0) + max(1-c.room[o.B], 0)
		c.work += int64(40 + 3*len(o.covers[c.by]))
		options = append(options, r)
	}
	slices.SortStableFunc(options, func(a, b rated) int {
		if short {
			return cmp.Compare(b.traffic, a.traffic)
		}
		return cmp.Or(compareRounded(a.reducedPrice, b.reducedPrice), int(min(b.Today, 0)-min(a.Today, 0)),
			a.portless-b.portless, b.links-a.links, cmp.Compare(b.Rate, a.Rate))
	})
	for i := range options {
		if short || c.Priced {
			break
		}
		options[i].news = len(c.Tree)
		if i < mostSurveyed {
			c.choose(options[i].option)
			leastNew, _ := c.survey()
			options[i].news = c.current.news + leastNew
			c.unchoose(options[i].option)
		}
	}
	slices.SortStableFunc(options, func(a, b rated) int { return a.news - b.news })
	list := make([]*option, len(options))
	for i, r := range options {
		list[i] = r.option
	}
	return list
}

// fillWithSpares returns as many of today's other spares as fit beside some
// options, the fastest first.
func (t *task) fillWithSpares(chosen []*option) (most []*option) {
	const mostSteps = 3000 // beyond the first answer
	b := t.newSelection(chosen)
	spares := slices.DeleteFunc(slices.Clone(t.spares), func(o *option) bool { return !b.canTake(o) })
	slices.SortStableFunc(spares, func(x, y *option) int { return cmp.Compare(y.Rate, x.Rate) })
	steps := -len(spares)
	var fill func(rest []*option)
	fill = func(rest []*option) {
		for len(rest) > 0 && !b.canTake(rest[0]) {
			rest = rest[1:]
		}
		taken := len(b.chosen) - len(chosen)
		steps++
		switch {
		case taken+len(rest) <= len(most) || steps > mostSteps:
		case len(rest) == 0:
			most = slices.Clone(b.chosen[len(chosen):])
		default:
			b.take(rest[0])
			fill(rest[1:])
			b.putBack()
			fill(rest[1:])
		}
	}
	fill(spares)
	t.work += int64(100*(steps+len(spares)) + 50*len(t.Tree))
	return most
}

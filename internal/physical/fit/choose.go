package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// A chooser picks a bundle for each link of a tree. Its lists go by child.
type chooser struct {
	empty   *Layout
	order   []int
	offers  []Offer
	bundles []*Bundle
	open    []int // the links that have a choice, the fullest first
	room    []int // the ports left, by host
	budget  int   // the upgrades left
}

func newChooser(l *Layout, order []int) *chooser {
	n := len(l.Tree)
	c := &chooser{empty: l, order: order, offers: make([]Offer, n), bundles: make([]*Bundle, n), room: make([]int, n)}
	c.budget = l.Budget - l.NewLinks()
	for v, h := range l.Planned.Hosts {
		c.room[v] = cmp.Or(h.Limit, math.MaxInt32)
	}
	for _, v := range order {
		c.offers[v] = l.Offer(network.Link{A: l.Tree[v], B: v})
		c.take(v, &c.offers[v].Bundles[0])
		if len(c.offers[v].Bundles) > 1 {
			c.open = append(c.open, v)
		}
	}
	fullness := func(v int) float64 { return c.bundles[v].Utilization(l.Flows[v], &l.Traffic) }
	slices.SortStableFunc(c.open, func(a, b int) int { return cmp.Compare(fullness(b), fullness(a)) })
	return c
}

// take gives a link a bundle in place of the one that it has, if any.
func (c *chooser) take(v int, b *Bundle) {
	ports, upgrades := c.extra(v, b)
	c.room[v] -= ports
	c.room[c.empty.Tree[v]] -= ports
	c.budget -= upgrades
	c.bundles[v] = b
}

// extra returns what a bundle needs beyond the one that a link has.
func (c *chooser) extra(v int, b *Bundle) (ports, upgrades int) {
	if had := c.bundles[v]; had != nil {
		return len(b.Cables) - len(had.Cables), b.Upgrades - had.Upgrades
	}
	return len(b.Cables), b.Upgrades
}

func (c *chooser) affords(v int, b *Bundle) bool {
	ports, upgrades := c.extra(v, b)
	return ports <= max(min(c.room[v], c.room[c.empty.Tree[v]]), 0) && upgrades <= max(c.budget, 0)
}

// mostCombinations is how many choices of bundles are tried where links compete.
const mostCombinations = 256

// choose lets the fullest link choose first. Only if some link then has less than it could have
// alone, or if shorter cables break the budget, does it try the other combinations.
func (c *chooser) choose() *Layout {
	l, combinations := c.empty, 1
	for _, v := range c.open {
		combinations = min(combinations*len(c.offers[v].Bundles), mostCombinations+1)
		for i := range c.offers[v].Bundles {
			if b := &c.offers[v].Bundles[i]; c.affords(v, b) && l.isBetter(b, c.bundles[v], l.Flows[v]) {
				c.take(v, b)
			}
		}
	}
	best := l.withBundles(c.order, c.bundles)
	isDenied := func(v int) bool { return c.isDenied(best, v) }
	mayCostLess := l.Figure != "" && best.overBudget() > 0
	if combinations == 1 || !mayCostLess && !slices.ContainsFunc(c.order, isDenied) {
		return best
	}
	if combinations > mostCombinations {
		best.Uncertain = true
		return best
	}
	for _, v := range c.open {
		c.take(v, &c.offers[v].Bundles[0])
	}
	c.eachCombination(c.open, func() {
		if other := l.withBundles(c.order, c.bundles); other.compare(best) < 0 {
			best = other
		}
	})
	return best
}

// isDenied reports whether a link is fuller, longer or dearer in a layout than it need be on its own.
func (c *chooser) isDenied(l *Layout, v int) bool {
	laid := *l.Bundles[v]
	if l.Bonds != nil {
		laid.Bond = l.Bonds[v]
	}
	return l.isBetter(l.Choose(&c.offers[v], l.Flows[v]), &laid, l.Flows[v])
}

func (c *chooser) eachCombination(links []int, visit func()) {
	if len(links) == 0 {
		visit()
		return
	}
	v := links[0]
	for i := range c.offers[v].Bundles {
		if b := &c.offers[v].Bundles[i]; c.affords(v, b) {
			c.take(v, b)
			c.eachCombination(links[1:], visit)
			c.take(v, &c.offers[v].Bundles[0])
		}
	}
}

// compare is negative if l is the better of two layouts of one tree: by its worst overload,
// then the second worst and so on, then by what is over the budget, by weight, by price, and by new cables.
func (l *Layout) compare(other *Layout) int {
	return cmp.Or(slices.Compare(l.overfills(), other.overfills()), cmp.Compare(l.overBudget(), other.overBudget()),
		cmp.Compare(l.weighted(), other.weighted()), cmp.Compare(l.Price(), other.Price()), l.NewLinks()-other.NewLinks())
}

func (l *Layout) overfills() (shares []float64) {
	for v := 1; v < len(l.Bonds); v++ {
		if share := l.overfill(l.Bonds[v], l.Flows[v]); share > 0 {
			shares = append(shares, share)
		}
	}
	slices.Sort(shares)
	slices.Reverse(shares)
	return shares
}

func (l *Layout) weighted() (sum float64) {
	for v := 1; v < len(l.Tree); v++ {
		sum += l.Bundles[v].Weight * l.Flows[v].Total()
	}
	return sum
}

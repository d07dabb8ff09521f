package standby

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// Price returns that of the tree's cables and the standby ones together.
func (p Protection) Price() float64 { return p.Layout.Price() + p.Layout.PriceOfAll(p.Cables) }

// leastPrice bounds the price of protecting the open links, by dual ascent: each link in turn
// pays as much as is left of the price of every option that protects it.
func (c *coverSearch) leastPrice() (sum float64) {
	if !c.Priced {
		return 0
	}
	for _, o := range slices.Concat(c.spares, c.news) {
		o.reducedPrice = math.Inf(1)
		if c.canTake(o) {
			o.reducedPrice = o.price
		}
	}
	c.work += int64(40 * (len(c.spares) + len(c.news)))
	for _, link := range slices.Backward(c.order[1:]) {
		if c.settled[link] > 0 {
			continue
		}
		paid := math.Inf(1)
		for _, o := range c.covering[link] {
			paid = min(paid, o.reducedPrice)
		}
		c.work += int64(4 * len(c.covering[link]))
		if math.IsInf(paid, 1) {
			continue
		}
		for _, o := range c.covering[link] {
			o.reducedPrice -= paid
		}
		sum += paid
	}
	return sum
}

// hasCheapestCables reports whether each link of the tree has just the cheapest cables that it
// could. No other choice then makes protection cheaper, since a further cable can as well stand by.
func (t *task) hasCheapestCables() bool {
	if !t.Priced {
		return false
	}
	for v := 1; v < len(t.Bundles); v++ {
		offer := t.Offer(network.Link{A: t.Tree[v], B: v})
		if own, first := t.Bundles[v], offer.Bundles[0]; own.Price > offer.LeastPrice() ||
			own.Upgrades > first.Upgrades || len(own.Cables) > len(first.Cables) {
			return false
		}
	}
	return true
}

// withFasterLinks tries to mend the overloads that come of a link having the cheapest cables
// for its own load. It gives each link the cheapest cables for the worst load that it met, and
// protects the tree anew: for a few rounds from the given protection, and once from that of the
// fastest cables. It returns the best of all these.
func withFasterLinks(ctx context.Context, given Protection, terms Terms) Protection {
	const rounds = 2
	base, best, work := given.Layout, given, given.Work
	protect := func(needs []routing.Load) (p Protection, tried bool) {
		sized, left := base.SizedFor(needs), terms
		left.Budget += base.NewLinks() - sized.NewLinks()
		if left.Budget < 0 || slices.Equal(sized.Cables, base.Cables) || !isAsGood(sized, base) {
			return p, false
		}
		p = protectAsLaid(ctx, sized, left)
		p.Certain, work = p.Certain && given.Certain, work+p.Work
		if cmp.Or(p.Compare(best), cmp.Compare(p.Price(), best.Price())) < 0 {
			best = p
		}
		return p, true
	}
	last := given
	for range rounds {
		next, tried := protect(last.worstLoads(ctx))
		if !tried || len(next.Overloads) == 0 || slices.Equal(next.Layout.Cables, last.Layout.Cables) {
			break
		}
		last = next
	}
	needs := slices.Clone(base.Flows)
	for v := range needs {
		needs[v].AB, needs[v].BA = max(needs[v].AB, base.Total), max(needs[v].BA, base.Total)
	}
	if fastest, tried := protect(needs); tried {
		protect(fastest.worstLoads(ctx))
	}
	best.Work = work
	return best
}

// isAsGood reports whether no link is longer in one layout than in another, or more overloaded.
func isAsGood(l, other *fit.Layout) bool {
	for v := 1; v < len(l.Tree); v++ {
		isFuller := routing.Exceeds(l.Utilization(v), max(l.Fill, other.Utilization(v)))
		if isFuller || l.Bundles[v].Weight != other.Bundles[v].Weight {
			return false
		}
	}
	return true
}

// worstLoads returns the load of each link, by child, scaled up to its fullest after any failure.
func (p Protection) worstLoads(ctx context.Context) []routing.Load {
	l, loads := p.Layout, slices.Clone(p.Layout.Flows)
	for _, o := range bridging.Overloads(ctx, p.mesh, 0) {
		link := p.mesh.Links[o.Link]
		child := link.B
		if l.Tree[link.A] == link.B {
			child = link.A
		}
		if !l.Tree.Has(link.A, link.B) {
			continue
		}
		load := loads[child]
		if load.Total() == 0 {
			load = routing.Load{AB: 1, BA: 1}
		}
		if scale := o.Utilization / l.Bonds[child].Utilization(load, &l.Traffic); scale > 0 {
			loads[child] = routing.Load{AB: scale * load.AB, BA: scale * load.BA}
		}
	}
	return loads
}

package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// WithPrices returns the terms of a plan that goes by price, or has a budget. Both figures
// may be missing. Where utilisation is not heeded, the cheapest cable will do for any load.
func (t Terms) WithPrices(maxUtilization, maxPrice *float64) Terms {
	t.Priced, t.MaxPrice = true, *cmp.Or(maxPrice, new(math.Inf(1)))
	t.Fill = *cmp.Or(maxUtilization, &t.Fill)
	return t
}

// StatesPrices reports whether the price of any new cable is known.
func (m *Model) StatesPrices() bool {
	return m.LinkPrice != nil || slices.ContainsFunc(m.Candidates, func(c network.Cable) bool { return c.Price != nil })
}

// PriceOf returns what a cable costs to build, or 0 if that is not known. Today's are paid for.
func (m *Model) PriceOf(o Origin) (price float64, known bool) {
	stated := m.LinkPrice
	switch {
	case o.Today != None:
		return 0, true
	case o.Candidate != None && m.Candidates[o.Candidate].Price != nil:
		stated = m.Candidates[o.Candidate].Price
	case stated == nil:
		return 0, false
	}
	return *stated, true
}

// NewPrice returns the price of a new cable, or nil if that is not known or the cable is today's.
func (m *Model) NewPrice(o Origin) *float64 {
	if price, known := m.PriceOf(o); known && o.Today == None {
		return &price
	}
	return nil
}

// MayUse reports whether the terms let a plan choose a cable, as far as its price goes.
func (m *Model) MayUse(o Origin) bool {
	_, known := m.PriceOf(o)
	return known || !m.Priced
}

// priceOfBundle is +Inf if it has a cable of unknown price that is not kept, so that such a
// cable never passes for the cheaper one.
func (m *Model) priceOfBundle(kept, more []Origin) (sum float64) {
	for i, o := range slices.Concat(kept, more) {
		price, known := m.PriceOf(o)
		if !known && i >= len(kept) {
			return math.Inf(1)
		}
		sum += price
	}
	return sum
}

// cheapestFirst returns some cables in that order.
func (m *Model) cheapestFirst(origins []Origin) []Origin {
	price := func(o Origin) float64 { return m.priceOfBundle(nil, []Origin{o}) }
	return slices.SortedStableFunc(slices.Values(origins), func(a, b Origin) int { return cmp.Compare(price(a), price(b)) })
}

// PriceOfAll adds up the prices of some cables, as far as they are known.
func (m *Model) PriceOfAll(cables []Cable) float64 {
	prices := make([]float64, len(cables))
	for i, c := range cables {
		prices[i], _ = m.PriceOf(c.Origin)
	}
	return routing.Sum(prices)
}

// Price returns that of the layout's new cables, as far as it is known.
func (l *Layout) Price() float64 { return l.PriceOfAll(l.Cables) }

// Unpriced counts the layout's new cables whose price is not known.
func (l *Layout) Unpriced() (count int) {
	for _, c := range l.Cables {
		if _, known := l.PriceOf(c.Origin); !known {
			count++
		}
	}
	return count
}

// overBudget returns the price of a layout if that is over the terms, and else 0.
func (l *Layout) overBudget() float64 {
	if l.Priced && routing.Exceeds(l.Price(), l.MaxPrice) {
		return l.Price()
	}
	return 0
}

// LeastPrice returns that of the cheapest bundle, whatever the load.
func (o *Offer) LeastPrice() float64 {
	return slices.MinFunc(o.Bundles, func(a, b Bundle) int { return cmp.Compare(a.Price, b.Price) }).Price
}

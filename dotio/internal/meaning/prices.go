package meaning

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// readPrice returns nil for an attribute that is nil or not understood. The first currency
// that it meets becomes the network's.
func (r *reader) readPrice(a *dot.Attr) *float64 {
	if a == nil {
		return nil
	}
	price, currency, err := amount.ParsePrice(a.Text)
	net := r.Network
	switch {
	case err != nil:
		r.passOver(a, err.Error(), "price")
	case currency != "" && net.Currency != "" && currency != net.Currency:
		r.passOver(a, "is in another currency than the prices before it, which are in "+net.Currency+"; give all in one", "price")
	default:
		net.Currency = cmp.Or(net.Currency, currency)
		return &price
	}
	return nil
}

// notePrices makes a plan that went by price need its prices again, as the flag did.
func (r *reader) notePrices() {
	if r.Objective == "price" {
		r.options.Require = append(slices.Clip(r.options.Require), "price")
	}
	r.goesByPrice = slices.Contains(r.options.Require, "price")
}

// readLinkPrice lets the option override what an earlier plan stored.
func (r *reader) readLinkPrice() error {
	if r.options.LinkPrice == "" {
		r.Network.LinkPrice = r.readPrice(r.root.FindFold(stored.LinkPrice))
		return nil
	}
	price, currency, err := amount.ParsePrice(r.options.LinkPrice)
	if err != nil {
		return fmt.Errorf("the price of a link %q %w", r.options.LinkPrice, err)
	}
	r.Network.LinkPrice, r.Network.Currency = &price, currency
	return nil
}

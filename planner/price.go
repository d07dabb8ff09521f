package planner

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Bill is what a plan's new cables cost, standby ones included.
type Bill struct {
	Total    float64 // in the network's Currency
	Unpriced int     // the new cables that Total leaves out, because their price is not known
}

// Bill returns false if the network states no price, and the plan does not go by any.
func (r *Result) Bill() (b Bill, priced bool) {
	layout := r.cables().layout
	return Bill{layout.Price(), layout.Unpriced()}, layout.Priced || layout.StatesPrices()
}

// priceWarnings names what a plan that goes by prices has had to leave out.
func priceWarnings(l *fit.Layout) (warnings []string) {
	unused := 0
	for i, c := range l.Candidates {
		if !c.Keep && !l.MayUse(fit.Origin{Today: fit.None, Candidate: int32(i)}) {
			unused++
		}
	}
	if unused > 0 {
		warnings = append(warnings, "the plan does without "+words.Count(unused, "candidate")+
			" of unknown price; give each a price, or --link-price")
	}
	isQuote := func(f *network.CableFacts) bool { return f != nil && f.Price != nil && !f.Added }
	if l.Priced && len(l.Candidates) == 0 && slices.ContainsFunc(l.CableFacts, isQuote) {
		warnings = append(warnings, "the cables that have prices are taken for built and paid for; if they are quotes, "+
			"give -Ecandidate=true, or import them with a status of planned")
	}
	if kept := l.Unpriced(); l.Priced && kept > 0 {
		warnings = append(warnings, "the price leaves out "+words.Count(kept, "kept cable")+" of unknown price")
	}
	return warnings
}

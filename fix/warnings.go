package fix

import (
	"context"
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

// warningsOn lists what the search assumed or left out, where that may change a result.
func (s *search) warningsOn(ctx context.Context, r *Result) []string {
	warnings := slices.Concat(s.loopWarnings(ctx, r), s.warnings, s.priceWarnings(), s.metricWarnings(r))
	if s.sparedUnrated {
		warnings = append(warnings,
			"no traffic is moved onto links that have no rate, where an overload would go unseen (set bandwidth)")
	}
	if len(s.given.Cables) == 0 && s.hasCandidates {
		warnings = append(warnings,
			"the network has no cables yet; a plan with --cost price is made for that, and may be far cheaper")
	}
	return warnings
}

func hasLoop(r *audit.Report) bool {
	hosts := len(r.Network.Hosts)
	_, parts := network.Parts(hosts, r.Network.Cables)
	return len(r.Links) > hosts-parts
}

// loopWarnings is for a result that closes the first loop, since until then the routing made no difference.
func (s *search) loopWarnings(ctx context.Context, r *Result) []string {
	if s.Audit.Routing != "" || s.given.Routing != "" || hasLoop(r.Before) || !hasLoop(r.After) {
		return nil
	}
	bridged := ""
	if peak, isJudged := audit.PeakBy(ctx, r.After.Network, audit.STP); isJudged {
		bridged = "; under spanning tree, which would block them, the peak is " + words.Utilization(peak)
	}
	return []string{"the new links close loops, and ECMP is only assumed" + bridged +
		" (give --routing, or set routing in the graph)"}
}

func (s *search) priceWarnings() (warnings []string) {
	if t := s.unaffordable; t != nil && t.passes() && s.billOf(t.design).Unpriced == 0 {
		warnings = append(warnings, fmt.Sprintf("the cheapest fix that was found costs %s, which is over the budget",
			amount.Price(s.billOf(t.design).Price, s.given.Currency)))
	}
	links := s.unpricedLinks()
	if links == nil || s.best.cables == 0 && s.best.passes() {
		return warnings
	}
	use := "are used only where priced ones will not do, and are not in the total"
	if s.Audit.MaxPrice != nil {
		use = "cannot be used under a budget"
	}
	return append(warnings, fmt.Sprintf("new cables of unknown price %s: %s (set price, or give --link-price)",
		use, words.ListOf(links, s.given.LinkName)))
}

// metricWarnings names the new links that have the default metric among stated ones, and so draw traffic.
func (s *search) metricWarnings(r *Result) []string {
	var links []network.Link
	for _, c := range r.Changes {
		if built := r.Network.Cable(c.Cables[0]); c.Candidate != None && built.Metric == 0 {
			links = append(links, built.Link)
		}
	}
	hasOthers := slices.ContainsFunc(s.metricsInUse, func(m float64) bool { return m != 1 })
	if links == nil || !hasOthers || r.After.Routing == audit.STP {
		return nil
	}
	return []string{"these new links state no metric, so they have 1 among higher ones, and the result rests on that: " +
		words.ListOf(slices.Compact(links), s.given.LinkName) + " (set metric)"}
}

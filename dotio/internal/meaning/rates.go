package meaning

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
	"github.com/dot-gorst/dot-gorst/network"
)

// chosenRate returns the attribute of an edge that Options.BandwidthAttr names, or nil.
func (r *reader) chosenRate(e *dot.Edge) *dot.Attr {
	if r.BandwidthAttr == "" {
		return nil
	}
	if a := e.FindFold(r.BandwidthAttr); a != nil && !stored.MarksOf(e.Attrs).Cover(*a) {
		return a
	}
	return nil
}

// readRates fills in a cable's rate in each direction, if the attribute is understood.
func (r *reader) readRates(a *dot.Attr, facts *network.CableFacts) {
	const ifSpeedCeiling = math.MaxUint32
	there, back, err := amount.ParseRates(a.Text)
	switch {
	case err != nil:
		r.passOver(a, err.Error(), "bandwidth")
	case there.IsBare() && there.Value == ifSpeedCeiling:
		r.passOver(a, "is what SNMP's ifSpeed says of any port that is faster than 4.29G; write the true rate, "+
			"which ifHighSpeed has in Mbps")
	default:
		facts.Rate = r.takeRate(a, there)
		if back.Value != there.Value {
			facts.BackRate = back.Value
		}
		// Few rates end in a word, so most are spared the search for one.
		if last := a.Text[len(a.Text)-1]; strings.IndexByte("fFxX", last) >= 0 {
			facts.HalfDuplex = spelling.SplitRate(a.Text).Half
		}
	}
}

// noteSlowerRate passes over a second rate of a cable, where that is lower than the one that counts.
func (r *reader) noteSlowerRate(a *dot.Attr, counted float64) {
	if rate, _, err := amount.ParseRates(a.Text); err == nil && !rate.IsBare() && rate.Value < counted && r.BandwidthAttr == "" {
		r.passOver(a, slowerRate)
	}
}

const slowerRate = "is lower than another rate of its cable, which counts; give only one, or choose with --bandwidth-attr"

func (r *reader) takeRate(a *dot.Attr, rate amount.Amount) float64 {
	if rate.IsBare() && r.BandwidthUnit != "" {
		rate, _ = r.rateScale.Of(rate.Value)
	}
	if !r.quantities.rates.takes(rate.Value, rate.IsBare()) {
		r.passOver(a, "has no unit, while other rates do; add one, or use --bandwidth-unit", "bandwidth")
		return 0
	}
	if !slices.Contains(r.rateAttrs, a.Name) {
		r.rateAttrs = append(r.rateAttrs, a.Name)
	}
	return rate.Value
}

// readMetrics returns the metric there, and the one back if that differs. Each is 0 if there is none.
func (r *reader) readMetrics(a *dot.Attr) (there, back float64) {
	const largest = 1e100
	if a == nil {
		return 0, 0
	}
	first, second, hasTwo := strings.Cut(a.Text, "/")
	if !hasTwo {
		second = first
	}
	there, errThere := strconv.ParseFloat(strings.TrimSpace(first), 64)
	back, errBack := strconv.ParseFloat(strings.TrimSpace(second), 64)
	if errThere != nil || errBack != nil || !(min(there, back) > 0 && max(there, back) <= largest) {
		r.passOver(a, `is not a routing cost; write a number above 0, or one for each direction, as in "10/100"`, "metric")
		return 0, 0
	}
	return there, unless(back, there)
}

// findRateHint notes the attribute that holds a rate on the most cables, where none was read.
func (r *reader) findRateHint() {
	const sample = 1000
	if len(r.rateAttrs) > 0 {
		return
	}
	counts := map[string]int{}
	for _, c := range r.Cables[:min(len(r.Cables), sample)] {
		e := r.Edge(c.First)
		for _, a := range e.Flat() {
			rate, _, err := amount.ParseRates(a.Text)
			isOurs := strings.HasPrefix(a.Name, stored.Prefix) || stored.MarksOf(e.Attrs).Cover(a)
			if err == nil && !rate.IsBare() && !isOurs && fieldOf(a.Name) == noField &&
				!strings.EqualFold(a.Name, r.TrafficAttr) {
				counts[a.Name]++
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		if counts[name] > counts[r.rateHint] {
			r.rateHint = name
		}
	}
}

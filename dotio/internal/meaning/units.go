package meaning

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// readUnits reads what bare numbers mean, and the time that volumes cover.
func (r *reader) readUnits() (err error) {
	r.trafficScale, err = amount.ParseUnit(r.TrafficUnit)
	if err != nil {
		return fmt.Errorf("the traffic unit %q %w", r.TrafficUnit, err)
	}
	r.rateScale, err = amount.ParseRateUnit(r.BandwidthUnit)
	if err != nil {
		return fmt.Errorf("the bandwidth unit %q %w", r.BandwidthUnit, err)
	}
	if p := r.options.Percentile; !(0 <= p && p <= 100) {
		return fmt.Errorf("the percentile is %v; it must be above 0, and at most 100", p)
	}
	if !(r.options.Over >= 0) {
		return fmt.Errorf("the time that the traffic covers is %v s; it must be above 0", r.options.Over)
	}
	return nil
}

// readStoredUnit returns how an earlier plan's amounts are to be understood.
func (r *reader) readStoredUnit() (err error) {
	r.Unit, r.Prefixed = amount.Unit(r.root.Get(stored.Unit)), r.root.Get(stored.ImpliedUnit) != ""
	if !slices.Contains([]amount.Unit{amount.None, amount.Bits, amount.Rate, amount.Bytes}, r.Unit) {
		return r.badValue(r.root.Find(stored.Unit), "is not a unit; write bit, bit/s or byte")
	}
	r.Snapshots, _ = strconv.Atoi(r.root.Get(stored.Snapshots))
	if a := r.root.FindFold(stored.Over); a != nil {
		r.Over, err = strconv.ParseFloat(a.Text, 64)
		if err != nil || !(r.Over > 0) {
			return r.badValue(a, "is not a duration; write seconds above 0")
		}
	}
	return nil
}

// compareUnits decides whether traffic and rates can be compared, and how.
func (r *reader) compareUnits() error {
	traffic, isVolume := &r.Network.Traffic, r.Unit == amount.Bits || r.Unit == amount.Bytes
	r.Over = cmp.Or(r.options.Over, r.Over)
	if r.options.Percentile > 0 && traffic.Series == nil {
		r.notice("--percentile has no effect, because the traffic is no series " +
			"(rates with a column of times, or flow records with --every)")
	}
	if r.Over > 0 && !isVolume {
		r.notice("--over has no effect, because the traffic is not in bytes or bits (use --traffic-unit)")
		r.Over = 0
	}
	if r.Over > 0 {
		traffic.RateFactor = 1 / r.Over
		if r.Unit == amount.Bytes {
			traffic.RateFactor = 8 / r.Over
		}
	}
	hasRates := len(r.rateAttrs) > 0
	r.Unrated = r.whyUnrated(hasRates, isVolume)
	switch {
	case r.Unrated == "":
		r.describeTime()
		r.use(r.rateSources() + " as rates")
	case hasRates:
		traffic.Unrated = true
		r.warn("utilisation is not judged: %s", r.Unrated)
	case r.rateHint != "" && r.Source.Measured():
		r.warn("utilisation is not judged: %s", r.Unrated)
	}
	if slices.ContainsFunc(r.Network.CableFacts, func(f *network.CableFacts) bool { return f != nil && f.Metric != 0 }) {
		r.use("metric as routing costs")
	}
	if len(r.used) > 0 {
		r.notice("using %s", strings.Join(r.used, "; "))
	}
	return nil
}

// describeTime says what time links are judged over, where the user did not.
func (r *reader) describeTime() {
	isSeries := r.Network.Traffic.Series != nil
	if r.Snapshots > 0 && !isSeries {
		r.warn("the traffic is the mean of %d snapshots, which are not stored; "+
			"to judge links at their peaks, give --traffic again", r.Snapshots)
	}
	if r.Over == 0 || r.options.Over > 0 || r.options.Traffic == nil {
		return
	}
	if !isSeries {
		span := time.Duration(min(r.Over, 1e9) * float64(time.Second)).Round(time.Millisecond)
		r.notice("utilisation is the mean over the %v that the traffic's times span (--over sets another)", span)
	}
	for _, warning := range r.options.Traffic.table.SpanWarnings {
		r.warn("%s", warning)
	}
}

func (r *reader) whyUnrated(hasRates, isVolume bool) string {
	bareTraffic := r.Unit == amount.None && !r.Prefixed
	switch {
	case !hasRates && r.rateHint != "":
		return fmt.Sprintf("no cable has a rate; to read the rates that %s seems to hold, give --bandwidth-attr %s",
			source.Quote(r.rateHint), words.ShellWord(r.rateHint))
	case !hasRates:
		return "no cable has a rate; set bandwidth"
	case !r.Source.Measured():
		return "the traffic is only taken to be equal; give it in the graph or with --traffic"
	case r.Source == SourceWeights && bareTraffic:
		return "edge weights are no measured rates; set traffic, or give their unit with --traffic-unit"
	case bareTraffic && !r.Network.Bare.Rates:
		return "the traffic has no unit; give it with --traffic-unit"
	case !bareTraffic && r.Network.Bare.Rates:
		return "the rates have no unit; give it with --bandwidth-unit"
	case isVolume && r.Over == 0:
		return "the traffic is a volume; give the time that it covers with --over"
	}
	return ""
}

// rateSources names the attributes that gave a rate. The one that a plan stores is not the user's.
func (r *reader) rateSources() string {
	names := slices.Sorted(slices.Values(r.rateAttrs))
	if i := slices.Index(names, stored.Speeds); i >= 0 {
		names = append(slices.Delete(names, i, i+1), "the plan's port speeds")
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

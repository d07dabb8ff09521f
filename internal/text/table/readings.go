package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// readMetricName takes the unit from the name of a Prometheus metric, and refuses the raw
// readings of a counter. One reading may stand as a volume, if the user says that it is one.
func (l *list) readMetricName() error {
	name := l.named("__name__").of(l.data[0])
	isCounter := strings.HasSuffix(name, "_total") || strings.HasSuffix(name, "_sum") || strings.HasSuffix(name, "_count")
	overTime := slices.ContainsFunc(l.data, func(r *row) bool { return l.start.of(r) != l.start.of(l.data[0]) })
	if stated := l.bareScale.Unit; isCounter && (overTime || stated == amount.None || stated == amount.Rate) {
		return l.errorAt(l.data[0], 0,
			"%s is a counter, whose readings only rise; query rate(%s[5m]) and give --traffic-unit",
			source.Quote(name), source.Shorten(name, 60))
	}
	if scale := TitleScale(name); l.options.Unit == "" && scale.Unit == amount.Rate {
		l.scales[0], l.Unit = scale, scale.Unit
	}
	if l.readingsOnlyRise() {
		l.warn("the readings only rise, as a counter's do; if they are a counter's, query its rate")
	}
	return nil
}

// readingsOnlyRise recognises a counter whose name a sum() has removed.
func (l *list) readingsOnlyRise() bool {
	const enough = 5 // rises, which chance gives less than once in a hundred times
	rises := 0
	for i := 1; i < len(l.data); i++ {
		before, after := l.data[i-1], l.data[i]
		was, _ := amount.Parse(l.amount.of(before))
		is, _ := amount.Parse(l.amount.of(after))
		switch {
		case before.spot != after.spot: // of another series
		case is.Value < was.Value:
			return false
		case is.Value > was.Value:
			rises++
		}
	}
	return rises >= enough
}

// takeReading takes one reading of a Prometheus reply. Its errors name the series.
func (l *list) takeReading(row *row) error {
	for _, end := range []choice{l.from, l.to} {
		if end.of(row) == "" {
			return l.errorAt(row, 0, `the series %s has no label %s; leave it out of the query with {%s!=""}`,
				l.seriesName(row), source.Quote(l.title(end)), source.Shorten(l.title(end), 60))
		}
	}
	switch value := l.amount.of(row); {
	case value == "NaN":
		l.emptySeries = append(l.emptySeries, l.seriesName(row))
		return nil
	case strings.HasSuffix(value, "Inf") || strings.HasPrefix(value, "-"):
		return l.errorAt(row, 0, "the series %s has the value %s, which is no traffic; mend the query", l.seriesName(row),
			source.Quote(value))
	}
	return l.take(row)
}

// seriesName writes a row's labels as Prometheus does.
func (l *list) seriesName(row *row) string {
	var labels []string
	for i, title := range l.header.cells {
		if row.cell(i) != "" && i != l.amount[0] && !slices.Contains(l.start, i) {
			labels = append(labels, fmt.Sprintf("%s=%s", source.Shorten(title, 60), source.Quote(row.cell(i))))
		}
	}
	return "{" + strings.Join(labels, ", ") + "}"
}

// finishIncreases takes a series of volumes, as increase gives them, to cover the time
// between one reading and the next.
func (l *list) finishIncreases() {
	var times []float64
	for text := range l.snapshotOf {
		seconds, _ := l.clocks[0].read(text)
		times = append(times, seconds)
	}
	slices.Sort(times)
	step, count := math.Inf(1), float64(len(times))
	for i := 1; i < len(times); i++ {
		step = min(step, times[i]-times[i-1])
	}
	l.Seconds = math.Round(1e3*step) / 1e3 * count
	for _, samples := range l.Samples {
		for t := range samples {
			samples[t] *= count
		}
	}
	l.notice("a series of %d snapshots: cost and load are the totals", len(times))
	l.warnOfSpan("each reading was taken to cover the %s between readings, "+
		"which holds only if that is the query's range; a query of rate needs no such guess", durationText(step))
}

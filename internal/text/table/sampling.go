package table

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// An exporter is a device that sends flow records. A collector writes a sampling rate of 0 until the
// exporter has sent its own, which may be minutes later, or never. Such records wait for that rate.
type exporter struct {
	rate     float64      // the latest; 0 if it has told none
	waiting  []flowRecord // with a rate of 0
	unscaled int          // how many such records were taken as not sampled
}

// maxWaiting bounds the memory of an export that never has a rate.
const maxWaiting = 100_000

// parseSampling reads one in so many: 1000, 1:1000, 1/1000 or 1 in 1000. It returns 0 for 0.
func parseSampling(cell string) (float64, error) {
	if isBlank(cell) {
		return 1, nil
	}
	for _, one := range [...]string{"1:", "1/", "1 in "} {
		cell = strings.TrimPrefix(cell, one)
	}
	rate, err := strconv.ParseFloat(cell, 64)
	if err != nil || rate != 0 && !(1 <= rate && rate <= 1e12) {
		return 0, errors.New("is not a sampling rate; write 1000 for one packet in a thousand")
	}
	return rate, nil
}

// exporterOf returns a row's exporter. A table that names none has a single one.
func (l *list) exporterOf(row *row) *exporter {
	const most = 10_000 // the rest count as one
	name := l.exporter.of(row)
	if l.exporters[name] == nil && len(l.exporters) >= most {
		name = ""
	}
	e := l.exporters[name]
	if e == nil {
		e = new(exporter)
		l.exporters[strings.Clone(name)] = e
	}
	return e
}

// enterSampled enters a record at its own sampling rate, or else at its exporter's.
func (l *list) enterSampled(row *row, record flowRecord) error {
	if l.sampling == nil && l.exporter == nil {
		return l.enterRecord(record, 1)
	}
	e := l.exporterOf(row)
	rate, err := parseSampling(l.sampling.of(row))
	switch {
	case err != nil:
		return l.errorAt(row, l.sampling.in(row), "%s %v", source.Quote(l.sampling.of(row)), err)
	case rate > 0:
		e.rate = rate
	case e.rate == 0 && l.counts.waiting < maxWaiting:
		l.counts.waiting++
		e.waiting = append(e.waiting, record)
		return nil
	case e.rate == 0:
		e.unscaled++
	case e.rate > 1:
		l.counts.rateAssumed++
	}
	if err := l.release(e); err != nil {
		return err
	}
	return l.enterRecord(record, max(e.rate, 1))
}

// release enters the records that wait for an exporter's rate.
func (l *list) release(e *exporter) error {
	for _, record := range e.waiting {
		if err := l.enterRecord(record, max(e.rate, 1)); err != nil {
			return err
		}
	}
	switch {
	case e.rate > 1:
		l.counts.rateAssumed += len(e.waiting)
	case e.rate == 0:
		e.unscaled += len(e.waiting)
	}
	e.waiting = nil
	return nil
}

// closeExporters enters the records that still wait, and warns of what was assumed.
func (l *list) closeExporters() error {
	names, unscaled := slices.Sorted(maps.Keys(l.exporters)), 0
	for _, name := range names {
		e := l.exporters[name]
		if err := l.release(e); err != nil {
			return l.errorAt(nil, 0, "an amount %v", err)
		}
		if e.rate > 1 {
			unscaled += e.unscaled
		}
	}
	if l.counts.rateAssumed > 0 {
		l.warn("took %s with a sampling rate of 0 at the rate of the same exporter's others",
			words.Count(l.counts.rateAssumed, "record"))
	}
	if unscaled > 0 {
		l.warn("counted %s as unsampled, for lack of a rate, from an exporter that samples; "+
			"leave out those with a rate of 0",
			words.Count(unscaled, "record"))
	}
	if names = slices.DeleteFunc(names, isVoidAddress); len(names) > 1 {
		l.warn("the records come from several exporters (%s), and a flow counts at each that saw it; "+
			"export at the edge only",
			words.List(names))
	}
	return nil
}

package table

import (
	"fmt"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A flowRecord is a row of a list, with its cells read. Its arrays have what flows from
// the source to the destination, and then what flows back.
type flowRecord struct {
	ends
	amounts  [2]figure
	given    [2]bool
	snapshot int32 // in a series of snapshots
	time     interval
	timed    bool

	// These are set only if several observers may have logged it.
	addresses [2]string
	observer  string
}

// take enters one row that has passed for a record.
func (l *list) take(row *row) error {
	from, to := l.from.in(row), l.destinationIn(row)
	switch nameless := isBlank(row.cell(from)) || isBlank(row.cell(to)); {
	case l.verdict != nil && l.verdict.of(row) == l.tool.rejected:
		l.counts.rejected++
		return nil
	case nameless && (l.tool != nil || l.separator == 0 && isBlank(l.amount.of(row))):
		l.counts.nameless++
		return nil
	case len(l.Names) == 0 && row.cell(from)+row.cell(to) == "" && isUnit(strings.Trim(l.amount.of(row), "()[]")):
		l.scales[0], _ = amount.ParseScale(strings.Trim(l.amount.of(row), "()[]"))
		l.scales[1], l.Unit = l.scales[0], l.scales[0].Unit
		return nil
	case row.cell(from) == "":
		return l.errorAt(row, from, "this row has no source; fill it in or remove the row")
	case row.cell(to) == "":
		return l.errorAt(row, to, "this row has no destination; fill it in or remove the row")
	}
	var record flowRecord
	if err := l.readEnds(row, from, to, &record); err != nil {
		return err
	}
	if err := l.readAmounts(row, &record); err != nil {
		return err
	}
	l.counts.records++
	if !record.given[0] && !record.given[1] {
		l.counts.blanks++
		return nil
	}
	if err := l.readTime(row, &record); err != nil {
		return err
	}
	if l.flags != nil {
		l.tcp.add(l.flags.of(row), l.packets.of(row), l.exporter.of(row))
	}
	err := l.subtractEarlierReport(row, &record)
	if err == nil {
		err = l.enterSampled(row, record)
	}
	if _, located := err.(*source.Error); err != nil && !located {
		err = l.errorAt(row, l.amount.in(row), "%s %v", source.Quote(l.amount.of(row)), err)
	}
	return err
}

// destinationIn returns the column of a row's receiver. Behind a NAT, that is the translated address.
func (l *list) destinationIn(row *row) int {
	for _, column := range l.translated {
		if !isVoidAddress(row.cell(column)) {
			return column
		}
	}
	return l.to.in(row)
}

// isVoidAddress recognises what exporters write for an address that they lack, with or without a port.
func isVoidAddress(cell string) bool { return isBlank(cell) || strings.Trim(cell, "0.:") == "" }

func (l *list) readEnds(row *row, from, to int, record *flowRecord) (err error) {
	for _, column := range [2]int{from, to} {
		if l.footer != nil && strings.Contains(row.cell(column), "..") {
			return l.errorAt(row, column, "this address is shortened; export it in full, with nfdump -6")
		}
	}
	if record.from, err = l.name(row, from); err != nil {
		return err
	}
	if l.observer != nil {
		record.addresses = [2]string{row.cell(from), row.cell(to)}
		for _, column := range l.observer {
			record.observer += row.cell(column)
		}
	}
	record.to, err = l.name(row, to)
	return err
}

func (l *list) readAmounts(row *row, record *flowRecord) error {
	for i, column := range [2]int{l.amount.in(row), l.reverse.in(row)} {
		cell := row.cell(column)
		if isBlank(cell) || i == 1 && cell == "0" {
			continue
		}
		scale, err := l.scaleIn(row, l.scales[i])
		if err != nil {
			return err
		}
		record.amounts[i], err = l.figureIn(row, column, scale)
		if err != nil {
			return l.errorAt(row, column, "%s %v", source.Quote(cell), err)
		}
		record.given[i] = true
		if l.tool != nil && !isDigit(cell[len(cell)-1]) {
			l.shortened.add(cell, record.amounts[i].value, l.tool.cutsDigits)
		}
	}
	return nil
}

// scaleIn returns the unit in a row's own column for it, or else the given one.
func (l *list) scaleIn(row *row, standard amount.Scale) (amount.Scale, error) {
	cell := l.unit.of(row)
	if isBlank(cell) {
		return standard, nil
	}
	scale, ok := amount.ParseScale(cell)
	if !ok {
		scale = TitleScale(cell)
	}
	if scale == (amount.Scale{}) {
		return scale, l.errorAt(row, l.unit.in(row), "%s is not a unit; write one such as Mbps, bps or GB",
			source.Quote(cell))
	}
	return withUnitOf(scale, l.title(l.amount)), nil
}

// readTime gives a record its snapshot, or its start and end.
func (l *list) readTime(row *row, record *flowRecord) error {
	if l.isSeries && l.isVolume() && !l.isPrometheus { // the cells, and not the title, had the unit
		l.isSeries = false
		l.dropSamples()
	}
	if l.steps == nil && l.options.Every > 0 && l.isVolume() && !l.isSeries {
		l.steps, l.keepsSamples = newSteps(l.options.Every), true
	}
	start := l.start.firstTime(row)
	if l.date != nil {
		start = l.date.of(row) + " " + start
	}
	if l.isSeries {
		if isBlank(start) {
			return l.errorAt(row, l.start.in(row), "this row of the series has no time; fill it in or remove the row")
		}
		record.snapshot, l.keepsSamples = l.snapshot(start), true
		return nil
	}
	var times [2]float64
	var known [2]bool
	for i, text := range [2]string{start, l.end.firstTime(row)} {
		if isBlank(text) || strings.HasPrefix(text, "0000-") {
			continue
		}
		if times[i], known[i] = l.clocks[i].read(text); known[i] {
			continue
		}
		l.unreadableTimes = true
		if l.steps != nil {
			return l.errorAt(row, [2]choice{l.start, l.end}[i].in(row),
				"%s is no time that --every can read; write one such as 2026-03-02 09:00:00, or seconds since 1970",
				source.Quote(text))
		}
	}
	l.placeInTime(record, times, known, l.duration.of(row))
	return nil
}

// placeInTime makes an interval of what is known of a record's start, end and duration.
func (l *list) placeInTime(record *flowRecord, times [2]float64, known [2]bool, duration string) {
	// Exporters write 0 for a time that they do not know. So once a table has a time since
	// 1970, smaller ones are void, those above it too.
	if !l.since1970 && max(times[0], times[1]) >= earliestEpoch {
		l.since1970, l.span = true, span{}
		if l.steps != nil {
			clear(l.steps.snapshotOf)
		}
	}
	for i := range known {
		known[i] = known[i] && (times[i] >= earliestEpoch || !l.since1970)
	}
	switch {
	case known[0] && known[1]:
		record.time = interval{times[0], max(times[0], times[1])}
	case known[0]:
		record.time = interval{times[0], times[0] + parseDuration(duration)}
	case known[1]:
		record.time = interval{times[1] - parseDuration(duration), times[1]}
	}
	record.timed = known[0] || known[1]
	l.span.hasEnds = l.span.hasEnds || known[0] && known[1] || record.timed && !isBlank(duration)
}

// A report is what a flow had sent by some time.
type report struct {
	totals [2]float64
	end    float64
}

// subtractEarlierReport turns a flow's running totals into what it sent since its last report.
func (l *list) subtractEarlierReport(row *row, record *flowRecord) error {
	id := l.flowID.of(row)
	if id == "" {
		return nil
	}
	now := report{[2]float64{record.amounts[0].value, record.amounts[1].value}, record.time.end}
	earlier, known := l.reports[id]
	switch fell := now.totals[0] < earlier.totals[0] || now.totals[1] < earlier.totals[1]; {
	case !known && len(l.reports) == maxFlows:
		return fmt.Errorf("takes the table over the limit of %d flows with running totals; give only the final reports",
			maxFlows)
	case !known:
	case now.end < earlier.end || fell && !record.timed: // out of order, and part of the later total
		l.counts.repeated++
		record.given = [2]bool{}
		return nil
	case fell:
		l.counts.fallen++
	default:
		l.counts.repeated++
		record.amounts[0].value -= earlier.totals[0]
		record.amounts[1].value -= earlier.totals[1]
		record.time.start = max(record.time.start, earlier.end)
	}
	l.reports[strings.Clone(id)] = now
	return nil
}

// enterRecord multiplies a record by its sampling rate, and enters each direction.
// Its error completes a sentence about the amount.
func (l *list) enterRecord(record flowRecord, sampling float64) error {
	if sampling > 1 {
		l.counts.sampled++
	}
	traffic := sampling * (record.amounts[0].likely() + record.amounts[1].likely())
	l.recorded += traffic
	record.timed = record.timed && (record.time.end >= earliestEpoch || !l.since1970) // it may have waited for its rate
	if record.timed {
		l.span.add(record.time, traffic)
	}
	l.dropOversizedSteps()
	s := observation{addresses: record.addresses, observer: record.observer, rows: 1}
	s.ends, s.snapshot = record.ends, record.snapshot
	if l.span.hasEnds || l.steps != nil {
		s.time = record.time
	}
	for i, f := range record.amounts {
		s.figure = figure{f.value * sampling, f.ambiguity}
		var err error
		switch {
		case !record.given[i]:
		case l.steps != nil && l.keepsSamples && record.timed:
			err = l.spread(s)
		default:
			err = l.enterObservation(s)
		}
		if err != nil {
			return err
		}
		s.ends, s.addresses, s.rows = ends{s.to, s.from}, [2]string{s.addresses[1], s.addresses[0]}, 0
	}
	return nil
}

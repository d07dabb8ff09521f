package counters

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// ratesQuery asks Prometheus for snmp_exporter's rates. A rate has no __name__, so a label must tell the two apart.
const ratesQuery = `label_replace(rate(ifHCInOctets[5m]), "direction", "in", "", "") or ` +
	`label_replace(rate(ifHCOutOctets[5m]), "direction", "out", "", "")`

// readDirections reads rows that have one figure each, and joins those of one port and time.
func (r *reader) readDirections() error {
	if err := r.checkTotals(); err != nil {
		return err
	}
	// The counters are in octets, and so are their rates.
	s, err := r.scaleOf("octets per second", r.value)
	if err != nil {
		return err
	}
	rowOf, speedOf := map[[4]string]int{}, r.speedReader()
	for _, record := range r.records.Rows {
		read, err := r.rowOf(record)
		if err != nil {
			return err
		}
		key := [...]string{read.Host, cmp.Or(read.Port, read.Description), read.Peer, record.Cell(r.time)}
		if _, seen := rowOf[key]; !seen {
			read.Speed = speedOf(record)
			rowOf[key], r.Rows = len(r.Rows), append(r.Rows, read)
		}
		row := &r.Rows[rowOf[key]]
		was := *row
		if err := r.readFigure(record, row, s); err != nil {
			return err
		}
		// A second reading of one direction is a row of its own, and must not replace the first.
		if was.In >= 0 && row.In != was.In || was.Out >= 0 && row.Out != was.Out {
			r.Rows = append(r.Rows, was)
		}
	}
	return nil
}

// readFigure gives a row the one figure of a record.
func (r *reader) readFigure(record table.Record, row *Row, s scale) (err error) {
	name, direction := table.TitleKey(record.Cell(r.metric)), table.TitleKey(record.Cell(r.direction))
	if strings.Contains(name, "bits") && r.options.Unit == "" {
		s.Binary = 0
	}
	// A recording rule's name has more around it, as in instance:ifHCInOctets:rate5m.
	names := func(way string) bool {
		return strings.Contains(name, way+"octets") || strings.Contains(name, way+"bits")
	}
	switch {
	case name == "ifhighspeed":
		row.Speed = speedIn(record.Cell(r.value), megabits)
	case name == "ifspeed":
		row.Speed = cmp.Or(row.Speed, speedIn(record.Cell(r.value), amount.Scale{}))
	case name == "ifoperstatus":
		row.Down = isDown(record.Cell(r.value))
	case inTitle.MatchString(direction), direction == "" && names("in"):
		row.In, err = r.rateAt(record, r.value, s)
	case outTitle.MatchString(direction), direction == "" && names("out"):
		row.Out, err = r.rateAt(record, r.value, s)
	default:
		return source.Errorf(r.File, record.Place(r.value),
			"nothing says whether this is a port's traffic in or out; query %s", ratesQuery)
	}
	return err
}

// checkTotals refuses the counters themselves. A query may give a rate a counter's name, so the values
// must tell: totals are whole numbers, and either only rise or are too large for rates.
func (r *reader) checkTotals() error {
	const (
		fastestPort   = 400e9 / 8 // in octets a second
		risesPerReset = 10
	)
	counters := strings.Fields("ifHCInOctets ifHCOutOctets ifInOctets ifOutOctets")
	last := map[[4]string]float64{}
	var largest float64
	var rises, falls int
	for _, record := range r.records.Rows {
		if !slices.Contains(counters, record.Cell(r.metric)) {
			continue
		}
		value := bare(record.Cell(r.value))
		if value != math.Trunc(value) {
			return nil
		}
		series := [...]string{record.Cell(r.metric), record.Cell(r.host), record.Cell(r.port), record.Cell(r.description)}
		if before, seen := last[series]; seen && value > before {
			rises++
		} else if seen && value < before {
			falls++
		}
		last[series], largest = value, max(largest, value)
	}
	switch {
	case largest > fastestPort || rises > risesPerReset*falls:
		return r.records.Errorf("these are raw totals, which tell nothing of now; query %s", ratesQuery)
	case largest > 0:
		r.warn("the counters are all whole numbers, as raw totals are; " +
			"they are taken for rates, so make sure that the query has rate()")
	}
	return nil
}

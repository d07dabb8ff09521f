// Package counters reads the rates of ports from a table or a Prometheus reply.
// docs/counters.md lists the titles and their units.
package counters

import (
	"io"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// Options say what a table does not.
type Options struct {
	Host, Port, In, Out, Speed, Peer string // columns, by title or by number from 1

	Unit    string  // of bare rates, in place of the titles'
	Seconds float64 // the time that volumes cover; 0 if they are not to be taken
}

// A Table is the readings of one file.
type Table struct {
	File              string
	Rows              []Row
	Notices, Warnings []string
}

// A Row is one reading of a port.
type Row struct {
	Host, Port, Description, Peer, Type string
	Down                                bool

	In, Out float64 // in bit/s; NaN if there is no reading
	Speed   float64 // in bit/s; 0 if unknown

	record     table.Record
	hostColumn int
}

// Place returns where the row names its host.
func (r *Row) Place() source.Place { return r.record.Place(r.hostColumn) }

// A reader fills a Table.
type reader struct {
	Table
	columns
	records *table.Records
	options Options
}

// Read reads a table with a row for each port, or one with a row for each port and direction,
// such as a Prometheus reply. Errors in the file are *source.Error.
func Read(in io.Reader, name string, o Options) (*Table, error) {
	text, err := source.Open(in, name)
	if err != nil {
		return nil, err
	}
	records, err := table.ReadRecords(text, func(titles []string) bool { return findColumns(titles, o).lacks() == "" })
	if err != nil {
		return nil, err
	}
	r := &reader{Table: Table{File: name}, columns: findColumns(records.Titles, o), records: records, options: o}
	if err := r.checkColumns(); err != nil {
		return nil, err
	}
	records.Rows = slices.DeleteFunc(records.Rows, r.isNoPort)
	if err := records.Unformat(r.in, r.out, r.value, r.speed); err != nil {
		return nil, err
	}
	r.Notices = records.Notices
	read := r.readPorts
	if r.isByDirection() {
		read = r.readDirections
	}
	if err := read(); err != nil {
		return nil, err
	}
	return new(r.Table), nil
}

// isNoPort recognises a spreadsheet's row of totals, and the rows that LibreNMS keeps of ports that are gone.
func (r *reader) isNoPort(record table.Record) bool {
	hasName := record.Cell(r.port)+record.Cell(r.description)+record.Cell(r.peer) != ""
	isTotal := !hasName && (table.IsTotal(record.Cell(r.host)) || table.IsTotal(record.Cell(0)))
	return isTotal || record.Cell(r.deleted) == "1"
}

// readPorts reads rows that have both directions.
func (r *reader) readPorts() error {
	in, err := r.scaleOf(r.records.Titles[r.in], r.in)
	if err != nil {
		return err
	}
	out, err := r.scaleOf(r.records.Titles[r.out], r.out)
	if err != nil {
		return err
	}
	speedOf := r.speedReader()
	for _, record := range r.records.Rows {
		row, err := r.rowOf(record)
		if err != nil {
			return err
		}
		row.Speed = speedOf(record)
		if row.In, err = r.rateAt(record, r.in, in); err != nil {
			return err
		}
		if row.Out, err = r.rateAt(record, r.out, out); err != nil {
			return err
		}
		r.Rows = append(r.Rows, row)
	}
	return nil
}

// rowOf reads all of a record but its figures.
func (r *reader) rowOf(record table.Record) (Row, error) {
	text := func(column int) string {
		if cell := record.Cell(column); cell != "NULL" && cell != `\N` {
			return cell
		}
		return ""
	}
	row := Row{
		Host: text(r.host), Port: text(r.port), Description: text(r.description), Peer: text(r.peer),
		Type: text(r.ifType), Down: isDown(text(r.status)), In: math.NaN(), Out: math.NaN(),
		record: record, hostColumn: r.host,
	}
	if row.Host == "" {
		return row, source.Errorf(r.File, row.Place(),
			"this row has no %s; name its host, or remove the row", r.records.Titles[r.host])
	}
	return row, nil
}

// isDown knows the names and the numbers of ifOperStatus.
func isDown(status string) bool {
	down := strings.Fields("down notpresent lowerlayerdown admindown administrativelydown errdisabled notconnect 2 6 7")
	return slices.Contains(down, table.TitleKey(status))
}

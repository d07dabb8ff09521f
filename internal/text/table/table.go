// Package table reads traffic from pair lists, matrices and flow exports, in
// memory that grows with the pairs and not with the rows.
//
// Every cell of a row of data is either used, or plainly no amount, unit or host.
// Where a file could mean two things, it asks and does not guess.
package table

import (
	"fmt"
	"strings"
	"time"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// Limits on one table.
const (
	maxFlows   = 12_000_000
	maxNames   = 1_200_000
	maxSamples = 50_000_000 // pairs times snapshots
	maxColumns = 20_000
)

// A Table is traffic between names that are not yet matched to hosts.
type Table struct {
	File     string
	Names    []string
	Locate   func(name int) source.Place // where a name first stands
	Flows    []Flow
	Unit     amount.Unit
	Prefixed bool    // amounts such as 10G have a prefix but no unit
	Seconds  float64 // the time that volumes cover; 0 if unknown
	// SpanWarnings say why Seconds may be wrong. They matter only if links are judged by it.
	SpanWarnings []string

	// Times names the snapshots of a series, and Samples has, for each flow, its
	// amount in each. Flow.Amount is then the mean. For volumes it stays the total, and a
	// sample is what the flow would send in Seconds at that snapshot's rate.
	Times   []string
	Samples [][]float64
	// Stepped means that Options.Every made the series. BusySteps is then the half-open range
	// of those that Seconds covers; the rest hold a negligible share of the traffic.
	Stepped   bool
	BusySteps [2]int

	// Margins lists the names that hold sums. They are no hosts, unless a network has them.
	Margins []int32

	Notices        []string
	Warnings       []string // notices that may change the answer; they are not in Notices
	EncodingNotice string
}

// A Flow is all that one name sends to another.
type Flow struct {
	From, To int32   // indexes in Names
	Rows     int     // how many rows or cells it adds up
	Amount   float64 // both directions together
	Back     float64 // how much of it flows from To to From
}

// Options say what a table does not.
type Options struct {
	Columns
	Unit string // of bare numbers, for amount.ParseUnit
	// Every, if above 0, makes flow records a series with steps of this length.
	Every time.Duration
	// Canonical, if not nil, returns one name for all that mean the same host.
	Canonical func(name string) string
}

// Columns names those of a list: by title, by the path of a JSON field, or by
// number from 1. Any may be empty.
type Columns struct{ Source, Destination, Amount, Reverse, Time string }

// A reader fills a Table from rows.
type reader struct {
	*Table
	options   Options
	bareScale amount.Scale // for a column whose title has no unit

	index  map[string]int32
	places []source.Place
	numbers
	accumulator
}

// Read reads a table. Errors in it are *source.Error.
func Read(text *source.Stream, o Options) (*Table, error) {
	bareScale, err := amount.ParseUnit(o.Unit)
	if err != nil {
		return nil, fmt.Errorf("the traffic unit %q %w", o.Unit, err)
	}
	r := &reader{Table: &Table{File: text.Name}, options: o, bareScale: bareScale, index: map[string]int32{}}
	r.flowOf = map[ends]int32{}
	if isJSON(text.Head) {
		err = r.readJSON(text)
	} else {
		err = r.readRows(text)
	}
	if err != nil {
		return nil, err
	}
	if o.Every > 0 && !r.Stepped && r.Times == nil {
		r.warn("--every has no effect, because these are no flow records with times and bytes " +
			"(see --columns and --traffic-unit)")
	} else if o.Every > 0 && !r.Stepped {
		r.notice("--every has no effect, because this is a series already")
	}
	if len(r.Names) == 0 {
		return nil, r.errorAt(nil, 0, "the table has no rows of traffic; give rows of source, destination and amount")
	}
	places := r.places
	r.Locate = func(name int) source.Place { return places[name] }
	r.EncodingNotice = text.EncodingNotice()
	return r.Table, nil
}

func (r *reader) readRows(text *source.Stream) error {
	rows := newRows(text)
	head := rows.head()
	for _, header := range head {
		if about := OtherKind(header.cells); about != "" && r.options.Source == "" {
			return r.errorAt(header, 0, "%s", about)
		}
	}
	layout, isMatrix := findMatrix(head)
	switch {
	case !isMatrix || rows.tool != nil || r.options.Source != "" || r.options.Destination != "":
		return r.readList(rows)
	case r.options.Columns == Columns{}:
		return r.readMatrix(rows, layout)
	}
	return r.errorAt(head[layout.top], 0, "a matrix has no columns to choose from; drop --columns or --traffic-attr")
}

func (r *reader) notice(format string, args ...any) {
	r.Notices = append(r.Notices, r.File+": "+fmt.Sprintf(format, args...))
}

// warn gives a notice that may change the answer.
func (r *reader) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, r.File+": "+fmt.Sprintf(format, args...))
}

// errorAt takes a nil row for the file as a whole.
func (r *reader) errorAt(row *row, column int, format string, args ...any) error {
	return source.Errorf(r.File, row.place(column), format, args...)
}

// name returns the index of the name in a cell.
func (r *reader) name(row *row, column int) (int32, error) {
	const quoted = 10_000 // of later names only the position is kept
	text := row.cell(column)
	if text != "" && !isDigit(text[0]) { // names recur more than addresses do
		if i, known := r.index[text]; known {
			return i, nil
		}
	}
	if r.options.Canonical != nil {
		text = r.options.Canonical(text)
	}
	i, known := r.index[text]
	if known {
		return i, nil
	}
	if len(r.Names) == maxNames {
		return 0, r.errorAt(row, column, "the table is over the limit of %d names; split it", maxNames)
	}
	place := source.Place{Line: row.line, Column: 1}
	if len(r.Names) < quoted {
		place = row.place(column)
	}
	i, text = int32(len(r.Names)), strings.Clone(text)
	r.index[text], r.Names, r.places = i, append(r.Names, text), append(r.places, place)
	return i, nil
}

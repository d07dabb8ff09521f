// Package table reads traffic from pair lists and matrices as spreadsheets
// and flow collectors save them. Where a file could mean two things, it says
// so and does not guess.
package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/source"
)

// Limits on one table.
const (
	maxFlows = 12_000_000
	maxNames = 1_200_000
)

// A Table is traffic between names that are not yet matched to hosts.
type Table struct {
	File     *source.File
	Names    []Name
	Flows    []Flow
	Unit     amount.Unit
	Prefixed bool    // amounts such as 10G have a prefix but no unit
	Seconds  float64 // the time that volumes cover; 0 if unknown
	Notices  []string
}

// A Name is a host as the table spells it, and where it first does.
type Name struct {
	Text string
	At   source.Offset
}

// A Flow is one row of a list or one cell of a matrix.
type Flow struct {
	From, To int32   // indexes in Names
	Amount   float64 // both directions together
	Back     float64 // how much of it flows from To to From
}

// Options say what a table does not.
type Options struct {
	Amount string // the title of the column of amounts
	Unit   string // of bare numbers, for amount.ParseUnit
}

// A reader fills a Table from rows.
type reader struct {
	*Table
	rows      *rows
	index     map[string]int32
	numbers   numbers
	total     float64
	bareScale amount.Scale // for a column whose title has no unit
}

// Read reads a table. Errors in it are *source.Error.
func Read(file *source.File, o Options) (*Table, error) {
	bareScale, err := amount.ParseUnit(o.Unit)
	if err != nil {
		return nil, fmt.Errorf("the traffic unit %q %w", o.Unit, err)
	}
	column := o.Amount
	r := &reader{Table: &Table{File: file}, rows: newRows(file), index: map[string]int32{}, bareScale: bareScale}
	if r.rows.err != nil {
		return nil, r.rows.err
	}
	r.Flows = make([]Flow, 0, min(strings.Count(file.Text, "\n")+1, maxFlows/8))
	head := r.rows.head()
	switch layout, isMatrix := findMatrix(head); {
	case !isMatrix:
		err = r.readList(head, column)
	case column == "":
		err = r.readMatrix(layout)
	default:
		err = r.errorAt(head[layout.top], 0, "a matrix has no column named %q to choose; drop --traffic-attr", column)
	}
	if r.rows.err != nil {
		err = r.rows.err
	}
	if err != nil {
		return nil, err
	}
	if len(r.Names) == 0 {
		return nil, file.Errorf(source.Nowhere, "the table has no rows of traffic; give rows of source, destination and amount")
	}
	return r.Table, nil
}

func (r *reader) notice(format string, args ...any) {
	r.Notices = append(r.Notices, r.File.Name+": "+fmt.Sprintf(format, args...))
}

func (r *reader) errorAt(row *row, column int, format string, args ...any) error {
	return r.File.Errorf(r.rows.offset(row, column), format, args...)
}

// name returns the index of a name that is in a cell of the row.
func (r *reader) name(text string, row *row, column int) (int32, error) {
	i, known := r.index[text]
	if !known {
		if len(r.Names) == maxNames {
			return 0, r.errorAt(row, column, "the table is over the limit of %d names; split it", maxNames)
		}
		i, text = int32(len(r.Names)), strings.Clone(text)
		r.index[text], r.Names = i, append(r.Names, Name{text, r.rows.offset(row, column)})
	}
	return i, nil
}

// add appends the flow whose amount is in a cell of the row.
func (r *reader) add(from, to int32, row *row, column int, scale amount.Scale) error {
	value, err := r.value(row, column, scale)
	if err != nil {
		return r.errorAt(row, column, "%s %v", source.Quote(row.cell(column)), err)
	}
	r.total += value
	if math.IsInf(r.total*maxNames, 0) {
		return r.errorAt(row, column, "with %s the sum of the traffic overflows; state it in a larger unit", source.Quote(row.cell(column)))
	}
	if len(r.Flows) == maxFlows {
		return r.errorAt(row, column, "the table is over the limit of %d amounts; add up its repeated pairs first", maxFlows)
	}
	r.Flows = append(r.Flows, Flow{From: from, To: to, Amount: value})
	return nil
}

func (f Flow) key() int64 { return int64(f.From)<<32 | int64(f.To) }

// repeats counts the flows whose source and destination came before.
func (t *Table) repeats() int {
	keys := make([]int64, len(t.Flows))
	for i, f := range t.Flows {
		keys[i] = f.key()
	}
	slices.Sort(keys)
	return len(t.Flows) - len(slices.Compact(keys))
}

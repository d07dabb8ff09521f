package table

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/source"
)

// headRows is how many rows are looked at to tell a table's form.
const headRows = 60

// maxLine keeps one endless row from filling the memory with empty cells.
const maxLine = 1 << 20

// A row has trimmed cells, and no empty ones at its end.
type row struct {
	cells   []string
	offsets []source.Offset // only for rows read ahead
	remark  bool            // it began with #
}

func (r *row) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

func (r *row) filled() (count int) {
	for _, cell := range r.cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// rows yields the rows of a file that hold anything.
type rows struct {
	file      *source.File
	separator rune
	csv       *csv.Reader
	ahead     []*row
	current   row
	fields    int // of the current record, before trimming
	err       error
}

func newRows(file *source.File) *rows {
	r := &rows{file: file, separator: findSeparator(file.Text)}
	at, filled := 0, 0
	for line := range strings.Lines(file.Text) {
		if len(line) > maxLine {
			r.err = file.Errorf(source.Offset(at), "this line is over the limit of %d bytes; give a table this wide as a list of pairs", maxLine)
		}
		filled += min(len(line)-1, 1)
		if filled > maxFlows+headRows {
			r.err = file.Errorf(source.Offset(at), "the table is over the limit of %d rows; add up its repeated pairs first", maxFlows)
		}
		at += len(line)
		if r.err != nil {
			break
		}
	}
	r.csv = newCSV(file.Text, r.separator)
	return r
}

func newCSV(text string, separator rune) *csv.Reader {
	c := csv.NewReader(strings.NewReader(text))
	c.Comma, c.FieldsPerRecord, c.ReuseRecord, c.TrimLeadingSpace = separator, -1, true, separator != '\t'
	return c
}

// findSeparator picks the one that splits the most of the first lines into
// three or more cells. Titles and names hold spaces, so spaces must win clearly.
func findSeparator(text string) rune {
	text = text[:min(len(text), 2*maxLine)]
	if first, _, _ := strings.Cut(text, "\n"); isSeparatorLine(first) {
		return rune(first[len("sep=")])
	}
	best, most := ',', 0
	for _, separator := range "\t;|, " {
		count, c := 0, newCSV(text, separator)
		for range headRows {
			if cells, err := c.Read(); err == nil && len(cells) >= 3 && (separator != ',' || !onlyInNumbers(cells)) {
				count++
			}
		}
		if count > most && (separator != ' ' || most <= 1 && count > most+1 || most == 0) {
			best, most = separator, count
		}
	}
	return best
}

func isSeparatorLine(line string) bool {
	return len(line) == len("sep=;") && strings.EqualFold(line[:4], "sep=") && strings.ContainsAny(line[4:], "\t;|, ")
}

// onlyInNumbers reports whether a line such as `a b 1,234,567` was split only
// at commas between digits.
func onlyInNumbers(cells []string) bool {
	for i := 1; i < len(cells); i++ {
		if before := cells[i-1]; before == "" || cells[i] == "" || !isDigit(before[len(before)-1]) || !isDigit(cells[i][0]) {
			return false
		}
	}
	return len(strings.Fields(cells[0])) >= 2 && len(strings.Fields(strings.Join(cells, ""))) >= 3
}

// head reads the first rows ahead. next still yields them.
func (r *rows) head() []*row {
	for len(r.ahead) < headRows && r.read() {
		kept := &row{cells: slices.Clone(r.current.cells), remark: r.current.remark}
		for column := range r.fields {
			kept.offsets = append(kept.offsets, r.offset(&r.current, column))
		}
		r.ahead = append(r.ahead, kept)
	}
	return r.ahead
}

// skip drops the first rows of the head.
func (r *rows) skip(count int) { r.ahead = r.ahead[count:] }

// next returns the next row that is not a remark, or nil. The row is good
// until the next call.
func (r *rows) next() *row {
	for {
		next := &r.current
		if len(r.ahead) > 0 {
			next, r.ahead = r.ahead[0], r.ahead[1:]
		} else if !r.read() {
			return nil
		}
		if !next.remark {
			return next
		}
	}
}

func (r *rows) read() bool {
	for r.err == nil {
		cells, err := r.csv.Read()
		if err == io.EOF {
			return false
		}
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			at := r.file.Offset(fault.Line, max(fault.Column, 1))
			// A title or remark may hold a quote; a row of data has several cells.
			line, _, _ := strings.Cut(r.file.Text[r.file.Offset(fault.StartLine, 1):], "\n")
			if fault.Err != csv.ErrBareQuote || line[0] != '#' && strings.Count(line, string(r.separator)) >= 2 {
				r.err = r.file.Errorf(min(at, r.file.Offset(fault.StartLine, len(line)+1)),
					`a stray or unclosed quote; put the whole cell in quotes, and write "" for a quote inside it`)
			}
			continue
		}
		r.fields = len(cells)
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		first, remark := strings.CutPrefix(cells[0], "#")
		// "#1,#2,5" is data: a remark has no number of its own.
		remark = remark && (first == "" || first[0] == ' ' || len(cells) < 3 || !isNumber(cells[len(cells)-1]))
		if remark {
			cells[0] = strings.TrimSpace(first)
			if r.separator == ' ' && first == "" {
				cells = cells[1:]
			}
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		r.current = (row{cells: cells, remark: remark})
		if !isDecoration(cells) {
			return true
		}
	}
	return false
}

// isDecoration recognises empty rows, rules such as ---|---, and code fences.
func isDecoration(cells []string) bool {
	for _, cell := range cells {
		if strings.Trim(cell, "-=:+") != "" && !strings.HasPrefix(cell, "```") {
			return false
		}
	}
	return true
}

// offset returns where a cell of a row starts, or its last one if it is short.
func (r *rows) offset(row *row, column int) source.Offset {
	if row.offsets != nil {
		return row.offsets[min(column, len(row.offsets)-1)]
	}
	return r.file.Offset(r.csv.FieldPos(min(column, r.fields-1)))
}

package table

import (
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// headRows is how many rows are looked at to tell a table's form.
const headRows = 60

// maxLine keeps one endless row from filling the memory.
const maxLine = 1 << 20

// A row has trimmed cells, and no empty ones at its end.
type row struct {
	cells  []string
	starts []int // of each cell in text, the empty ones at the end too
	text   string
	line   int
	// ordinal counts the rows before it, also those of only separators.
	ordinal int
	remark  bool        // it began with #
	spot    source.Spot // for a record of JSON, which has no text
}

func (r *row) cell(i int) string {
	if uint(i) < uint(len(r.cells)) {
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

// place returns where a cell starts, or the last one if the row is short.
func (r *row) place(column int) source.Place {
	switch {
	case r == nil:
		return source.Place{}
	case len(r.starts) == 0:
		return r.spot.Place()
	}
	return source.PlaceIn(r.text, r.line, r.starts[min(max(column, 0), len(r.starts)-1)])
}

// drop takes a cell out.
func (r *row) drop(i int) {
	r.cells, r.starts = slices.Delete(r.cells, i, i+1), slices.Delete(r.starts, i, i+1)
}

// join makes one cell of one and the next.
func (r *row) join(i int) {
	r.cells[i] = r.text[r.starts[i] : r.starts[i+1]+len(r.cells[i+1])]
	r.drop(i + 1)
}

// rows yields the rows of a file that hold anything.
type rows struct {
	stream    *source.Stream
	separator byte
	tool      *collector // if one of the first lines shows which tool wrote it

	rest        string // of the piece in hand
	line, count int
	ahead       []*row
	current     row
	err         error
}

func newRows(text *source.Stream) *rows {
	r := &rows{stream: text, separator: ' ', tool: collectorByLine(text.Head)}
	if r.tool == nil {
		r.separator = findSeparator(text.Head)
	}
	return r
}

// head reads the first rows ahead. next still yields them.
func (r *rows) head() []*row {
	for len(r.ahead) < headRows && r.read() {
		kept := r.current
		kept.cells, kept.starts = slices.Clone(kept.cells), slices.Clone(kept.starts)
		r.ahead = append(r.ahead, &kept)
	}
	return r.ahead
}

// skip drops the first rows of the head.
func (r *rows) skip(count int) { r.ahead = r.ahead[count:] }

// next returns the next row, or nil. The row is good until the next call.
func (r *rows) next() *row {
	if len(r.ahead) > 0 {
		next := r.ahead[0]
		r.ahead = r.ahead[1:]
		return next
	}
	if !r.read() {
		return nil
	}
	return &r.current
}

// each emits the rows that are left.
func (r *rows) each(emit func(*row) error) error {
	for row := r.next(); row != nil; row = r.next() {
		if err := emit(row); err != nil {
			return err
		}
	}
	return r.err
}

// readLine reports false at the end, or after an error.
func (r *rows) readLine() (line string, ok bool) {
	for r.err == nil {
		end := strings.IndexByte(r.rest, '\n')
		if max(end, 0) > maxLine || end < 0 && len(r.rest) > maxLine {
			r.err = source.Errorf(r.stream.Name, source.PlaceIn(r.rest, r.line+1, 0),
				"this line is over the limit of %d bytes; give a table this wide as a list of pairs", maxLine)
			break
		}
		if end >= 0 {
			line, r.rest, r.line = r.rest[:end], r.rest[end+1:], r.line+1
			return line, true
		}
		more, err := r.stream.Next()
		switch {
		case err == io.EOF && r.rest == "":
			return "", false
		case err == io.EOF:
			more = "\n"
		case err != nil:
			r.err = err
		}
		r.rest += more
	}
	return "", false
}

func (r *rows) read() bool {
	for {
		line, ok := r.readLine()
		if !ok {
			return false
		}
		if line == "" || !r.splitRecord(line) {
			continue
		}
		c := &r.current
		c.ordinal, c.remark = r.count, isRemark(c.cells)
		if c.remark {
			c.cells[0] = strings.TrimSpace(c.cells[0][1:])
		}
		if c.remark && (c.cells[0] == "" && r.separator == ' ' || c.cells[0] == "fields") {
			c.drop(0)
		}
		for len(c.cells) > 0 && c.cells[len(c.cells)-1] == "" {
			c.cells = c.cells[:len(c.cells)-1]
		}
		if len(c.cells) > maxColumns {
			r.err = source.Errorf(r.stream.Name, c.place(maxColumns),
				"this row is over the limit of %d cells; give a table this wide as a list of pairs", maxColumns)
			return false
		}
		if len(c.cells) == 0 && len(c.starts) > 1 {
			r.count++
		}
		if !isDecoration(c.cells) {
			r.count++
			return true
		}
	}
}

// splitRecord reads on while a quoted cell is open. It reports false for a title or
// a remark with a stray quote, which in a row of data is an error.
func (r *rows) splitRecord(line string) bool {
	c := &r.current
	c.text, c.line = line, r.line
	stray, open := c.split(r.separator)
	if stray >= 0 && (line[0] == '#' || strings.Count(line, string(r.separator)) < 2 && !open) {
		return false
	}
	const mostLines = 100 // of one cell
	for range mostLines {
		if !open || len(c.text) >= maxLine {
			break
		}
		more, ok := r.readLine()
		if !ok {
			break
		}
		c.text += "\n" + more
		stray, open = c.split(r.separator)
	}
	if stray >= 0 && r.err == nil {
		r.err = source.Errorf(r.stream.Name, source.PlaceIn(c.text, c.line, stray),
			`a stray or unclosed quote; put the whole cell in quotes, and write "" for a quote inside it`)
	}
	return stray < 0 && len(c.cells) > 0
}

// isRemark is false for "#1,#2,5": a remark has no number of its own.
func isRemark(cells []string) bool {
	first, marked := strings.CutPrefix(cells[0], "#")
	return marked && (first == "" || first[0] == ' ' || len(cells) < 3 || !isNumber(cells[len(cells)-1]))
}

// isDecoration recognises empty rows, rules such as ---|---, and code fences.
func isDecoration(cells []string) bool {
	for _, cell := range cells {
		if cell != "" && (cell[0] > '=' || isDigit(cell[0]) || strings.Trim(cell, "-=:+") != "") &&
			!strings.HasPrefix(cell, "```") {
			return false
		}
	}
	return true
}

package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// readList reads rows of source, destination and amount.
func (r *reader) readList(rows *rows) error {
	c, err := r.findColumns(rows)
	if err != nil {
		return cmp.Or(rows.err, err)
	}
	l, err := r.newList(c, rows.separator)
	if err == nil {
		takeErr, readErr := pipeline(rows.each, l.takeRow)
		err = cmp.Or(takeErr, readErr)
	}
	if err != nil {
		return err
	}
	return l.finish()
}

// findColumns reads the header, or makes do without one, and skips the rows
// above the data.
func (r *reader) findColumns(rows *rows) (*columns, error) {
	head, spaced := rows.ahead, rows.separator == ' '
	if len(head) == 0 {
		return nil, r.errorAt(nil, 0, "the table is empty; give rows of source, destination and amount")
	}
	c := &columns{header: new(row), tool: rows.tool}
	above := 0
	if c.tool != nil {
		c.header, above = c.tool.headerIn(head)
	} else {
		if spaced {
			tidyHead(head)
		}
		var err error
		c.header, above, err = r.findHeader(head)
		if err != nil {
			return nil, err
		}
		if pattern(bareNfdumpRow).MatchString(head[0].text) {
			if c.header, err = r.bareNfdumpHeader(head[0]); err != nil {
				return nil, err
			}
			above = 0
		}
		c.tool = collectorOf(c.header.cells)
	}
	rows.skip(above)
	c.data, c.width = rows.ahead, len(c.header.cells)
	if c.width == 0 {
		c.data = slices.DeleteFunc(slices.Clone(c.data), func(r *row) bool { return r.remark })
	}
	if spaced {
		for _, row := range c.data {
			row.tidy(c.tidyWidth(), c.tool != nil)
		}
	}
	if c.width == 0 && len(c.data) > 0 {
		c.width = len(c.data[0].cells)
	}
	if c.header.remark && c.header.cell(0) == "" && len(c.data) > 0 && len(c.data[0].starts) < c.width {
		c.header.drop(0) // the # had a cell of its own
		c.width--
	}
	return c, r.assign(c)
}

// bareNfdumpHeader returns titles for nfdump's CSV without any. Its versions differ in their
// columns, so the user must confirm them.
func (r *reader) bareNfdumpHeader(first *row) (*row, error) {
	if r.options.Amount == "" {
		return nil, r.errorAt(first, 0, "this looks like nfdump's CSV without its header; export it without -q, "+
			"or choose with --columns, such as --columns src=4,dst=5,amount=13,reverse=15")
	}
	header := &row{cells: make([]string, len(first.starts))}
	copy(header.cells, strings.Split(bareNfdumpTitles, ","))
	return header, nil
}

// tidyWidth is the width that a row cut at spaces is to be brought down to.
func (c *columns) tidyWidth() int {
	if c.tool != nil && c.tool.linePattern != "" {
		return 0
	}
	return max(len(c.header.cells), 3)
}

// tidyHead joins the words of titles, going by the width of the rows below.
func tidyHead(head []*row) {
	for i, r := range head {
		if slices.ContainsFunc(r.cells, isNumber) {
			data := row{text: r.text}
			data.split(' ')
			data.tidy(3, false)
			for _, above := range head[:i] {
				above.tidyTitles(len(data.cells))
			}
			return
		}
	}
}

// findHeader returns an empty row if there is none, and how many rows precede the data.
func (r *reader) findHeader(head []*row) (header *row, above int, err error) {
	chosen := slices.DeleteFunc([]string{r.options.Source, r.options.Destination}, allDigits)
	for i, row := range head {
		isTitle := func(name string) bool { return (&columns{header: row}).named(name) != nil }
		if slices.ContainsFunc(chosen, isTitle) && row.filled() >= 3 || namesEnds(row) {
			return row, i + 1, nil
		}
	}
	// Rows above the first that has two names and a number are a title, or a
	// header in other words.
	for i, data := range head {
		from := slices.IndexFunc(data.cells, func(cell string) bool { return cell != "" })
		if data.remark || data.cell(from+1) == "" || !slices.ContainsFunc(data.cells[from+2:], isNumber) {
			continue
		}
		for j, above := range head[:i] {
			// A first row with a bad amount must not pass for a header.
			if !above.remark && above.cell(from+1) != "" &&
				(isNoNumber(above.cell(from+2)) || namesRecur(above, head[i:], from)) {
				return new(row), j, nil
			}
		}
		width := len(data.cells) - countUnits(data)
		if i > 0 && head[i-1].filled() >= 3 && len(head[i-1].cells) >= width && !head[i-1].remark {
			return head[i-1], i, nil
		}
		return new(row), i, nil
	}
	if last := head[len(head)-1]; len(last.cells) == 3 {
		return nil, 0, r.errorAt(last, 2, "%s %v", source.Quote(last.cells[2]), amount.ErrNotNumber)
	}
	return nil, 0, r.errorAt(head[0], 0, "found neither rows of source, destination and amount, nor a matrix with names; "+
		"separate the cells with commas, semicolons, tabs or spaces")
}

func countUnits(r *row) (count int) {
	for i := 3; i < len(r.cells); i++ {
		if belongTogether(r.cells[i-1], r.cells[i]) {
			count++
		}
	}
	return count
}

// isNoNumber recognises what programs write in place of a number.
func isNoNumber(cell string) bool {
	placeholders := strings.Fields("nan inf -inf infinity n/a na null none")
	return strings.HasPrefix(cell, "#") || slices.Contains(placeholders, strings.ToLower(cell))
}

// namesRecur reports whether a row's source or destination is a name in the data.
func namesRecur(above *row, data []*row, from int) bool {
	return slices.ContainsFunc(data, func(row *row) bool {
		names := []string{row.cell(from), row.cell(from + 1)}
		return !slices.Equal(row.cells, above.cells) && above.cell(from) != "" &&
			(slices.Contains(names, above.cell(from)) || slices.Contains(names, above.cell(from+1)))
	})
}

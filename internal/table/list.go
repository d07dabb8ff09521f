package table

import (
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/source"
)

// columns says where the parts of a flow are in each row of a list.
type columns struct {
	from, to, amount int
	width            int
	scale            amount.Scale
}

func (r *reader) readList(head []*row, amountTitle string) error {
	c, err := r.findColumns(head, amountTitle)
	if err != nil {
		return err
	}
	r.Unit = c.scale.Unit
	blanks, totals := 0, 0
	for row := r.rows.next(); row != nil; row = r.rows.next() {
		from, to, cell := row.cell(c.from), row.cell(c.to), row.cell(c.amount)
		if r.isTotalRow(row, c) {
			totals++
			continue
		}
		if len(r.Names) == 0 && from+to == "" {
			if scale, isUnit := amount.ParseScale(strings.Trim(cell, "()[]")); isUnit {
				c.scale, r.Unit = scale, scale.Unit
				continue
			}
		}
		switch {
		case len(row.cells) > c.width:
			return r.errorAt(row, c.width, "this row has %d cells where the table has %d; put a number or name that holds %q in quotes",
				len(row.cells), c.width, r.rows.separator)
		case from == "":
			return r.errorAt(row, c.from, "this row has no source; fill it in or remove the row")
		case to == "":
			return r.errorAt(row, c.to, "this row has no destination; fill it in or remove the row")
		}
		a, err := r.name(from, row, c.from)
		if err != nil {
			return err
		}
		b, err := r.name(to, row, c.to)
		if err != nil {
			return err
		}
		if isBlank(cell) {
			blanks++
		} else if err := r.add(a, b, row, c.amount, c.scale); err != nil {
			return err
		}
	}
	if blanks > 0 {
		r.notice("rows without an amount count as no traffic (%d of them)", blanks)
	}
	if totals > 0 {
		r.notice("rows of totals were skipped (%d of them)", totals)
	}
	if r.Unit == amount.Rate {
		if repeats := r.repeats(); repeats > 0 {
			r.notice("the rates of repeated pairs were added up (%d repeats); if they are samples over time, average them first", repeats)
		}
	}
	return r.settleNumbers()
}

// isTotalRow recognises a row that is labelled as a sum and is no flow, and one
// that holds the sum of those above under such a label or none.
func (r *reader) isTotalRow(row *row, c columns) bool {
	from, to := row.cell(c.from), row.cell(c.to)
	if noFlow := from == "" || to == "" || row.cell(c.amount) == "" || from == to; noFlow && slices.ContainsFunc(row.cells, isTotal) {
		return true
	}
	if _, known := r.index[from]; known || from+to != "" && !isTotal(from) {
		return false
	}
	plain, _, _, _ := unformat(row.cell(c.amount))
	sum, err := amount.Parse(plain)
	if err == nil {
		sum, err = c.scale.Of(sum.Value)
	}
	return err == nil && len(r.Flows) > 0 && math.Abs(sum.Value-r.total) <= r.total/1000
}

// findColumns reads the header, or makes do without one, and skips the rows
// above the data.
func (r *reader) findColumns(head []*row, amountTitle string) (columns, error) {
	for i, row := range head {
		from, to := bestColumns(row.cells, sourceWords), bestColumns(row.cells, destinationWords)
		if len(from) == 0 || len(to) == 0 || slices.Equal(from, to) || slices.ContainsFunc(row.cells, isNumber) {
			continue
		}
		for _, rivals := range [][]int{from, to} {
			if len(rivals) > 1 {
				return columns{}, r.errorAt(row, rivals[1], "the columns %s name the same end of a flow; remove or rename all but one", titles(row, rivals))
			}
		}
		r.rows.skip(i + 1)
		return r.titledColumns(row, from[0], to[0], amountTitle)
	}
	return r.columnsByPosition(head, amountTitle)
}

func titles(header *row, columns []int) string {
	var quoted []string
	for _, i := range columns[:min(len(columns), 12)] {
		quoted = append(quoted, source.Quote(header.cell(i)))
	}
	return strings.Join(quoted, ", ")
}

func (r *reader) titledColumns(header *row, from, to int, amountTitle string) (columns, error) {
	var others, amounts []int
	for i, title := range header.cells {
		if i == from || i == to || title == "" {
			continue
		}
		others = append(others, i)
		bare := strings.TrimSpace(brackets.ReplaceAllString(title, ""))
		if amountTitle == "" && namesAmount(title) || amountTitle != "" && (strings.EqualFold(title, amountTitle) || strings.EqualFold(bare, amountTitle)) {
			amounts = append(amounts, i)
		}
	}
	switch {
	case len(amounts) == 1:
	case len(amounts) > 1:
		return columns{}, r.errorAt(header, amounts[1], "the columns %s could each be the amount; choose one with --traffic-attr", titles(header, amounts))
	case len(others) == 0:
		return columns{}, r.errorAt(header, 0, "the table has no column for the amount; add one named traffic")
	case amountTitle != "":
		return columns{}, r.errorAt(header, 0, "no column is named %q; give --traffic-attr one of %s", amountTitle, titles(header, others))
	case len(others) == 1:
		amounts = others
		r.notice("the column %s was taken as the amount", titles(header, others))
	default:
		return columns{}, r.errorAt(header, others[0], "none of the columns %s is named like an amount; choose one with --traffic-attr", titles(header, others))
	}
	return columns{from, to, amounts[0], len(header.cells), scaleOf(header.cells[amounts[0]])}, nil
}

// columnsByPosition takes the first three columns as source, destination and
// amount. Rows above the first such row are a title or a header in other words.
func (r *reader) columnsByPosition(head []*row, amountTitle string) (columns, error) {
	for i, row := range head {
		from := slices.IndexFunc(row.cells, func(cell string) bool { return cell != "" })
		if row.remark || row.cell(from+1) == "" || !slices.ContainsFunc(row.cells[from+2:], isNumber) {
			continue
		}
		r.rows.skip(i)
		for j, above := range head[:i] {
			// A first row with a bad amount must not pass for a header.
			if !above.remark && above.cell(from+1) != "" && (isNoNumber(above.cell(from+2)) || namesRecur(above, head[i:], from)) {
				r.rows.ahead = head[j:]
				break
			}
		}
		if i > 0 && len(r.rows.ahead) == len(head)-i && head[i-1].filled() >= max(row.filled(), 3) && !head[i-1].remark {
			header := head[i-1]
			if slices.ContainsFunc(header.cells[:min(from+2, len(header.cells))], namesAmount) {
				return columns{}, r.errorAt(header, 0, "cannot tell which columns name the hosts; name them source and destination")
			}
			r.notice("the columns %s were taken as source and destination", titles(header, []int{from, from + 1}))
			return r.titledColumns(header, from, from+1, amountTitle)
		}
		switch {
		case amountTitle != "":
			return columns{}, r.errorAt(row, 0, "the table has no header, so no column is named %q; add a header or drop --traffic-attr", amountTitle)
		case !isNumber(row.cell(from+2)) || slices.ContainsFunc(row.cells[from+3:], isNumber):
			return columns{}, r.errorAt(row, from+2, "without a header a row is source, destination and amount, but this one has %d cells; "+
				"add a header such as src,dst,traffic, or put numbers that hold %q in quotes", len(row.cells), r.rows.separator)
		}
		return columns{from: from, to: from + 1, amount: from + 2, width: len(row.cells)}, nil
	}
	if len(head) == 0 {
		return columns{}, r.File.Errorf(source.Nowhere, "the table is empty; give rows of source, destination and amount")
	}
	last := head[len(head)-1]
	if len(last.cells) == 3 {
		return columns{}, r.errorAt(last, 2, "%s %v", source.Quote(last.cells[2]), amount.ErrNotNumber)
	}
	return columns{}, r.errorAt(head[0], 0, "found neither rows of source, destination and amount, nor a matrix with names on both sides; "+
		"separate the cells with commas, semicolons, tabs or spaces")
}

// isNoNumber recognises what programs write in place of a number.
func isNoNumber(cell string) bool {
	return strings.HasPrefix(cell, "#") || slices.Contains(strings.Fields("nan inf -inf infinity n/a na null none"), strings.ToLower(cell))
}

// namesRecur reports whether a row's source or destination is a name in the data.
func namesRecur(above *row, data []*row, from int) bool {
	return slices.ContainsFunc(data, func(row *row) bool {
		names := []string{row.cell(from), row.cell(from + 1)}
		return above.cell(from) != "" && (slices.Contains(names, above.cell(from)) || slices.Contains(names, above.cell(from+1)))
	})
}

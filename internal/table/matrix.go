package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
)

// A matrixLayout says where a matrix has its names.
type matrixLayout struct {
	top   int // the row of column names
	label int // the column of row names: the first, or else the last
}

// findMatrix looks for a row whose names are also those of the rows below it.
func findMatrix(head []*row) (layout matrixLayout, found bool) {
	for i, header := range head {
		below := head[i+1:]
		if header.filled() < 2 || len(below) == 0 {
			continue
		}
		// With numbers for names, a row of a list can look like that by chance.
		cornerless := len(below[0].cells) > len(header.cells) && countsUp(header.cells)
		if header.cells[0] != "" && slices.ContainsFunc(header.cells, isNumber) && !countsUp(header.cells[1:]) && !cornerless {
			if header.filled() > 2 {
				break
			}
			continue
		}
		for _, label := range []int{0, len(below[0].cells) - 1} {
			labels, shared := labelsOf(below, label), 0
			for _, name := range header.cells {
				if labels[strings.ToLower(name)] {
					shared++
				}
			}
			if shared >= 1 && 2*shared >= min(header.filled()-1, len(labels)) && (shared >= 2 || header.cells[0] == "") {
				return matrixLayout{i, label}, true
			}
		}
	}
	return layout, false
}

func labelsOf(rows []*row, column int) map[string]bool {
	labels := map[string]bool{}
	for _, row := range rows {
		labels[strings.ToLower(row.cell(column))] = true
	}
	delete(labels, "")
	return labels
}

// countsUp reports whether three or more cells are numbers in rising order,
// but for a last one that heads the totals.
func countsUp(cells []string) bool {
	if last := len(cells) - 1; last >= 0 && isTotal(cells[last]) {
		cells = cells[:last]
	}
	return len(cells) >= 3 && !slices.ContainsFunc(cells, func(cell string) bool { return !isNumber(cell) }) &&
		slices.IsSortedFunc(cells, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
}

// A matrixRow remembers a row's flows until it is known how the rows align.
type matrixRow struct {
	host      int32
	firstFlow int
	cells     int
}

// Marks, in place of a host, for the columns of a matrix that name none.
const (
	totalsColumn = -1 - iota
	notesColumn
	unnamedColumn
)

// matrixColumns returns the host or mark of each column of amounts, and the
// unit that the corner or the title gives.
func (r *reader) matrixColumns(layout matrixLayout) (hosts []int32, scale amount.Scale, err error) {
	head := r.rows.ahead
	header, below := head[layout.top], head[layout.top+1:]
	for _, above := range head[:layout.top] {
		scale = cmp.Or(scaleOf(strings.Join(above.cells, " ")), scale)
	}
	labels := labelsOf(below, layout.label)
	first, end, firstAmount := 0, len(header.cells), 1
	switch {
	case layout.label > 0:
		end, firstAmount, scale = min(end, layout.label), 0, cmp.Or(scaleOf(header.cell(layout.label)), scale)
	case !labels[strings.ToLower(header.cells[0])]: // else there is no corner cell
		first, scale = 1, cmp.Or(scaleOf(header.cells[0]), scale)
	}
	for i := first; i < end && err == nil; i++ {
		host, title := int32(unnamedColumn), header.cells[i]
		has := func(kind func(string) bool) bool {
			return slices.ContainsFunc(below, func(row *row) bool { return kind(row.cell(firstAmount + i - first)) })
		}
		switch {
		case title == "":
		case isTotal(title) && (i == first || i == end-1):
			host = totalsColumn
			r.notice("the column %q was skipped as totals", title)
		case !labels[strings.ToLower(title)] && !has(isNumber) && has(func(cell string) bool { return !isBlank(cell) }):
			host = notesColumn
			r.notice("the column %q was skipped, as it holds no numbers", title)
		default:
			host, err = r.name(title, header, i)
		}
		hosts = append(hosts, host)
	}
	return hosts, scale, err
}

// readMatrix reads a full or triangular matrix. Until alignRows has run, each
// flow's To is its cell's place among its row's amounts.
func (r *reader) readMatrix(layout matrixLayout) error {
	header := r.rows.ahead[layout.top]
	hosts, scale, err := r.matrixColumns(layout)
	if err != nil {
		return err
	}
	r.Unit = scale.Unit
	r.rows.skip(layout.top + 1)
	var rows []matrixRow
	for row := r.rows.next(); row != nil; row = r.rows.next() {
		label, first, amounts := row.cell(layout.label), 1, row.cells[1:]
		if _, isHost := r.index[label]; !isHost && slices.ContainsFunc([]string{label, row.cells[0]}, isTotal) {
			r.notice("a row of totals was skipped")
			continue
		}
		switch {
		case label == "":
			return r.errorAt(row, layout.label, "this row of the matrix has no name; fill it in or remove the row")
		case len(amounts) > len(hosts):
			return r.errorAt(row, len(hosts)+1, "this row has %d amounts for %d columns; put numbers that hold %q in quotes",
				len(amounts), len(hosts), r.rows.separator)
		case layout.label > 0:
			first, amounts = 0, row.cells[:len(amounts)]
		}
		host, err := r.name(label, row, layout.label)
		if err != nil {
			return err
		}
		rows = append(rows, matrixRow{host, len(r.Flows), len(amounts)})
		for place, cell := range amounts {
			// The diagonal often holds a mark such as x.
			if isBlank(cell) || cell == "0" || hosts[place] == notesColumn || hosts[place] == host && !isNumber(cell) {
				continue
			}
			if hosts[place] == unnamedColumn {
				return r.errorAt(row, first+place, "this column of the matrix has no name; fill it in or remove the column")
			}
			if err := r.add(host, int32(place), row, first+place, scale); err != nil {
				return err
			}
		}
	}
	if !r.alignRows(rows, hosts) {
		return r.errorAt(header, 0, "the rows of this matrix differ in length, and spaces do not show which cells are empty; write 0 in them")
	}
	if err := r.settleNumbers(); err != nil {
		return err
	}
	r.Flows = slices.DeleteFunc(r.Flows, func(f Flow) bool { return f.To < 0 || f.To == f.From })
	if r.symmetric() {
		r.notice("the matrix is symmetric, and both directions were added up; if each cell already holds both, keep one triangle")
	}
	return nil
}

// alignRows gives each flow its column's host. Rows that get shorter one by one
// are an upper triangle without its padding, and end at the last column.
// It reports false if the cells of a row could lie in several ways.
func (r *reader) alignRows(rows []matrixRow, hosts []int32) bool {
	column := make([]int, len(r.Names))
	for i, host := range hosts {
		if host >= 0 {
			column[host] = i
		}
	}
	triangle := func(cellsFor func(column int) int) bool {
		return !slices.ContainsFunc(rows, func(row matrixRow) bool { return row.cells != cellsFor(column[row.host]) })
	}
	n := len(hosts)
	upper := triangle(func(i int) int { return n - i }) || triangle(func(i int) int { return n - i - 1 })
	lower := triangle(func(i int) int { return i }) || triangle(func(i int) int { return i + 1 })
	if r.rows.separator == ' ' && !upper && !lower && !triangle(func(int) int { return n }) {
		return false
	}
	end := len(r.Flows)
	for _, row := range slices.Backward(rows) {
		shift := 0
		if upper {
			shift = n - row.cells
		}
		for i := row.firstFlow; i < end; i++ {
			r.Flows[i].To = hosts[int(r.Flows[i].To)+shift]
		}
		end = row.firstFlow
	}
	return true
}

// symmetric reports whether every flow has its equal in the other direction.
func (t *Table) symmetric() bool {
	there, back := slices.Clone(t.Flows), make([]Flow, len(t.Flows))
	for i, f := range there {
		back[i] = Flow{From: f.To, To: f.From, Amount: f.Amount}
	}
	byEnds := func(a, b Flow) int { return cmp.Compare(a.key(), b.key()) }
	slices.SortFunc(there, byEnds)
	slices.SortFunc(back, byEnds)
	return len(there) > 0 && slices.Equal(there, back)
}

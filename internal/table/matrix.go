package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
)

// findMatrix returns the index of a row whose names are also those that the
// rows below it start with.
func findMatrix(head []*row) (top int, found bool) {
	for i, header := range head {
		below := head[i+1:]
		if header.filled() < 2 || len(below) == 0 {
			continue
		}
		// With numbers for names, a row of a list can look like that by chance.
		cornerless := len(below[0].cells) > len(header.cells) && countsUp(header.cells)
		if header.cells[0] != "" && slices.ContainsFunc(header.cells, isNumber) && !countsUp(header.cells[1:]) && !cornerless {
			if header.filled() > 2 {
				return 0, false
			}
			continue
		}
		starts := map[string]bool{}
		for _, row := range below {
			starts[strings.ToLower(row.cells[0])] = true
		}
		shared := 0
		for _, name := range header.cells[1:] {
			if name != "" && starts[strings.ToLower(name)] {
				shared++
			}
		}
		if shared >= 1 && 2*shared >= min(header.filled()-1, len(starts)) && (shared >= 2 || header.cells[0] == "") {
			return i, true
		}
	}
	return 0, false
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

// readMatrix reads a full or triangular matrix. Until alignRows has run, each
// flow's To is its cell's place in its row.
func (r *reader) readMatrix(top int) error {
	head := r.rows.ahead
	header, scale := head[top], amount.Scale{}
	for _, above := range head[:top] {
		scale = cmp.Or(scaleOf(strings.Join(above.cells, " ")), scale)
	}
	firstName := 1
	if startsRow := func(row *row) bool { return strings.EqualFold(row.cells[0], header.cells[0]) }; header.cells[0] != "" && slices.ContainsFunc(head[top+1:], startsRow) {
		firstName = 0 // no corner cell
	} else {
		scale = cmp.Or(scaleOf(header.cells[0]), scale)
	}
	r.Unit = scale.Unit
	r.rows.skip(top + 1)

	var hosts []int32 // by column; −1 for one to skip
	for i := firstName; i < len(header.cells); i++ {
		host, err := int32(-1), error(nil)
		if title := header.cells[i]; isTotal(title) && (i == len(header.cells)-1 || i == firstName) {
			r.notice("the column %q was skipped as totals", title)
		} else if title != "" {
			host, err = r.name(title, header, i)
		}
		if err != nil {
			return err
		}
		hosts = append(hosts, host)
	}
	var rows []matrixRow
	for row := r.rows.next(); row != nil; row = r.rows.next() {
		label := row.cells[0]
		if _, isHost := r.index[label]; !isHost && isTotal(label) {
			r.notice("the row %q was skipped as totals", label)
			continue
		}
		switch {
		case label == "":
			return r.errorAt(row, 0, "this row of the matrix has no name; fill it in or remove the row")
		case len(row.cells) > len(hosts)+1:
			return r.errorAt(row, len(hosts)+1, "this row has %d amounts for %d columns; put numbers that hold %q in quotes",
				len(row.cells)-1, len(hosts), r.rows.separator)
		}
		host, err := r.name(label, row, 0)
		if err != nil {
			return err
		}
		rows = append(rows, matrixRow{host, len(r.Flows), len(row.cells) - 1})
		for place, cell := range row.cells[1:] {
			// The diagonal often holds a mark such as x.
			if isBlank(cell) || cell == "0" || hosts[place] == host && !isNumber(cell) {
				continue
			}
			if title := header.cells[firstName+place]; title == "" {
				return r.errorAt(row, place+1, "this column of the matrix has no name; fill it in or remove the column")
			}
			if err := r.add(host, int32(place), row, place+1, scale); err != nil {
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
		back[i] = Flow{f.To, f.From, f.Amount}
	}
	byEnds := func(a, b Flow) int { return cmp.Compare(a.key(), b.key()) }
	slices.SortFunc(there, byEnds)
	slices.SortFunc(back, byEnds)
	return len(there) > 0 && slices.Equal(there, back)
}

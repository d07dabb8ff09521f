package table

import (
	"cmp"
	"slices"
	"strings"
)

// A matrixLayout says where a matrix has its names.
type matrixLayout struct {
	top   int // the row of column names
	label int // the column of row names: the first, the last, or unlabelled
}

// unlabelled is the label of a matrix whose rows follow the order of its columns.
const unlabelled = -1

// findMatrix looks for a row whose names are also those of the rows below it, or
// failing that and the header of a list, for names above nothing but numbers.
func findMatrix(head []*row) (layout matrixLayout, found bool) {
	// Rows around a list's header may share names by chance. That row itself may head a matrix
	// whose hosts are called source and sink.
	listHeader := slices.IndexFunc(head, func(r *row) bool { return r.filled() >= 3 && namesEnds(r) })
	for i, header := range head {
		below := head[i+1:]
		if header.filled() < 2 || len(below) == 0 || listHeader >= 0 && i != listHeader {
			continue
		}
		isAsWide := func(above *row) bool { return !above.remark && above.filled() >= max(len(header.cells), 3) }
		if slices.ContainsFunc(header.cells, isNumber) && slices.ContainsFunc(head[:i], isAsWide) {
			break // it is a row of data
		}
		// With numbers for names, a row of a list can look like that by chance.
		cornerless := len(below[0].cells) > len(header.cells) && countsUp(header.cells)
		numbersHosts := countsUp(header.cells[1:]) || cornerless
		if header.cells[0] != "" && slices.ContainsFunc(header.cells, isNumber) && !numbersHosts {
			if header.filled() > 2 {
				break
			}
			continue
		}
		for _, label := range []int{0, len(below[0].cells) - 1} {
			if sharesNames(header, below, label) {
				return matrixLayout{i, label}, true
			}
		}
	}
	if slices.ContainsFunc(head, namesEnds) {
		return layout, false
	}
	top := slices.IndexFunc(head, func(r *row) bool { return slices.ContainsFunc(r.cells, isNumber) }) - 1
	for top > 0 && head[top].filled() == 1 && head[top].cell(0) != "" { // a row without traffic
		top--
	}
	if top < 0 || head[top].remark {
		return layout, false
	}
	if slices.ContainsFunc(head[top].cells[1:], namesAmount) || namesTime(head[top].cell(0)) { // a list's header
		return layout, false
	}
	return overNumbers(head[top], head[top+1:], top)
}

func sharesNames(header *row, below []*row, label int) bool {
	// Where files were joined, a list's header recurs among its rows.
	below = slices.DeleteFunc(slices.Clone(below), func(r *row) bool { return r.text == header.text })
	labels, shared := labelsOf(below, label), 0
	for _, name := range header.cells {
		if labels[strings.ToLower(name)] {
			shared++
		}
	}
	return shared >= 1 && 2*shared >= min(header.filled()-1, len(labels)) && (shared >= 2 || header.cells[0] == "")
}

// overNumbers recognises a pivot table, whose rows and columns need share no name,
// and a matrix that names only its columns.
func overNumbers(header *row, below []*row, top int) (layout matrixLayout, found bool) {
	named, square := true, len(below) <= len(header.cells)
	for _, r := range below {
		if slices.ContainsFunc(r.cells[1:], func(cell string) bool { return !isBlank(cell) && !isNumber(cell) }) {
			return layout, false
		}
		named = named && isName(r.cell(0)) && r.cell(0) != ""
		diagonal := r.cell(r.ordinal - header.ordinal - 1)
		square = square && (isBlank(r.cell(0)) || isNumber(r.cell(0))) && (len(header.cells) != 3 || isZero(diagonal))
	}
	switch {
	case named && len(header.cells) >= 2 && len(labelsOf(below, 0)) == len(below):
		return matrixLayout{top, 0}, true
	case square && header.filled() == len(header.cells) && len(header.cells) >= 2:
		return matrixLayout{top, unlabelled}, true
	}
	return layout, false
}

func isZero(cell string) bool { return isBlank(cell) || strings.Trim(cell, "0.,") == "" }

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
	if last := len(cells) - 1; last >= 0 && !isNumber(cells[last]) {
		cells = cells[:last]
	}
	return len(cells) >= 3 && !slices.ContainsFunc(cells, func(cell string) bool { return !isNumber(cell) }) &&
		slices.IsSortedFunc(cells, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
}

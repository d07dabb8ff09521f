package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A matrix holds its cells until it is known how the rows align.
type matrix struct {
	*reader
	matrixLayout
	header    *row
	separator byte
	scale     amount.Scale
	hosts     []int32 // by column of amounts; or one of the marks
	column    map[int32]int
	rows      []matrixRow
	cells     []matrixCell
	// transposed means that the corner names the rows as destinations.
	transposed bool
}

type matrixRow struct {
	host        int32
	first, end  int // its cells
	width       int // how many it has, the empty ones too
	hasEmptyOne bool
}

// A matrixCell is one that is not blank.
type matrixCell struct {
	place int32 // among its row's
	figure
}

// Marks, in place of a host, for the columns of a matrix that name none.
const (
	totalsColumn = -1 - iota
	notesColumn
	unnamedColumn
)

// readMatrix reads a full, sparse or triangular matrix.
func (r *reader) readMatrix(rows *rows, layout matrixLayout) error {
	m := &matrix{reader: r, matrixLayout: layout, header: rows.ahead[layout.top], separator: rows.separator,
		column: map[int32]int{}}
	// Names in a matrix are few, and two that mean one host have a row each.
	r.options.Canonical = nil
	err := m.readHeader(rows.ahead)
	rows.skip(layout.top + 1)
	if err == nil {
		err = rows.each(m.readRow)
	}
	if count := rows.count - m.header.ordinal - 1; err == nil && m.label == unlabelled && count < len(m.hosts) {
		err = m.errorAt(m.header, 0, "this matrix has %d columns but %d rows; "+
			"name the rows too, or for a list give --columns src=1,dst=2,amount=3", len(m.hosts), count)
	}
	if err != nil {
		return err
	}
	return m.enterCells()
}

// readHeader finds the host or mark of each column of amounts, and the unit that
// the corner or the title gives.
func (m *matrix) readHeader(head []*row) (err error) {
	below := head[m.top+1:]
	for _, above := range head[:m.top] {
		m.scale = cmp.Or(TitleScale(strings.Join(above.cells, " ")), m.scale)
	}
	labels, corner := labelsOf(below, m.label), ""
	first, end, firstAmount := 0, len(m.header.cells), 1
	isWider := func(r *row) bool { return len(r.cells) > len(m.header.starts) }
	lacksCorner := labels[strings.ToLower(m.header.cells[0])] || m.separator == ' ' && slices.ContainsFunc(below, isWider)
	switch {
	case m.label == unlabelled:
		firstAmount = 0
	case m.label > 0:
		end, firstAmount, corner = min(end, m.label), 0, m.header.cell(m.label)
	case !lacksCorner || isAxis(m.header.cells[0]):
		first, corner = 1, m.header.cells[0]
	}
	m.scale = cmp.Or(TitleScale(corner), m.scale)
	m.Unit = m.scale.Unit
	// pandas names the columns' axis in the corner only if it names the rows' below it.
	m.transposed = len(TitleWords(corner)) > 0 && endScore(TitleWords(corner)[0], destinationWords) > 0 &&
		!isAxis(below[0].cell(0))
	for i := first; i < end; i++ {
		host, title := int32(unnamedColumn), m.header.cells[i]
		has := func(kind func(string) bool) bool {
			return slices.ContainsFunc(below, func(row *row) bool { return kind(row.cell(firstAmount + i - first)) })
		}
		switch {
		case title == "":
		case IsTotal(title) && (i == first || i == end-1):
			host = totalsColumn
			m.notice("the column %q was skipped as totals", title)
		case !labels[strings.ToLower(title)] && !has(isNumber) && has(func(cell string) bool { return !isBlank(cell) }):
			if has(func(cell string) bool { return len(cell) > 1 && isUnit(cell) }) {
				return m.errorAt(m.header, i, "a matrix takes no column of units; "+
					"write each with its number, or one for all in the corner")
			}
			host = notesColumn
			m.notice("the column %q was skipped, as it holds no numbers", title)
		default:
			if host, err = m.name(m.header, i); err != nil {
				return err
			}
			m.column[host] = len(m.hosts)
		}
		m.hosts = append(m.hosts, host)
	}
	return nil
}

func isAxis(title string) bool {
	return max(endScore(title, sourceWords), endScore(title, destinationWords)) > 0 && len(title) > 2 && title != "sink"
}

// hostOf returns the host of a row, or a mark if the row holds no traffic.
func (m *matrix) hostOf(row *row) (int32, error) {
	if m.label == unlabelled {
		if i := row.ordinal - m.header.ordinal - 1; i < len(m.hosts) {
			return m.hosts[i], nil
		}
		return 0, m.errorAt(row, 0, "this matrix has more rows than columns; "+
			"name the rows too, or for a list give --columns src=1,dst=2,amount=3")
	}
	label := row.cell(m.label)
	switch _, isHost := m.index[label]; {
	case isHost:
	case row.filled() == 1 && isAxis(label):
		return notesColumn, nil
	case IsTotal(label) || IsTotal(row.cells[0]):
		m.notice("a row of totals was skipped")
		return totalsColumn, nil
	case label == "":
		return 0, m.errorAt(row, m.label, "this row of the matrix has no name; fill it in or remove the row")
	}
	return m.name(row, m.label)
}

func (m *matrix) readRow(row *row) error {
	if row.remark {
		return nil
	}
	host, err := m.hostOf(row)
	if err != nil || host < 0 {
		return err
	}
	if m.separator == ' ' {
		row.tidy(0, false)
	}
	first, amounts := 1, row.cells[1:]
	switch {
	case m.label == unlabelled:
		first, amounts = 0, row.cells
	case m.label > 0:
		first, amounts = 0, row.cells[:len(amounts)]
	}
	if len(amounts) > len(m.hosts) {
		return m.errorAt(row, first+len(m.hosts),
			"this row has %d amounts for %d columns; put numbers that hold %q in quotes",
			len(amounts), len(m.hosts), m.separator)
	}
	width := len(row.starts) - (len(row.cells) - len(amounts))
	read := matrixRow{host: host, first: len(m.cells), width: min(width, len(m.hosts))}
	read.hasEmptyOne = width > len(amounts)+1 || slices.Contains(amounts, "")
	for place, cell := range amounts {
		mayMarkDiagonal := m.hosts[place] == host || place == 0 && strings.EqualFold(cell, "x")
		if isBlank(cell) || m.hosts[place] == notesColumn || mayMarkDiagonal && !isNumber(cell) {
			continue
		}
		if m.hosts[place] == unnamedColumn && !isZero(cell) {
			return m.errorAt(row, first+place, "this column of the matrix has no name; fill it in or remove the column")
		}
		f, err := m.figureIn(row, first+place, m.scale)
		if err != nil {
			return m.errorAt(row, first+place, "%s %v", source.Quote(cell), err)
		}
		if len(m.cells) == maxSamples {
			return m.errorAt(row, first+place, "the matrix is over the limit of %d cells; give it as a list of pairs",
				maxSamples)
		}
		m.cells = append(m.cells, matrixCell{int32(place), f})
	}
	read.end = len(m.cells)
	m.rows = append(m.rows, read)
	return nil
}

// isUnpadded reports whether the rows are an upper triangle that end at the last
// column. Where they could as well be sparse rows without their last separators, it asks.
func (m *matrix) isUnpadded() (bool, error) {
	n := len(m.hosts)
	all := func(test func(row matrixRow, column int) bool) bool {
		return !slices.ContainsFunc(m.rows, func(row matrixRow) bool {
			column, isColumn := m.column[row.host]
			return !isColumn || !test(row, column)
		})
	}
	hasWidths := func(of func(column int) int) bool {
		return all(func(row matrixRow, column int) bool { return row.width == of(column) })
	}
	if !slices.ContainsFunc(m.rows, func(row matrixRow) bool { return row.width < n }) {
		return false, nil
	}
	upper := hasWidths(func(i int) int { return n - i }) || hasWidths(func(i int) int { return n - i - 1 })
	lower := hasWidths(func(i int) int { return i }) || hasWidths(func(i int) int { return i + 1 })
	// sendsToItself marks a reading as the wrong one.
	sendsToItself := func(fromRight bool) bool {
		return !all(func(row matrixRow, column int) bool {
			if fromRight {
				column -= n - row.width
			}
			isOnDiagonal := func(c matrixCell) bool { return int(c.place) == column && c.value > 0 }
			return !slices.ContainsFunc(m.cells[row.first:row.end], isOnDiagonal)
		})
	}
	switch {
	case m.separator == ' ' && (upper || lower):
		return upper, nil
	case m.separator == ' ':
		return false, m.errorAt(m.header, 0, "the rows of this matrix differ in length, "+
			"and spaces do not show which cells are empty; write 0 in them")
	case !upper || slices.ContainsFunc(m.rows, func(row matrixRow) bool { return row.hasEmptyOne }):
		return false, nil
	case sendsToItself(false) != sendsToItself(true):
		return sendsToItself(false), nil
	}
	return false, m.errorAt(m.header, 0, "the short rows of this matrix could start at its first column or end "+
		"at its last; give each row all its separators")
}

func (m *matrix) enterCells() error {
	unpadded, err := m.isUnpadded()
	if err != nil {
		return err
	}
	var filled [2]int // below and above the diagonal
	for _, row := range m.rows {
		for _, c := range m.cells[row.first:row.end] {
			place := int(c.place)
			if unpadded {
				place += len(m.hosts) - row.width
			}
			e := entry{ends: ends{row.host, m.hosts[place]}, figure: c.figure}
			if e.to >= 0 && e.to != e.from {
				filled[m.sideOf(row, place)]++
			}
			if m.transposed {
				e.from, e.to = e.to, e.from
			}
			if e.value == 0 || min(e.from, e.to) < 0 {
				continue
			}
			if err := m.enter(e, 1); err != nil {
				return m.errorAt(m.header, 0, "a cell of this matrix %v", err)
			}
		}
	}
	if err := m.close(m.separator); err != nil {
		return err
	}
	m.findMargins(true)
	m.describe(filled)
	return nil
}

// sideOf is 1 for a cell above the diagonal. A triangle may leave out its empty
// first or last column, and then that host has only a row.
func (m *matrix) sideOf(row matrixRow, place int) int {
	column, isColumn := m.column[row.host]
	if isColumn && place > column || !isColumn && row.host == m.rows[0].host {
		return 1
	}
	return 0
}

func (m *matrix) describe(filled [2]int) {
	n := len(m.Names)
	isOneWay := func(f Flow) bool {
		back, found := m.flowOf[ends{f.To, f.From}]
		return !found || m.Flows[back].Amount != f.Amount
	}
	switch {
	case min(filled[0], filled[1]) == 0 && filled[0]+filled[1] == n*(n-1)/2 && n > 1:
		m.notice("one triangle of the matrix is blank, so each amount was taken to flow half each way")
		for i := range m.Flows {
			m.Flows[i].Back = m.Flows[i].Amount / 2
		}
	case slices.ContainsFunc(m.Flows, func(f Flow) bool { return f.From != f.To }) &&
		!slices.ContainsFunc(m.Flows, isOneWay):
		m.notice("the matrix is symmetric, and both directions were added up; " +
			"if each cell already holds both, keep one triangle")
	}
	if m.transposed {
		m.notice("the corner names the rows as destinations, so the columns are the sources")
	}
}

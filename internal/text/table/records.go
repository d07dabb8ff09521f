package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// Limits on a table of records, which is held whole.
const (
	maxRecords     = 2_000_000
	maxRecordCells = 20_000_000
	maxRecordBytes = source.MaxBytes
)

// Records are the rows of any table with titles, from CSV, TSV or JSON. The title of a
// nested JSON field is its path, as in "device.name". A Prometheus reply has its labels
// for titles, with "time" and "value", and one row for each reading.
type Records struct {
	File    string
	Titles  []string
	Rows    []Record
	Notices []string // of a guessed encoding or thousands separator

	header       *row
	separator    byte // 0 for JSON
	cells, bytes int
	columnOf     map[string]int // by title, for Add
}

// A Record is one row.
type Record struct{ row *row }

// Cell returns the trimmed text in a column, or "" for a column that the row lacks, such as −1.
func (r Record) Cell(column int) string { return r.row.cell(column) }

// Place returns where a cell starts; in JSON, where its record does.
func (r Record) Place(column int) source.Place { return r.row.place(column) }

// Position returns FILE:LINE:COL of a row.
func (t *Records) Position(r Record) string { return r.Place(0).In(t.File) }

// IsJSON reports whether a text is JSON that may hold records.
func IsJSON(text *source.Stream) bool { return isJSON(text.Head) }

// ReadRecords reads a table whose titles fit: the first such row of a text, or the first such
// array of objects in JSON. If none fit, it takes the likeliest titles, so that the caller can
// say what they lack. Errors are *source.Error.
func ReadRecords(text *source.Stream, fits func(titles []string) bool) (*Records, error) {
	t := &Records{File: text.Name}
	read := t.readText
	if IsJSON(text) {
		read = t.readJSON
	}
	if err := read(text, fits); err != nil {
		return nil, err
	}
	if notice := text.EncodingNotice(); notice != "" {
		t.Notices = append(t.Notices, notice)
	}
	return t, nil
}

func (t *Records) readText(text *source.Stream, fits func([]string) bool) error {
	rows := &rows{stream: text, separator: separatorOfTitles(text.Head, fits)}
	head := rows.head()
	if len(head) == 0 {
		return rows.err
	}
	top := headerIn(head, fits)
	t.header, t.Titles, t.separator = head[top], head[top].cells, rows.separator
	rows.skip(top + 1)
	return rows.each(func(r *row) error {
		isRemark := r.remark && len(r.starts) != len(t.header.starts)
		// SQL shells end their output with a count of the rows.
		isCount := len(r.starts) == 1 && pattern(`^\(\d+ rows?\)$|^\d+ rows? in set`).MatchString(r.cell(0))
		switch {
		case isRemark || isCount || slices.Equal(r.cells, t.Titles):
			return nil
		case len(r.cells) > len(t.header.starts):
			return source.Errorf(t.File, r.place(len(t.header.starts)),
				"this row has more cells than there are titles; put a cell that holds a %q in quotes", t.separator)
		case r.remark:
			r.cells[0] = "#" + r.cells[0]
		}
		return t.add(r)
	})
}

// headerIn returns the first row that fits and is wider than those above it: in a table with other
// titles, a row of data may happen to fit. Failing that, it returns the first wide row.
func headerIn(head []*row, fits func([]string) bool) int {
	widest := 0
	for i, r := range head {
		if r.filled() > widest && fits(r.cells) {
			return i
		}
		if !r.remark {
			widest = max(widest, r.filled())
		}
	}
	return slices.IndexFunc(head, func(r *row) bool { return 2*r.filled() > widest && (!r.remark || widest == 0) })
}

// separatorOfTitles returns the separator that cuts one of the first lines into titles that fit, or else the likeliest.
func separatorOfTitles(head string, fits func([]string) bool) byte {
	lines := strings.SplitN(head, "\n", headRows+1)
	for _, line := range lines[:min(len(lines), headRows)] {
		for _, separator := range []byte("\t;|,") {
			r := row{text: line}
			if stray, _ := r.split(separator); stray < 0 && len(r.cells) > 1 && fits(r.cells) {
				return separator
			}
		}
	}
	return findSeparator(head)
}

func (t *Records) readJSON(text *source.Stream, fits func([]string) bool) error {
	w := newWalker(&pieceReader{next: text.Next}, text, recordsPath(text, fits))
	if err := w.walk(t.add); err != nil {
		return jsonFault(text, w, err)
	}
	t.Titles = w.titles
	if len(t.Rows) > 0 {
		t.header = t.Rows[0].row
	}
	return nil
}

func jsonFault(text *source.Stream, w *walker, err error) error {
	return (&reader{Table: &Table{File: text.Name}}).jsonError(text, w, err)
}

// recordsPath returns the path of the first objects whose titles fit, or else of the first array of objects.
func recordsPath(text *source.Stream, fits func([]string) bool) string {
	const mostArrays = 20
	top, w := sample(text, "")
	if fits(top.header.cells) || len(w.arrays) == 0 {
		return ""
	}
	for _, path := range w.arrays[:min(len(w.arrays), mostArrays)] {
		if found, _ := sample(text, path); fits(found.header.cells) {
			return path
		}
	}
	if len(top.data) > 1 {
		return ""
	}
	return w.arrays[0]
}

func (t *Records) add(r *row) error {
	t.cells += len(r.cells)
	for _, cell := range r.cells {
		t.bytes += len(cell)
	}
	if len(t.Rows) == maxRecords || t.cells > maxRecordCells || t.bytes > maxRecordBytes {
		return source.Errorf(t.File, r.place(0),
			"the table is over the limit of %d rows, %d cells or %d MiB; export less of it",
			maxRecords, maxRecordCells, maxRecordBytes>>20)
	}
	kept := *r
	kept.cells, kept.starts = slices.Clone(r.cells), slices.Clone(r.starts)
	t.Rows = append(t.Rows, Record{&kept})
	return nil
}

// Errorf returns an error at the titles.
func (t *Records) Errorf(format string, args ...any) error {
	return source.Errorf(t.File, t.header.place(0), format, args...)
}

// FindColumn returns the column with the first of some keys, which spaces part, or −1.
func FindColumn(titles []string, keys string) int {
	if found := find(titles, keys); len(found) > 0 {
		return found[0]
	}
	return -1
}

// NamedColumn returns the column that a user names by its title or its number from 1, or −1.
func NamedColumn(titles []string, name string) int {
	if i := slices.Index(titles, name); i >= 0 {
		return i
	}
	if number, err := strconv.Atoi(name); err == nil && 1 <= number && number <= len(titles) {
		return number - 1
	}
	return FindColumn(titles, TitleKey(name))
}

// Unformat rewrites the numbers in some columns with a decimal point and no thousands separators.
// What stands around a number stays, as in "$9200" and "1.5 km", and so do cells that are no
// numbers. The cells together show which mark is decimal, by the rules for tables of traffic.
func (t *Records) Unformat(columns ...int) error {
	if t.separator == 0 {
		return nil
	}
	r := &reader{Table: &Table{File: t.File}}
	type ambiguousCell struct {
		cell *string
		mark byte
	}
	var ambiguous []ambiguousCell
	for _, record := range t.Rows {
		for _, column := range columns {
			cell := record.Cell(column)
			number := strings.TrimLeftFunc(cell, func(c rune) bool { return unicode.In(c, unicode.Sc, unicode.Zs) })
			plain, mark, isAmbiguous, ok := unformat(number)
			switch {
			case !ok || mark == 0 && plain == number:
				continue
			case isAmbiguous:
				r.ambiguityOf(mark, record.row, column)
				ambiguous = append(ambiguous, ambiguousCell{&record.row.cells[column], mark})
			case mark != 0 && r.decimal == 0:
				r.decimal, r.shownBy = mark, cell
			case mark != 0 && mark != r.decimal:
				return r.errorAt(record.row, column, "%s has another decimal mark than %s; use one throughout",
					source.Quote(cell), source.Quote(r.shownBy))
			}
			record.row.cells[column] = cell[:len(cell)-len(number)] + pattern(`\.(\D|$)`).ReplaceAllString(plain, "$1")
		}
	}
	if err := r.settleNumbers(t.separator); err != nil {
		return err
	}
	for _, d := range ambiguous {
		if d.mark != r.decimal {
			*d.cell = strings.Replace(*d.cell, ".", "", 1)
		}
	}
	t.Notices = append(t.Notices, r.Notices...)
	return nil
}

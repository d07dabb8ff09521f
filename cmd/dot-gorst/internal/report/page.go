package report

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// A page is a report being written for people. Whatever it is given is plain
// text. A write error shows when it is flushed.
type page interface {
	title(text string)
	line(format string, args ...any)
	heading(format string, args ...any)
	item(format string, args ...any)
	gap()
	table(t table)
	Flush() error
}

// A table makes its rows as they are written, so that a million are never held.
type table struct {
	header []string
	// plain means that the rows speak for themselves, so text leaves the header out.
	plain bool
	count int
	row   func(i int) []string
}

func tableOf(header []string, rows [][]string) table {
	return table{header: header, count: len(rows), row: func(i int) []string { return rows[i] }}
}

func plainTable(header []string, rows [][]string) table {
	t := tableOf(header, rows)
	t.plain = true
	return t
}

// A textPage is for a terminal.
type textPage struct{ *bufio.Writer }

func newTextPage(w io.Writer) page { return textPage{bufio.NewWriter(w)} }

func (p textPage) title(text string) { p.line("%s", text) }

func (p textPage) gap() { p.WriteString("\n") }

func (p textPage) line(format string, args ...any) {
	p.WriteString(OneLine(fmt.Sprintf(format, args...)) + "\n")
}

func (p textPage) item(format string, args ...any) { p.line("  "+format, args...) }

func (p textPage) heading(format string, args ...any) {
	p.gap()
	p.line(format, args...)
}

// table writes indented rows in columns as wide as the first thousand need.
// Unlike text/tabwriter it knows that East Asian letters are two columns wide.
func (p textPage) table(t table) {
	const (
		measured = 1000
		widest   = 60 // one long name should not push every row out
		padding  = 2
	)
	first, row := 0, t.row
	if !t.plain {
		first, row = -1, func(i int) []string {
			if i < 0 {
				return t.header
			}
			return t.row(i)
		}
	}
	var widths []int
	for i := first; i < min(t.count, measured); i++ {
		for column, cell := range row(i) {
			if column == len(widths) {
				widths = append(widths, 0)
			}
			widths[column] = max(widths[column], min(columns(OneLine(cell)), widest))
		}
	}
	for i := first; i < t.count; i++ {
		owed := 0
		for column, cell := range row(i) {
			cell = OneLine(cell)
			owed += padding
			if cell != "" {
				p.WriteString(strings.Repeat(" ", owed) + cell)
				owed = 0
			}
			if column < len(widths) {
				owed += max(widths[column]-columns(cell), 0)
			}
		}
		p.WriteByte('\n')
	}
}

func columns(text string) (count int) {
	for _, r := range text {
		count++
		if r > '~' && isWide(r) {
			count++
		}
	}
	return count
}

func isWide(r rune) bool {
	kind := width.LookupRune(r).Kind()
	return kind == width.EastAsianWide || kind == width.EastAsianFullwidth
}

// OneLine escapes the control characters of a text, so that a name can neither
// break a line nor steer a terminal.
func OneLine(text string) string {
	if !strings.ContainsFunc(text, unicode.IsControl) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

package report

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/amount"
)

// A page is text being written. A write error shows when it is flushed.
type page struct{ *bufio.Writer }

func newPage(w io.Writer) page { return page{bufio.NewWriter(w)} }

func (p page) line(format string, args ...any) {
	p.WriteString(OneLine(fmt.Sprintf(format, args...)) + "\n")
}

func (p page) heading(format string, args ...any) {
	p.WriteString("\n")
	p.line(format, args...)
}

func (p page) table(rows [][]string) { p.longTable(len(rows), func(i int) []string { return rows[i] }) }

// longTable writes indented rows in columns as wide as the first thousand
// need. Unlike text/tabwriter it holds no rows, and knows that East Asian
// letters are two columns wide.
func (p page) longTable(count int, row func(i int) []string) {
	const widest = 60 // one long name should not push every row out
	var widths []int
	for i := range min(count, 1000) {
		for column, cell := range row(i) {
			if column == len(widths) {
				widths = append(widths, 0)
			}
			widths[column] = max(widths[column], min(columns(OneLine(cell)), widest))
		}
	}
	for i := range count {
		owed := 0
		for column, cell := range row(i) {
			for range owed + 2 {
				p.WriteByte(' ')
			}
			cell = OneLine(cell)
			if p.WriteString(cell); column < len(widths) {
				owed = max(widths[column]-columns(cell), 0)
			}
		}
		p.WriteByte('\n')
	}
}

func columns(text string) (count int) {
	for _, r := range text {
		if count++; r > '~' {
			if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
				count++
			}
		}
	}
	return count
}

// costText gives a cost with enough digits to tell close trees apart.
func costText(cost float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(cost, 'g', 6, 64), 64)
	if cost >= 1e6 && cost < 1e9 {
		return strconv.FormatFloat(cost, 'f', 0, 64)
	}
	for i, prefix := range []string{"P", "T", "G"} {
		if scale := [...]float64{1e15, 1e12, 1e9}[i]; cost >= scale {
			return strconv.FormatFloat(rounded/scale, 'g', 6, 64) + prefix
		}
	}
	return amount.Exact(rounded)
}

func trafficLine(d *dotio.Document, total float64) string {
	origin := map[dotio.Source]string{
		dotio.SourceUniform: "1 for every pair", dotio.SourceAssumed: "assumed: 1 for every pair",
		dotio.SourceFile: "from a file of traffic", dotio.SourceEdges: "from the edges",
		dotio.SourceNodes: "from the hosts' volumes", dotio.SourceWeights: "from edge weights",
	}
	return fmt.Sprintf("Traffic: %s in all, %s.", amount.Unit(d.Unit).Format(total), origin[d.Source])
}

func sentence(text string) string { return strings.ToUpper(text[:1]) + text[1:] + "." }

// ofAll notes in a heading that only some rows are shown.
func ofAll(shown, count int) string {
	if count <= shown {
		return ""
	}
	return fmt.Sprintf(" (%d of %d)", shown, count)
}

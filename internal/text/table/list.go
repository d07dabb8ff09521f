package table

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/address"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

// A list takes rows of source, destination and amount, one by one. They are snapshots of
// rates, or flow records: volumes, perhaps with a start and an end.
type list struct {
	*reader
	*columns
	separator       byte            // 0 for JSON
	scales          [2]amount.Scale // of the amount and of the reverse
	footer, notData *regexp.Regexp  // nil if the tool has none
	inFooter        bool

	isSeries bool // of snapshots

	clocks          [2]clock // of the start and of the end
	since1970       bool
	unreadableTimes bool
	span            span
	steps           *steps  // nil unless flow records are to become a series
	recorded        float64 // the traffic of all records, duplicates too

	exporters    map[string]*exporter
	reports      map[string]report // the latest of each flow that has running totals
	observations observations

	conversations []string // the kinds of tshark's tables so far
	emptySeries   []string // Prometheus's, with nothing but NaN
	shortened     shortenedAmounts
	tcp           tcpRecords
	counts        struct {
		records, blanks, totals, rejected, nameless int
		sampled, waiting, rateAssumed               int // by their sampling rates
		repeated, fallen                            int // running totals
	}
}

func (r *reader) newList(c *columns, separator byte) (*list, error) {
	if len(c.amount) == 0 || c.from[0] == c.to[0] {
		return nil, r.ask(c, 0, "cannot tell the columns apart")
	}
	l := &list{
		reader: r, columns: c, separator: separator, scales: [2]amount.Scale{c.scale(c.amount), c.scale(c.reverse)},
		isSeries:  c.start != nil && c.tool == nil && !hasWord(c.title(c.amount), countWords),
		exporters: map[string]*exporter{}, reports: map[string]report{}, shortened: shortenedAmounts{},
	}
	r.Unit = l.scales[0].Unit
	if separator == 0 || c.tool != nil && separator != ';' || c.observer != nil {
		r.decimal, r.shownBy = '.', "1.5"
	}
	if c.tool != nil && c.tool.footer != "" {
		l.footer = pattern(c.tool.footer)
	}
	if c.tool != nil && c.tool.notData != "" {
		l.notData = pattern(c.tool.notData)
	}
	r.groupsOnly = c.tool != nil && c.tool.cutsDigits
	return l, nil
}

func (t *Table) isVolume() bool { return t.Unit == amount.Bits || t.Unit == amount.Bytes }

// takeRow passes over the lines of a text that are no records, and checks the width of the others.
func (l *list) takeRow(row *row) error {
	first := row.cell(0)
	// A record starts with a digit more often than not, which spares it the patterns.
	mayBeText := first == "" || !isDigit(first[0])
	switch {
	case mayBeText && l.isHeader(row):
		l.inFooter = false
		return nil
	case row.remark && namesEnds(row) && row.filled() > 2 && l.header.filled() > 0:
		return l.errorAt(row, 0, "the columns change here; give each part as a file with the same columns")
	case row.remark:
		return nil
	case mayBeText && l.footer != nil && l.footer.MatchString(row.text):
		l.inFooter = true
		return nil
	case l.inFooter && !slices.ContainsFunc(row.cells, isAddress):
		return nil
	case mayBeText && l.notData != nil && l.notData.MatchString(strings.TrimSpace(row.text)):
		return l.noteConversations(row)
	}
	if l.separator == ' ' {
		row.tidy(l.tidyWidth(), l.tool != nil)
	}
	l.cutPorts(row)
	endsInAmount := l.width <= 3 && l.amount[0] >= max(l.from[0], l.to[0])
	switch {
	case l.isTotalRow(row):
		l.counts.totals++
		return nil
	case len(row.cells) > l.width:
		return l.errorAt(row, l.width, "this row has %d cells where the table has %d; "+
			"put a number or name that holds %q in quotes", len(row.cells), l.width, l.separator)
	case l.separator == ' ' && len(row.cells) < l.width && l.notData == nil && !endsInAmount && l.header.filled() > 0:
		return l.errorAt(row, len(row.cells), "this row has %d cells where the table has %d, "+
			"and spaces do not show which are empty; write - in them, or titles without spaces",
			len(row.cells), l.width)
	case l.unit == nil && l.header.filled() == 0 && isUnit(row.cell(l.amount[0]+1)):
		l.unit = choice{l.amount[0] + 1}
	}
	return l.take(row)
}

func isAddress(cell string) bool {
	_, ok := address.Parse(cell)
	return ok && !looksLikeTime(cell)
}

// isHeader recognises the titles again, where files were joined.
func (l *list) isHeader(row *row) bool {
	hasTitles := row.cell(0) == l.header.cell(0) && slices.Equal(row.cells, l.header.cells)
	return (hasTitles || row.text == l.header.text) && l.header.filled() > 0
}

// isTotalRow recognises a row that is labelled as a sum and is no flow, and one that
// holds the sum of those above and names no two hosts.
func (l *list) isTotalRow(row *row) bool {
	from, to, cell := l.from.of(row), l.to.of(row), l.amount.of(row)
	noFlow := from == "" || to == "" || cell == "" || from == to
	if l.tool != nil || !noFlow && len(from) > len("Grand total") {
		return false
	}
	if noFlow && (from != to || from == "" || IsTotal(from)) && slices.ContainsFunc(row.cells, IsTotal) {
		return true
	}
	if _, known := l.index[from]; known || l.entries == 0 {
		return false
	}
	plain, _, _, _ := unformat(cell)
	sum, err := amount.Parse(plain)
	if err == nil {
		sum, err = cmp.Or(l.scales[0], l.bareScale).Of(sum.Value)
	}
	return err == nil && math.Abs(sum.Value-l.total) <= l.total/1000 && (to == "" || IsTotal(from))
}

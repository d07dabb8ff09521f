package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	message "github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/address"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A list takes rows of source, destination and amount, one by one.
type list struct {
	*reader
	*columns
	separator       byte            // 0 for JSON
	scales          [2]amount.Scale // of the amount and of the reverse
	footer, notData *regexp.Regexp  // nil if the tool has none
	inFooter        bool

	span      span
	sightings sightings
	exporters []string
	counts    struct{ records, blanks, totals, rejected, sampled, nameless int }
}

func (r *reader) newList(c *columns, separator byte) (*list, error) {
	l := &list{reader: r, columns: c, separator: separator, scales: [2]amount.Scale{c.scale(c.amount), c.scale(c.reverse)}}
	r.Unit = l.scales[0].Unit
	r.isSeries = c.start != nil && c.tool == nil && !hasWord(c.title(c.amount), countWords)
	if separator == 0 || c.tool != nil && separator != ';' || c.observer != nil {
		r.decimal, r.shownBy = '.', "1.5"
	}
	if c.tool != nil && c.tool.footer != "" {
		l.footer = pattern(c.tool.footer)
	}
	if c.tool != nil && c.tool.notData != "" {
		l.notData = pattern(c.tool.notData)
	}
	r.groupsOnly = c.tool != nil && c.tool.wholeNumbers
	if len(c.amount) == 0 || c.from[0] == c.to[0] {
		return nil, r.ask(c, 0, "cannot tell the columns apart")
	}
	return l, nil
}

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
		if l.counts.records > 0 {
			return l.errorAt(row, 0, "a second table starts here, which would count the same packets again; ask tshark for one")
		}
		return nil
	}
	if l.separator == ' ' {
		row.tidy(l.tidyWidth(row), l.tool != nil)
	}
	switch last := max(l.from[0], l.to[0], l.amount[0]); {
	case l.isTotalRow(row):
		l.counts.totals++
		return nil
	case len(row.cells) > l.width:
		return l.errorAt(row, l.width, "this row has %d cells where the table has %d; put a number or name that holds %q in quotes", len(row.cells), l.width, l.separator)
	case l.separator == ' ' && len(row.cells) < l.width && l.notData == nil && (l.width > 3 || last != l.amount[0]) && l.header.filled() > 0:
		return l.errorAt(row, len(row.cells), "this row has %d cells where the table has %d, and spaces do not show which are empty; write - in them, or titles without spaces", len(row.cells), l.width)
	case l.header.filled() == 0 && l.unit == nil && isUnit(row.cell(l.amount[0]+1)):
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
	return l.header.filled() > 0 && (row.cell(0) == l.header.cell(0) && slices.Equal(row.cells, l.header.cells) || row.text == l.header.text)
}

// isTotalRow recognises a row that is labelled as a sum and is no flow, and one that
// holds the sum of those above and names no two hosts.
func (l *list) isTotalRow(row *row) bool {
	from, to, cell := l.from.of(row), l.to.of(row), l.amount.of(row)
	noFlow := from == "" || to == "" || cell == "" || from == to
	if l.tool != nil || !noFlow && len(from) > len("Grand total") {
		return false
	}
	if noFlow && (from != to || from == "" || isTotal(from)) && slices.ContainsFunc(row.cells, isTotal) {
		return true
	}
	if _, known := l.index[from]; known || len(l.Flows)+len(l.waiting) == 0 {
		return false
	}
	plain, _, _, _ := unformat(cell)
	sum, err := amount.Parse(plain)
	if err == nil {
		sum, err = cmp.Or(l.scales[0], l.bareScale).Of(sum.Value)
	}
	return err == nil && math.Abs(sum.Value-l.total) <= l.total/1000 && (to == "" || isTotal(from))
}

// take enters one record.
func (l *list) take(row *row) error {
	from, to := l.from.in(row), l.to.in(row)
	switch nameless := isBlank(row.cell(from)) || isBlank(row.cell(to)); {
	case l.verdict != nil && l.verdict.of(row) == l.tool.rejected:
		l.counts.rejected++
		return nil
	case nameless && (l.tool != nil || l.separator == 0 && isBlank(l.amount.of(row))):
		l.counts.nameless++
		return nil
	case len(l.Names) == 0 && row.cell(from)+row.cell(to) == "" && isUnit(strings.Trim(l.amount.of(row), "()[]")):
		l.scales[0], _ = amount.ParseScale(strings.Trim(l.amount.of(row), "()[]"))
		l.scales[1], l.Unit = l.scales[0], l.scales[0].Unit
		return nil
	case row.cell(from) == "":
		return l.errorAt(row, from, "this row has no source; fill it in or remove the row")
	case row.cell(to) == "":
		return l.errorAt(row, to, "this row has no destination; fill it in or remove the row")
	}
	var e entry
	var err error
	for i, end := range [2]*int32{&e.from, &e.to} {
		column := [2]int{from, to}[i]
		if l.footer != nil && strings.Contains(row.cell(column), "..") {
			return l.errorAt(row, column, "this address is shortened; export it in full, with nfdump -6")
		}
		*end, err = l.name(row, column)
		if err != nil {
			return err
		}
	}
	l.counts.records++
	l.noteExporter(l.exporter.of(row))
	if isBlank(l.amount.of(row)) && isBlank(l.reverse.of(row)) {
		l.counts.blanks++
	}
	return l.enterAmounts(row, e)
}

func (l *list) enterAmounts(row *row, e entry) error {
	sampling, err := parseSampling(l.sampling.of(row))
	if err != nil {
		return l.errorAt(row, l.sampling.in(row), "%s %v", source.Quote(l.sampling.of(row)), err)
	}
	if sampling > 1 {
		l.counts.sampled++
	}
	for i, column := range [2]int{l.amount.in(row), l.reverse.in(row)} {
		if isBlank(row.cell(column)) || i == 1 && row.cell(column) == "0" {
			continue
		}
		scale, err := l.scaleIn(row, l.scales[i])
		if err != nil {
			return err
		}
		e.figure, err = l.figureIn(row, column, scale)
		e.value *= sampling
		if err == nil {
			err = l.enterAt(row, e, i == 1)
		}
		if _, located := err.(*source.Error); err != nil && !located {
			err = l.errorAt(row, column, "%s %v", source.Quote(row.cell(column)), err)
		}
		if err != nil {
			return err
		}
	}
	if !l.isSeries && (l.start != nil || l.end != nil) {
		l.span.add(l.timeIn(row), l.end.of(row), l.duration.of(row))
	}
	return nil
}

// scaleIn returns the unit in a row's own column for it, or else the given one.
func (l *list) scaleIn(row *row, standard amount.Scale) (amount.Scale, error) {
	cell := l.unit.of(row)
	if isBlank(cell) {
		return standard, nil
	}
	scale, ok := amount.ParseScale(cell)
	if !ok {
		scale = scaleOf(cell)
	}
	if scale == (amount.Scale{}) {
		return scale, l.errorAt(row, l.unit.in(row), "%s is not a unit; write one such as Mbps, bps or GB", source.Quote(cell))
	}
	return withUnitOf(scale, l.title(l.amount)), nil
}

func (l *list) timeIn(row *row) string {
	if l.date == nil {
		return l.start.of(row)
	}
	return l.date.of(row) + " " + l.start.of(row)
}

// enterAt enters an amount in its row's snapshot, and as seen by its row's observer.
func (l *list) enterAt(row *row, e entry, reversed bool) error {
	l.isSeries = l.isSeries && l.Unit != amount.Bits && l.Unit != amount.Bytes
	if l.isSeries {
		if isBlank(l.timeIn(row)) {
			return l.errorAt(row, l.start.in(row), "this row of the series has no time; fill it in or remove the row")
		}
		e.snapshot = l.snapshot(l.timeIn(row))
	}
	key, rows := sightingKey{l.from.of(row), l.to.of(row), e.snapshot}, 1
	if reversed {
		e.from, e.to, key.from, key.to, rows = e.to, e.from, key.to, key.from, 0
	}
	switch {
	case l.observer == nil:
		return l.enter(e, rows)
	case len(l.sightings.list) == maxFlows:
		return fmt.Errorf("takes the table over the limit of %d pairs of addresses; split it", maxFlows)
	}
	l.sightings.add(key, l.observer.of(row), e)
	return nil
}

func (l *list) noteExporter(name string) {
	const enough = 10
	if name != "" && len(l.exporters) < enough && !slices.Contains(l.exporters, name) {
		l.exporters = append(l.exporters, strings.Clone(name))
	}
}

// finish closes the ledger, and says what was done.
func (l *list) finish() error {
	duplicates, err := l.enterSightings(&l.sightings)
	if err == nil {
		err = l.close(l.separator)
	}
	if err != nil {
		return err
	}
	if l.Unit == amount.Bits || l.Unit == amount.Bytes {
		l.Seconds = cmp.Or(secondsOf(l.title(l.amount)), l.span.length())
	}
	l.findMargins(false)
	var done []string
	note := func(count int, format string) {
		if count > 0 {
			done = append(done, fmt.Sprintf(format, message.Count(count, "row")))
		}
	}
	if l.tool != nil {
		done = append(done, fmt.Sprintf("read %s of %s, with the amounts in %s", message.Count(l.counts.records, "flow record"), l.tool.name, l.quoted(l.amountsSeen())))
	}
	note(l.counts.sampled, "multiplied %s by the sampling rate")
	note(duplicates, "dropped %s as duplicates of flows seen at their other end")
	note(l.counts.rejected, "dropped %s of rejected flows")
	note(l.counts.nameless, "skipped %s without addresses")
	note(l.counts.totals, "skipped %s of totals")
	note(l.counts.blanks, "took %s without an amount for no traffic")
	if done != nil {
		l.notice("%s", strings.Join(done, "; "))
	}
	if len(l.exporters) > 1 {
		l.notice("the records come from several exporters (%s), and a flow counts at each that saw it; export at the edge only", message.List(l.exporters))
	}
	l.describeSeries()
	return nil
}

// amountsSeen returns the columns that the first record has its amounts in.
func (l *list) amountsSeen() choice {
	seen := choice{l.amount[0]}
	if len(l.data) > 0 {
		seen[0] = l.amount.in(l.data[0])
	}
	if len(l.data) > 0 && (l.reverse.of(l.data[0]) != "" || l.separator != 0 && l.reverse != nil) {
		seen = append(seen, l.reverse.in(l.data[0]))
	}
	return seen
}

func (l *list) describeSeries() {
	if l.Times != nil {
		l.notice("a series of %d snapshots: cost and load are their mean", len(l.Times))
	}
	if l.Times != nil && 4*l.cells < len(l.Flows)*len(l.Times) {
		l.notice("most pairs are missing from most snapshots, and count as 0 there; the rows of one snapshot must have the very same time")
	}
	if repeats := l.repeats(); repeats > 0 && l.Unit == amount.Rate && l.Times == nil {
		l.notice("the rates of repeated pairs were added up (%s); if they are samples over time, give a column of times", message.Count(repeats, "repeat"))
	}
}

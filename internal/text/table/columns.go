package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

// A choice lists columns, of which a row's first that is set counts.
type choice []int

// in returns that column, or else the first; −1 if there are none.
func (c choice) in(r *row) int {
	for _, column := range c {
		if !isBlank(r.cell(column)) {
			return column
		}
	}
	if len(c) == 0 {
		return -1
	}
	return c[0]
}

func (c choice) of(r *row) string { return r.cell(c.in(r)) }

// firstTime is like of, but passes over the 0 that exporters write for a time that they lack.
func (c choice) firstTime(r *row) string {
	for _, column := range c {
		if cell := r.cell(column); !isBlank(cell) && cell != "0" {
			return cell
		}
	}
	return c.of(r)
}

// columns says where the parts of a flow are in each row of a list.
type columns struct {
	header *row // with no cells if there is none
	data   []*row
	width  int
	tool   *collector

	isPrometheus bool

	from, to, translated            choice
	amount, reverse, unit, sampling choice
	date, start, end, duration      choice
	verdict, observer, exporter     choice
	flowID, flags, packets          choice
}

// taken lists the columns that hold a flow's ends, amounts and times.
func (c *columns) taken() choice {
	return slices.Concat(c.from, c.to, c.translated, c.amount, c.reverse, c.unit,
		c.sampling, c.date, c.start, c.end, c.duration)
}

func (c *columns) title(column choice) string {
	if len(column) == 0 {
		return ""
	}
	return c.header.cell(column[0])
}

// free lists the columns that have no part yet and meet a test.
func (c *columns) free(test func(column int) bool) (list choice) {
	taken := c.taken()
	for i := range c.width {
		if !slices.Contains(taken, i) && test(i) {
			list = append(list, i)
		}
	}
	return list
}

func (c *columns) titled(test func(title string) bool) choice {
	return c.free(func(i int) bool { return test(c.header.cell(i)) })
}

// holds reports whether the first rows have cells in a column, and all are of a kind.
func (c *columns) holds(column int, kind func(cell string) bool) bool {
	filled := slices.DeleteFunc(slices.Clone(c.data), func(r *row) bool {
		return r.remark || isBlank(r.cell(column)) || r.cell(column) == c.header.cell(column)
	})
	return len(filled) > 0 && !slices.ContainsFunc(filled, func(r *row) bool { return !kind(r.cell(column)) })
}

func first(c choice) choice { return c[:min(len(c), 1)] }

// assign gives the columns their parts: as the options say, else as the tool has
// them, else as their titles and cells suggest.
func (r *reader) assign(c *columns) error {
	o, titles := r.options, c.header.cells
	for _, chosen := range []struct {
		name string
		part *choice
	}{{o.Source, &c.from}, {o.Destination, &c.to}, {o.Amount, &c.amount}, {o.Reverse, &c.reverse}, {o.Time, &c.start}} {
		if chosen.name == "" {
			continue
		}
		*chosen.part = c.named(chosen.name)
		if len(*chosen.part) != 1 {
			return r.ask(c, 0, "no one column is named %q", chosen.name)
		}
	}
	if c.to == nil || c.tool != nil && slices.Contains(find(titles, c.tool.destination), c.to[0]) {
		c.translated = find(titles, translatedTitles)
	}
	if c.tool != nil {
		c.assignByTool()
	} else {
		c.assignByTitles()
	}
	if err := r.assignEnds(c); err != nil {
		return err
	}
	return r.assignAmount(c)
}

// assignByTool fills in the parts that the user has not chosen.
func (c *columns) assignByTool() {
	t := c.tool
	titled := func(wanted string) choice { return find(c.header.cells, wanted) }
	bytes, reverse := titled(t.bytes), titled(t.reverse)
	switch i := slices.IndexFunc(bytes, func(column int) bool { return slices.Contains(c.amount, column) }); {
	case c.amount == nil:
		c.amount, c.reverse = bytes, either(c.reverse, reverse)
	case i >= 0 && len(reverse) == len(bytes): // the count of replies that goes with the chosen amount
		c.reverse = either(c.reverse, reverse[i:i+1])
	case i >= 0:
		c.reverse = either(c.reverse, reverse)
	}
	c.from, c.to = either(c.from, titled(t.source)), either(c.to, titled(t.destination))
	c.start, c.end, c.duration = either(c.start, titled(t.start)), titled(t.end), titled(t.duration)
	c.sampling = titled(t.sampling)
	c.verdict, c.observer, c.exporter = titled(t.verdict), titled(t.observer), titled(t.exporter)
	c.flowID, c.flags, c.packets = titled(t.flowID), titled(t.flags), titled(t.packets)
}

// either returns the first choice, unless that is empty.
func either(a, b choice) choice {
	if len(a) > 0 {
		return a
	}
	return b
}

// named finds a column by its title, by that without brackets or outer fields, or by number.
func (c *columns) named(name string) choice {
	unbracketed := func(title string) string { return pattern(brackets).ReplaceAllString(title, "") }
	for _, form := range []func(string) string{strings.TrimSpace, unbracketed, lastField} {
		var found choice
		for i, title := range c.header.cells {
			if strings.EqualFold(strings.TrimSpace(form(title)), strings.TrimPrefix(name, "metric.")) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	if number, err := strconv.Atoi(name); err == nil && 1 <= number && number <= c.width {
		return choice{number - 1}
	}
	return nil
}

func (c *columns) assignByTitles() {
	c.sampling = first(c.titled(namesSampling))
	c.duration = first(c.titled(func(title string) bool { return TitleKey(lastField(title)) == "duration" }))
	// Istio and Google Cloud report each flow at both of its ends.
	c.observer = c.titled(func(title string) bool { return lastField(title) == "reporter" })
	// Beside InfluxDB's _time, _start and _stop are only the bounds of the query.
	if stamp := c.named("_time"); stamp != nil {
		c.start = either(c.start, first(stamp))
		return
	}
	c.end = first(c.titled(namesEnd))
	if c.start != nil {
		return
	}
	times := c.titled(namesTime)
	// Beside a flow's own start and end, a timestamp says only when it was logged.
	starts := c.titled(namesStart)
	if starts != nil && (c.end != nil || c.duration != nil) && !hasWord(c.title(times), dateWords) {
		times = starts
	}
	if times == nil && c.holds(0, looksLikeTime) {
		times = c.free(func(i int) bool { return i == 0 })
	}
	if len(times) > 1 && hasWord(c.title(times), dateWords) {
		c.date, times = first(times), times[1:]
	}
	c.start = first(times)
}

// assignEnds takes the first two columns of names if no title tells.
func (r *reader) assignEnds(c *columns) error {
	byPlace := false
	for _, end := range []struct {
		part    *choice
		wordsOf []string
	}{{&c.from, sourceWords}, {&c.to, destinationWords}} {
		if *end.part == nil {
			*end.part = bestColumns(c.header.cells, end.wordsOf)
			if len(*end.part) > 1 {
				return r.ask(c, (*end.part)[1], "the columns %s name the same end of a flow", c.quoted(*end.part))
			}
		}
	}
	left := slices.IndexFunc(c.header.cells, func(title string) bool { return title != "" })
	if c.header.filled() == 0 && len(c.data) > 0 {
		left = slices.IndexFunc(c.data[0].cells, func(cell string) bool { return cell != "" })
	}
	titledFrom, titledTo := c.from, c.to
	remaining := func() choice { return c.free(func(i int) bool { return i >= left }) }
	isUnsure := false
	for _, part := range []*choice{&c.from, &c.to} {
		if *part == nil {
			*part, byPlace = first(remaining()), true
			isUnsure = isUnsure || len(*part) == 0 || !c.mayNameHosts((*part)[0], remaining())
		}
	}
	// Hosts may be numbered, but then at both ends.
	isMixed := !isUnsure && c.header.filled() > 0 && c.holds(c.from[0], isName) && c.holds(c.to[0], isNumber)
	if isUnsure || byPlace && (isMixed || c.endsLookSwapped()) {
		c.from, c.to = titledFrom, titledTo
		return r.ask(c, 0, "cannot tell which columns name the hosts")
	}
	if byPlace && c.header.filled() > 0 {
		r.notice("the columns %s were taken as source and destination", c.quoted(choice{c.from[0], c.to[0]}))
	}
	return nil
}

// mayNameHosts reports whether a column could hold hosts, given the columns after it.
func (c *columns) mayNameHosts(column int, later choice) bool {
	title := c.header.cell(column)
	if namesAmount(title) || hasWord(title, otherWords) || hasWord(title, countWords) || c.holds(column, looksLikeTime) {
		return false
	}
	return !c.holds(column, isNumber) || c.start == nil && !c.holdsNames(later)
}

func isName(cell string) bool { return !isNumber(cell) && !looksLikeTime(cell) }

// holdsNames reports whether some columns include one of names with one of numbers after it.
func (c *columns) holdsNames(some choice) bool {
	i := slices.IndexFunc(some, func(column int) bool { return c.holds(column, isName) })
	return i >= 0 && slices.ContainsFunc(some[i:], func(column int) bool { return c.holds(column, isNumber) })
}

func (r *reader) assignAmount(c *columns) error {
	isFullUnit := func(cell string) bool { return len(cell) > 1 && isUnit(cell) }
	titledUnits := c.titled(func(title string) bool { return consistsOf(title, unitWords, amountWords, vagueWords) })
	c.unit = first(either(titledUnits, c.free(func(i int) bool { return c.holds(i, isFullUnit) })))
	named := c.titled(namesAmount)
	if c.amount != nil {
		r.noteUnusedAmounts(c, named)
		return nil
	}
	others := c.free(func(i int) bool { return c.header.cell(i) != "" || c.header.filled() == 0 && i > c.from[0] })
	numeric := slices.DeleteFunc(slices.Clone(others), func(i int) bool {
		return !slices.ContainsFunc(c.data, func(r *row) bool { return isNumber(r.cell(i)) })
	})
	switch only := first(either(numeric, others)); {
	case len(named) == 1:
		c.amount = named
	case len(named) > 1:
		return r.ask(c, named[1], "the columns %s could each be the amount", c.quoted(named))
	case len(others) == 0:
		return r.errorAt(c.header, 0, "the table has no column for the amount; add one named traffic")
	case c.header.filled() == 0 && (len(numeric) > 1 || only[0] != others[0]):
		return r.ask(c, others[0], "without a header a row is source, destination and amount, but this one has %d cells "+
			"(add a header, or quote numbers that hold the separator)", c.width)
	case len(numeric) > 1 || len(numeric) == 0 && len(others) > 1 || hasWord(c.title(only), otherWords):
		return r.ask(c, others[0], "none of the columns %s is named like an amount", c.quoted(others))
	default:
		c.amount = only
		if c.header.filled() > 0 {
			r.notice("the column %s was taken as the amount", c.quoted(only))
		}
	}
	return nil
}

// noteUnusedAmounts points out columns that the user's choice passes over.
func (r *reader) noteUnusedAmounts(c *columns, named choice) {
	back := c.titled(func(title string) bool { return mayBeOpposite(title, c.title(c.amount)) })
	switch {
	case back != nil && c.reverse == nil:
		r.warn("%s seems to hold the other direction, and was not counted (--columns reverse= adds what flows back)",
			c.quoted(back))
	case named != nil && c.tool == nil:
		r.notice("the amounts in %s were not used (--columns reverse= adds those that flow back)", c.quoted(named))
	}
}

// scale returns the unit that its title gives a column of amounts.
func (c *columns) scale(column choice) amount.Scale {
	if c.tool != nil && len(column) > 0 {
		if inBytes := find(c.header.cells, c.tool.bytes+" "+c.tool.reverse); slices.Contains(inBytes, column[0]) {
			return amount.Scale{Unit: amount.Bytes}
		}
	}
	return cmp.Or(TitleScale(c.title(column)), TitleScale(c.title(c.amount)))
}

package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	message "github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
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

// columns says where the parts of a flow are in each row of a list.
type columns struct {
	header *row // with no cells if there is none
	data   []*row
	width  int
	tool   *collector

	from, to, amount, reverse, unit, sampling choice
	date, start, end, duration                choice
	verdict, observer, exporter               choice
}

func (c *columns) title(column choice) string {
	if len(column) == 0 {
		return ""
	}
	return c.header.cell(column[0])
}

// free lists the columns that have no part yet and meet a test.
func (c *columns) free(test func(column int) bool) (list choice) {
	taken := slices.Concat(c.from, c.to, c.amount, c.reverse, c.unit, c.sampling, c.date, c.start, c.end, c.duration)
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
	if t := c.tool; t != nil {
		if c.amount == nil || slices.Contains(find(titles, t.bytes), c.amount[0]) {
			c.reverse = cmpOr(c.reverse, r.reverseOf(c))
		}
		c.from, c.to, c.amount = cmpOr(c.from, find(titles, t.source)), cmpOr(c.to, find(titles, t.destination)), cmpOr(c.amount, find(titles, t.bytes))
		c.start, c.end, c.duration = cmpOr(c.start, find(titles, t.start)), find(titles, t.end), find(titles, t.duration)
		c.sampling, c.verdict, c.observer, c.exporter = find(titles, t.sampling), find(titles, t.verdict), find(titles, t.observer), find(titles, t.exporter)
	} else {
		c.assignByTitles()
	}
	if err := r.assignEnds(c); err != nil {
		return err
	}
	return r.assignAmount(c)
}

// reverseOf returns the tool's count of replies that goes with the amount.
func (r *reader) reverseOf(c *columns) choice {
	bytes, reverse := find(c.header.cells, c.tool.bytes), find(c.header.cells, c.tool.reverse)
	if c.amount != nil && len(reverse) == len(bytes) {
		return first(reverse[slices.Index(bytes, c.amount[0]):])
	}
	return reverse
}

func cmpOr(a, b choice) choice {
	if len(a) > 0 {
		return a
	}
	return b
}

// named finds a column by its title, by that without brackets or outer fields, or by number.
func (c *columns) named(name string) choice {
	for _, form := range []func(string) string{strings.TrimSpace, func(title string) string { return pattern(brackets).ReplaceAllString(title, "") }, lastField} {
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
	c.duration = first(c.titled(func(title string) bool { return keyOf(lastField(title)) == "duration" }))
	c.end = first(c.titled(namesEnd))
	// Istio's proxies report each request at both of its ends.
	c.observer = c.titled(func(title string) bool { return title == "reporter" })
	if c.start != nil {
		return
	}
	times := c.titled(namesTime)
	if times == nil && c.holds(0, looksLikeTime) {
		times = c.free(func(i int) bool { return i == 0 })
	}
	if len(times) > 1 && hasWord(c.title(times), []string{"date", "day", "datum"}) {
		c.date, times = first(times), times[1:]
	}
	c.start = first(times)
}

// assignEnds takes the first two columns of names if no title tells.
func (r *reader) assignEnds(c *columns) error {
	byPlace := false
	for _, end := range []struct {
		part  *choice
		words []string
	}{{&c.from, sourceWords}, {&c.to, destinationWords}} {
		if *end.part == nil {
			*end.part = bestColumns(c.header.cells, end.words)
			if len(*end.part) > 1 {
				return r.ask(c, (*end.part)[1], "the columns %s name the same end of a flow", c.quoted(*end.part))
			}
		}
	}
	left := slices.IndexFunc(c.header.cells, func(title string) bool { return title != "" })
	if c.header.filled() == 0 && len(c.data) > 0 {
		left = slices.IndexFunc(c.data[0].cells, func(cell string) bool { return cell != "" })
	}
	for _, part := range []*choice{&c.from, &c.to} {
		if *part != nil {
			continue
		}
		*part, byPlace = first(c.free(func(i int) bool { return i >= left })), true
		if title := c.title(*part); len(*part) == 0 || namesAmount(title) || hasWord(title, otherWords) || hasWord(title, countWords) ||
			c.holds((*part)[0], looksLikeTime) || c.holds((*part)[0], isNumber) && (c.start != nil || c.holdsNames(c.free(func(i int) bool { return i >= left }))) {
			*part = nil
			return r.ask(c, 0, "cannot tell which columns name the hosts")
		}
	}
	if byPlace && c.header.filled() > 0 {
		r.notice("the columns %s were taken as source and destination", c.quoted(choice{c.from[0], c.to[0]}))
	}
	return nil
}

func isName(cell string) bool { return !isNumber(cell) && !looksLikeTime(cell) }

// holdsNames reports whether one of some columns does, before one of numbers.
func (c *columns) holdsNames(some choice) bool {
	i := slices.IndexFunc(some, func(column int) bool { return c.holds(column, isName) })
	return i >= 0 && slices.ContainsFunc(some[i:], func(column int) bool { return c.holds(column, isNumber) })
}

func (r *reader) assignAmount(c *columns) error {
	isFullUnit := func(cell string) bool { return len(cell) > 1 && isUnit(cell) }
	c.unit = first(cmpOr(c.titled(func(title string) bool { return says(title, unitWords, amountWords, vagueWords) }), c.free(func(i int) bool { return c.holds(i, isFullUnit) })))
	named := c.titled(namesAmount)
	if c.amount != nil {
		if named != nil && c.tool == nil {
			r.notice("the amounts in %s were not used (--columns reverse= adds those that flow back)", c.quoted(named))
		}
		return nil
	}
	others := c.free(func(i int) bool { return c.header.cell(i) != "" || c.header.filled() == 0 && i > c.from[0] })
	numeric := slices.DeleteFunc(slices.Clone(others), func(i int) bool {
		return !slices.ContainsFunc(c.data, func(r *row) bool { return isNumber(r.cell(i)) })
	})
	switch only := first(cmpOr(numeric, others)); {
	case len(named) == 1:
		c.amount = named
	case len(named) > 1:
		return r.ask(c, named[1], "the columns %s could each be the amount", c.quoted(named))
	case len(others) == 0:
		return r.errorAt(c.header, 0, "the table has no column for the amount; add one named traffic")
	case c.header.filled() == 0 && (len(numeric) > 1 || only[0] != others[0]):
		return r.ask(c, others[0], "without a header a row is source, destination and amount, but this one has %d cells (add a header, or quote numbers that hold the separator)", c.width)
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

func (c *columns) quoted(some choice) string {
	const shown = 24
	var quoted []string
	for _, i := range some[:min(len(some), shown)] {
		quoted = append(quoted, source.Quote(c.header.cell(i)))
	}
	return message.Some(quoted, len(some))
}

// ask refuses a table, and shows its columns and the flag that is likely to serve.
func (r *reader) ask(c *columns, column int, format string, args ...any) error {
	text, at := fmt.Sprintf(format, args...), c.header
	if c.header.filled() > 0 {
		text += "; the columns are " + c.quoted((&columns{width: c.width}).free(func(i int) bool { return c.header.cell(i) != "" }))
	} else if len(c.data) > 0 {
		at = c.data[0]
	}
	return r.errorAt(at, column, "%s; choose with --columns, such as --columns %s", text, message.ShellWord(c.guess()))
}

// guess returns a value for --columns.
func (c columns) guess() string {
	c.from, c.to = first(c.from), first(c.to)
	anyColumn := func(int) bool { return true }
	for _, end := range []*choice{&c.from, &c.to} {
		*end = first(cmpOr(cmpOr(*end, c.free(func(i int) bool { return c.holds(i, isName) })), c.free(anyColumn)))
	}
	numbers := c.free(func(i int) bool { return c.holds(i, isNumber) && !hasWord(c.header.cell(i), otherWords) })
	named := c.titled(namesAmount)
	slices.Reverse(numbers) // an index or a port tends to come first
	c.amount = first(cmpOr(cmpOr(cmpOr(c.amount, named), numbers), c.free(anyColumn)))
	name := func(part choice) string {
		if len(part) == 0 {
			return "NAME"
		} else if title := c.title(part); title != "" && !strings.Contains(title, ",") {
			return title
		}
		return strconv.Itoa(part[0] + 1)
	}
	guess := fmt.Sprintf("src=%s,dst=%s,amount=%s", name(c.from), name(c.to), name(c.amount))
	if len(named) == 2 && hasWord(c.title(named[1:]), strings.Fields("reverse rev back reply resp response return received recv rx")) {
		guess += ",reverse=" + name(named[1:])
	}
	return guess
}

// scale returns the unit that its title gives a column of amounts.
func (c *columns) scale(column choice) amount.Scale {
	if c.tool != nil && len(column) > 0 && slices.Contains(slices.Concat(find(c.header.cells, c.tool.bytes), find(c.header.cells, c.tool.reverse)), column[0]) {
		return amount.Scale{Unit: amount.Bytes}
	}
	return cmp.Or(scaleOf(c.title(column)), scaleOf(c.title(c.amount)))
}

package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

func (c *columns) quoted(some choice) string {
	const shown = 24
	var quoted []string
	for _, i := range some[:min(len(some), shown)] {
		quoted = append(quoted, source.Quote(c.header.cell(i)))
	}
	return words.Some(quoted, len(some))
}

// ask refuses a table, and shows its columns and the flag that would serve.
func (r *reader) ask(c *columns, column int, format string, args ...any) error {
	text, at := fmt.Sprintf(format, args...), c.header
	if c.header.filled() > 0 {
		all := &columns{header: c.header, width: c.width}
		text += "; the columns are " + c.quoted(all.titled(func(title string) bool { return title != "" }))
	} else if len(c.data) > 0 {
		at = c.data[0]
	}
	if hint := c.hint(); hint != "" {
		return r.errorAt(at, column, "%s; choose with --columns, such as --columns %s", text, words.ShellWord(hint))
	}
	return r.errorAt(at, column, "%s; choose with --columns, which takes a title or a number for each of src, "+
		"dst and amount, and for reverse if a column holds what flows back", text)
}

// hint returns a value for --columns. A wrong one would lose traffic in silence, so it is
// empty unless every part has only one candidate.
func (c columns) hint() string {
	if !c.guessEnds() || !c.guessAmounts() {
		return ""
	}
	if hasWord(c.title(c.to), []string{"client"}) { // which sent, and which received, could go either way
		return ""
	}
	name := func(part choice) string {
		if title := c.title(part); title != "" && !strings.Contains(title, ",") && len(c.named(title)) == 1 {
			return title
		}
		return strconv.Itoa(part[0] + 1)
	}
	hint := fmt.Sprintf("src=%s,dst=%s,amount=%s", name(c.from), name(c.to), name(c.amount))
	if c.reverse != nil {
		hint += ",reverse=" + name(c.reverse)
	}
	return hint
}

// guessEnds fills in the ends if there are just enough columns of addresses, or else of names.
func (c *columns) guessEnds() bool {
	if len(c.from) == 0 {
		c.from = bestColumns(c.header.cells, sourceWords)
	}
	if len(c.to) == 0 {
		c.to = bestColumns(c.header.cells, destinationWords)
	}
	if len(c.from)+len(c.to) > 0 {
		return len(c.from) == 1 && len(c.to) == 1 && c.from[0] != c.to[0]
	}
	names := c.free(func(i int) bool { return c.holds(i, isAddress) })
	if len(names) == 0 {
		names = c.free(func(i int) bool { return c.holds(i, isName) && !hasWord(c.header.cell(i), otherWords) })
	}
	if len(names) != 2 {
		return false
	}
	c.from, c.to = names[:1], names[1:]
	if c.endsLookSwapped() {
		c.from, c.to = c.to, c.from
	}
	return true
}

// endsLookSwapped is true for titles such as dst_zone and src_zone, taken in that order.
func (c *columns) endsLookSwapped() bool {
	return hasWord(c.title(c.from), destinationWords) && hasWord(c.title(c.to), sourceWords)
}

// guessAmounts fills in the amount, and what flows back, if the titles leave no choice.
func (c *columns) guessAmounts() bool {
	c.amount, c.reverse = nil, nil
	candidates := c.titled(func(title string) bool { return namesAmount(title) || strings.Contains(TitleKey(title), "byte") })
	if candidates == nil {
		candidates = c.free(func(i int) bool {
			title := c.header.cell(i)
			isLeftOfEnds := title == "" && i < c.from[0] // an index or a port
			return c.holds(i, isNumber) && !isLeftOfEnds && !hasWord(title, otherWords) && !hasWord(title, countWords)
		})
	}
	for _, forward := range candidates {
		for _, back := range candidates {
			if areOpposite(c.header.cell(forward), c.header.cell(back)) {
				c.amount, c.reverse = append(c.amount, forward), append(c.reverse, back)
			}
		}
	}
	if c.amount != nil {
		return len(c.amount) == 1
	}
	c.amount = first(candidates)
	if len(candidates) == 2 { // a volume and its rate say the same
		a, b := TitleScale(c.header.cell(candidates[0])).Unit, TitleScale(c.header.cell(candidates[1])).Unit
		return a != amount.None && b != amount.None && (a == amount.Rate) != (b == amount.Rate)
	}
	return len(candidates) == 1 && !hasWord(c.title(candidates), countWords)
}

// directions pairs a word for what the source sends with one for what it gets back. "In" and
// "out" are not among them, since tools disagree on which is which.
var directions = [][2]string{
	{"sent", "received"}, {"sent", "rcvd"}, {"sent", "recv"}, {"sent", "recvd"}, {"tx", "rx"},
	{"up", "down"}, {"toserver", "toclient"},
	{"src", "dst"}, {"source", "destination"}, {"orig", "resp"}, {"orig", "reply"}, {"request", "response"},
	{"forward", "reverse"}, {"forward", "backward"}, {"fwd", "rev"}, {"fwd", "bwd"},
}

// areOpposite reports whether two titles differ only in that the second is what flows back.
// With "to" or "received" beside it, as in bytes_to_src, a word could mean either.
func areOpposite(forward, back string) bool {
	a, b := TitleKey(forward), TitleKey(back)
	if a != "" && (b == "reverse"+a || b == "rev"+a) {
		return true
	}
	return slices.ContainsFunc(directions, func(d [2]string) bool {
		before, after, found := strings.Cut(a, d[0])
		return found && b == before+d[1]+after && !pattern(`to$|^in|in$|rx|rcvd|recv|received`).MatchString(before) &&
			!pattern(`^in|in$|rx|rcvd|recv|received`).MatchString(after)
	})
}

// mayBeOpposite is looser than areOpposite: it takes the titles in either order, and knows "in" and "out".
func mayBeOpposite(one, other string) bool {
	a, b := TitleKey(one), TitleKey(other)
	differBy := func(d [2]string) bool {
		return a != b && (strings.Replace(a, d[0], d[1], 1) == b || strings.Replace(b, d[0], d[1], 1) == a)
	}
	return areOpposite(one, other) || areOpposite(other, one) ||
		slices.ContainsFunc(directions, differBy) || differBy([2]string{"in", "out"})
}

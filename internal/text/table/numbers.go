package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// numbers works out a table's decimal mark, and whether its m is milli or mega. A
// cell such as 1,234 can be read in two ways, so other cells must decide.
type numbers struct {
	decimal byte // '.' or ',' once a cell has shown it
	shownBy string
	// groupsOnly means that a mark before three digits is never a decimal mark.
	groupsOnly bool
	first      [2]placedCell // the first ambiguous cell with a point, and with a comma
	hasMega    bool          // some cell has the prefix M
}

type placedCell struct {
	text string
	at   source.Place
}

// An ambiguity says why a figure may yet have to be divided.
type ambiguity uint8

const (
	pointMayBeDecimal ambiguity = 1 << iota
	commaMayBeDecimal
	mayBeMilli
	ambiguities // their combinations
)

// A figure is an amount, read as large as its ambiguities allow.
type figure struct {
	value     float64
	ambiguity ambiguity
}

// likely returns the value if a point is the decimal mark.
func (f figure) likely() float64 {
	if f.ambiguity&pointMayBeDecimal != 0 {
		return f.value / 1000
	}
	return f.value
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func allDigits(text string) bool {
	for _, c := range []byte(text) {
		if !isDigit(c) {
			return false
		}
	}
	return true
}

// isBlank reports whether a cell says that there is no traffic.
func isBlank(cell string) bool { return cell == "" || cell == "-" || cell == "–" || cell == "—" }

// isNumber reports whether a cell is meant as an amount, valid or not.
func isNumber(cell string) bool {
	plain, _, _, ok := unformat(cell)
	_, err := amount.Parse(plain)
	return ok && !errors.Is(err, amount.ErrNotNumber)
}

var (
	spacing = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ")
	// Groups of two before the last are how India writes them.
	grouped = regexp.MustCompile(`^[1-9]\d{0,2}(_\d{2,3})*_\d{3}$`)
)

// unformat rewrites a number with a point as its decimal mark and no grouping.
// It returns the decimal mark that the cell implies, if any, and whether that
// mark could as well be grouping.
func unformat(cell string) (plain string, decimal byte, ambiguous, ok bool) {
	// Nearly every cell is plain digits with at most a point.
	if whole, fraction, hasPoint := strings.Cut(cell, "."); allDigits(whole) && allDigits(fraction) && len(fraction) != 3 {
		if hasPoint {
			decimal = '.'
		}
		return cell, decimal, false, true
	}
	if strings.ContainsFunc(cell, func(r rune) bool { return r > '~' || r == '\'' }) {
		cell = spacing.Replace(width.Narrow.String(cell))
	}
	body := strings.TrimLeft(cell, "+-")
	sign := cell[:len(cell)-len(body)]
	digits := strings.TrimRight(body[:len(body)-len(strings.TrimLeft(body, "0123456789., "))], " ")
	suffix := body[len(digits):]

	last := strings.LastIndexAny(digits, ".,")
	whole, fraction := digits, ""
	if last >= 0 {
		decimal = digits[last]
		if strings.IndexByte(digits, decimal) == last {
			whole, fraction = digits[:last], digits[last+1:]
		} else {
			decimal ^= '.' ^ ',' // a mark that repeats groups, so the other is decimal
		}
	}
	if strings.ContainsAny(whole, "., ") {
		groups := strings.Map(func(r rune) rune {
			if !isDigit(byte(r)) && byte(r) != decimal {
				return '_'
			}
			return r
		}, whole)
		plain = sign + strings.ReplaceAll(groups, "_", "") + "." + fraction + suffix
		return plain, decimal, false, grouped.MatchString(groups)
	}
	ambiguous = len(fraction) == 3 && 1 <= len(whole) && len(whole) <= 3 && whole[0] != '0' &&
		!strings.HasPrefix(strings.ToLower(suffix), "e")
	if decimal == ',' {
		cell = sign + whole + "." + fraction + suffix
	}
	return cell, decimal, ambiguous, true
}

// figureIn reads the amount in a cell. A cell's own unit wins over its column's.
func (r *reader) figureIn(row *row, column int, scale amount.Scale) (f figure, err error) {
	cell := row.cell(column)
	plain, decimal, ambiguous, ok := unformat(cell)
	switch {
	case !ok:
		return f, amount.ErrNotNumber
	case ambiguous && (r.groupsOnly || decimal != r.decimal):
		plain = strings.Replace(plain, ".", "", 1)
		f.ambiguity = r.ambiguityOf(decimal, row, column)
	case decimal == 0 || decimal == r.decimal || r.groupsOnly:
	case r.decimal == 0:
		r.decimal, r.shownBy = decimal, strings.Clone(cell)
	default:
		return f, fmt.Errorf("has another decimal mark than %s; use one throughout", source.Quote(r.shownBy))
	}
	a, err := amount.Parse(plain)
	if err != nil {
		return f, err
	}
	if !a.IsBare() {
		prefix := strings.TrimLeft(plain, "0123456789.+-eE ")[0]
		r.hasMega = r.hasMega || prefix == 'M'
		if prefix == 'm' {
			f.ambiguity |= mayBeMilli
		}
	}
	a, err = cmp.Or(scale, r.bareScale).Complete(a)
	if err != nil {
		return f, err
	}
	r.Prefixed = r.Prefixed || a.Prefixed
	f.value, err = r.Unit.Take(a)
	return f, err
}

// ambiguityOf notes a cell whose mark may be decimal, unless the other mark is.
func (n *numbers) ambiguityOf(mark byte, row *row, column int) ambiguity {
	if n.decimal != 0 || n.groupsOnly {
		return 0
	}
	kind := strings.IndexByte(".,", mark)
	if n.first[kind].text == "" {
		n.first[kind] = placedCell{strings.Clone(row.cell(column)), row.place(column)}
	}
	return pointMayBeDecimal << kind
}

// settleNumbers decides on the decimal mark. With nothing else to go by, it is a
// point unless semicolons suggest a comma, and a comma groups digits only in a
// comma-separated file.
func (r *reader) settleNumbers(separator byte) error {
	if point, comma := r.first[0], r.first[1]; r.decimal == 0 {
		switch {
		case comma.text != "" && separator == ',':
			r.notice("the comma in %s was read as a thousands separator", source.Quote(comma.text))
		case comma.text != "":
			return r.ambiguityError(comma, "comma")
		case point.text != "" && separator == ';':
			return r.ambiguityError(point, "point")
		}
		r.decimal = '.'
	}
	if r.hasMega && slices.ContainsFunc(r.byAmbiguity[mayBeMilli:], func(a partialSums) bool { return a.totals != nil }) {
		r.notice("the prefix m was read as milli, because other amounts have M")
	}
	return nil
}

// divisor returns what the figures with an ambiguity are to be divided by.
func (n *numbers) divisor(d ambiguity) float64 {
	divisor := 1.0
	if d&pointMayBeDecimal != 0 && n.decimal == '.' || d&commaMayBeDecimal != 0 && n.decimal == ',' {
		divisor = 1e3
	}
	if d&mayBeMilli != 0 && n.hasMega {
		divisor *= 1e9
	}
	return divisor
}

func (r *reader) ambiguityError(cell placedCell, mark string) error {
	return source.Errorf(r.File, cell.at, "%s is ambiguous: the %s may be a decimal mark or a thousands separator; "+
		"save the numbers without thousands separators, or with a fourth decimal", source.Quote(cell.text), mark)
}

// isUnit reports whether a cell is a prefix, a unit or both, and no more.
func isUnit(cell string) bool {
	_, ok := amount.ParseScale(cell)
	return ok && cell != ""
}

package table

import (
	"cmp"
	"errors"
	"regexp"
	"strings"

	"golang.org/x/text/width"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/source"
)

// numbers works out a table's decimal mark. A cell such as 1,234 can be read
// in two ways, so it waits for the table's other cells to tell.
type numbers struct {
	decimal  byte // '.' or ',' once a cell has shown it
	shownBy  string
	doubtful []doubt
	first    [2]Name // the first doubtful cell with a point, and with a comma
}

// A doubt is a flow that was read with its mark as a decimal mark.
type doubt struct {
	flow      int32
	mark      byte
	thousands float64 // its amount if the mark groups digits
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
func unformat(cell string) (plain string, decimal byte, doubtful, ok bool) {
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
		return sign + strings.ReplaceAll(groups, "_", "") + "." + fraction + suffix, decimal, false, grouped.MatchString(groups)
	}
	doubtful = len(fraction) == 3 && 1 <= len(whole) && len(whole) <= 3 && whole[0] != '0' &&
		!strings.HasPrefix(strings.ToLower(suffix), "e")
	if decimal == ',' {
		cell = sign + whole + "." + fraction + suffix
	}
	return cell, decimal, doubtful, true
}

// value reads the amount of the flow that is about to be added. A cell's own
// unit wins over its column's.
func (r *reader) value(row *row, column int, scale amount.Scale) (float64, error) {
	cell := row.cell(column)
	read := func(plain string) (float64, error) {
		a, err := amount.Parse(plain)
		if err != nil {
			return 0, err
		}
		a, err = cmp.Or(scale, r.bareScale).Complete(a)
		if err != nil {
			return 0, err
		}
		r.Prefixed = r.Prefixed || a.Prefixed
		return r.Unit.Take(a)
	}
	plain, decimal, doubtful, ok := unformat(cell)
	if !ok {
		return 0, amount.ErrNotNumber
	}
	value, err := read(plain)
	switch n := &r.numbers; {
	case err != nil || decimal == 0:
	case doubtful:
		thousands, err := read(strings.Replace(plain, ".", "", 1))
		n.doubtful = append(n.doubtful, doubt{int32(len(r.Flows)), decimal, thousands})
		if first := &n.first[strings.IndexByte(".,", decimal)]; first.Text == "" {
			*first = Name{cell, r.rows.offset(row, column)}
		}
		return value, err
	case n.decimal == 0:
		n.decimal, n.shownBy = decimal, cell
	case n.decimal != decimal:
		return 0, errors.New("has another decimal mark than " + source.Quote(n.shownBy) + " above; use one throughout")
	}
	return value, err
}

// settleNumbers decides the doubtful cells. With nothing else to go by, a
// point is a decimal mark unless semicolons suggest a decimal comma, and a
// comma groups digits only in a comma-separated file.
func (r *reader) settleNumbers() error {
	n, separator := &r.numbers, r.rows.separator
	if point, comma := n.first[0], n.first[1]; n.decimal == 0 {
		switch {
		case comma.Text != "" && separator == ',':
			r.notice("the comma in %s was read as a thousands separator", source.Quote(comma.Text))
		case comma.Text != "":
			return r.ambiguous(comma, "comma")
		case point.Text != "" && separator == ';':
			return r.ambiguous(point, "point")
		}
		n.decimal = '.'
	}
	for _, d := range n.doubtful {
		if d.mark != n.decimal {
			r.Flows[d.flow].Amount = d.thousands
		}
	}
	return nil
}

func (r *reader) ambiguous(cell Name, mark string) error {
	return r.File.Errorf(cell.At, "%s is ambiguous: the %s may be a decimal mark or a thousands separator; "+
		"save the numbers without thousands separators, or with a fourth decimal", source.Quote(cell.Text), mark)
}

// Package amount reads and writes amounts of traffic, such as "1.5 Gbps".
package amount

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// A Unit is what an amount is counted in.
type Unit string

// The units. Parse yields the first three.
const (
	None Unit = ""
	Bits Unit = "bit"
	Rate Unit = "bit/s"
	// Bytes marks a table's column of that name, whose numbers stand as they are.
	Bytes Unit = "byte"
)

// An Amount is a number in a unit.
type Amount struct {
	Value float64
	Unit  Unit
	// Prefixed marks a number with a prefix but no unit, as in "10G".
	Prefixed bool
}

// IsBare reports whether the amount was a number and no more.
func (a Amount) IsBare() bool { return a.Unit == None && !a.Prefixed }

// The errors complete a sentence that begins with the value.
var (
	ErrNotNumber = errors.New(`is not an amount; write a number such as 12.5, "10G" or "1.5 Gbps"`)
	errNegative  = errors.New("is negative; traffic is 0 or more")
	errTooLarge  = errors.New("is too large; state the traffic in a larger unit")
	errMixed     = errors.New("mixes a volume with a rate; give all traffic as volumes or all as rates")
)

// Parse reads a nonnegative number with an optional prefix and unit.
func Parse(text string) (Amount, error) {
	if whole, ok := parseDigits(text); ok {
		return Amount{Value: whole}, nil
	}
	number, suffix := splitNumber(strings.TrimSpace(text))
	value, err := strconv.ParseFloat(number, 64)
	scale, ok := ParseScale(suffix)
	switch {
	case !ok || errors.Is(err, strconv.ErrSyntax):
		return Amount{}, ErrNotNumber
	case value < 0:
		return Amount{}, errNegative
	}
	return scale.Of(math.Abs(value))
}

// parseDigits is the fast path, for whole numbers that a float holds exactly.
func parseDigits(text string) (float64, bool) {
	whole := int64(0)
	for _, c := range []byte(text) {
		if c < '0' || c > '9' {
			return 0, false
		}
		whole = 10*whole + int64(c-'0')
	}
	return float64(whole), 0 < len(text) && len(text) <= 15
}

func splitNumber(text string) (number, suffix string) {
	end := 0
	for ; end < len(text); end++ {
		if c := text[end]; (c < '0' || c > '9') && c != '.' && c != 'e' && c != 'E' && c != '+' && c != '-' {
			break
		}
	}
	return text[:end], strings.TrimSpace(text[end:])
}

// A Scale is a prefix and a unit, such as "Mbps" or "GiB".
type Scale struct {
	Unit    Unit
	Decimal int // a power of ten
	Binary  int // a power of two
}

// ParseScale reads a prefix and a unit, either of which may be missing.
func ParseScale(text string) (s Scale, ok bool) {
	if text == "" {
		return s, true
	}
	if step := strings.Index("kmgtp", strings.ToLower(text[:1])) + 1; step > 0 {
		text = text[1:]
		if strings.HasPrefix(text, "i") || strings.HasPrefix(text, "I") {
			text, s.Binary = text[1:], 10*step
		} else {
			s.Decimal = 3 * step
		}
	}
	if text == "BPS" {
		text = "bps" // in capitals throughout, the B says nothing
	}
	s.Unit = Bits
	for _, perSecond := range []string{"/s", "/sec", "/second", "ps"} {
		if cut := len(text) - len(perSecond); cut > 0 && strings.EqualFold(text[cut:], perSecond) {
			text, s.Unit = text[:cut], Rate
			break
		}
	}
	switch word := strings.TrimSuffix(strings.ToLower(text), "s"); {
	case text == "":
		s.Unit = None
	case text == "B" || word == "byte" || word == "octet":
		s.Binary += 3
	case text != "b" && word != "bit":
		return Scale{}, false
	}
	return s, true
}

// Of returns a number in this scale.
func (s Scale) Of(value float64) (Amount, error) {
	if s.Decimal != 0 {
		// Without this, rounding would make 1.1G a little more than 1100000000.
		value *= math.Pow10(s.Decimal)
		if math.Abs(value-math.Round(value)) <= 4e-16*value {
			value = math.Round(value)
		}
	}
	value = math.Ldexp(value, s.Binary)
	if math.IsInf(value, 0) {
		return Amount{}, errTooLarge
	}
	return Amount{value, s.Unit, s.Unit == None && s != Scale{}}, nil
}

// Complete gives an amount what it lacks from a scale: a bare number takes all of
// it, and "10G" only the unit.
func (s Scale) Complete(a Amount) (Amount, error) {
	switch {
	case a.IsBare():
		return s.Of(a.Value)
	case a.Prefixed && s.Unit != None:
		const bitsOfByte = 3 // as a power of two; prefixes step by ten
		return Scale{Unit: s.Unit, Binary: min(s.Binary%10, bitsOfByte)}.Of(a.Value)
	}
	return a, nil
}

// ParseUnit reads a unit of traffic, such as "Mbps" or "bytes". The empty text
// is no unit. Plain bytes keep their numbers.
func ParseUnit(text string) (Scale, error) {
	s, ok := ParseScale(strings.TrimSpace(text))
	switch {
	case !ok:
		return Scale{}, errors.New("is not a unit; write one such as Mbps, bps or bytes")
	case s == Scale{Unit: Bits, Binary: 3}:
		return Scale{Unit: Bytes}, nil
	}
	return s, nil
}

// Take returns an amount's value in the unit u. If u is None, it becomes the
// amount's unit. Numbers without a unit go with any.
func (u *Unit) Take(a Amount) (float64, error) {
	switch {
	case a.Unit == None || a.Unit == *u:
	case *u == None:
		*u = a.Unit
	case *u == Bytes && a.Unit == Bits:
		return a.Value / 8, nil
	default:
		return 0, errMixed
	}
	return a.Value, nil
}

// Exact returns text that Parse reads back as the same number.
func Exact(value float64) string { return string(AppendExact(make([]byte, 0, 32), value)) }

// AppendExact appends Exact(value) to a buffer.
func AppendExact(buffer []byte, value float64) []byte {
	switch size := math.Abs(value); {
	case size < 1e15 && value == math.Trunc(value):
		return strconv.AppendInt(buffer, int64(value), 10)
	case size < 1e-6 || size >= 1e21:
		return strconv.AppendFloat(buffer, value, 'e', -1, 64)
	}
	return strconv.AppendFloat(buffer, value, 'f', -1, 64)
}

// Short returns three significant digits with a decimal prefix, as in "2.5G".
func Short(value float64) string { return None.Format(value) }

// RoundUp rounds up to the three digits that Short shows.
func RoundUp(value float64) float64 {
	step := math.Pow10(int(math.Floor(math.Log10(value))) - 2)
	return math.Ceil(value/step*(1-1e-12)) * step
}

// Format is Short with the unit, as in "2.5 Gbit/s".
func (u Unit) Format(value float64) string {
	prefixes := []string{"", "k", "M", "G", "T", "P"}
	for len(prefixes) > 1 && math.Abs(value) >= 999.5 {
		value, prefixes = value/1000, prefixes[1:]
	}
	digits := strconv.FormatFloat(value, 'g', 3, 64)
	switch u {
	case None:
		return digits + prefixes[0]
	case Bytes:
		return digits + " " + prefixes[0] + "B"
	}
	return digits + " " + prefixes[0] + string(u)
}

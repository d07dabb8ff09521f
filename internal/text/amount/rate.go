package amount

import (
	"errors"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
)

var errNotRate = errors.New(`is not a rate; write one such as "10G" or "100 Mbps"`)

// ParseRate reads the rate of a cable or a port, which is above 0, in any of the spellings
// that package spelling knows. As on a data sheet, "10Gb" is bit/s too; "10GB" could be
// either, and is refused.
func ParseRate(text string) (Amount, error) {
	text = strings.TrimSpace(text)
	rate, err := Parse(text)
	if err != nil {
		spelt := spelling.SplitRate(text)
		text = spelt.Plain
		if spelt.Bits > 0 {
			text = Exact(spelt.Bits) + " bps"
		}
		rate, err = Parse(text)
		rate.Value *= float64(spelt.Count)
	}
	inBytes := strings.HasSuffix(text, "B") || strings.Contains(strings.ToLower(text), "byte")
	if err != nil || rate.Value == 0 || rate.Unit == Bits && inBytes {
		return Amount{}, errNotRate
	}
	if rate.Unit == Bits {
		rate.Unit = Rate
	}
	return rate, nil
}

// ParseRates is ParseRate for a cable, which may have a rate there and another back, as in
// "100M/20M". Both then need a unit, for 10/100M is a port that can run at either.
func ParseRates(text string) (there, back Amount, err error) {
	there, err = ParseRate(text)
	if err == nil {
		return there, there, nil
	}
	for at, r := range text {
		if r != '/' {
			continue
		}
		there, errThere := ParseRate(text[:at])
		back, errBack := ParseRate(text[at+1:])
		if errThere == nil && errBack == nil && !there.IsBare() && !back.IsBare() {
			return there, back, nil
		}
	}
	if strings.Contains(text, "/") {
		err = errors.New(`is not a rate; write one such as "10G", ` +
			`or one for each direction with their units, as in "100M/20M"`)
	}
	return Amount{}, Amount{}, err
}

// ParseRateUnit reads a unit of rates, such as "Mbps". The empty text is no unit.
func ParseRateUnit(text string) (Scale, error) {
	s, ok := ParseScale(strings.TrimSpace(text))
	if _, err := ParseRate("1" + text); !ok || err != nil {
		return Scale{}, errors.New("is not a unit of rates; write one such as Mbps or bps")
	}
	return s, nil
}

// RateText returns text that ParseRate reads back exactly, as in "2.5G".
func RateText(rate float64) string {
	for i, scale := range [...]float64{1e12, 1e9, 1e6, 1e3} {
		text := Exact(rate/scale) + "TGMk"[i:i+1]
		if back, _ := Parse(text); rate >= scale && back.Value == rate {
			return text
		}
	}
	return Exact(rate) + " bps"
}

var (
	metres = map[string]float64{"m": 1, "meter": 1, "metre": 1, "k": 1e3, "km": 1e3,
		"kilometer": 1e3, "kilometre": 1e3, "cm": 0.01, "mm": 0.001,
		"ft": 0.3048, "foot": 0.3048, "feet": 0.3048, "mi": 1609.344, "mile": 1609.344}
	seconds = map[string]float64{"s": 1, "sec": 1, "second": 1, "m": 1e-3, "ms": 1e-3, "msec": 1e-3,
		"u": 1e-6, "us": 1e-6, "usec": 1e-6, "µ": 1e-6, "μ": 1e-6, "n": 1e-9, "ns": 1e-9, "nsec": 1e-9}
)

// ParseLength reads metres, or a bare number.
func ParseLength(text string) (value float64, bare bool, err error) {
	return parseQuantity(text, metres, errors.New(`is not a length; write one such as "300m" or "7 km"`))
}

// ParseDelay reads seconds, or a bare number.
func ParseDelay(text string) (value float64, bare bool, err error) {
	return parseQuantity(text, seconds, errors.New(`is not a delay; write one such as "2ms" or "40us"`))
}

func parseQuantity(text string, units map[string]float64, fault error) (value float64, bare bool, err error) {
	const largest = 1e100 // leaves room for sums over traffic
	number, suffix := splitNumber(strings.ToLower(strings.TrimSpace(text)))
	value, err = strconv.ParseFloat(number, 64)
	scale := max(units[suffix], units[strings.TrimSuffix(suffix, "s")])
	switch {
	case err != nil || value < 0 || value > largest || suffix != "" && scale == 0:
		return 0, false, fault
	case suffix == "":
		return value, true, nil
	}
	return value * scale, false, nil
}

// Metres returns a length with three digits, as in "15.1 km".
func Metres(length float64) string {
	if length >= 999.5 {
		return threeDigits(length/1000) + " km"
	}
	return threeDigits(length) + " m"
}

// Seconds returns a delay with three digits, as in "2.48 ms".
func Seconds(delay float64) string {
	units := []string{"s", "ms", "µs", "ns"}
	for len(units) > 1 && 0 < delay && delay < 0.9995 {
		delay, units = delay*1000, units[1:]
	}
	return threeDigits(delay) + " " + units[0]
}

func threeDigits(x float64) string {
	if x >= 999.5 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

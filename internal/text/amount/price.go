package amount

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

var errNotPrice = errors.New(`is not a price; write a number from 0, such as 9200 or "$9,200"`)

var (
	// A currency is a sign or a code of three letters, before or after the number.
	price = regexp.MustCompile(`^(-?)\s*(\pL{0,2}\p{Sc}|[A-Za-z]{3})?\s*(-?)` +
		`(\d[\d.,'’\s\x{a0}\x{202f}]*(?:[eE]\+?\d+)?)([kKM]?)\s*(\pL{0,2}\p{Sc}|[A-Za-z]{3})?$`)
	thousands = regexp.MustCompile(`^\d{1,3}([,'’\s\x{a0}\x{202f}]\d{3})+(\.\d+)?$`)
	notDigit  = regexp.MustCompile(`[^\d.]`)
)

// signs gives the sign of the currencies that people write either way.
var signs = map[string]string{"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}

// ParsePrice reads a number from 0, with any currency: "9200", "$9,200", "9.2k EUR". A comma
// only ever parts thousands, so "9,20" is refused.
func ParsePrice(text string) (value float64, currency string, err error) {
	const largest = 1e15 // sums stay exact to the cent
	match := price.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil || match[2] != "" && match[6] != "" {
		return 0, "", errNotPrice
	}
	number := strings.TrimSpace(match[4])
	if thousands.MatchString(number) {
		number = notDigit.ReplaceAllString(number, "")
	}
	parsed, err := Parse(number + match[5])
	switch {
	case err != nil || parsed.Value > largest:
		return 0, "", errNotPrice
	case match[1]+match[3] != "" && parsed.Value > 0:
		return 0, "", errors.New("is negative; a price is 0 or more")
	}
	currency = strings.ToUpper(match[2] + match[6])
	return parsed.Value, cmp.Or(signs[currency], currency), nil
}

// Price returns a price with its thousands parted, and any currency: "$94,400", "1,250.50 CHF".
func Price(value float64, currency string) string {
	text := strings.TrimSuffix(strconv.FormatFloat(value, 'f', 2, 64), ".00")
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	if last, _ := utf8.DecodeLastRuneInString(currency); unicode.IsLetter(last) {
		return text + " " + currency
	}
	return currency + text
}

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

// A currency is a sign, or two or three letters as in kr and CHF.
const currencyPattern = `((?:\pL{2}|[^\PLkKM])?\p{Sc}|\pL{2,3})?`

var (
	price = regexp.MustCompile(`^(-?)\s*` + currencyPattern + `\s*(-?)` +
		`(\d[\d.,'’\s\x{a0}\x{202f}]*(?:[eE]\+?\d+)?)([kKM]??)\s*` + currencyPattern + `$`)
	// India parts all but the last three digits in twos.
	thousands    = regexp.MustCompile(`^\d{1,3}(,\d\d)*([,'’\s\x{a0}\x{202f}]\d{3})+(\.\d+)?$`)
	decimalComma = regexp.MustCompile(`^\d{1,3}([.\s\x{a0}\x{202f}]\d{3})+,\d\d?$`)
	// No currency in common use has three decimals, and many countries part thousands by a point.
	pointOrThousands = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)
	notDigit         = regexp.MustCompile(`[^\d.]`)
)

// signs gives the sign of the currencies that people write either way.
var signs = map[string]string{"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}

// ParsePrice reads a number from 0, with any currency: "9200", "$9,200", "9.2k EUR". What could
// be read in two ways is refused, as "9,20" and "€9.200" are.
func ParsePrice(text string) (value float64, currency string, err error) {
	const largest = 1e15 // sums stay exact to the cent
	match := price.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil || match[2] != "" && match[6] != "" {
		return 0, "", errNotPrice
	}
	number := strings.TrimSpace(match[4])
	switch {
	case thousands.MatchString(number):
		number = notDigit.ReplaceAllString(number, "")
	case decimalComma.MatchString(number):
		number = notDigit.ReplaceAllString(strings.NewReplacer(".", "", ",", ".").Replace(number), "")
	case pointOrThousands.MatchString(number) && match[5] == "" && match[2]+match[6] != "":
		return 0, "", errors.New("may have a decimal point or part thousands; write it without the point, or with two decimals")
	}
	parsed, err := Parse(number + match[5])
	switch {
	case err != nil || parsed.Value > largest:
		return 0, "", errNotPrice
	case match[1]+match[3] != "" && parsed.Value > 0:
		return 0, "", errors.New("is negative; a price is 0 or more")
	}
	if currency = match[2] + match[6]; len([]rune(currency)) == len("USD") {
		currency = strings.ToUpper(currency)
	}
	return parsed.Value, cmp.Or(signs[currency], currency), nil
}

// ExactPrice returns a text that ParsePrice reads back as it was.
func ExactPrice(value float64, currency string) string {
	if text := Exact(value); currency != "" && pointOrThousands.MatchString(text) {
		return text + "0" + currency
	}
	return Exact(value) + currency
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

package inventory

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/hostname"
	"github.com/dot-gorst/dot-gorst/internal/text/table"
)

// A valueReader returns a cell as an attribute's value, or "" if the cell says nothing. The unit is that of a bare number.
type valueReader func(cell, unit string) (value string, ok bool)

func readText(cell, _ string) (string, bool) { return cell, true }

// labelEscapes keeps Graphviz from reading a label's text as its own escapes and entities.
var labelEscapes = strings.NewReplacer(`\`, `\\`, "\n", `\n`)

var entity = regexp.MustCompile(`&(#?\w+;)`)

func readLabel(cell, _ string) (string, bool) {
	return entity.ReplaceAllString(labelEscapes.Replace(cell), "&amp;$1"), true
}

func number(text string) (value float64, ok bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}

// plain writes a number without the noise that sums of decimals leave.
func plain(value float64) string {
	const digits = 12
	value, _ = number(strconv.FormatFloat(value, 'g', digits, 64))
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// readRate also takes a rate for each direction, as in "100M/20M".
func readRate(cell, unit string) (string, bool) {
	const saturated = "4294967295" // ifSpeed of any port above 4.3 Gbit/s
	if value, ok := number(cell); ok && value == 0 || cell == saturated || isOneOf(cell, "auto unknown none") {
		return "", true
	}
	if there, back, found := strings.Cut(cell, "/"); found && isDigits(there) && isDigits(back) {
		cell = there + unit + "/" + back + unit
	}
	there, back, err := amount.ParseRates(withUnit(cell, unit))
	switch {
	case there.IsBare():
		return plain(there.Value), err == nil
	case there.Value == back.Value:
		return amount.RateText(there.Value), true
	}
	return amount.RateText(there.Value) + "/" + amount.RateText(back.Value), true
}

// withUnit gives a bare number a unit.
func withUnit(cell, unit string) string {
	if value, ok := number(cell); ok {
		return plain(value) + unit
	}
	return cell
}

var inches = regexp.MustCompile(`(?i)^([\d.]+)\s*in(ch|ches)?$`)

func readLength(cell, unit string) (string, bool) {
	const metresAnInch = 0.0254
	cell = withUnit(cell, strings.ToLower(unit))
	if match := inches.FindStringSubmatch(cell); match != nil {
		value, ok := number(match[1])
		return plain(value*metresAnInch) + "m", ok
	}
	_, _, err := amount.ParseLength(cell)
	return cell, err == nil
}

func readDelay(cell, unit string) (string, bool) {
	cell = withUnit(cell, unit)
	_, _, err := amount.ParseDelay(cell)
	return cell, err == nil
}

func readTraffic(cell, unit string) (string, bool) {
	cell = withUnit(cell, unit)
	_, err := amount.Parse(cell)
	return cell, err == nil
}

var priced = regexp.MustCompile(`^(\pL*\p{Sc}|[A-Z]{3})?\s*([\d.]+)\s*(\p{Sc}|[A-Z]{3})?$`)

// readPrice takes the currency from the cell, or else from its row's own column for that.
func readPrice(cell, currency string) (string, bool) {
	parts := priced.FindStringSubmatch(cell)
	if parts == nil {
		_, _, err := amount.ParsePrice(cell)
		return cell, err == nil
	}
	value, ok := number(parts[2])
	if parts[1]+parts[3] == "" && currency != "" {
		return plain(value) + " " + currency, ok
	}
	return parts[1] + plain(value) + parts[3], ok
}

func readMetric(cell, _ string) (string, bool) {
	for _, part := range strings.SplitN(cell, "/", 2) {
		if value, ok := number(part); !ok || value <= 0 {
			return "", false
		}
	}
	return cell, true
}

func readWhole(cell, _ string) (string, bool) {
	value, ok := number(cell)
	return plain(value), ok && value >= 0 && value == math.Trunc(value)
}

func readDegrees(cell, _ string) (string, bool) {
	value, ok := number(strings.TrimSuffix(cell, "°"))
	return plain(value), ok && math.Abs(value) <= 360
}

var portGroups = regexp.MustCompile(`(?i)^(unlimited|[1-9]\d*|(\d+\s*[x×*]\s*[\d.]+\s*[a-z/-]*[\s,+;]*)+)$`)

func readPorts(cell, _ string) (string, bool) {
	cell = withUnit(cell, "")
	return cell, portGroups.MatchString(cell)
}

func readMAC(cell, _ string) (string, bool) { return cell, macAddress.MatchString(cell) }

func isOneOf(cell, words string) bool {
	for word := range strings.FieldsSeq(words) {
		if strings.EqualFold(cell, word) {
			return true
		}
	}
	return false
}

func readBool(cell, _ string) (string, bool) {
	isTrue := isOneOf(cell, "true yes on 1 t y")
	return strconv.FormatBool(isTrue), isTrue || isOneOf(cell, "false no off 0 f n")
}

// readDuplex also takes fullDuplex and halfDuplex, as EtherLike-MIB has them.
func readDuplex(cell, _ string) (string, bool) {
	if isOneOf(cell, "auto unknown") {
		return "", true
	}
	duplex := strings.TrimRight(strings.TrimSuffix(strings.ToLower(cell), "duplex"), " -")
	return duplex, duplex == "full" || duplex == "half"
}

// The statuses that decide what a row is. A cable in service has none.
const (
	statusPlanned = "planned"
	statusDown    = "down"
)

func readStatus(cell, _ string) (string, bool) {
	switch word := table.TitleKey(hostname.Fold(cell)); {
	case isOneOf(word, "connected active up existing installed built live inservice ok true 1"):
		return "", true
	case isOneOf(word, "planned proposed candidate quoted surveyed tobuild possible"):
		return statusPlanned, true
	case isOneOf(word, "down lowerlayerdown notpresent notconnect notconnected disconnected disabled inactive "+
		"admindown administrativelydown errdisabled offline failed decommissioned retired removed "+
		"rejected cancelled canceled nolos false 0 2 6 7"):
		return statusDown, true
	}
	return cell, true
}

func readActive(cell, _ string) (string, bool) {
	active, ok := readBool(cell, "")
	if active == "true" {
		return "", ok
	}
	return statusDown, ok
}

package table

import (
	"math"
	"strings"
	"time"
)

// timeLayouts leave out those in which day and month could be either way round.
// Each takes a fraction of a second too.
var timeLayouts = []string{
	time.DateTime, "2006-01-02T15:04:05", time.RFC3339, "2006-01-02 15:04:05Z07:00", "2006-01-02T15:04:05Z0700",
	"2006-01-02 15:04:05 MST", "2006-01-02 15:04", "2006-01-02T15:04", "2006-01-02T15:04Z07:00", time.DateOnly,
	"2006/01/02 15:04:05", "2006/01/02T15:04:05", "2006/01/02 15:04", time.TimeOnly, "15:04",
}

// earliestEpoch, in 1973, parts seconds since 1970 from those since a capture began.
const earliestEpoch = 1e8

// A clock reads the times of one column, which mostly repeat or share a layout.
type clock struct {
	layout  int
	text    string
	seconds float64
}

// label writes a time in the manner of those that the clock has read. Times that were
// written without a zone are in an unknown one.
func (c *clock) label(seconds float64) string {
	at, layout := time.UnixMilli(int64(math.Round(1000*seconds))).UTC(), timeLayouts[c.layout]
	switch isNumber := c.text == ""; {
	case seconds < earliestEpoch && isNumber:
		return durationText(seconds)
	case seconds < earliestEpoch:
		return at.Format("15:04:05.999")
	case isNumber || strings.Contains(layout, "Z07"):
		return at.Format("2006-01-02 15:04:05.999 UTC")
	}
	return at.Format("2006-01-02 15:04:05.999")
}

// durationText writes seconds as a flag would take them, such as 5m or 1h30m.
func durationText(seconds float64) string {
	const longest = 9e9 // that a time.Duration holds
	text := time.Duration(min(seconds, longest) * float64(time.Second)).Round(time.Millisecond).String()
	if strings.HasSuffix(text, "m0s") {
		text = strings.TrimSuffix(text, "0s")
	}
	if strings.HasSuffix(text, "h0m") {
		text = strings.TrimSuffix(text, "0m")
	}
	return text
}

// read returns seconds since 1970, or since whatever the column counts from.
func (c *clock) read(text string) (seconds float64, ok bool) {
	if text == c.text {
		return c.seconds, text != ""
	}
	if seconds, isNumber := parseSeconds(text); isNumber {
		return seconds, true
	}
	for range timeLayouts {
		if t, err := time.Parse(timeLayouts[c.layout], text); err == nil {
			if t.Year() == 0 {
				t = t.AddDate(1970, 0, 0)
			}
			c.text, c.seconds = text, float64(t.Unix())+float64(t.Nanosecond())/1e9
			return c.seconds, true
		}
		c.layout = (c.layout + 1) % len(timeLayouts)
	}
	return 0, false
}

// parseSeconds reads digits with a fraction or none, as s, ms, µs or ns by their size.
// It is several times as fast as strconv on 19 of them, and as exact as a time needs.
func parseSeconds(text string) (seconds float64, ok bool) {
	const mostDigits = 19
	whole, fraction, _ := strings.Cut(text, ".")
	digits := uint64(0)
	for _, c := range []byte(whole) {
		if !isDigit(c) {
			return 0, false
		}
		digits = 10*digits + uint64(c-'0')
	}
	seconds = float64(digits)
	for i, unit := 0, 0.1; i < len(fraction); i, unit = i+1, unit/10 {
		seconds += unit * float64(fraction[i]-'0')
	}
	for seconds >= 1000*earliestEpoch {
		seconds /= 1000
	}
	return seconds, 0 < len(whole) && len(whole) <= mostDigits && allDigits(fraction)
}

// looksLikeTime is false for a bare number.
func looksLikeTime(cell string) bool {
	_, ok := new(clock).read(cell)
	return ok && strings.ContainsAny(cell, "-:/")
}

// timeLabel spells out seconds since 1970, and leaves any other time as it is.
func timeLabel(text string) string {
	if seconds, ok := new(clock).read(text); ok && seconds >= earliestEpoch && !looksLikeTime(text) {
		return new(clock).label(seconds)
	}
	return text
}

// parseDuration reads seconds, or nfdump's "1d 02:03:04.500".
func parseDuration(text string) (seconds float64) {
	if isBlank(text) {
		return 0
	}
	if days, rest, found := strings.Cut(text, "d "); found {
		return 86400*parseDuration(days) + parseDuration(rest)
	}
	for part := range strings.SplitSeq(text, ":") {
		value, ok := parseSeconds(part)
		if !ok || value >= earliestEpoch {
			return 0
		}
		seconds = 60*seconds + value
	}
	return seconds
}

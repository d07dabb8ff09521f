// Package words writes counts, shares and lists the same way in every message.
package words

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Count returns "1 host" or "2 hosts".
func Count(n int, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "ch"), strings.HasSuffix(noun, "s"):
		noun += "es"
	default:
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Percent returns a share as "19%", "2.5%" or "0.031%".
func Percent(share float64) string {
	percent := 100 * share
	if percent >= 9.95 {
		return strconv.FormatFloat(percent, 'f', 0, 64) + "%"
	}
	return strconv.FormatFloat(percent, 'g', 2, 64) + "%"
}

// ExactPercent returns a share with the decimals that it has, as in "32.5%".
func ExactPercent(share float64) string { return withDecimals(share, 4) }

// Utilization returns a share with up to one decimal. One that is not quite 100%
// is not rounded to it.
func Utilization(share float64) string { return PercentBeside(share, 1) }

// PercentBeside returns a share with up to one decimal, or as many as it takes
// to tell it from a limit.
func PercentBeside(share, limit float64) string {
	const mostDecimals = 7
	for decimals := 1; decimals <= mostDecimals; decimals++ {
		if text := withDecimals(share, decimals); text != withDecimals(limit, decimals) {
			return text
		}
	}
	return ExactPercent(limit)
}

func withDecimals(share float64, decimals int) string {
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(100*share, 'f', decimals, 64), "0"), ".") + "%"
}

// When returns " at 10:05", or nothing if there is no time.
func When(time string) string {
	if time == "" {
		return ""
	}
	return " at " + time
}

// listed is how many names a message has room for.
const listed = 6

// List returns "a, b, c", or the first few with "and 4 more".
func List(names []string) string { return Some(names[:min(len(names), listed)], len(names)) }

// ListOf is List for items that a function names. It names only those shown.
func ListOf[T any](items []T, name func(T) string) string { return FirstOf(items, len(items), name) }

// FirstOf is ListOf where only the first of a total are at hand.
func FirstOf[T any](items []T, total int, name func(T) string) string {
	shown := make([]string, min(len(items), listed))
	for i := range shown {
		shown[i] = name(items[i])
	}
	return Some(shown, total)
}

// Some joins the names that are shown, and counts the rest of a total.
func Some(shown []string, total int) string {
	list := strings.Join(shown, ", ")
	if total > len(shown) {
		list += " and " + strconv.Itoa(total-len(shown)) + " more"
	}
	return list
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// ShellWord quotes a text so that sh takes it for one word, and no more.
func ShellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// Capital gives a text a capital first letter.
func Capital(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	return strings.ToUpper(text[:size]) + text[size:]
}

// Sentence returns a note with a capital and a full stop. Capital says how it must start.
func Sentence(note string) string { return Capital(note) + "." }

// Against compares a figure with another: "19% fewer than today".
func Against(figure, other float64, less, name string) string {
	const rounding = 1e-9
	switch {
	case math.Abs(figure-other) <= rounding*math.Abs(other):
		return "the same as " + name
	case figure < other:
		return Percent(1-figure/other) + " " + less + " than " + name
	case other > 0:
		return Percent(figure/other-1) + " more than " + name
	}
	return "more than " + name
}

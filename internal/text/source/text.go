package source

import (
	"fmt"
	"strings"
	"unicode"
)

// Shorten cuts text to so many characters, for quoting in a message.
func Shorten(text string, length int) string {
	for i := range text {
		length--
		if length < 0 {
			return text[:i] + "..."
		}
	}
	return text
}

// Quote returns the start of a value in quotes, for a message.
func Quote(text string) string { return fmt.Sprintf("%q", Shorten(text, shownAround)) }

// Printable replaces the characters that XML cannot hold.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text)
}

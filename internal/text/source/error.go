package source

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Place is a character of a text, with what stands around it. The zero Place is
// the text as a whole.
type Place struct {
	Line, Column  int // from 1; the column in characters
	before, after string
}

// shownAround is how many characters an excerpt has on either side.
const shownAround = 60

// PlaceIn returns the place of a byte in a text that starts with the given line.
// The result copies what it needs, so the text can be freed.
func PlaceIn(text string, line, at int) Place {
	const room = utf8.UTFMax * (shownAround + 1)
	at = min(at, len(text))
	start := strings.LastIndexByte(text[:at], '\n') + 1
	after, _, _ := strings.Cut(text[at:min(at+room, len(text))], "\n")
	return Place{line + strings.Count(text[:start], "\n"), utf8.RuneCountInString(text[start:at]) + 1,
		strings.Clone(text[max(start, at-room):at]), strings.Clone(after)}
}

// In returns FILE:LINE:COL, or FILE for the zero Place.
func (p Place) In(file string) string {
	if p.Line == 0 {
		return file
	}
	return fmt.Sprintf("%s:%d:%d", file, p.Line, p.Column)
}

// An Error is a fault at a place in a file.
type Error struct {
	File string
	Place
	Message string
}

// Errorf returns an *Error.
func Errorf(file string, at Place, format string, args ...any) error {
	return &Error{file, at, fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string { return e.In(e.File) + ": " + e.Message }

// Excerpt returns the faulty line with a caret under the fault, or "".
func (p Place) Excerpt() string {
	if p.before+p.after == "" {
		return ""
	}
	before := []rune(p.before)
	if len(before) > shownAround {
		before = append([]rune("..."), before[len(before)-shownAround:]...)
	}
	indent := strings.Map(func(r rune) rune {
		if r == '\t' {
			return r
		}
		return ' '
	}, string(before))
	line := strings.Map(func(r rune) rune {
		if r != '\t' && unicode.IsControl(r) {
			return '?'
		}
		return r
	}, string(before)+Shorten(p.after, shownAround))
	return "    " + line + "\n    " + indent + "^"
}

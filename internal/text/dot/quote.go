package dot

import (
	"strings"
	"unicode/utf8"
)

// pieceSize keeps quoted strings well under the 16,381 bytes that Graphviz
// 2.43 can read in one piece.
const pieceSize = 4000

// appendID appends an ID so that it reads back as the same text.
func appendID(out []byte, id ID) []byte {
	text := id.Text
	switch {
	case id.Form == Bare && isBare(text):
		return append(out, text...)
	// Quotes cannot hold a lone backslash before a quote, a line end or their end.
	case id.Form == HTML, hasLoneBackslash(text) && htmlLength(text+">") == len(text):
		return append(append(append(out, '<'), text...), '>')
	}
	out = append(out, '"')
	if len(text) <= pieceSize && !strings.ContainsAny(text, `"\`) {
		return append(append(out, text...), '"')
	}
	for i, pieceStart := 0, 0; i < len(text); i++ {
		if i-pieceStart >= pieceSize && utf8.RuneStart(text[i]) {
			out, pieceStart = append(out, "\"\n\t\t+ \""...), i
		}
		switch c := text[i]; {
		case c == '"':
			out = append(out, `\"`...)
		case c == '\\' && isLoneBackslash(text[i:]):
			out = append(out, `\\`...)
		case c == '\\':
			out = append(out, c, text[i+1])
			i++
		default:
			out = append(out, c)
		}
	}
	return append(out, '"')
}

func isBare(text string) bool {
	if text == "" || len(text) > pieceSize {
		return false
	}
	if !isLetter(text[0]) {
		return numeralLength(text) == len(text)
	}
	return text[0] < utf8.RuneSelf && wordLength(text) == len(text) && keywordOf(text) == identifier
}

func isLoneBackslash(text string) bool { return len(text) == 1 || text[1] == '"' || text[1] == '\n' }

func hasLoneBackslash(text string) bool {
	for i := strings.IndexByte(text, '\\'); i >= 0; i = strings.IndexByte(text, '\\') {
		if isLoneBackslash(text[i:]) {
			return true
		}
		text = text[i+2:]
	}
	return false
}

package source

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

var declaredCharset = regexp.MustCompile(`\bcharset"?\s*=\s*"?([\w-]+)`)

// decodeLegacy decodes text that is not UTF-8: by the given charset, else by one
// that it declares as DOT does, else by a guess.
func decodeLegacy(text, charset string) (decoded string, guessed bool) {
	if declared := declaredCharset.FindStringSubmatch(text); charset == "" && declared != nil {
		charset = declared[1]
	}
	// These are Graphviz's own spellings.
	charset = strings.NewReplacer("big-5", "big5", "latin-1", "latin1").Replace(strings.ToLower(charset))
	encoding, err := htmlindex.Get(charset)
	if err != nil {
		return fromWindows1252(text), true
	}
	if encoding == charmap.Windows1252 {
		return fromWindows1252(text), false
	}
	// Bytes that the charset lacks would all become the same character.
	decoded, err = encoding.NewDecoder().String(text)
	if err != nil || strings.ContainsRune(decoded, utf8.RuneError) {
		return fromWindows1252(text), true
	}
	return decoded, false
}

// fromWindows1252 decodes the bytes that are not UTF-8, so that a file edited
// under both encodings comes out whole. It stops once past MaxBytes.
func fromWindows1252(text string) string {
	var out strings.Builder
	out.Grow(len(text) + len(text)/8)
	for len(text) > 0 && out.Len() <= MaxBytes {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		if r == utf8.RuneError && size == 1 {
			r = rune(text[0]) // five bytes have no character, and must stay distinct
		}
		out.WriteRune(r)
		text = text[size:]
	}
	return out.String()
}

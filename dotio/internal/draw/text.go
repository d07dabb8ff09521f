package draw

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// Graphviz reads escapes and entities in labels and tooltips. These keep a
// name from being taken for either.
var (
	htmlEscaper   = strings.NewReplacer(`\`, `\\`, "&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "]", "&#93;")
	plainEscaper  = strings.NewReplacer(`\`, `\\`, "&", "&amp;")
	recordEscaper = strings.NewReplacer("{", `\{`, "}", `\}`, "|", `\|`, "<", `\<`, ">", `\>`)
	// Tooltips are unescaped twice.
	tooltipEscaper = strings.NewReplacer(`\`, `\\\\`, "&", "&amp;", "\n", `\n`)
)

// labelText escapes text so that a label of the given form shows it as it is.
func labelText(text string, form dot.Form, record bool) string {
	text = source.Printable(text)
	switch {
	case form == dot.HTML && strings.TrimSpace(text) == "":
		return " &#160;" // Graphviz refuses an empty element
	case form == dot.HTML:
		return strings.ReplaceAll(htmlEscaper.Replace(text), "\n", " ")
	case record:
		return recordEscaper.Replace(plainEscaper.Replace(text))
	}
	return plainEscaper.Replace(text)
}

func tooltip(lines ...string) string {
	return tooltipEscaper.Replace(source.Printable(strings.TrimSpace(strings.Join(lines, "\n"))))
}

func htmlAttr(name, html string) dot.Attr {
	a := dot.NewAttr(name, html)
	a.Form = dot.HTML
	return a
}

// htmlFont returns text in a size, and in a colour unless that is empty.
func htmlFont(text string, points float64, color string) string {
	if color != "" {
		color = fmt.Sprintf(" color=%q", color)
	}
	return fmt.Sprintf(`<font point-size="%.0f"%s>%s</font>`, points, color, labelText(text, dot.HTML, false))
}

// Where Helvetica is missing, viewers mostly take DejaVu Sans, which is wider by these
// shares of its own width.
const widerShare, widerBoldShare = 0.13, 0.26

// widthOf estimates the points that a text takes in DejaVu Sans.
func widthOf(text string, points float64) (width float64) {
	for _, r := range text {
		switch {
		case strings.ContainsRune(" .,:;!'ijlft()-", r):
			width += 0.36
		case unicode.IsLower(r) && r != 'm' && r != 'w' || unicode.IsDigit(r):
			width += 0.63
		case r < unicode.MaxLatin1:
			width += 0.86
		default:
			width++
		}
	}
	return width * points
}

// wrapped breaks a text at spaces into lines of about so many characters.
func wrapped(text string, length int) (lines []string) {
	for len(text) > length {
		end := strings.LastIndex(text[:length], ". ") + 1
		if end < length/2 {
			end = strings.LastIndexByte(text[:length], ' ')
		}
		if end <= 0 {
			break
		}
		lines, text = append(lines, text[:end]), text[end+1:]
	}
	return append(lines, text)
}

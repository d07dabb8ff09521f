package draw

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/dotio/internal/layout"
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

// backed returns the label for a text that stands on a line, and so needs a white ground.
func backed(text string, points float64, color string, bold bool) string {
	rows, width := strings.Split(text, "\n"), sizeOfText(text, points).W+points/3
	if bold {
		width *= bolder
	}
	for i, row := range rows {
		if rows[i] = htmlFont(row, points, color); bold {
			rows[i] = "<b>" + rows[i] + "</b>"
		}
	}
	return fmt.Sprintf(`<table border="0" cellpadding="0" cellspacing="0" bgcolor="white"><tr><td width="%.0f">%s</td></tr></table>`,
		min(width, math.MaxUint16), strings.Join(rows, "<br/>"))
}

// graphvizSize is the size of type where nobody sets one.
const graphvizSize = 14

// number returns a positive attribute's value, or else the usual one.
func number(object dot.Attrs, name string, usual float64) float64 {
	const most = 1e4
	if value, err := strconv.ParseFloat(object.Get(name), 64); err == nil && value > 0 {
		return min(value, most)
	}
	return usual
}

var (
	lineBreaks = strings.NewReplacer(`\n`, "\n", `\l`, "\n", `\r`, "\n")
	htmlBreaks = regexp.MustCompile(`(?i)<br[^>]*>|</tr>`)
	htmlTags   = regexp.MustCompile(`<[^>]*>`)
)

// sizeOfLabel estimates the room for a label of the user's, which may be nil, on an object of this name.
func sizeOfLabel(label *dot.Attr, name string, points float64) layout.Size {
	if label == nil {
		return layout.Size{}
	}
	text := lineBreaks.Replace(strings.NewReplacer(`\N`, name, `\G`, name).Replace(label.Text))
	if label.Form == dot.HTML {
		text = htmlTags.ReplaceAllString(htmlBreaks.ReplaceAllString(strings.Join(strings.Fields(label.Text), " "), "\n"), "")
	}
	return sizeOfText(strings.TrimSuffix(text, "\n"), points)
}

func sizeOfText(text string, points float64) (size layout.Size) {
	const leading = 1.2
	for row := range strings.Lines(text) {
		size = layout.Size{W: max(size.W, widthOf(strings.TrimSuffix(row, "\n"), points)), H: size.H + leading*points}
	}
	return size
}

// bolder is how much wider bold type is.
const bolder = 1.13

// widthOf estimates the points that a text takes in DejaVu Sans, which viewers mostly
// take where Helvetica is missing, and which is the widest of the usual fonts.
func widthOf(text string, points float64) (width float64) {
	for _, r := range text {
		switch {
		case strings.ContainsRune(" \u00a0·.,:;!'ijlft()-", r):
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

// wrapped breaks a text at spaces into rows of about a width. A longer word is broken too.
func wrapped(text string, points, width float64) (rows []string) {
	start, space, used := 0, 0, 0.0
	for at, r := range text {
		if r == ' ' {
			space = at
		}
		if used += widthOf(string(r), points); used <= width {
			continue
		}
		end := at
		if space > start {
			end = space
		}
		rows, start, used = append(rows, strings.TrimSpace(text[start:end])), end, widthOf(text[end:at]+string(r), points)
	}
	return append(rows, strings.TrimSpace(text[start:]))
}

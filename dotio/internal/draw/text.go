package draw

import (
	"fmt"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/source"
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

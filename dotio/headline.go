package dotio

import (
	"fmt"
	"html"
	"regexp"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/source"
)

// A headline is the text above a picture.
type headline struct {
	title headlineLine
	lines []headlineLine
}

type headlineLine struct{ text, color string }

// finish sets the graph's layout and puts the headline on it, under the user's
// own title if there is one.
func (s *stylist) finish(h headline) {
	root := s.out.Root
	user := dot.Attrs{Own: root.Attrs}
	if s.size == unstyled {
		// dot would take minutes over a tree this large.
		if !s.Plain && !s.needsLayers() {
			s.setLast(marked(attrStyled, unset(user, attrs("layout", "twopi"))))
		}
		return
	}
	scale := s.layout.scale
	settings := unset(user, append(s.layout.settings, attrs("labelloc", "t", "labeljust", "l", "pad", "0.4", "tooltip", " ")...))

	var table strings.Builder
	row := func(cell string) { fmt.Fprintf(&table, `<tr><td align="left" balign="left">%s</td></tr>`, cell) }
	inFace := func(text string) string { return fmt.Sprintf(`<font face=%q>%s</font>`, font, text) }
	title := user.Find("label")
	if title != nil && strings.TrimSpace(title.Text) != "" {
		row(s.titleHTML(*title))
	}
	row(inFace("<b>" + htmlFont(h.title.text, 18*scale, h.title.color) + "</b>"))
	for _, line := range h.lines {
		row(inFace(htmlFont(line.text, 11*scale, line.color)))
	}
	row(htmlFont(" ", 8*scale, ""))
	settings = marked(attrStyled, append(settings, htmlAttr("label", `<table border="0" cellspacing="0" cellpadding="2">`+table.String()+"</table>")))
	if title != nil && title.Text != "" {
		settings = append(settings, dot.Attr{Name: attrTitle, ID: title.ID})
	}
	s.shieldClusters(root, title)
	s.setLast(settings)
}

// setLast adds graph attributes where no cluster inherits them.
func (s *stylist) setLast(settings []dot.Attr) {
	for _, a := range settings {
		a.At = dot.Last
		s.out.Root.Attrs = append(s.out.Root.Attrs, a)
	}
}

// shieldClusters keeps clusters without a label from inheriting the headline
// once dot -Tcanon has moved it above them.
func (s *stylist) shieldClusters(parent *dot.Subgraph, title *dot.Attr) {
	for _, child := range parent.Children {
		switch {
		case dot.Attrs{Own: child.Attrs}.Find("label") != nil:
		case !child.IsCluster():
			s.shieldClusters(child, title)
		default:
			inherited := dot.NewAttr("label", "")
			if title != nil && title.At < child.At {
				inherited.Text, inherited.Form = title.Text, title.Form
			}
			child.Attrs = append(child.Attrs, marked(attrStyled, []dot.Attr{inherited})...)
		}
	}
}

var labelEscapes = regexp.MustCompile(`(?s)\\.|\n|[^\\\n]+`)

// titleHTML turns the user's graph label into the contents of a table cell.
func (s *stylist) titleHTML(title dot.Attr) string {
	if title.Form == dot.HTML {
		return title.Text
	}
	converted := labelEscapes.ReplaceAllStringFunc(title.Text, func(piece string) string {
		switch piece {
		case "\n", `\n`, `\l`, `\r`:
			return "<br/>"
		case `\G`:
			piece = s.out.Root.Text
		default:
			piece = html.UnescapeString(strings.TrimPrefix(piece, `\`))
		}
		return htmlEscaper.Replace(source.Printable(piece))
	})
	if s.out.Root.Attr("fontname") == "" && strings.ReplaceAll(converted, "<br/>", "") != "" {
		return fmt.Sprintf(`<font face=%q>%s</font>`, font, converted)
	}
	return converted
}

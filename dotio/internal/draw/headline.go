package draw

import (
	"fmt"
	"html"
	"math"
	"regexp"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// addHeadline sets the graph's layout and puts the headline on it, under the
// user's own title if there is one.
func (s *stylist) addHeadline() {
	root := s.graph.Root
	user := dot.Attrs{Own: root.Attrs}
	scale := s.layout.scale
	settings := unset(user, append(s.layout.settings, attrs("labelloc", "t", "labeljust", "l", "pad", "0.4", "tooltip", " ")...))

	var table strings.Builder
	// A row is given the width that it takes in a wider font than Graphviz reckons with.
	row := func(cell string, width float64) {
		fmt.Fprintf(&table, `<tr><td align="left" balign="left" width="%.0f">%s</td></tr>`, min(max(width, 1), math.MaxUint16), cell)
	}
	inFace := func(text string) string { return fmt.Sprintf(`<font face=%q>%s</font>`, font, text) }
	title := user.Find("label")
	if title != nil && strings.TrimSpace(title.Text) != "" {
		row(s.titleHTML(*title), 0)
	}
	const titleLength, lineLength, bolder = 64, 104, 1.13
	for _, text := range wrapped(s.Title.Text, titleLength) {
		row(inFace("<b>"+htmlFont(text, 18*scale, s.Title.color(ink))+"</b>"), bolder*widthOf(text, 18*scale))
	}
	for _, line := range append(s.Lines, Line{Text: s.legend()}) {
		for _, text := range wrapped(line.Text, lineLength) {
			row(inFace(htmlFont(text, 11*scale, line.color(slate))), widthOf(text, 11*scale))
		}
	}
	if s.banded && !s.recolored {
		row(s.scale(11*scale), 0)
	}
	row(htmlFont(" ", 8*scale, ""), 0)
	settings = stored.Marked(stored.Styled, append(settings, htmlAttr("label", `<table border="0" cellspacing="0" cellpadding="2">`+table.String()+"</table>")))
	if title != nil && title.Text != "" {
		settings = append(settings, dot.Attr{Name: stored.Title, ID: title.ID})
	}
	s.shieldClusters(root, title)
	setLast(s.graph, settings)
}

func (l Line) color(calm string) string {
	if l.Alarm {
		return red
	}
	return calm
}

// setLast adds graph attributes where no cluster inherits them.
func setLast(g *dot.Graph, settings []dot.Attr) {
	for _, a := range settings {
		a.At = dot.Last
		g.Root.Attrs = append(g.Root.Attrs, a)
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
			child.Attrs = append(child.Attrs, stored.Marked(stored.Styled, []dot.Attr{inherited})...)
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
			piece = s.graph.Root.Text
		default:
			piece = html.UnescapeString(strings.TrimPrefix(piece, `\`))
		}
		return htmlEscaper.Replace(source.Printable(piece))
	})
	if s.graph.Root.Attr("fontname") == "" && strings.ReplaceAll(converted, "<br/>", "") != "" {
		return fmt.Sprintf(`<font face=%q>%s</font>`, font, converted)
	}
	return converted
}

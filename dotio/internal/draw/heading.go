package draw

import (
	"fmt"
	"html"
	"math"
	"regexp"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/layout"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// The heading must leave room for the picture, so it holds this many warnings and this many rows of each.
const mostWarnings, mostRows = 4, 3

// headingWidth is what the heading may take over a narrower picture.
const headingWidth = 680

// addHeading sets the graph's layout and puts the heading on it, under the user's own title if there is one.
func (s *stylist) addHeading(legend legend) {
	root, scale := s.graph.Root, s.engine.scale
	user := dot.Attrs{Own: root.Attrs}
	settings := append(s.engine.settings, attrs("labelloc", "t", "labeljust", "l", "pad", "0.3", "tooltip", " ")...)
	if s.mayShrink() {
		settings = append(settings, dot.NewAttr("size", "19.99,14.99")) // 1920 by 1440 pixels
	}

	var table strings.Builder
	// A row is given the width that it takes in a wider font than Graphviz reckons with.
	row := func(cell string, width float64) {
		fmt.Fprintf(&table, `<tr><td align="left" balign="left" width="%.0f">%s</td></tr>`,
			min(max(width, 1), math.MaxUint16), cell)
	}
	title := user.Find("label")
	if title != nil && strings.TrimSpace(title.Text) != "" {
		row(s.titleHTML(*title), 0)
	}
	for _, text := range s.rowsOf(s.Title.Text, bolder*titleSize) {
		row(inFace("<b>"+htmlFont(text, titleSize*scale, s.Title.color(ink))+"</b>"), bolder*widthOf(text, titleSize*scale))
	}
	paragraph := func(text, color string) {
		for _, text := range s.rowsOf(text, textSize) {
			row(inFace(htmlFont(text, textSize*scale, color)), widthOf(text, textSize*scale))
		}
	}
	for _, warning := range s.warningTexts() {
		paragraph(warning, ochre)
	}
	for _, line := range s.Lines {
		paragraph(line.Text, line.color(slate))
	}
	paragraph(legend.text, slate)
	if legend.hasBands {
		row(bandsHTML(textSize*scale), 0)
	}
	row(htmlFont(" ", textSize*scale, ""), 0)

	label := htmlAttr("label", `<table border="0" cellspacing="0" cellpadding="2">`+table.String()+"</table>")
	settings = stored.Marked(stored.Styled, append(unset(user, settings), label))
	if title != nil && title.Text != "" {
		settings = append(settings, dot.Attr{Name: stored.Title, ID: title.ID})
	}
	s.shieldClusters(root, title)
	setLast(s.graph, settings)
}

// mayShrink reports whether the picture's type can still be read if it is scaled down to a screen.
func (s *stylist) mayShrink() bool {
	const mostScale, mostHosts = 1.45, 60 // the scale takes the smallest type to 8 pixels
	if s.scene == nil {
		return len(s.Hosts) <= mostHosts
	}
	size := s.scene.bounds.Size()
	return size.W <= mostScale*layout.Screen.W && size.H <= mostScale*layout.Screen.H
}

func (s *stylist) warningTexts() (lines []string) {
	shown := s.Warnings
	if len(shown) > mostWarnings {
		shown = shown[:mostWarnings-1]
	}
	for _, warning := range shown {
		lines = append(lines, "Warning: "+warning+".")
	}
	if more := len(s.Warnings) - len(shown); more > 0 {
		lines = append(lines, fmt.Sprintf("There are %d more warnings, which the report gives.", more))
	}
	return lines
}

// rowsOf wraps a text of the heading to the picture's width.
func (s *stylist) rowsOf(text string, points float64) []string {
	width := float64(headingWidth)
	if s.scene != nil {
		width = max(width, s.scene.bounds.Size().W/s.engine.scale)
	}
	rows := wrapped(text, points, width)
	if len(rows) > mostRows {
		rows = append(rows[:mostRows-1], rows[mostRows-1]+" …")
	}
	return rows
}

func inFace(text string) string { return fmt.Sprintf(`<font face=%q>%s</font>`, font, text) }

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

// shieldClusters keeps clusters without a label from inheriting the heading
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
		return inFace(converted)
	}
	return converted
}

package draw

import (
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/source"
)

// addHeadline sets the graph's layout and puts the headline on it, under the
// user's own title if there is one.
func (s *stylist) addHeadline() {
	root := s.graph.Root
	user := dot.Attrs{Own: root.Attrs}
	scale := s.layout.scale
	settings := unset(user, append(s.layout.settings, attrs("labelloc", "t", "labeljust", "l", "pad", "0.4", "tooltip", " ")...))

	var table strings.Builder
	row := func(cell string) { fmt.Fprintf(&table, `<tr><td align="left" balign="left">%s</td></tr>`, cell) }
	inFace := func(text string) string { return fmt.Sprintf(`<font face=%q>%s</font>`, font, text) }
	title := user.Find("label")
	if title != nil && strings.TrimSpace(title.Text) != "" {
		row(s.titleHTML(*title))
	}
	row(inFace("<b>" + htmlFont(s.Title.Text, 18*scale, s.Title.color(ink)) + "</b>"))
	for _, line := range append(s.Lines, Line{Text: s.legend()}) {
		row(inFace(htmlFont(line.Text, 11*scale, line.color(slate))))
	}
	row(htmlFont(" ", 8*scale, ""))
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

func (s *stylist) legend() string {
	has := func(state State) bool {
		return slices.ContainsFunc(s.Cables, func(c Cable) bool { return c.State == state })
	}
	key := "Width is load"
	if s.Assumed {
		key += ", taking all pairs alike"
	} else if s.Unit != "" {
		key += ", in " + string(s.Unit)
	}
	if s.labelFrom > 0 {
		key += "; only the heaviest links are labelled"
	}
	key += "."
	switch {
	case !has(Kept) && !has(Added):
	case s.recolored:
		key += " Marked +: added."
	default:
		key += " Grey: kept. Blue, marked +: added."
	}
	if i := slices.IndexFunc(s.Cables, func(c Cable) bool { return c.Idle != "" }); i >= 0 {
		key += " Dotted: " + s.Cables[i].Idle + "."
	}
	if has(Removed) {
		key += " Dashed: removed."
	}
	if s.IsAudit && s.Title.Alarm {
		key += " Red, marked !: a finding."
	}
	if s.MarksSinglePoints {
		key += " Amber: a single point of failure."
	}
	return key + " #0 is the busiest host."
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

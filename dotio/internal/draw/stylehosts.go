package draw

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

func (s *stylist) styleHosts() {
	for rank, h := range s.Hosts {
		node := s.node(rank)
		theme, own := s.hostLook(rank, node, h.Flag)
		own = append(own, s.hostLabel(rank, node, h.Flag, s.plates[h.Node])...)
		if position, placed := s.layout.positions[rank]; placed {
			own = append(own, dot.NewAttr("pos", position))
		}
		// Where the id is a rank, the label has to carry the name.
		if node.Text != h.Name && (dot.Attrs{Own: own}).Find("label") == nil {
			own = append(own, nameLabel(node, h.Name))
		}
		s.apply(&node.Attrs, theme, own)
	}
}

// inDetail reports whether a host's label has room for its rank and ports.
func (s *stylist) inDetail(rank int) bool {
	return s.size == full || s.size == dots && rank < highlights
}

func (s *stylist) detail(rank int) string {
	h := s.Hosts[rank]
	if h.Limit == network.Unlimited {
		return fmt.Sprintf("#%d · %s", rank, words.Count(h.Ports, "port"))
	}
	return fmt.Sprintf("#%d · %d/%d ports", rank, h.Ports, h.Limit)
}

// takesPaint reports whether a host has neither colours nor a shape of its own.
// Half of our paint with half of the user's would clash.
func takesPaint(node *dot.Node) bool {
	shape := node.Get("shape")
	return (shape == "" || shape == "box") && node.Find("style") == nil && node.Find("color") == nil && node.Find("fillcolor") == nil
}

func (s *stylist) hostLook(rank int, node *dot.Node, flag Flag) (theme, own []dot.Attr) {
	lines := []string{s.Hosts[rank].Name, s.detail(rank), "traffic " + s.Unit.Format(s.Hosts[rank].Traffic)}
	theme, own = attrs("fontname", font), attrs("tooltip", tooltip(append(lines, flag.Notes...)...))
	switch {
	case node.Get("shape") != "":
	case s.inDetail(rank):
		theme = append(theme, attrs("shape", "box", "margin", "0.18,0.06")...)
	case s.size == compact:
		theme = append(theme, attrs("shape", "box", "margin", "0.09,0.02", "width", "0", "height", "0", "fontsize", "10")...)
	default:
		theme = append(theme, attrs("shape", "point", "width", "0.12")...)
	}
	fill, style := steel, "filled"
	if s.Hosts[rank].IsEnd {
		fill, style = paper, "rounded,filled"
		s.roundsEndHosts = s.roundsEndHosts || takesPaint(node) && s.size != dots
	}
	switch {
	case flag.Rules != nil:
		own, fill = append(own, attrs("color", red, "penwidth", "3")...), blush
	case flag.Notes != nil:
		own = append(own, attrs("color", amber, "penwidth", "2.5")...)
	}
	if takesPaint(node) {
		theme = append(theme, attrs("style", style, "color", grey, "fillcolor", fill)...)
	}
	return theme, own
}

// hostLabel puts the rank and ports under the name, or beside a label that the
// user wrote.
func (s *stylist) hostLabel(rank int, node *dot.Node, flag Flag, plate *faceplate) []dot.Attr {
	name, detail, color := s.Hosts[rank].Name, s.detail(rank), slate
	if flag.Rules != nil {
		detail, color = detail+" · ! "+flag.Label(), red
	}
	switch {
	case !s.inDetail(rank) && (rank < highlights || flag.Rules != nil):
		text := strings.TrimSuffix(fmt.Sprintf("#%d ! %s", rank, flag.Label()), " ! ")
		return []dot.Attr{htmlAttr("xlabel", "<b>"+htmlFont(text, 11*s.layout.zoom(), color)+"</b>")}
	case !s.inDetail(rank):
		return nil
	case node.Find("label") != nil || ends.IsRecord(node) || node.Get("shape") == "point":
		// Short, so that it stays by the corner of its own host.
		return []dot.Attr{htmlAttr("xlabel", htmlFont(strings.Replace(detail, " ports", "", 1), 9, color))}
	case !takesPaint(node) && flag.Rules == nil:
		color = "" // the user's text colour suits the user's fill
	}
	var lines []string
	// excess is how much wider than Graphviz reckons the text may come out, in inches.
	excess := widthOf(detail, 9) * widerShare / 72
	for _, line := range nameLines(node, name) {
		lines = append(lines, "<b>"+labelText(line, dot.HTML, false)+"</b>")
		// The embedded Graphviz takes other scripts too narrow.
		excess = max(excess, widthOf(line, 14)*widerBoldShare/72+0.02*float64(len(line)-utf8.RuneCountInString(line)))
	}
	label := strings.Join(lines, "<br/>") + "<br/>" + htmlFont(detail, 9, color)
	excess = max(excess-0.13, 0) // the usual margin takes some
	switch {
	case plate != nil:
		return []dot.Attr{htmlAttr("label", plate.around(label, 13+int(72*excess))), dot.NewAttr("margin", "0")}
	case excess > 0:
		return []dot.Attr{htmlAttr("label", label), dot.NewAttr("margin", fmt.Sprintf("%.2f,0.06", 0.18+excess))}
	}
	return []dot.Attr{htmlAttr("label", label)}
}

// nameLines breaks a name where Graphviz breaks an id that stands in a DOT file.
func nameLines(node *dot.Node, name string) []string {
	if node.At == source.Nowhere || strings.Contains(name, `\\`) {
		return []string{name}
	}
	lines := strings.FieldsFunc(strings.NewReplacer(`\n`, "\n", `\l`, "\n", `\r`, "\n").Replace(name), func(r rune) bool { return r == '\n' })
	if len(lines) == 0 {
		return []string{name}
	}
	return lines
}

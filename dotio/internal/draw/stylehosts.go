package draw

import (
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/source"
	"github.com/dot-gorst/dot-gorst/internal/words"
	"github.com/dot-gorst/dot-gorst/network"
)

func (s *stylist) styleHosts() {
	ports := s.portsInUse()
	for rank, h := range s.Hosts {
		node := s.node(rank)
		theme, own := s.hostLook(rank, node, h.Flag)
		own = append(own, s.hostLabel(rank, node, h.Flag, ports[h.Node])...)
		// Where the id is a rank, the label has to carry the name.
		if node.Text != h.Name && (dot.Attrs{Own: own}).Find("label") == nil {
			own = append(own, nameLabel(node, h.Name))
		}
		s.apply(&node.Attrs, theme, own)
	}
}

func (s *stylist) portsInUse() map[int32][]string {
	ports := map[int32][]string{}
	for i := 0; i < s.graph.Edges.Len() && s.size == full; i++ {
		e := s.graph.Edges.At(i)
		for _, side := range ends.Sides {
			if p := side.Port(s.graph, e); p.Name != "" && p.Spelling == ends.ByNodePort {
				ports[side.Node(e)] = append(ports[side.Node(e)], p.Name)
			}
		}
	}
	return ports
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
		theme = append(theme, attrs("shape", "box", "margin", "0.05,0.02", "width", "0", "height", "0", "fontsize", "10")...)
	default:
		theme = append(theme, attrs("shape", "point", "width", "0.12")...)
	}
	fill := paper
	switch {
	case flag.Rules != nil:
		own, fill = append(own, attrs("color", red, "penwidth", "3")...), blush
	case flag.Notes != nil:
		own = append(own, attrs("color", amber, "penwidth", "2.5")...)
	}
	if takesPaint(node) {
		theme = append(theme, attrs("style", "rounded,filled", "color", grey, "fillcolor", fill)...)
	}
	return theme, own
}

// hostLabel puts the rank and ports under the name, or beside a label that the
// user wrote.
func (s *stylist) hostLabel(rank int, node *dot.Node, flag Flag, ports []string) []dot.Attr {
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
	label := "<b>" + labelText(name, dot.HTML, false) + "</b><br/>" + htmlFont(detail, 9, color)
	// The embedded Graphviz takes other scripts too narrow.
	excess := 0.02 * float64(len(name)-utf8.RuneCountInString(name))
	const maxPorts = 64
	switch {
	case len(ports) > 0 && len(ports) <= maxPorts && node.Get("shape") == "":
		return []dot.Attr{htmlAttr("label", withPorts(label, ports, 13+int(72*excess))), dot.NewAttr("margin", "0")}
	case excess > 0:
		return []dot.Attr{htmlAttr("label", label), dot.NewAttr("margin", fmt.Sprintf("%.2f,0.06", 0.18+excess))}
	}
	return []dot.Attr{htmlAttr("label", label)}
}

// withPorts wraps a label in invisible tables that give the whole box each of
// the port names. Graphviz warns of a port that no label defines, and takes
// one such as swp1 for the compass point sw.
func withPorts(label string, ports []string, margin int) string {
	label = fmt.Sprintf(`<table border="0" cellspacing="0" cellpadding="0"><tr><td width="%d" height="36"></td><td>%s</td><td width="%[1]d"></td></tr></table>`, margin, label)
	for pair := range slices.Chunk(ports, 2) {
		label = fmt.Sprintf(`<table border="0" cellspacing="0" cellpadding="0" port="%s"><tr><td port="%s">%s</td></tr></table>`,
			html.EscapeString(source.Printable(pair[0])), html.EscapeString(source.Printable(pair[len(pair)-1])), label)
	}
	return label
}

package draw

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/dotio/internal/layout"
	"github.com/dot-gorst/dot-gorst/internal/helper/palette"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// sharedDomain returns the ending, such as ".example.org", that every name with a dot has, if most have one.
func sharedDomain(hosts []Host) (domain string) {
	count := 0
	for _, h := range hosts {
		dot := strings.IndexByte(h.Name, '.')
		if dot <= 0 {
			continue
		}
		if count++; count == 1 {
			domain = h.Name[dot:]
		}
		for !strings.HasSuffix(h.Name[1:], domain) {
			_, rest, found := strings.Cut(domain[1:], ".")
			if !found {
				return ""
			}
			domain = "." + rest
		}
	}
	// An address has no domain, and two hosts must not come to look the same.
	shown := map[string]bool{}
	for _, h := range hosts {
		shown[strings.TrimSuffix(h.Name, domain)] = true
	}
	if count < 2 || 2*count < len(hosts) || len(shown) < len(hosts) || strings.Trim(domain, ".0123456789/") == "" {
		return ""
	}
	return domain
}

func (s *stylist) nameOf(node int32) string {
	if rank := s.rankOf[node]; rank >= 0 {
		return s.Hosts[rank].Name
	}
	return s.graph.Nodes[node].Text
}

// nameLines breaks a name where Graphviz breaks an id that stands in a DOT file.
func (s *stylist) nameLines(rank int) []string {
	name := strings.TrimSuffix(s.Hosts[rank].Name, s.domain)
	if s.node(rank).At == source.Nowhere || strings.Contains(name, `\\`) {
		return []string{name}
	}
	if lines := strings.FieldsFunc(lineBreaks.Replace(name), func(r rune) bool { return r == '\n' }); len(lines) > 0 {
		return lines
	}
	return []string{name}
}

func (h *Host) portsText() string {
	if h.Limit == network.Unlimited {
		return words.Count(h.Ports, "port")
	}
	return fmt.Sprintf("%d/%d ports", h.Ports, h.Limit)
}

// subtitle returns the small lines under a host's name.
func (s *stylist) subtitle(rank int) (lines []string) {
	h := &s.Hosts[rank]
	var parts []string
	switch {
	case h.IsDown:
		parts = append(parts, Down)
	case s.isTile[h.Node]:
		parts = append(parts, s.uplinks(rank).figure())
	case s.ShowsRanks:
		parts = append(parts, fmt.Sprint("#", rank))
	}
	if !s.isTile[h.Node] && h.Limit > 1 && h.Limit != network.Unlimited && s.ShowsLimits {
		parts = append(parts, h.portsText())
	}
	if text := strings.Join(parts, " · "); text != "" {
		lines = append(lines, text)
	}
	if h.Stack != "" {
		lines = append(lines, "stack "+h.Stack)
	}
	for _, rule := range h.Rules {
		lines = append(lines, "! "+rule)
	}
	return lines
}

// uplinks sums up the cables of a tile, which shows their figure because they have no lines of their own.
func (s *stylist) uplinks(rank int) *line {
	sum := new(line)
	for _, i := range s.cablesAt[rank] {
		if c := &s.cables[i]; c.State < Removed {
			sum.include(c)
			sum.Load += c.Load
		}
	}
	return sum
}

var boxShapes = strings.Fields("box rect rectangle square plaintext plain none underline note tab folder box3d component")

func (s *stylist) isBoxy(node int32) bool {
	shape := s.graph.Nodes[node].Get("shape")
	return shape == "" && s.rankOf[node] >= 0 || slices.Contains(boxShapes, shape)
}

func (s *stylist) nameSizeOf(node int32) float64 {
	switch {
	case s.rankOf[node] < 0:
		return graphvizSize
	case s.isTile[node] || s.engine.detail == names:
		return linkSize
	}
	return nameSize
}

// sizeOf returns the room that a node needs in the widest of the usual fonts.
func (s *stylist) sizeOf(node int32) layout.Size {
	const leastWidth = 44
	n, rank := &s.graph.Nodes[node], s.rankOf[node]
	points, padding := number(n.Attrs, "fontsize", s.nameSizeOf(node)), layout.Size{W: 14, H: 12}
	var size layout.Size
	switch label := n.Find("label"); {
	case label != nil:
		size = sizeOfLabel(label, s.nameOf(node), points)
	case rank < 0:
		size = sizeOfText(n.Text, points)
	default:
		name := sizeOfText(strings.Join(s.nameLines(rank), "\n"), points)
		small := sizeOfText(strings.Join(s.subtitle(rank), "\n"), smallSize)
		size = layout.Size{W: max(bolder*name.W, small.W), H: name.H + small.H}
	}
	if s.isTile[node] || s.engine.detail == names {
		padding = layout.Size{W: 9, H: 7}
	}
	size = layout.Size{W: max(size.W+padding.W, leastWidth), H: size.H + padding.H}

	switch shape := n.Get("shape"); {
	case shape == "point":
		size = layout.Size{W: 4, H: 4}
	case strings.HasSuffix(shape, "circle") || shape == "square" || dot.IsTrue(n.Get("regular")):
		size.W = math.Hypot(size.W, size.H)
		size.H = size.W
	case shape == "diamond" || strings.HasSuffix(shape, "triangle"):
		size = layout.Size{W: 2 * size.W, H: 2 * size.H}
	case !s.isBoxy(node):
		size = layout.Size{W: math.Sqrt2 * size.W, H: math.Sqrt2 * size.H}
	case s.showsPorts && rank >= 0 && !s.isTile[node] && s.scene != nil:
		size.W = max(size.W, s.widthForPorts(rank))
	}
	stated := layout.Size{W: number(n.Attrs, "width", 0) * pointsPerInch, H: number(n.Attrs, "height", 0) * pointsPerInch}
	if dot.IsTrue(n.Get("fixedsize")) && stated.W > 0 && stated.H > 0 {
		return stated
	}
	return layout.Size{W: max(size.W, stated.W), H: max(size.H, stated.H)}
}

// widthForPorts lets the names of a host's ports stand side by side, as on its front.
func (s *stylist) widthForPorts(rank int) float64 {
	const widest = 260
	var above, below float64
	for _, i := range s.cablesAt[rank] {
		own, peer := s.cables[i].Ends[0], s.cables[i].Ends[1]
		if own.Host != rank {
			own, peer = peer, own
		}
		switch width := widthOf(own.Port+" ", smallSize); {
		case s.isTile[s.Hosts[peer.Host].Node]:
		case s.Levels[peer.Host] < s.Levels[rank]:
			above += width
		case s.Levels[peer.Host] > s.Levels[rank]:
			below += width
		}
	}
	return min(max(above, below), widest)
}

// takesPaint reports whether a host has neither colours nor a shape of its own.
// Half of our paint with half of the user's would clash.
func takesPaint(node *dot.Node) bool {
	shape := node.Get("shape")
	return (shape == "" || shape == "box") && node.Find("style") == nil && node.Find("color") == nil &&
		node.Find("fillcolor") == nil
}

// isDot reports whether a host is a mere point in a crowded picture.
func (s *stylist) isDot(rank int) bool { return s.engine.detail == dots && rank >= highlights }

func (s *stylist) styleHost(rank int, ports []string) {
	h, node := &s.Hosts[rank], s.node(rank)
	theme, own := s.paint(rank)
	theme = append(theme, attrs("fontname", font, "fontsize", fmt.Sprint(s.nameSizeOf(h.Node)))...)
	switch {
	case node.Get("shape") != "":
	case s.isDot(rank):
		theme = append(theme, attrs("shape", "point", "width", "0.12")...)
	default:
		theme = append(theme, dot.NewAttr("shape", "box"))
	}

	facts := []string{h.Name, h.portsText(), "traffic " + s.Unit.Format(h.Traffic)}
	own = append(own, dot.NewAttr("tooltip", tooltip(append(facts, h.Notes...)...)))
	hasOurLabel := node.Find("label") == nil && !ends.IsRecord(node) && node.Get("shape") != "point" && !s.isDot(rank)
	switch {
	case hasOurLabel:
		own = append(own, htmlAttr("label", definingPorts(s.hostLabel(rank), ports)))
	case node.Text != h.Name: // the id is a rank, so the label has to carry the name
		own = append(own, nameLabel(node, h.Name))
	}
	if hasOurLabel && s.isTile[h.Node] {
		own = append(own, dot.NewAttr(attrTile, "true"))
	}
	if !hasOurLabel && h.Rules != nil {
		own = append(own, htmlAttr("xlabel", "<b>"+htmlFont("! "+h.Label(), linkSize*s.engine.zoom(), red)+"</b>"))
	}
	switch {
	case s.scene != nil:
		theme, own = append(theme, dot.NewAttr("margin", "0.02")), append(own, s.scene.pinNode(h.Node)...)
	case hasOurLabel && node.Get("shape") == "":
		// Graphviz reckons with a narrower font than the viewer may have.
		size := s.sizeOf(h.Node)
		own = append(own, attrs("margin", "0.02", "width", inches(size.W), "height", inches(size.H))...)
	}
	s.apply(&node.Attrs, theme, own)
}

// paint returns a host's colours.
func (s *stylist) paint(rank int) (theme, own []dot.Attr) {
	h := &s.Hosts[rank]
	fill, style := steel, "filled"
	if h.IsEnd {
		fill, style = paper, "rounded,filled"
	}
	switch {
	case h.Rules != nil:
		own, fill = append(own, attrs("color", red, "penwidth", "2.5")...), blush
	case h.IsDown:
		fill, style = paper, style+",dashed"
	case h.SinglePoint:
		own = append(own, attrs("color", amber, "penwidth", "2.5")...)
	case s.isTile[h.Node] && s.uplinks(rank).Judged:
		own = append(own, attrs("color", palette.BandOf(s.uplinks(rank).highest()).Color, "penwidth", "1.6")...)
	}
	if takesPaint(s.node(rank)) {
		theme = attrs("style", style, "color", grey, "fillcolor", fill)
	}
	return theme, own
}

func (s *stylist) hostLabel(rank int) string {
	h := &s.Hosts[rank]
	var lines []string
	for _, text := range s.nameLines(rank) {
		lines = append(lines, "<b>"+labelText(text, dot.HTML, false)+"</b>")
	}
	for _, text := range s.subtitle(rank) {
		color := slate
		switch {
		case h.Rules != nil || s.isTile[h.Node] && s.uplinks(rank).isAlarming():
			color = red
		case s.engine.detail == names:
			continue
		case !takesPaint(s.node(rank)):
			color = "" // the user's text colour suits the user's fill
		}
		lines = append(lines, htmlFont(text, smallSize, color))
	}
	return `<table border="0" cellspacing="0" cellpadding="1"><tr><td>` + strings.Join(lines, "</td></tr><tr><td>") +
		"</td></tr></table>"
}

// portsToDefine returns the ports that edges name after each node's id.
func (s *stylist) portsToDefine() map[int32][]string {
	ports := map[int32][]string{}
	for _, e := range s.graph.Edges.All() {
		for _, side := range ends.Sides {
			port, node := side.Port(s.graph, e), side.Node(e)
			if port.Name != "" && port.Spelling == ends.ByNodePort && !slices.Contains(ports[node], port.Name) {
				ports[node] = append(ports[node], port.Name)
			}
		}
	}
	return ports
}

// definingPorts gives a whole label the name of each port, by tables that do not show. Graphviz
// warns of a port that no label defines, and takes one such as swp1 for the compass point sw.
func definingPorts(label string, ports []string) string {
	const mostPorts = 128 // Graphviz's parser cannot nest without end
	if len(ports) > mostPorts {
		return label
	}
	named := func(port string) string { return html.EscapeString(source.Printable(port)) }
	for pair := range slices.Chunk(ports, 2) {
		label = fmt.Sprintf(`<table border="0" cellspacing="0" cellpadding="0" port="%s"><tr><td port="%s">%s</td></tr></table>`,
			named(pair[0]), named(pair[len(pair)-1]), label)
	}
	return label
}

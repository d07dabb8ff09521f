package dotio

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/network"
)

const (
	font = "Helvetica,Arial,sans-serif"

	ink   = "#1f2328"
	slate = "#57606a"
	grey  = "#6e7781"
	faint = "#afb8c1"
	paper = "#f6f8fa"
	blue  = "#0969da"
	amber = "#bf8700"
	red   = "#cf222e"
	blush = "#ffebe9"
)

// A sizeClass says how much detail a picture has room for.
type sizeClass int

const (
	full     sizeClass = iota // every host and link is labelled in full
	compact                   // names only, but for the busiest hosts and links
	dots                      // points, but for the busiest
	unstyled                  // too large to draw, or plain by request
)

func sizeClassOf(hosts int) sizeClass {
	switch {
	case hosts <= 120:
		return full
	case hosts <= 1000:
		return compact
	case hosts <= 5000:
		return dots
	}
	return unstyled
}

// highlights is how many hosts and links keep their full labels in a crowded picture.
const highlights = 15

// A stylist adds our look to a canvas, wherever the user has not chosen one.
type stylist struct {
	*canvas
	size      sizeClass
	tree      []network.Link // parent first, level by level
	cables    int
	maxLoad   float64
	labelFrom float64 // lighter links get no label
	recolored bool    // the user has coloured a link

	themes map[themeKey]*[]dot.Attr
}

type themeKey struct {
	defaults *[]dot.Attr
	theme    string
}

func (c *canvas) newStylist(tree []network.Link, cables []Cable) *stylist {
	s := &stylist{canvas: c, size: sizeClassOf(len(c.nodeOf)), tree: tree, cables: len(cables), themes: map[themeKey]*[]dot.Attr{}}
	if c.Plain {
		s.size = unstyled
	}
	if s.size == unstyled || len(cables) == 0 {
		return s
	}
	loads := make([]float64, len(cables))
	for i := range cables {
		loads[i] = cables[i].Load
	}
	slices.Sort(loads)
	// A mesh has too many links to label them all.
	if s.maxLoad = loads[len(loads)-1]; len(loads) > highlights && (s.size != full || len(loads) > max(len(tree), 40)) {
		s.labelFrom = math.Nextafter(loads[len(loads)-highlights-1], math.Inf(1))
	}
	return s
}

func attrs(pairs ...string) (list []dot.Attr) {
	for pair := range slices.Chunk(pairs, 2) {
		list = append(list, dot.NewAttr(pair[0], pair[1]))
	}
	return list
}

// unset returns those of our attributes that the user has left open.
func unset(user dot.Attrs, ours []dot.Attr) []dot.Attr {
	return slices.DeleteFunc(ours, func(a dot.Attr) bool { return user.Find(a.Name) != nil })
}

// apply gives an object a theme, which goes among its defaults so that it is
// written once, and styling of its own.
func (s *stylist) apply(object *dot.Attrs, theme, own []dot.Attr) {
	theme, own = marked(attrTheme, unset(*object, theme)), marked(attrStyled, unset(*object, own))
	if object.Own = append(object.Own, own...); len(theme) == 0 {
		return
	}
	key := themeKey{object.Defaults, theme[len(theme)-1].Text}
	if s.themes[key] == nil {
		list := slices.Concat(object.Inherited(), theme)
		s.themes[key] = &list
	}
	object.Defaults = s.themes[key]
}

func isRecord(node *dot.Node) bool {
	return strings.HasSuffix(strings.ToLower(node.Get("shape")), "record")
}

func (s *stylist) styleHosts(flags map[int]flag) {
	for rank, h := range s.ranked.Hosts {
		node := s.node(rank)
		var theme, own []dot.Attr
		if s.size != unstyled {
			theme, own = s.hostLook(rank, node, flags[rank])
		}
		// Where the id is a rank, the label has to carry the name.
		if node.Text != h.Name && (dot.Attrs{Own: own}).Find("label") == nil {
			own = append(own, dot.NewAttr("label", labelText(h.Name, dot.Quoted, isRecord(node))))
		}
		s.apply(&node.Attrs, theme, own)
	}
}

func (s *stylist) hostLook(rank int, node *dot.Node, flag flag) (theme, own []dot.Attr) {
	h, shape := s.ranked.Hosts[rank], node.Get("shape")
	detail := fmt.Sprintf("#%d · %s", rank, phrase.Ports(s.degrees[rank], h.Limit))
	own = attrs("tooltip", tooltip(append([]string{h.Name, detail, "traffic " + s.unit().Format(s.ranked.Totals[rank])}, flag.notes...)...))
	if flag.rules != nil {
		detail += " · ! " + flag.label()
	}
	detailed := s.size == full || rank < highlights || flag.rules != nil && s.size == compact

	theme = attrs("fontname", font)
	switch {
	case detailed && shape == "":
		theme = append(theme, attrs("shape", "box", "margin", "0.18,0.06")...)
	case s.size == compact && shape == "":
		theme = append(theme, attrs("shape", "box", "margin", "0.06,0.02", "width", "0", "height", "0", "fontsize", "12")...)
	case shape == "":
		theme = append(theme, attrs("shape", "point", "width", "0.12")...)
	}
	// Paint goes together: half of ours with half of the user's would clash.
	paint := attrs("style", "rounded,filled", "color", grey, "fillcolor", paper)
	painted := len(unset(node.Attrs, slices.Clone(paint))) == len(paint) && (shape == "" || shape == "box")
	switch {
	case flag.rules != nil:
		own = append(own, attrs("color", red, "penwidth", "3")...)
		paint[2].Text = blush
	case flag.notes != nil:
		own = append(own, attrs("color", amber, "penwidth", "2.5")...)
	}
	if painted {
		theme = append(theme, paint...)
	}

	switch color := map[bool]string{true: red, false: slate}[flag.rules != nil]; {
	case !detailed:
	case node.Find("label") != nil || isRecord(node) || shape == "point":
		own = append(own, htmlAttr("xlabel", htmlFont(detail, 9, color)))
	default:
		// Text in the user's colours stays readable on the user's fill.
		if !painted && flag.rules == nil {
			color = ""
		}
		own = append(own, htmlAttr("label", "<b>"+labelText(h.Name, dot.HTML, false)+"</b><br/>"+htmlFont(detail, 9, color)))
		// The embedded Graphviz takes wide scripts and long names too narrow.
		if excess := float64(len(h.Name)-utf8.RuneCountInString(h.Name))*0.02 + float64(len(h.Name)-12)*0.006; excess > 0.02 {
			own = append(own, dot.NewAttr("margin", fmt.Sprintf("%.2f,0.06", 0.18+excess)))
		}
	}
	return theme, own
}

// A linkLook is what sets one link apart from the rest.
type linkLook struct {
	color string
	sign  string // before the load, so that colour is not the only cue
	note  string // for the tooltip
	alarm bool   // it must stand out
	level bool   // it joins two hosts of one level
}

func (s *stylist) linkFont() []dot.Attr {
	if s.size == full {
		return attrs("fontname", font, "fontsize", "11")
	}
	return attrs("fontname", font, "fontsize", "14")
}

func (s *stylist) styleLink(e *dot.Edge, cable *Cable, look linkLook) {
	if s.size == unstyled {
		return
	}
	s.recolored = s.recolored || e.Find("color") != nil
	width := 1.0
	if s.maxLoad > 0 {
		width += 6 * cable.Load / s.maxLoad
	}
	if look.alarm {
		width = max(width, 2.5)
	}
	own := attrs("color", look.color, "penwidth", strconv.FormatFloat(width, 'f', 1, 64),
		"tooltip", tooltip(s.cableName(cable), "load "+s.unit().Format(cable.Load), look.note))
	text := look.sign
	if cable.Load >= s.labelFrom {
		text = strings.TrimSpace(text + " " + amount.Short(cable.Load))
	}
	if text != "" && (s.size != dots || cable.Load >= s.labelFrom || look.alarm) {
		// The spaces keep the text off a wide line.
		if e.Get("label") == "" {
			e.Own = slices.DeleteFunc(e.Own, func(a dot.Attr) bool { return a.Name == "label" && e.Defaults == nil })
			own = append(own, attrs("label", "  "+text+" ", "fontcolor", look.color)...)
		} else {
			own = append(own, htmlAttr("xlabel", htmlFont(text, 11, look.color)))
		}
	}
	if look.level {
		own = append(own, dot.NewAttr("constraint", "false"))
	}
	s.apply(&e.Attrs, s.linkFont(), own)
}

func (s *stylist) cableName(c *Cable) string {
	return phrase.End(s.ranked.Hosts[c.A].Name, c.APort) + " -- " + phrase.End(s.ranked.Hosts[c.B].Name, c.BPort)
}

// unitNote completes "Width is load" in a legend.
func (s *stylist) unitNote() (note string) {
	switch {
	case !s.Source.Measured():
		note = ", taking all pairs alike"
	case s.Unit != "":
		note = ", in " + s.Unit
	}
	if s.labelFrom > 0 {
		note += "; only the heaviest links are labelled"
	}
	return note
}

package dotio

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
)

// A linkLook is what sets one link apart from the rest.
type linkLook struct {
	color string
	sign  string // before the load, so that colour is not the only cue
	note  string // for the tooltip
	alarm bool   // it must stand out
}

func (s *stylist) linkFont() []dot.Attr {
	if s.size == full {
		return attrs("fontname", font, "fontsize", "11")
	}
	return attrs("fontname", font, "fontsize", strconv.Itoa(int(14*s.layout.zoom())))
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
	own := attrs("color", look.color, "penwidth", strconv.FormatFloat(1+(width-1)*s.layout.zoom(), 'f', 1, 64),
		"tooltip", tooltip(s.cableName(cable), "load "+s.unit().Format(cable.Load), look.note))
	text := look.sign
	if cable.Load >= s.labelFrom {
		text = strings.TrimSpace(text + " " + amount.Short(cable.Load))
	} else if !look.alarm && text != "" {
		own = append(own, dot.NewAttr("fontsize", "12"))
	}
	if text != "" && (s.size != dots || cable.Load >= s.labelFrom || look.alarm) {
		// Blanks keep the text off a wide line.
		padded := "   " + text + " "
		if s.layout.sideways && width > 3 {
			padded = text + `\n `
		}
		if e.Find("label") == nil {
			own = append(own, attrs("label", padded, "fontcolor", look.color)...)
		} else {
			own = append(own, htmlAttr("xlabel", htmlFont("\u00a0"+text+"\u00a0\u00a0", 11, look.color)))
		}
	}
	if s.depth[cable.A] == s.depth[cable.B] && s.mayLieFlat(e) {
		own = append(own, dot.NewAttr("constraint", "false"))
	}
	s.apply(&e.Attrs, s.linkFont(), own)
}

// mayLieFlat reports whether an edge may join two hosts on one level. dot fails
// on such an edge at a record.
func (s *stylist) mayLieFlat(e *dot.Edge) bool {
	return !isRecord(&s.out.Nodes[e.Tail]) && !isRecord(&s.out.Nodes[e.Head])
}

func (s *stylist) cableName(c *Cable) string {
	return phrase.End(s.ranked.Hosts[c.A].Name, c.APort()) + " -- " + phrase.End(s.ranked.Hosts[c.B].Name, c.BPort())
}

// ghost returns a dashed edge that is no cable when read back, and has no say
// in the layout.
func (s *stylist) ghost(cable *Cable, what dot.Attr, color, note string) dot.Edge {
	if s.depth != nil && s.depth[cable.A] > s.depth[cable.B] {
		cable = new(*cable)
		cable.flip()
	}
	e := s.edgeFor(cable)
	e.Attrs = dot.Attrs{Own: slices.DeleteFunc(e.Flat(), func(a dot.Attr) bool { return a.Name != tailEnd[0] && a.Name != headEnd[0] })}
	e.Own = append(e.Own, what, dot.NewAttr("link", "false"), dot.NewAttr("style", "dashed"), dot.NewAttr("weight", "0"))
	if s.mayLieFlat(&e) {
		e.Own = append(e.Own, dot.NewAttr("constraint", "false"))
	}
	if s.size != unstyled {
		e.Own = append(e.Own, dot.NewAttr("color", color), dot.NewAttr("tooltip", tooltip(s.cableName(cable), note)))
	}
	return e
}

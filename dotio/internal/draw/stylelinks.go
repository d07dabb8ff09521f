package draw

import (
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

func (s *stylist) linkFont() []dot.Attr {
	if s.size == full {
		return attrs("fontname", font, "fontsize", "11")
	}
	return attrs("fontname", font, "fontsize", strconv.Itoa(int(14*s.layout.zoom())))
}

// look returns a cable's colour, and a sign so that colour is not the only cue.
func (c *Cable) look() (color, sign string) {
	switch {
	case c.Rules != nil:
		return red, "! " + c.Label()
	case c.State == Added:
		return blue, "+"
	case c.State == Built:
		return blue, ""
	case c.State == Removed:
		return faint, ""
	case c.State == InUse && c.Notes != nil:
		return amber, ""
	}
	return grey, ""
}

func (s *stylist) styleCable(e *dot.Edge, c *Cable) {
	color, text := c.look()
	if c.State >= Removed {
		e.Own = append(e.Own, attrs("color", color, "tooltip", tooltip(append([]string{s.cableName(c)}, c.Notes...)...))...)
		if text != "" {
			e.Own = append(append(e.Own, s.linkFont()...), attrs("label", " "+text, "fontcolor", color, "penwidth", "2")...)
		}
		return
	}
	if c.Idle != "" {
		s.styleIdle(e, c)
		return
	}
	s.recolored = s.recolored || e.Find("color") != nil
	width, alarm := 1.0, c.Rules != nil
	if s.maxLoad > 0 {
		width += 6 * c.Load / s.maxLoad
	}
	if alarm {
		width = max(width, 2.5)
	}
	own := attrs("color", color, "penwidth", strconv.FormatFloat(1+(width-1)*s.layout.zoom(), 'f', 1, 64),
		"tooltip", tooltip(append([]string{s.cableName(c), "load " + s.Unit.Format(c.Load)}, c.Notes...)...))
	if c.Load >= s.labelFrom {
		text = strings.TrimSpace(text + " " + amount.Short(c.Load))
	} else if !alarm && text != "" {
		own = append(own, dot.NewAttr("fontsize", "12"))
	}
	if text != "" && (s.size != dots || c.Load >= s.labelFrom || alarm) {
		// Blanks keep the text off a wide line.
		padded := "   " + text + " "
		if s.layout.sideways && width > 3 {
			padded = text + `\n `
		}
		if e.Find("label") == nil {
			own = append(own, attrs("label", padded, "fontcolor", color)...)
		} else {
			own = append(own, htmlAttr("xlabel", htmlFont("\u00a0"+text+"\u00a0\u00a0", 11, color)))
		}
	}
	if s.depth[c.Ends[0].Host] == s.depth[c.Ends[1].Host] && MayLieFlat(s.graph, e) {
		own = append(own, dot.NewAttr("constraint", "false"))
	}
	s.apply(&e.Attrs, s.linkFont(), own)
}

// styleIdle draws a cable that only waits. Its label tells it from the others even
// where the user has set every part of its look.
func (s *stylist) styleIdle(e *dot.Edge, c *Cable) {
	color, sign := c.look()
	own := attrs("color", color, "style", "dotted", "penwidth", "1.5", "tooltip", tooltip(append([]string{s.cableName(c), c.Idle}, c.Notes...)...))
	text := strings.TrimSpace(sign + " " + c.Idle)
	switch {
	case e.Find("style") == nil && c.Rules == nil && (s.size != full || len(s.Cables)-s.plugged > highlights):
	case e.Find("label") == nil:
		own = append(own, attrs("label", " "+text+" ", "fontcolor", color, "fontsize", "9")...)
	default:
		own = append(own, htmlAttr("xlabel", htmlFont(text, 9, color)))
	}
	if !s.IsAudit && MayLieFlat(s.graph, e) {
		own = append(own, dot.NewAttr("constraint", "false"))
	}
	s.apply(&e.Attrs, s.linkFont(), own)
}

func (s *stylist) cableName(c *Cable) string {
	end := func(socket network.Socket) string {
		return strings.TrimSuffix(s.Hosts[socket.Host].Name+":"+socket.Port, ":")
	}
	return end(c.Ends[0]) + " -- " + end(c.Ends[1])
}

package draw

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A band is a range of utilisation.
type band struct {
	upTo        float64
	color, name string
}

// Each band is darker than the last, so that they read in grey too. Blue against brown
// and red holds for every common kind of colour blindness.
var bands = []band{{0.5, "#9ecae1", "up to 50%"}, {0.8, "#4292c6", "to 80%"}, {1, "#a65600", "to 100%"}, {0, "#8b0012", "over 100%"}}

func bandOf(utilization float64) band {
	i := slices.IndexFunc(bands, func(b band) bool { return !routing.Exceeds(utilization, b.upTo) })
	return bands[(i+len(bands))%len(bands)]
}

func (c *Cable) isAlarming() bool {
	return c.Rules != nil || c.Judged && routing.Exceeds(c.Utilization, 1)
}

func (s *stylist) linkFont() []dot.Attr {
	if s.size == full {
		return attrs("fontname", font, "fontsize", "11")
	}
	return attrs("fontname", font, "fontsize", strconv.Itoa(int(14*s.layout.zoom())))
}

// colorOf returns that of a cable's line, and that of its text.
func (s *stylist) colorOf(c *Cable) (line, text string) {
	switch {
	case c.Judged && c.Idle == "" && c.isAlarming():
		return bandOf(c.Utilization).color, red
	case c.Judged && c.Idle == "":
		return bandOf(c.Utilization).color, ink
	case c.Rules != nil:
		return red, red
	case (c.State == Added || c.State == Built) && !s.banded:
		return blue, blue
	case c.State == Removed:
		return faint, grey
	case c.State == InUse && c.Notes != nil && c.Idle == "":
		return amber, amber
	}
	return grey, grey
}

// caption returns what is written at a cable, so that colour is never the only cue.
func (s *stylist) caption(c *Cable, withFigure bool) string {
	var parts []string
	if c.State == Added {
		parts = append(parts, "+")
	}
	switch {
	case c.State >= Removed || !withFigure && !c.isAlarming():
	case c.Idle != "":
		parts = append(parts, c.Idle)
	case c.Judged:
		parts = append(parts, words.Utilization(rounded(c.Utilization)))
	default:
		parts = append(parts, amount.Short(c.Load))
	}
	if c.Change != "" {
		parts = append(parts, "("+c.Change+")")
	}
	if c.isAlarming() {
		parts = append(parts, strings.TrimSpace("! "+c.Label()))
	}
	if len(parts) > 2 || c.Change != "" || c.Rules != nil {
		return strings.Join(parts, "\n")
	}
	return strings.Join(parts, " ")
}

// rounded keeps a decimal only where whole per cent would hide it, or cross 100.
func rounded(utilization float64) float64 {
	if whole := float64(int(100*utilization+0.5)) / 100; whole > 0 && whole != 1 {
		return whole
	}
	return utilization
}

func (s *stylist) styleCable(i int) {
	e, c := s.graph.Edges.At(i), &s.Cables[i]
	if c.State >= Removed {
		s.styleGhost(e, c)
		return
	}
	s.recolored, s.rewidened = s.recolored || e.Find("color") != nil, s.rewidened || e.Find("penwidth") != nil
	line, ink := s.colorOf(c)
	if c.Change != "" {
		line += ":invis:" + line
	}
	own, width, isLabelled := attrs("color", line, "tooltip", s.cableTooltip(c)), s.widthOf(c), s.prominence(c) >= s.labelFrom
	if c.Idle != "" {
		// Its caption tells it from the others where the user has taken its style.
		own, isLabelled = append(own, attrs("style", "dotted", "fontsize", "9")...), e.Find("style") != nil || len(s.Cables)-s.plugged <= fewIdle
	}
	own = append(own, dot.NewAttr("penwidth", strconv.FormatFloat(1+(width-1)*s.layout.zoom(), 'f', 1, 64)))
	if text := s.caption(c, isLabelled); text != "" && (s.size != dots || isLabelled || c.isAlarming()) {
		own = append(own, s.captionAttrs(e, c, text, ink, width)...)
	}
	s.apply(&e.Attrs, s.linkFont(), slices.Concat(own, arrowOf(e, c, width), s.portLabels(e, c), s.ranking(i)))
}

// fewIdle is how many cables that only wait get a caption. More speak for themselves.
const fewIdle = 4

func (s *stylist) styleGhost(e *dot.Edge, c *Cable) {
	line, ink := s.colorOf(c)
	e.Own = append(e.Own, attrs("color", line, "tooltip", s.cableTooltip(c))...)
	if text := s.caption(c, false); text != "" {
		e.Own = append(append(e.Own, s.linkFont()...), attrs("label", " "+text, "fontcolor", ink, "penwidth", "2")...)
	}
}

func (s *stylist) widthOf(c *Cable) float64 {
	width := 1.5
	if s.maxLoad > 0 && c.Idle == "" {
		width = 1 + 6*c.Load/s.maxLoad
	}
	switch {
	case c.Change != "":
		return min(max(width/2, 1.5), 3) // of each of its lines
	case c.isAlarming():
		return max(width, 3.5)
	case c.Judged:
		return max(width, 1.5)
	}
	return width
}

// captionAttrs keeps our text apart from a label of the user's, and says then what it is.
func (s *stylist) captionAttrs(e *dot.Edge, c *Cable, text, color string, width float64) []dot.Attr {
	if e.Find("label") != nil {
		if c.Idle == "" && !c.Judged && s.prominence(c) >= s.labelFrom {
			text = strings.Replace(text, amount.Short(c.Load), "load "+amount.Short(c.Load), 1)
		}
		return []dot.Attr{htmlAttr("xlabel", "<i>"+htmlFont("\u00a0"+text+"\u00a0\u00a0", 10, color)+"</i>")}
	}
	if s.layout.engine != "dot" {
		return []dot.Attr{backedLabel(text, color, c.isAlarming())}
	}
	// Blanks keep the text off a wide line, and leave room for a wider font.
	blanks := strings.Repeat(" ", 1+min(len(text)/4, 5))
	padded := "   " + strings.ReplaceAll(text, "\n", blanks+`\l   `) + blanks
	if strings.Contains(text, "\n") {
		padded += `\l`
	}
	if s.layout.sideways && width > 3 {
		padded = strings.ReplaceAll(text, "\n", " ") + `\n `
	}
	own := attrs("label", padded, "fontcolor", color)
	if c.isAlarming() {
		own = append(own, dot.NewAttr("fontname", font+"-Bold"))
	}
	return own
}

// backedLabel has a white ground, for the engines that put a label right on a line.
func backedLabel(text, color string, bold bool) dot.Attr {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = labelText(line, dot.HTML, false)
		if bold {
			lines[i] = "<b>" + lines[i] + "</b>"
		}
	}
	return htmlAttr("label", fmt.Sprintf(`<table border="0" cellpadding="1" cellspacing="0" bgcolor="white"><tr><td><font color=%q>%s</font></td></tr></table>`,
		color, strings.Join(lines, "<br/>")))
}

// arrowOf points the busier way, or bars the end that blocks.
func arrowOf(e *dot.Edge, c *Cable, width float64) []dot.Attr {
	shape, size := "normal", min(0.55+0.03*width, 0.8)
	switch {
	case c.Toward == Neither || e.Find("dir") != nil:
		return nil
	case c.Idle != "":
		shape, size = "tee", 1
	}
	arrow := attrs("arrowsize", strconv.FormatFloat(size, 'f', 2, 64))
	if c.Toward == ToTail {
		return append(arrow, attrs("dir", "back", "arrowtail", shape)...)
	}
	return append(arrow, attrs("dir", "forward", "arrowhead", shape)...)
}

// ranking keeps a cable from pulling its hosts off their levels.
func (s *stylist) ranking(i int) []dot.Attr {
	e, c := s.graph.Edges.At(i), &s.Cables[i]
	switch span := s.Levels[c.Ends[1].Host] - s.Levels[c.Ends[0].Host]; {
	case s.layout.engine != "dot" || span == 0 && !MayLieFlat(s.graph, e):
	case s.unranked[i] || span == 0 || c.Idle != "" && span < 0:
		return attrs("constraint", "false")
	case span > 1 && !ordersRanks(s.graph):
		return attrs("minlen", strconv.Itoa(span))
	}
	return nil
}

func (s *stylist) cableTooltip(c *Cable) string {
	end := func(socket network.Socket) string {
		return strings.TrimSuffix(s.Hosts[socket.Host].Name+":"+socket.Port, ":")
	}
	lines := []string{end(c.Ends[0]) + " -- " + end(c.Ends[1])}
	switch {
	case c.State >= Removed:
	case c.Idle != "":
		lines = append(lines, c.Idle)
	case c.Judged:
		lines = append(lines, "load "+s.Unit.Format(c.Load), "utilisation "+words.Utilization(c.Utilization))
	default:
		lines = append(lines, "load "+s.Unit.Format(c.Load))
	}
	return tooltip(append(lines, c.Notes...)...)
}

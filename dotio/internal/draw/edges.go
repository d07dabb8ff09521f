package draw

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/dotio/internal/layout"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A label is a text on a line, ours or the user's.
type label struct {
	dot.Attr
	isOurs bool
	size   layout.Size
	share  float64 // of the way from the tail, where it would like to stand
	needed bool
	at     *layout.Point // nil until it has a place
}

// placeAttrs has the attribute that gives each kind of label its place.
var placeAttrs = map[string]string{"label": "lp", "xlabel": "xlp", "taillabel": "tail_lp", "headlabel": "head_lp"}

// labelsOf returns a line's caption, the names of its ports, and the user's own labels.
func (s *stylist) labelsOf(l *line) (labels []label) {
	e := s.edgeOf(l.cables[0])
	if e == nil {
		return nil
	}
	// Lines fan out downward, so there is more room toward the lower end.
	const toward = 0.12
	middle := 0.5 + toward*float64(max(min(s.Levels[l.Ends[1].Host]-s.Levels[l.Ends[0].Host], 1), -1))
	if text := l.caption(); l.labelled && text != "" {
		name := "label"
		if e.Find("label") != nil {
			name = "xlabel"
			if !l.Judged && l.Idle == "" && !l.toBlock {
				text = strings.Replace(text, l.figure(), "load "+l.figure(), 1) // a bare number would read as part of theirs
			}
		}
		points := number(e.Attrs, "fontsize", linkSize*s.engine.zoom())
		caption := htmlAttr(name, backed(text, points, s.textColorOf(l), l.isAlarming() || l.Change != ""))
		labels = append(labels, label{Attr: caption, isOurs: true, size: sizeOfText(text, points), share: middle,
			needed: l.needsLabel()})
	}
	for _, side := range ends.Sides {
		if text := s.portNames(l, side); text != "" && e.Find(ends.ByLabel.Attr(side)) == nil {
			port := htmlAttr(ends.ByLabel.Attr(side), backed(text, smallSize, slate, false))
			labels = append(labels, label{Attr: port, isOurs: true, size: sizeOfText(text, smallSize), share: float64(side)})
		}
	}
	for _, a := range e.Flat() {
		share, isLabel := map[string]float64{"label": middle, "xlabel": middle, "taillabel": 0, "headlabel": 1}[a.Name]
		if isLabel && a.Text != "" {
			size := sizeOfLabel(&a, "", number(e.Attrs, "fontsize", linkSize))
			labels = append(labels, label{Attr: a, size: size, share: share, needed: true})
		}
	}
	return labels
}

// portNames lists the ports at one end of a line, but for those that the user's label of the host shows.
func (s *stylist) portNames(l *line, side ends.Side) string {
	if !s.showsPorts || l.toBlock || l.State >= Removed {
		return ""
	}
	var names []string
	for _, i := range l.cables {
		for _, end := range s.cables[i].Ends {
			if end.Host == l.Ends[side].Host && end.Port != "" && !ends.HasField(s.node(end.Host), end.Port) {
				names = append(names, end.Port)
			}
		}
	}
	slices.SortFunc(names, network.ComparePorts)
	return strings.Join(names, "\n")
}

// placeLabels finds room for the labels that are needed, and then for as many others as fit.
func (s *stylist) placeLabels() {
	labeller := layout.Labeller{Taken: s.clusterLabels()}
	if !s.crowded {
		labeller.MostCrossings = 1
	}
	for _, box := range s.scene.boxes {
		labeller.Taken = append(labeller.Taken, box.Rect())
	}
	for _, l := range s.lines {
		labeller.Paths, l.labels = append(labeller.Paths, l.path), s.labelsOf(l)
		if l.Toward != Neither {
			head := 0.7*arrowLength + l.width
			tip := map[Direction]float64{ToTail: head / 2, ToHead: l.path.Length() - head/2}[l.Toward]
			labeller.Taken = append(labeller.Taken, layout.Around(l.path.At(tip), layout.Size{W: head, H: head}))
		}
	}
	for _, needed := range []bool{true, false} {
		for i, l := range s.lines {
			for j := range l.labels {
				if text := &l.labels[j]; text.needed == needed {
					if at, placed := labeller.Place(i, text.share, text.size, needed); placed {
						text.at, s.scene.bounds = &at, s.scene.bounds.Union(layout.Around(at, text.size))
					} else if s.crowded && l.Idle == "" && j == 0 {
						l.Toward = Neither // an arrow says little without its figure
					}
				}
			}
		}
	}
}

// styleLine draws a line by its first cable's edge. The others' edges stay in the graph, unseen:
// style=invis would make them no cables when it is read back.
func (s *stylist) styleLine(l *line) {
	if s.scene == nil {
		l.labels = s.labelsOf(l)
	}
	for _, i := range l.cables {
		e := s.edgeOf(i)
		if e == nil {
			return
		}
		own := attrs("color", "transparent", "penwidth", "0")
		if i == l.cables[0] {
			own = slices.Concat(s.stroke(l), arrowOf(e, l), attrs("tooltip", s.lineTooltip(l)))
		}
		if len(l.cables) > 1 {
			own = append(own, dot.NewAttr(attrLine, fmt.Sprint(l.cables[0])))
		}
		for _, text := range l.labels {
			switch {
			case text.isOurs && i != l.cables[0]:
			case s.scene == nil:
				own = append(own, text.Attr)
			case text.at != nil:
				own = append(own, text.Attr, dot.NewAttr(placeAttrs[text.Name], position(*text.at)))
			}
		}
		if s.scene != nil {
			own = append(own, s.pinEdge(e, l, own))
		}
		s.apply(&e.Attrs, attrs("fontname", font, "fontsize", fmt.Sprint(linkSize)), append(own, s.ranking(e, &s.cables[i])...))
	}
}

func (s *stylist) stroke(l *line) []dot.Attr {
	color := s.colorOf(l)
	if l.Change != "" {
		color += ":invis:" + color
	}
	stroke := attrs("color", color, "penwidth", fmt.Sprintf("%.1f", 1+(l.width-1)*s.engine.zoom()))
	if l.Idle != "" {
		stroke = append(stroke, dot.NewAttr("style", "dotted"))
	}
	return stroke
}

// arrowOf points the busier way, or bars the end that blocks.
func arrowOf(e *dot.Edge, l *line) []dot.Attr {
	shape, size := "normal", min(0.5+0.04*l.width, 0.75)
	switch {
	case l.Toward == Neither || e.Find("dir") != nil:
		return nil
	case l.Idle != "":
		shape, size = "tee", 1
	}
	arrow := attrs("arrowsize", fmt.Sprintf("%.2f", size))
	if l.Toward == ToTail {
		return append(arrow, attrs("dir", "back", "arrowtail", shape)...)
	}
	return append(arrow, attrs("dir", "forward", "arrowhead", shape)...)
}

// pinEdge returns the line's path for one of its edges, which is about to get our own styling.
func (s *stylist) pinEdge(e *dot.Edge, l *line, own []dot.Attr) dot.Attr {
	styled, path := dot.Attrs{Own: slices.Concat(own, e.Flat())}, slices.Clone(l.path)
	if s.scene.boxOf[e.Tail] != l.boxes[0] {
		slices.Reverse(path)
	}
	arrow := func(dir, attr string) float64 {
		switch length := arrowLength * number(styled, "arrowsize", 1); {
		case styled.Get("dir") != dir && styled.Get("dir") != "both" || styled.Get(attr) == "none":
			return 0
		case styled.Get(attr) == "tee":
			return length / 2
		default:
			return length + l.width/2 // a wide stroke draws the tip further
		}
	}
	return dot.NewAttr("pos", spline(path, arrow("back", "arrowtail"), arrow("forward", "arrowhead")))
}

func (s *stylist) lineTooltip(l *line) string {
	const mostListed = 8
	end := func(socket network.Socket) string {
		return strings.TrimSuffix(s.Hosts[socket.Host].Name+":"+socket.Port, ":")
	}
	var rows []string
	for _, i := range l.cables[:min(len(l.cables), mostListed)] {
		c := &s.cables[i]
		rows = append(rows, strings.TrimSpace(end(c.Ends[0])+" -- "+end(c.Ends[1])+" "+c.rate()))
	}
	if len(l.cables) > mostListed {
		rows = append(rows, strings.TrimSpace(words.Some(nil, len(l.cables)-mostListed)))
	}
	if l.toBlock && l.State < Removed {
		rows = append(rows, "of the busiest:")
	}
	switch {
	case l.State >= Removed:
	case l.Idle != "":
		rows = append(rows, l.Idle)
	case l.Judged:
		rows = append(rows, "load "+s.Unit.Format(l.Load), "utilisation "+words.Utilization(l.Utilization))
	default:
		rows = append(rows, "load "+s.Unit.Format(l.Load))
	}
	if l.WorstCause != "" && l.Worst > l.Utilization {
		rows = append(rows, fmt.Sprintf("%s with %s down", words.Utilization(l.Worst), l.WorstCause))
	}
	return tooltip(append(rows, l.Notes...)...)
}

package draw

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/ends"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// A faceplate lists the ports that a host's label must define.
type faceplate struct {
	top, bottom []string // drawn as sockets, which keeps their names apart
	hidden      []string
}

// mostPorts is the most that a label defines.
const mostPorts = 64

// faceplates returns those of the hosts whose labels are ours, by node.
func (s *stylist) faceplates() map[int32]*faceplate {
	plates := map[int32]*faceplate{}
	hasSockets := s.showsPorts && s.layout.engine == "dot" && !s.layout.sideways && s.graph.Root.Attr("rankdir") != "BT"
	for i := 0; i < s.graph.Edges.Len() && s.size == full; i++ {
		e := s.graph.Edges.At(i)
		for _, side := range ends.Sides {
			port, node := side.Port(s.graph, e), &s.graph.Nodes[side.Node(e)]
			if port.Name == "" || port.Spelling != ends.ByNodePort || node.Get("shape") != "" || node.Find("label") != nil {
				continue
			}
			if plates[side.Node(e)] == nil {
				plates[side.Node(e)] = new(faceplate)
			}
			switch p := plates[side.Node(e)]; {
			case p.shows(port.Name) || slices.Contains(p.hidden, port.Name):
			case !hasSockets || i >= len(s.Cables) || s.Cables[i].State >= Removed:
				p.hidden = append(p.hidden, port.Name)
			case s.Levels[s.Cables[i].Ends[side].Host] < s.Levels[s.Cables[i].Ends[1-side].Host]:
				p.bottom = append(p.bottom, port.Name)
			default:
				p.top = append(p.top, port.Name)
			}
		}
	}
	for node, p := range plates {
		if len(p.top)+len(p.bottom)+len(p.hidden) > mostPorts {
			delete(plates, node)
		}
	}
	return plates
}

// shows may be asked of a nil faceplate.
func (p *faceplate) shows(port string) bool {
	return p != nil && (slices.Contains(p.top, port) || slices.Contains(p.bottom, port))
}

const bareTable = `<table border="0" cellspacing="0" cellpadding="0"`

func portAttr(name string) string { return `port="` + html.EscapeString(source.Printable(name)) + `"` }

// around puts the sockets above and below a label. It gives the whole box each of the
// hidden names, by invisible tables: Graphviz warns of a port that no label defines, and
// takes one such as swp1 for the compass point sw.
func (p *faceplate) around(label string, margin int) string {
	label = fmt.Sprintf(bareTable+`>%s<tr><td width="%d" height="36"></td><td>%s</td><td width="%[2]d"></td></tr>%[4]s</table>`, sockets(p.top), margin, label, sockets(p.bottom))
	for pair := range slices.Chunk(p.hidden, 2) {
		label = fmt.Sprintf(bareTable+` %s><tr><td %s>%s</td></tr></table>`, portAttr(pair[0]), portAttr(pair[len(pair)-1]), label)
	}
	return label
}

func sockets(ports []string) string {
	const points, padding = 8, 8
	if ports == nil {
		return ""
	}
	var cells strings.Builder
	for _, name := range slices.SortedFunc(slices.Values(ports), network.ComparePorts) {
		fmt.Fprintf(&cells, `<td %s width="%.0f">%s</td>`, portAttr(name), min(widthOf(name, points), 1e4)+padding, htmlFont(name, points, slate))
	}
	return fmt.Sprintf(`<tr><td colspan="3"><table border="0" cellborder="%d" color=%q cellspacing="0" cellpadding="1"><tr>%s</tr></table></td></tr>`, min(len(ports)-1, 1), faint, &cells)
}

// portLabels names at a cable's ends the ports that the picture does not show otherwise.
func (s *stylist) portLabels(e *dot.Edge, c *Cable) (labels []dot.Attr) {
	for _, side := range ends.Sides {
		name, attr, node := c.Ends[side].Port, ends.ByLabel.Attr(side), side.Node(e)
		if s.showsPorts && name != "" && e.Find(attr) == nil && !s.plates[node].shows(name) && !ends.HasField(&s.graph.Nodes[node], name) {
			labels = append(labels, dot.NewAttr(attr, labelText(name, dot.Quoted, false)))
		}
	}
	if labels == nil || e.Find("taillabel") != nil || e.Find("headlabel") != nil {
		return labels
	}
	return append(labels, attrs("labelfontsize", "8", "labelfontcolor", slate, "labelfontname", font)...)
}

// Package ends knows what belongs to one end of an edge: the name of its port,
// and the attributes that change sides when the edge is turned.
package ends

import (
	"net/netip"
	"regexp"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// A Side is an end of an edge.
type Side int

// The sides.
const (
	Tail Side = iota
	Head
)

// Sides lists both.
var Sides = [2]Side{Tail, Head}

// A Spelling is a way to name a port. The first that an end has counts.
type Spelling int

// The spellings: DOT's own, two of SDN tools, and the text drawn at the end.
const (
	ByNodePort Spelling = iota
	BySrcPort
	BySport
	ByLabel
)

var attrNames = [...][2]string{{"tailport", "headport"}, {"src_port", "dst_port"}, {"sport", "dport"}, {"taillabel", "headlabel"}}

// Attr returns the attribute that holds the port of a side.
func (s Spelling) Attr(side Side) string { return attrNames[s][side] }

// NamesPort reports whether an attribute is one of the spellings, and for which side.
func NamesPort(attr string) (side Side, names bool) {
	for _, pair := range attrNames {
		for _, side := range Sides {
			if strings.EqualFold(pair[side], attr) {
				return side, true
			}
		}
	}
	return Tail, false
}

// A Port is a named socket of a host. The zero Port has no name.
type Port struct {
	Name     string
	Spelling Spelling
	Value    dot.ID // as written, with any compass point
}

// Node returns the node at this side of an edge.
func (side Side) Node(e *dot.Edge) int32 {
	if side == Tail {
		return e.Tail
	}
	return e.Head
}

// Port returns the port that an edge names at this side.
func (side Side) Port(g *dot.Graph, e *dot.Edge) Port {
	if a := e.Find(ByNodePort.Attr(side)); a != nil {
		name, compass := dot.SplitPort(a.Text)
		if name == "" && HasField(&g.Nodes[side.Node(e)], compass) {
			name = compass
		}
		if name != "" {
			return Port{name, ByNodePort, a.ID}
		}
	}
	for _, spelling := range [...]Spelling{BySrcPort, BySport} {
		if a := e.FindFold(spelling.Attr(side)); a != nil {
			return Port{a.Text, spelling, a.ID}
		}
	}
	if a := e.Find(ByLabel.Attr(side)); a != nil && readsAsPort(a) && !stored.MarksOf(e.Attrs).Cover(*a) {
		return Port{strings.TrimSpace(a.Text), ByLabel, a.ID}
	}
	return Port{}
}

// readsAsPort rules out the other things that people write at a cable's end:
// rates, addresses and several lines.
func readsAsPort(label *dot.Attr) bool {
	text := strings.TrimSpace(label.Text)
	address, _, _ := strings.Cut(text, "/")
	_, notAddress := netip.ParseAddr(address)
	rate, notRate := amount.ParseRate(text)
	isRate := notRate == nil && !rate.IsBare() && unicode.IsDigit(rune(text[0])) // here E1 is a port
	return label.Form != dot.HTML && text != "" && text[0] != '.' && notAddress != nil && !isRate &&
		!strings.Contains(text, `\`) && !strings.ContainsFunc(text, unicode.IsControl)
}

// IsRecord reports whether a node's label is a list of fields.
func IsRecord(node *dot.Node) bool {
	return strings.HasSuffix(strings.ToLower(node.Get("shape")), "record")
}

var (
	recordFields = regexp.MustCompile(`<\s*([^<>]*?)\s*>`)
	tableCells   = regexp.MustCompile(`(?i)\bport\s*=\s*["']([^"']*)["']`)
)

// HasField reports whether a node's label defines a port. Graphviz looks there
// before it takes a name such as c or e for a compass point.
func HasField(node *dot.Node, port string) bool {
	label, fields := node.Find("label"), recordFields
	switch {
	case label == nil || port == "":
		return false
	case label.Form == dot.HTML:
		fields = tableCells
	case !IsRecord(node):
		return false
	}
	for _, match := range fields.FindAllStringSubmatch(label.Text, -1) {
		if match[1] == port {
			return true
		}
	}
	return false
}

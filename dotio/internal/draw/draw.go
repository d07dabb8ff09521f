// Package draw styles a graph as the picture of a plan or an audit, wherever the
// user has not chosen a look. It takes plain data, and knows nothing of how the
// graph was read.
//
// Where it can, it gives every box, link and label its place, and leaves Graphviz
// only the drawing. Then every version of Graphviz draws the same picture.
package draw

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// MaxHosts is the most hosts that get any styling.
const MaxHosts = 5000

const (
	font = "Helvetica" // the embedded Graphviz knows its metrics

	// The sizes of type, in points.
	titleSize, textSize, nameSize, linkSize, smallSize = 16, 11, 12, 10, 9

	ink   = "#1f2328"
	slate = "#57606a"
	grey  = "#6e7781"
	faint = "#afb8c1"
	mist  = "#f0f3f6"
	paper = "#ffffff"
	steel = "#dde5ee"
	blue  = "#0969da"
	amber = "#bf8700"
	ochre = "#9a5b00"
	red   = "#cf222e"
	blush = "#ffebe9"
)

// These attributes tell the web page what a picture has folded.
const (
	attrLine = "gorst_line" // on edges that share a line: the index of the one that is drawn
	attrTile = "gorst_tile" // on a host in a block, which shows its links' figure
)

// A stylist holds what the parts of one picture must agree on.
type stylist struct {
	Picture
	graph    *dot.Graph
	cables   []Cable // the graph's, and then the spares
	cablesAt [][]int // by rank
	rankOf   []int   // by node; −1 for one that is no host
	domain   string  // that the names end in, and are shown without

	showsPorts bool
	banded     bool // colours stand for utilisation
	crowded    bool // the lines are too many to label them all
	isTile     map[int32]bool
	lines      []*line
	engine     engine
	scene      *scene // nil if Graphviz lays the graph out

	themes map[themeKey]*[]dot.Attr
}

type themeKey struct {
	defaults *[]dot.Attr
	theme    string
}

func newStylist(g *dot.Graph, p Picture) *stylist {
	s := &stylist{Picture: p, graph: g, cables: slices.Concat(p.Cables, p.Spares), themes: map[themeKey]*[]dot.Attr{},
		cablesAt: make([][]int, len(p.Hosts)), rankOf: slices.Repeat([]int{-1}, len(g.Nodes)), domain: sharedDomain(p.Hosts)}
	for rank, h := range p.Hosts {
		s.rankOf[h.Node] = rank
	}
	plugged, hasPorts := 0, false
	for i, c := range s.cables {
		for _, end := range c.Ends {
			s.cablesAt[end.Host], hasPorts = append(s.cablesAt[end.Host], i), hasPorts || end.Port != ""
		}
		s.banded = s.banded || c.Judged
		if c.State < Removed {
			plugged++
		}
	}
	const mostWithPorts = 30
	s.showsPorts = hasPorts && *cmp.Or(p.PortLabels, new(plugged <= mostWithPorts))
	s.chooseLayout()
	return s
}

// Engine returns the layout engine that Style would leave a graph with.
func Engine(g *dot.Graph, p Picture) string { return newStylist(g, p).engine.name }

// Style changes the graph's nodes, edges and attributes in place.
func Style(g *dot.Graph, p Picture) {
	s := newStylist(g, p)
	s.weighLines()
	if s.scene != nil {
		s.routeLines()
		s.placeLabels()
	}
	legend, ports := s.legend(), s.portsToDefine() // both go by the user's attributes alone
	for _, l := range s.lines {
		s.styleLine(l)
	}
	for rank, h := range s.Hosts {
		s.styleHost(rank, ports[h.Node])
	}
	if s.scene != nil {
		s.pinSurroundings()
	}
	s.addHeading(legend)
}

func (s *stylist) node(rank int) *dot.Node { return &s.graph.Nodes[s.Hosts[rank].Node] }

func attrs(pairs ...string) (list []dot.Attr) {
	for pair := range slices.Chunk(pairs, 2) {
		list = append(list, dot.NewAttr(pair[0], pair[1]))
	}
	return list
}

// unset returns those of our attributes that the user has left open.
func unset(user dot.Attrs, ours []dot.Attr) []dot.Attr {
	return slices.DeleteFunc(slices.Clone(ours), func(a dot.Attr) bool { return user.Find(a.Name) != nil })
}

// addOwn gives an object styling that is marked as ours.
func addOwn(object *dot.Attrs, own []dot.Attr) {
	object.Own = append(slices.Clip(object.Own), stored.Marked(stored.Styled, unset(*object, dot.Attrs{Own: own}.Flat()))...)
}

// apply gives an object a theme, which goes among its defaults so that it is
// written once, and styling of its own.
func (s *stylist) apply(object *dot.Attrs, theme, own []dot.Attr) {
	theme = stored.Marked(stored.Theme, unset(*object, theme))
	addOwn(object, own)
	if len(theme) == 0 {
		return
	}
	key := themeKey{object.Defaults, theme[len(theme)-1].Text}
	if s.themes[key] == nil {
		s.themes[key] = new(slices.Concat(object.Inherited(), theme))
	}
	object.Defaults = s.themes[key]
}

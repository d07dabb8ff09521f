package dotio

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

const (
	font = "Helvetica" // the embedded Graphviz knows its metrics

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
	compact                   // names only, and ranks and loads of the busiest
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
	depth     []int          // in that tree, by rank
	cables    int
	layout    layout
	maxLoad   float64 // drawn at full width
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
	if s.size != unstyled || c.Diff {
		s.depth = make([]int, len(c.nodeOf))
		for _, l := range tree {
			s.depth[l.B] = s.depth[l.A] + 1
		}
	}
	if c.Plain {
		s.size = unstyled
	}
	if s.size == unstyled {
		return s
	}
	if s.layout = s.chooseLayout(); len(cables) == 0 {
		return s
	}
	loads := make([]float64, len(cables))
	for i := range cables {
		loads[i] = cables[i].Load
	}
	slices.Sort(loads)
	// Where loads are alike, none should look heavy.
	s.maxLoad = max(loads[len(loads)-1], 2.5*loads[len(loads)/2])
	// A mesh has too many links to label them all.
	if len(loads) > highlights && (s.size != full || len(loads) > max(len(tree), 40)) {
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
	theme, own = marked(attrTheme, unset(*object, theme)), marked(attrStyled, unset(*object, dot.Attrs{Own: own}.Flat()))
	if object.Own = append(slices.Clip(object.Own), own...); len(theme) == 0 {
		return
	}
	key := themeKey{object.Defaults, theme[len(theme)-1].Text}
	if s.themes[key] == nil {
		list := slices.Concat(object.Inherited(), theme)
		s.themes[key] = &list
	}
	object.Defaults = s.themes[key]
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

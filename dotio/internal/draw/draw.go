// Package draw styles a graph as the picture of a plan or an audit, wherever the
// user has not chosen a look. It takes plain data, and knows nothing of how the
// graph was read.
package draw

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Picture is what there is to show.
type Picture struct {
	Hosts  []Host  // by rank
	Cables []Cable // one for each of the graph's first edges
	// Tree spans the hosts from the top down, and Levels has each one's.
	Tree       []network.Link
	Levels     []int
	Rooted     bool  // the user has chosen the host at the top
	PortLabels *bool // nil to go by the number of cables

	Title                      Line
	Lines                      []Line
	Unit                       amount.Unit
	Assumed                    bool // the traffic is only taken to be equal
	IsAudit, MarksSinglePoints bool
}

// A Host is a node to style.
type Host struct {
	Node         int32
	Name         string
	Ports, Limit int
	Traffic      float64
	IsEnd        bool // it is no switch
	Place        *network.Place
	Flag
}

// A Cable is an edge to style.
type Cable struct {
	Ends   [2]network.Socket // its tail and its head
	Load   float64
	State  State
	Idle   string // why it carries nothing, if it only waits
	Change string // how it differs from a baseline's

	Judged      bool
	Utilization float64
	Toward      Direction // where more flows, or the port that blocks
	Flag
}

// Why a cable may be idle.
const (
	Standby = "standby"
	Blocked = "blocked"
	Down    = "down"
)

// A Direction is along an edge.
type Direction int

// The directions.
const (
	Neither Direction = iota
	ToHead
	ToTail
)

// Reversed returns the same direction along an edge that is turned.
func (d Direction) Reversed() Direction { return [...]Direction{Neither, ToTail, ToHead}[d] }

// Busier returns the direction with the greater load.
func Busier(toHead, toTail float64) Direction {
	switch {
	case routing.Exceeds(toHead, toTail):
		return ToHead
	case routing.Exceeds(toTail, toHead):
		return ToTail
	}
	return Neither
}

// A State is what a cable does, or what becomes of it.
type State int

// The states. From Removed on, the edge is no cable.
const (
	InUse State = iota
	Kept
	Added
	Built // added, where there are no cables today
	Removed
	Missing
)

// A Flag is what an audit has to say of a host or a cable. With notes but no
// rules, it is a single point of failure.
type Flag struct{ Rules, Notes []string }

// Label returns the rules.
func (f Flag) Label() string { return strings.Join(f.Rules, " ") }

// With returns the flag with one more note, and rule unless that is empty.
func (f Flag) With(rule, note string) Flag {
	const maxNotes = 5
	if rule != "" && !slices.Contains(f.Rules, rule) {
		f.Rules = append(f.Rules, rule)
	}
	if len(f.Notes) < maxNotes {
		f.Notes = append(f.Notes, note)
	}
	return f
}

// A Line is text above the picture.
type Line struct {
	Text  string
	Alarm bool
}

// MaxHosts is the most hosts that get any styling.
const MaxHosts = 5000

const (
	font = "Helvetica" // the embedded Graphviz knows its metrics

	ink   = "#1f2328"
	slate = "#57606a"
	grey  = "#6e7781"
	faint = "#afb8c1"
	paper = "#ffffff"
	steel = "#dde5ee"
	blue  = "#0969da"
	amber = "#bf8700"
	red   = "#cf222e"
	blush = "#ffebe9"
)

// A sizeClass says how much detail a picture has room for.
type sizeClass int

const (
	full    sizeClass = iota // every host and link is labelled in full
	compact                  // names only, and ranks and loads of the busiest
	dots                     // points, but for the busiest
)

func sizeClassOf(hosts int) sizeClass {
	const mostInFull, mostNamed = 120, 1000
	switch {
	case hosts <= mostInFull:
		return full
	case hosts <= mostNamed:
		return compact
	}
	return dots
}

// highlights is how many hosts and links keep their full labels in a crowded picture.
const highlights = 15

// A stylist holds what the parts of one picture must agree on.
type stylist struct {
	Picture
	graph                              *dot.Graph
	size                               sizeClass
	plugged                            int // the cables that are no ghosts
	layout                             layout
	maxLoad                            float64 // drawn at full width
	labelFrom                          float64 // lighter links get no label
	banded, showsPorts, roundsEndHosts bool
	recolored, rewidened               bool         // by the user, on some link
	unranked                           map[int]bool // the cables that have no say in the levels
	plates                             map[int32]*faceplate

	themes map[themeKey]*[]dot.Attr
}

type themeKey struct {
	defaults *[]dot.Attr
	theme    string
}

func newStylist(g *dot.Graph, p Picture) *stylist {
	s := &stylist{Picture: p, graph: g, size: sizeClassOf(len(p.Hosts)), themes: map[themeKey]*[]dot.Attr{}}
	const mostWithPorts = 30
	s.banded = slices.ContainsFunc(p.Cables, func(c Cable) bool { return c.Judged })
	s.scaleLoads()
	cables := len(slices.DeleteFunc(slices.Clone(p.Cables), func(c Cable) bool { return c.State >= Removed }))
	s.showsPorts = *cmp.Or(p.PortLabels, new(cables <= mostWithPorts)) &&
		slices.ContainsFunc(p.Cables, func(c Cable) bool { return c.Ends[0].Port+c.Ends[1].Port != "" })
	s.layout = s.chooseLayout()
	return s
}

// Style changes the graph's nodes, edges and attributes in place.
func Style(g *dot.Graph, p Picture) {
	s := newStylist(g, p)
	s.unranked, s.plates = s.hangFromTop(), s.faceplates()
	for i := range p.Cables {
		s.styleCable(i)
	}
	s.styleHosts()
	s.addHeadline()
}

// prominence decides which links of a crowded picture keep their labels.
func (s *stylist) prominence(c *Cable) float64 {
	if s.banded {
		return c.Utilization
	}
	return c.Load
}

func (s *stylist) scaleLoads() {
	var loads, prominences []float64
	for _, c := range s.Cables {
		if c.State < Removed && c.Idle == "" {
			loads, prominences = append(loads, c.Load), append(prominences, s.prominence(&c))
		}
	}
	s.plugged = len(loads)
	if len(loads) == 0 {
		return
	}
	slices.Sort(loads)
	// Where loads are alike, none should look heavy.
	const widestOverMedian = 2.5
	s.maxLoad = max(loads[len(loads)-1], widestOverMedian*loads[len(loads)/2])
	// A mesh has too many links to label them all.
	const mostLabelledInMesh = 40
	if len(loads) > highlights && (s.size != full || len(loads) > max(len(s.Tree), mostLabelledInMesh)) {
		slices.Sort(prominences)
		s.labelFrom = math.Nextafter(prominences[len(loads)-highlights-1], math.Inf(1))
	}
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
	return slices.DeleteFunc(ours, func(a dot.Attr) bool { return user.Find(a.Name) != nil })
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

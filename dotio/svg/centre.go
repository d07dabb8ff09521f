package svg

import (
	"encoding/xml"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// centredClass marks, from disarm to filter, the nodes whose labels dotio wrote.
const centredClass = "gorst_centred"

// A centring anchors the rows of such a label at the middle of its node. Graphviz anchors an
// HTML label's text at its left end, which is right only in the font that it reckoned with.
type centring struct {
	depth  int    // of the node's element; 0 outside one
	middle string // of its outline, once that is seen
}

// start returns an element that opens at a depth, as it is to be written.
func (c *centring) start(element xml.StartElement, depth int) xml.StartElement {
	attr := func(name string) *string {
		if i := slices.IndexFunc(element.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); i >= 0 {
			return &element.Attr[i].Value
		}
		return new(string)
	}
	if depth <= c.depth {
		*c = centring{}
	}
	if class, marked := strings.CutSuffix(*attr("class"), " "+centredClass); marked {
		*attr("class"), *c = class, centring{depth: depth}
	}
	switch {
	case c.depth == 0:
	case c.middle == "" && element.Name.Local == "ellipse":
		c.middle = *attr("cx")
	case c.middle == "":
		c.middle = middleOf(*attr("points") + *attr("d"))
	case element.Name.Local == "text" && *attr("text-anchor") == "start":
		*attr("x"), *attr("text-anchor") = c.middle, "middle"
	}
	return element
}

var abscissas = regexp.MustCompile(`(-?[\d.]+),`)

// middleOf returns the x halfway between an outline's sides, or nothing if it has no points.
func middleOf(points string) string {
	var xs []float64
	for _, match := range abscissas.FindAllStringSubmatch(points, -1) {
		x, _ := strconv.ParseFloat(match[1], 64)
		xs = append(xs, x)
	}
	if xs == nil {
		return ""
	}
	return strconv.FormatFloat((slices.Min(xs)+slices.Max(xs))/2, 'f', 2, 64)
}

package webpage

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"html/template"
	"slices"
	"strconv"

	"github.com/dot-gorst/dot-gorst/dotio/svg"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// A drawing tells the script what the elements of a picture stand for.
type drawing struct {
	Boxes []box  `json:"boxes"`
	Lines []line `json:"lines"`
}

// A box is the element of a host.
type box struct {
	ID   string `json:"id"`
	Host int    `json:"host"`
	// IsTile means that the host is in a block, and shows its links' figure under its name.
	IsTile bool `json:"isTile,omitempty"`
}

// A line is the element of a cable, a bond, or the cables from a switch to a block.
type line struct {
	ID         string  `json:"id"`
	Cables     []cable `json:"cables"`
	HasCaption bool    `json:"hasCaption,omitempty"`
}

// A cable is the N-th of a link.
type cable struct {
	Link int `json:"link"`
	N    int `json:"n"`
}

// draw renders a picture with an id on each host and line, which starts with a prefix.
func draw(ctx context.Context, in Graph, prefix string) (template.HTML, drawing, error) {
	file, err := source.Read(bytes.NewReader(in.Picture), "the drawing")
	if err != nil {
		return "", drawing{}, err
	}
	graphs, err := dot.Parse(file, dot.Presets{})
	if err != nil {
		return "", drawing{}, err
	}
	drawn := identify(graphs[0], in.Links, prefix)
	var text, picture bytes.Buffer
	if err := graphs[0].Write(&text); err != nil {
		return "", drawing{}, err
	}
	err = svg.Render(ctx, &picture, text.Bytes())
	// Render has escaped all text, and kept only the elements of a drawing.
	return template.HTML(bytes.TrimPrefix(picture.Bytes(), []byte(xml.Header))), drawn, err
}

// identify sets the ids, in place of any that the user gave.
func identify(g *dot.Graph, links []Link, prefix string) (drawn drawing) {
	setID := func(object *dot.Attrs, kind string, index int) string {
		id := fmt.Sprint(prefix, "-", kind, index)
		object.Own = append(slices.Clip(object.Own), dot.NewAttr("id", id))
		return id
	}
	rankOf := slices.Repeat([]int{-1}, len(g.Nodes))
	for i := range g.Nodes {
		node := &g.Nodes[i]
		id := setID(&node.Attrs, "node", i)
		if rank, err := strconv.Atoi(node.Get("gorst_rank")); err == nil {
			rankOf[i] = rank
			drawn.Boxes = append(drawn.Boxes, box{id, rank, node.Get("gorst_tile") != ""})
		}
	}
	linkOf := map[network.Link]int{}
	for i, l := range links {
		linkOf[network.Link{A: l.A, B: l.B}.Sorted()] = i
	}
	// Edges that share a line name the one that is drawn.
	cablesOf, counts := make([][]cable, g.Edges.Len()), make([]int, len(links))
	for i, e := range g.Edges.All() {
		link, found := linkOf[network.Link{A: rankOf[e.Tail], B: rankOf[e.Head]}.Sorted()]
		if !found || e.Get("gorst_load") == "" {
			continue
		}
		if first, err := strconv.Atoi(cmp.Or(e.Get("gorst_line"), strconv.Itoa(i))); err == nil && first < len(cablesOf) {
			cablesOf[first] = append(cablesOf[first], cable{link, counts[link]})
		}
		counts[link]++
	}
	for i, e := range g.Edges.All() {
		if id := setID(&e.Attrs, "edge", i); cablesOf[i] != nil {
			drawn.Lines = append(drawn.Lines, line{id, cablesOf[i], e.Get("label") != ""})
		}
	}
	return drawn
}

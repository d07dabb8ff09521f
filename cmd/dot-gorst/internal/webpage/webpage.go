// Package webpage writes the page of -T html: the picture and a table of links beside the report,
// in one file that needs no network. Its script only adds to what can be read without it.
package webpage

import (
	"bytes"
	"context"
	"crypto/sha256"
	_ "embed" // the template, the style and the script
	"encoding/base64"
	"fmt"
	"html/template"
	"io"

	"github.com/dot-gorst/dot-gorst/internal/helper/palette"
)

// Content is what a page shows of one graph. All but Report is plain text.
type Content struct {
	Title  string
	Report template.HTML
	Hosts  []string // their names, by rank
	Links  []Link
	// Failures are the worst of those that were Tried, the worst first.
	Failures []Failure
	Tried    int
}

// A Link is a row of the table.
type Link struct {
	A     int    `json:"a"` // by rank
	B     int    `json:"b"`
	Name  string `json:"name"`
	State State  `json:"state"`
	// Worst is its highest utilisation with one thing down, and WorstCause that thing.
	Worst      string `json:"-"`
	WorstCause string `json:"-"`
}

// A State is what a link carries, in the words of the reports. Its keys are short because a
// page holds one for each link that each failure changes.
type State struct {
	Rate        string `json:"r,omitempty"`
	Utilization string `json:"u,omitempty"`
	Band        int    `json:"c,omitempty"` // of that utilisation, as an index in palette.Bands
	Load        string `json:"l,omitempty"` // both directions together
	Forth       string `json:"f,omitempty"` // from A to B
	Back        string `json:"b,omitempty"`
	Note        string `json:"n,omitempty"`
	// Cables has a letter for each of the link's edges in the picture, or is empty if all carry.
	Cables string `json:"e,omitempty"`
	// Weight orders the links: by utilisation, then those that have none by load, and the idle last.
	Weight float64 `json:"w"`
}

// The letters of State.Cables.
const (
	Carries = 'c'
	Idle    = 'i'
	Down    = 'd'
)

// A Failure is the network with one thing down.
type Failure struct {
	Name    string        `json:"name"`
	Summary string        `json:"summary"`
	Hosts   []int         `json:"hosts,omitempty"` // that are down
	Changed map[int]State `json:"changed"`         // by index in Links
}

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// A Graph is one result: its picture as DOT, and the rest.
type Graph struct {
	Picture []byte
	Content
}

// A section is a graph as the template takes it.
type section struct {
	Content
	SVG  template.HTML
	Data scriptData
}

type scriptData struct {
	Hosts    []string       `json:"hosts"`
	Links    []Link         `json:"links"`
	Failures []Failure      `json:"failures"`
	Bands    []palette.Band `json:"bands"`
	drawing
}

// Write writes one page, with a section for each graph.
func Write(ctx context.Context, w io.Writer, graphs []Graph) error {
	var sections []section
	for i, g := range graphs {
		picture, drawn, err := draw(ctx, g, fmt.Sprint("graph", i))
		if err != nil {
			return err
		}
		data := scriptData{g.Hosts, g.Links, g.Failures, palette.Bands, drawn}
		sections = append(sections, section{g.Content, picture, data})
	}
	// The policy lets only our own script run, whatever a name may hold.
	digest := sha256.Sum256([]byte(script))
	page := struct {
		Sections []section
		Style    template.CSS
		Script   template.JS
		Digest   string
	}{sections, template.CSS(style), template.JS(script), base64.StdEncoding.EncodeToString(digest[:])}
	var out bytes.Buffer
	if err := template.Must(template.New("page").Parse(layout)).Execute(&out, page); err != nil {
		return err
	}
	_, err := out.WriteTo(w)
	return err
}

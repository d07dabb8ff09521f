package svg

import (
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// disarm takes out of a graph what would open a file, or reach the SVG as
// markup: Graphviz copies values such as fontname and id without escaping.
func disarm(g *dot.Graph) error {
	var fault error
	clean := func(owner string, list []dot.Attr) (out []dot.Attr) {
		for _, a := range list {
			safe, keep := disarmed(a)
			if err := checkHTML(safe); err != nil && keep && fault == nil {
				fault = fmt.Errorf("the HTML %s of %s is malformed (%w); close each tag, and write &amp; for &",
					a.Name, owner, err)
			}
			if keep {
				out = append(out, safe)
			}
		}
		return out
	}
	g.Before, g.After = nil, nil
	for s := range g.Root.All() {
		s.Text, s.Comments, s.Attrs = source.Printable(s.Text), nil, clean(fmt.Sprintf("the graph %q", s.Text), s.Attrs)
	}
	for i := range g.Nodes {
		node := &g.Nodes[i]
		// Without its image, a node that has no shape would leave its edges pointing at nothing.
		hasNoOutline := slices.Contains([]string{"none", "plain", "plaintext", "custom", "epsf"}, node.Get("shape"))
		if node.Get("image")+node.Get("shapefile") != "" && hasNoOutline {
			node.Own = append(slices.Clip(node.Own), dot.NewAttr("shape", "box"), dot.NewAttr("labelloc", "c"))
		}
		if label := node.Find("label"); label != nil && stored.MarksOf(node.Attrs).Cover(*label) && node.Get("xlabel") == "" {
			node.Own = append(slices.Clip(node.Own), dot.NewAttr("class", strings.TrimSpace(node.Get("class")+" "+centredClass)))
		}
		node.Attrs = dot.Attrs{Own: clean(fmt.Sprintf("the node %q", node.Text), node.Flat())}
		// go-graphviz would show the node's name in place of an empty label.
		if label := node.Find("label"); label != nil && label.Text == "" {
			label.Text, label.Form = " ", dot.Quoted
		}
	}
	for _, e := range g.Edges.All() {
		e.Attrs = dot.Attrs{Own: clean(fmt.Sprintf("the edge %q -- %q", g.Nodes[e.Tail].Text, g.Nodes[e.Head].Text), e.Flat())}
		// Graphviz takes a port that no label defines, such as swp1, for a compass point.
		for attr, node := range map[string]int32{"tailport": e.Tail, "headport": e.Head} {
			if port := e.Find(attr); port != nil {
				if name, compass := dot.SplitPort(port.Text); !strings.Contains(g.Nodes[node].Get("label"), name) {
					port.Text = compass
				}
			}
		}
	}
	return fault
}

var (
	// The first five name files. A dpi crops the embedded Graphviz's SVG.
	dropped  = []string{"image", "shapefile", "imagepath", "fontpath", "stylesheet", "charset", "comment", "dpi", "resolution"}
	imageTag = regexp.MustCompile(`(?i)<img\b[^>]*>(\s*</img>)?`)
	// The embedded Graphviz draws nothing at all if a table has an empty cell.
	emptyCell = regexp.MustCompile(`(?i)(<td\b[^>]*?)(/>|></td>)`)
	markup    = strings.NewReplacer(`"`, "", "<", "", ">", "", "&", "", "=", "")
)

func disarmed(a dot.Attr) (safe dot.Attr, keep bool) {
	name := strings.ToLower(a.Name)
	a.Text = source.Printable(a.Text)
	switch {
	case slices.Contains(dropped, name), strings.HasPrefix(name, "gorst_"):
		return a, false
	case strings.HasSuffix(name, "url") || strings.HasSuffix(name, "href"):
		return a, isSafeURL(a.Text)
	case strings.HasSuffix(name, "label") && a.Form == dot.HTML:
		a.Text = emptyCell.ReplaceAllString(imageTag.ReplaceAllString(a.Text, ""), "$1> </td>")
	case strings.HasSuffix(name, "label"), strings.HasSuffix(name, "tooltip"), strings.HasSuffix(name, "port"):
	default:
		// \N and its kin would bring a name's markup in after all.
		a.Text = strings.ReplaceAll(markup.Replace(a.Text), `\`, "")
	}
	return a, true
}

var labelTags = strings.Fields("html table tr th td font br hr vr b i u o s sub sup")

// checkHTML finds the broken labels that the embedded Graphviz drops silently.
func checkHTML(a dot.Attr) error {
	if a.Form != dot.HTML || !strings.HasSuffix(a.Name, "label") {
		return nil
	}
	decoder := xml.NewDecoder(strings.NewReader("<html>" + a.Text + "</html>"))
	decoder.Entity = xml.HTMLEntity
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if tag, ok := token.(xml.StartElement); ok && !slices.Contains(labelTags, strings.ToLower(tag.Name.Local)) {
			return fmt.Errorf("<%s> is no tag of Graphviz's", tag.Name.Local)
		}
	}
}

// isSafeURL allows relative addresses, and schemes that only open something.
func isSafeURL(address string) bool {
	end := strings.IndexAny(address, ":/?#")
	if end < 0 || address[end] != ':' {
		return true
	}
	return slices.Contains([]string{"http", "https", "mailto", "ssh", "telnet"}, strings.ToLower(address[:end]))
}

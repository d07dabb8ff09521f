package svg

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// All that a drawing needs. Whatever else a name or label gets into Graphviz's
// output is left out.
var (
	elements = strings.Fields("svg g title a text tspan textPath polygon polyline path ellipse defs linearGradient " +
		"radialGradient stop")
	attributes = strings.Fields(`xmlns xmlns:xlink xml:space width height viewBox id class transform xlink:href xlink:title target
		points d x y cx cy rx ry r fx fy x1 y1 x2 y2 offset startOffset gradientUnits style
		fill fill-opacity stroke stroke-width stroke-dasharray stroke-opacity text-anchor text-decoration baseline-shift
		font-family font-size font-weight font-style font-stretch`)
)

var escaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;")

// filter copies an SVG document, keeping only those elements and attributes.
// The copy is well formed even where Graphviz has let "&name;" through.
func filter(w io.Writer, drawn []byte) error {
	decoder := xml.NewDecoder(strings.NewReader(source.Printable(string(drawn))))
	decoder.Strict, decoder.Entity = false, xml.HTMLEntity
	out := bytes.NewBufferString(xml.Header)
	var open []string
	var centring centring
	for {
		token, err := decoder.RawToken()
		if err == io.EOF && len(open) == 0 {
			out.WriteByte('\n')
			_, err := out.WriteTo(w)
			return err
		}
		if err != nil {
			return fmt.Errorf("a name or label makes the SVG malformed (%w); remove the markup from it", err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			if t.Name.Space == "" && slices.Contains(elements, t.Name.Local) {
				open = append(open, t.Name.Local)
				writeStart(out, centring.start(t, len(open)))
			}
		case xml.EndElement:
			if last := len(open) - 1; last >= 0 && open[last] == t.Name.Local {
				open = open[:last]
				fmt.Fprintf(out, "</%s>", t.Name.Local)
			}
		case xml.CharData:
			if len(open) > 0 && !(len(bytes.TrimSpace(t)) == 0 && bytes.HasSuffix(out.Bytes(), []byte("\n"))) {
				escaper.WriteString(out, source.Printable(string(t)))
			}
		}
	}
}

func writeStart(out *bytes.Buffer, element xml.StartElement) {
	out.WriteString("<" + element.Name.Local)
	var written []string
	for _, a := range element.Attr {
		name := strings.TrimPrefix(a.Name.Space+":"+a.Name.Local, ":")
		if slices.Contains(attributes, name) && !slices.Contains(written, name) && (name != "xlink:href" || isSafeURL(a.Value)) {
			written = append(written, name)
			fmt.Fprintf(out, ` %s="%s"`, name, strings.ReplaceAll(escaper.Replace(source.Printable(a.Value)), "\n", "&#10;"))
		}
	}
	out.WriteString(">")
}

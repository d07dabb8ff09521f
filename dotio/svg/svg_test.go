package svg_test

import (
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/dotio/svg"
	"github.com/dot-gorst/dot-gorst/planner"
)

// draw returns the SVG and its visible texts, and fails if it is not well
// formed or could run or load anything.
func draw(t *testing.T, text string) (document string, texts []string) {
	t.Helper()
	var out strings.Builder
	if err := svg.Render(t.Context(), &out, []byte(text)); err != nil {
		t.Errorf("%v in\n%s", err, text)
	}
	for decoder, inText := xml.NewDecoder(strings.NewReader(out.String())), false; ; {
		token, err := decoder.Token()
		if err != nil {
			if err != io.EOF {
				t.Errorf("%v in\n%s", err, &out)
			}
			return out.String(), texts
		}
		if data, ok := token.(xml.CharData); ok && inText {
			texts = append(texts, string(data))
		}
		element, _ := token.(xml.StartElement)
		inText = element.Name.Local == "text"
		if slices.Contains([]string{"script", "image", "foreignObject", "style"}, element.Name.Local) {
			t.Errorf("<%s> in\n%s", element.Name.Local, &out)
		}
		for _, a := range element.Attr {
			if strings.HasPrefix(a.Name.Local, "on") ||
				a.Name.Local == "href" && strings.Contains(strings.ToLower(a.Value), "script:") {
				t.Errorf("%s=%q in\n%s", a.Name.Local, a.Value, &out)
			}
		}
	}
}

func TestNothingBecomesScript(t *testing.T) {
	for _, statement := range []string{
		`a [URL="javascript:alert(1)"]`, `a [href=" JavaScript:alert(1)"]`, `a [URL="&#106;avascript:alert(1)"]`,
		`"javascript:alert(1)" [URL="\N"]`, `a -- b [label=x, labelURL="java` + "\t" + `script:alert(1)"]`,
		`a [tooltip="\"><script>alert(1)</script>"]`, `a [label="</text><script>alert(1)</script>"]`,
		`a [fontname="x\" onload=\"alert(1)", class="\" onclick=\"x", id="\"><script>", color="\" onload=\"x"]`,
		`a [URL="x", target="\" onclick=\"alert(1)"]`, `stylesheet="x\"?><script>"; a`,
		`a [label=<<table><tr><td href="javascript:alert(1)">x</td></tr></table>>]`,
		`a [label=<<font face="&quot; onload=&quot;alert(1)">x</font>>]`, "\"--><script>&nope;\x01\"",
	} {
		if document, texts := draw(t, "graph {"+statement+"}"); len(texts) == 0 {
			t.Errorf("%s: nothing was drawn:\n%s", statement, document)
		}
	}
	if document, _ := draw(t, `graph { a [URL="https://example.org/?a=1&b=2"] }`); !strings.Contains(document,
		"example.org/?a=1&amp;b=2") {
		t.Errorf("an ordinary link is gone:\n%s", document)
	}
}

func TestNoLocalFileIsRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "secret.svg")
	if err := os.WriteFile(path, []byte(`<svg xmlns="http://www.w3.org/2000/svg" width="9pt" height="9pt"/>`),
		0o600); err != nil {
		t.Fatal(err)
	}
	const graph = `graph { a [image=%q]; b [label=<<table><tr><td><img src=%[1]q/></td><td></td><td>b</td></tr></table>>] }`
	document, texts := draw(t, fmt.Sprintf(graph, filepath.ToSlash(path)))
	if strings.Contains(document, "secret") || !slices.Contains(texts, "a") || !slices.Contains(texts, "b") {
		t.Error(document)
	}
}

func TestNamesStayText(t *testing.T) {
	names := []string{`a<b>&amp;"c"`, `\N\n`, `ends\`, "graph", "Москва", "x&foo;]"}
	table := "src\tdst\ttraffic\n"
	for _, name := range names {
		table += fmt.Sprintf("hub\t\"%s\"\t1\n", strings.ReplaceAll(name, `"`, `""`))
	}
	traffic, err := dotio.ReadTraffic(strings.NewReader(table), "flows", "")
	if err != nil {
		t.Fatal(err)
	}
	documents, _ := dotio.Read(strings.NewReader("graph {}"), "empty", dotio.ReadOptions{Traffic: traffic})
	plan, _ := planner.Plan(t.Context(), documents[0].Network, planner.Options{})
	for _, o := range []dotio.WriteOptions{{}, {Relabel: true, Plain: true}} {
		var text strings.Builder
		documents[0].WritePlan(&text, plan, o)
		_, texts := draw(t, text.String())
		for _, name := range names {
			if !slices.Contains(texts, name) {
				t.Errorf("%+v: %s is not among %q", o, name, texts)
			}
		}
	}
}

func TestAnEmptyLabelStaysEmpty(t *testing.T) {
	if _, texts := draw(t, `graph { hidden [label=""] }`); slices.Contains(texts, "hidden") {
		t.Error(texts)
	}
}

func TestRefusals(t *testing.T) {
	var large strings.Builder
	for v := range 1001 {
		fmt.Fprintf(&large, "%d;", v)
	}
	for text, want := range map[string]string{
		"":                               "no graph",
		"graph { a [label=<x & y>] }":    `label of the node "a" is malformed`,
		"graph { a [label=<<p>x</p>>] }": "<p> is no tag",
		"graph { layout=spiral; a }":     "unknown layout engine",
		"graph { layout=neato;" + large.String() + "}": "| dot -Tsvg",
	} {
		if err := svg.Render(t.Context(), io.Discard, []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
}

func TestConcurrentAndRepeatedUse(t *testing.T) {
	engines := []string{"dot", "twopi", "neato", "sfdp"}
	var calls sync.WaitGroup
	for i := range 100 {
		calls.Go(func() {
			if _, texts := draw(t, fmt.Sprintf("graph { layout=%s; n%d }", engines[i%len(engines)],
				i)); !slices.Equal(texts, []string{fmt.Sprint("n", i)}) {
				t.Error(i, texts)
			}
		})
	}
	calls.Wait()
}

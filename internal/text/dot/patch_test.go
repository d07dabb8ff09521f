package dot

import (
	"maps"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

func parseText(t *testing.T, text string) []*Graph {
	t.Helper()
	file, err := source.Read(strings.NewReader(text), "t")
	if err != nil {
		t.Fatal(err)
	}
	graphs, err := Parse(file, Presets{})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return graphs
}

func TestPatchedText(t *testing.T) {
	set := Patch{Set: map[int32][]Attr{0: {NewAttr("m", "2"), NewAttr("gone", "")}}}
	add := Patch{Add: map[int32][]Edge{0: {{Tail: 0, Head: 1}}}}
	for _, c := range []struct {
		text  string
		patch Patch
		want  string
	}{
		{`graph { a -- b }`, set, `graph { a -- b [m=2] }`},
		{`graph { a -- "b" /* c */ }`, set, `graph { a -- "b" [m=2] /* c */ }`},
		{`graph { a -- b [M="1" + "0" ,  x=y] }`, set, `graph { a -- b [M=2 ,  x=y] }`},
		{`graph { a -- b [gone=1, x=y] }`, set, `graph { a -- b [x=y, m=2] }`},
		{`graph { a -- b [x=y, gone=1] }`, set, `graph { a -- b [x=y, m=2] }`},
		{`graph { a -- b [m=1, gone=1] }`, set, `graph { a -- b [m=2] }`},
		{`graph { a -- b [x=y][] }`, set, `graph { a -- b [x=y, m=2][] }`},
		{`graph { edge [gone=1]; a -- b [] }`, set, `graph { edge [gone=1]; a -- b [m=2, gone=""] }`},
		{"graph {\n  a:p -- b -- c [m=1];\n}", set, "graph {\n  a:p -- b [m=2];\n  b -- c [m=1];\n}"},
		{`graph { a -- {b c} [m=1] }`, set, `graph { a ; {b c} ; a -- b [m=2]; a -- c [m=1] }`},
		{"graph {\r\n\ta -- b; // c\r\n}", add, "graph {\r\n\ta -- b; // c\r\n\ta -- b;\r\n}"},
		{"graph {\n a -- b\n ;\n}", add, "graph {\n a -- b; a -- b\n ;\n}"},
		{"graph {\n a -- b // why\n  -- c\n}", set, "graph {\n // why\n a -- b [m=2];\n b -- c\n}"},
		{`strict digraph { a -> b }`, add, `digraph { a -> b; a -> b }`},
	} {
		if got, err := parseText(t, c.text)[0].Patched(c.patch); got != c.want {
			t.Errorf("%s: got %s, %v", c.text, got, err)
		}
	}
}

// attrsOfEdges lists each edge's ends and the attributes that are in force on it.
func attrsOfEdges(g *Graph) (edges []map[string]string) {
	for _, e := range g.Edges.All() {
		attrs := map[string]string{"tail": g.Nodes[e.Tail].Text, "head": g.Nodes[e.Head].Text}
		for _, a := range e.Flat() {
			attrs[a.Name] = a.Text
		}
		maps.DeleteFunc(attrs, func(_, value string) bool { return value == "" })
		edges = append(edges, attrs)
	}
	return edges
}

// TestPatchChangesOneEdge patches each edge of the parser's samples in turn.
func TestPatchChangesOneEdge(t *testing.T) {
	for _, text := range append(portable, `graph { a -- b [key=k, x=1]; b -- a [key=k, x=2] }`) {
		g := parseText(t, text)[0]
		for i := range g.Edges.Len() {
			patched, err := g.Patched(Patch{Set: map[int32][]Attr{int32(i): {NewAttr("c", "a b"), NewAttr("x", "")}}})
			if err != nil {
				t.Fatal(err)
			}
			want := attrsOfEdges(g)
			want[i]["c"] = "a b"
			delete(want[i], "x")
			if diff := cmp.Diff(want, attrsOfEdges(parseText(t, patched)[0])); diff != "" {
				t.Errorf("%s, edge %d: %s\n%s", text, i, patched, diff)
			}
		}
	}
}

func TestPatchedGraphsMakeUpTheFile(t *testing.T) {
	const text = "// one\ngraph { a -- b }\n\n/* two */ graph { c }\n// end\n"
	var whole string
	for _, g := range parseText(t, text) {
		part, _ := g.Patched(Patch{})
		whole += part
	}
	if whole != text {
		t.Errorf("got %q", whole)
	}
}

package dot

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/awalterschulze/gographviz"
	"github.com/google/go-cmp/cmp"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// portable holds DOT that gographviz parses too.
var portable = []string{
	`graph { a -- b -- c [traffic=5]; d }`,
	`graph { a -- {b c} -- subgraph s { d; e -- f } [x=1] }`,
	`graph { a; node [x=1]; b; a [y=2]; subgraph s { node [x=2]; c; a } d; edge [z=3]; a -- d }`,
	`graph { subgraph s { node [x=1]; a } node [x=2, y=3]; subgraph s { b }
		subgraph t { subgraph s { c } } d -- subgraph s { e } }`,
	`graph { subgraph cluster_a { edge [x=1]; a -- b; subgraph cluster_b { c } } b -- c }`,
	`graph { a:p -- b:q:n; "foo:bar" -- a:"x y"; "a" [k="v"]; a:p -- b [tailport=z] }`,
	`strict graph { a:p -- b:q [c=1]; edge [z=1]; b:r -- a:s [d=2]; a -- a; a -- a }`,
	`strict digraph { a -> b; b -> a; a -> b [x=1] }`,
	`graph { a -- b [key=x, c=1]; b -- a [key=x, d=2]; a -- b [key=y]; a -- b; a -- b }`,
	`digraph "a name" { 1 -> -2.5 -> .5 [label=<<b>x</b>>]; "say \"hi\"" -> "back\\" }`,
	"/* one */ graph { // two\n# three\na /* four */ -- b\n}\n",
	`GRAPH { NODE [x=1]; "node" -- "Edge"; a [x=1][y=2 z=3]; é -- ü }`,
}

var valid = append(slices.Clone(portable),
	`graph { a [x=1; y=2,]; b [x="p" + "q" + <r>]; a, b -- c, d; e, f [x=1]; {} {m n} [w=1] }`,
	"graph { \"long \\\nname\" -- \"two\nlines\"; <a> -- a2; a [label=<Привет>] } // no line end",
	`graph { } digraph { a -> b } graph three { c }`,
	`strict graph { a -- b; a -- b [key=k, y=1]; edge [key=z]; c -- d }`,
	`graph { z; y; {y z} -- {k {l}}; x = y; graph [p=q]; a [x=1] a [x=""] }`,
	"graph { a [x=\""+strings.Repeat(`é \\ \" `, 3000)+"\"] }",
)

func parse(text string) ([]*Graph, error) {
	return Parse(&source.File{Name: "f", Text: text}, Presets{})
}

// facts lists the nodes, edges and cluster members, with their attributes.
func facts(graphs ...*Graph) (lines []string) {
	for i, g := range graphs {
		add := func(object string, attrs []Attr) {
			lines = append(lines, fmt.Sprint(i, " ", object))
			for _, a := range attrs {
				if a.Text != "" && a.Name != "key" {
					lines = append(lines, fmt.Sprintf("%d %s %s=%s", i, object, a.Name, a.Text))
				}
			}
		}
		for _, n := range g.Nodes {
			add("node "+n.Text, n.Flat())
		}
		for _, e := range g.Edges.All() {
			add("edge "+g.Nodes[e.Tail].Text+" "+g.Nodes[e.Head].Text, e.Flat())
		}
		for _, cluster := range g.Root.Children {
			members := map[int32]bool{}
			for s := range cluster.All() {
				for _, m := range s.Members {
					members[m.Node] = true
				}
			}
			for node := range members {
				if strings.HasPrefix(cluster.Text, "cluster") {
					add(cluster.Text+" has "+g.Nodes[node].Text, nil)
				}
			}
		}
	}
	slices.Sort(lines)
	return lines
}

const factsInGvpr = `
BEGIN { int i = -1; string a; graph_t s; node_t n; }
BEG_G { i++;
	for (s = fstsubg($G); s; s = nxtsubg(s)) if (s.name == "cluster*")
		for (n = fstnode(s); n; n = nxtnode_sg(s, n)) printf("%d %s has %s\f", i, s.name, n.name); }
N { printf("%d node %s\f", i, $.name);
	for (a = fstAttr($G, "N"); a != ""; a = nxtAttr($G, "N", a))
		if (aget($, a) != "") { printf("%d node %s %s=", i, $.name, a); printf("%s\f", aget($, a)); } }
E { printf("%d edge %s %s\f", i, $.tail.name, $.head.name);
	for (a = fstAttr($G, "E"); a != ""; a = nxtAttr($G, "E", a))
		if (aget($, a) != "") printf("%d edge %s %s %s=%s\f", i, $.tail.name, $.head.name, a, aget($, a)); }`

func written(graphs []*Graph) string {
	var out strings.Builder
	for _, g := range graphs {
		g.Write(&out)
	}
	return out.String()
}

func TestReadsAndWritesAsGraphvizDoes(t *testing.T) {
	for _, text := range valid {
		graphs, err := parse(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		for _, version := range []string{text, written(graphs)} {
			want := strings.FieldsFunc(testnet.Graphviz(t, version, "gvpr", factsInGvpr), func(r rune) bool { return r == '\f' })
			slices.Sort(want)
			if diff := cmp.Diff(want, facts(graphs...)); diff != "" {
				t.Errorf("%.200s (-gvpr +ours):\n%s", version, diff)
			}
		}
	}
}

func TestAgreesWithGographviz(t *testing.T) {
	for _, text := range portable {
		tree, err := gographviz.ParseString(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		theirs, err := FromAST(tree, Presets{})
		if err != nil {
			t.Fatal(err)
		}
		ours, _ := parse(text)
		if diff := cmp.Diff(facts(theirs), facts(ours...)); diff != "" {
			t.Errorf("%s:\n%s", text, diff)
		}
	}
}

var invalid = map[string]string{
	"":                                  "f: no graph",
	"graph {\n a -- b [traffic=10G]\n}": `f:2:18: 10G needs quotes in DOT: write "10G"`,
	"graph { é -- 10.0.0.1 }":           `f:1:14: 10.0.0.1 needs quotes`,
	"graph { a--sw-1--b }":              `f:1:12: sw-1 needs quotes`,
	"digraph { core-sw->b }":            `f:1:11: core-sw needs quotes`,
	"graph { a -> b }":                  "f:1:11: -> in an undirected graph",
	"graph { a -- b":                    "f:1:7: this { is never closed",
	`graph { a [x="y] }`:                "f:1:14: this string never ends",
	"graph { a [x=<<b>] }":              "f:1:14: this HTML string never ends",
	"graph { /* a }":                    "f:1:9: this comment never ends",
	"graph { a [x] }":                   `f:1:13: expected = after "x"`,
	"graph { a -- node }":               "f:1:14: expected a node or a subgraph, found the keyword node",
	"graph { a } b":                     "f:1:13: expected a DOT graph",
	"graph { “a b” }":                   "f:1:9: a typographic",
	"graph " + strings.Repeat("{", 999): "nested over 200 deep",
}

func TestErrorsGivePositionAndRemedy(t *testing.T) {
	for text, want := range invalid {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestExpansionIsRefusedBeforeItIsMade(t *testing.T) {
	var names strings.Builder
	for i := range 4000 {
		fmt.Fprintf(&names, "h%d ", i)
	}
	_, err := parse(fmt.Sprintf("graph { {%s} -- {%[1]s} }", &names))
	if err == nil || !strings.Contains(err.Error(), "12000000 edges") {
		t.Fatal(err)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range valid {
		f.Add(text)
	}
	for text := range invalid {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := source.Read(strings.NewReader(text), "f")
		if err != nil {
			return
		}
		graphs, err := Parse(file, Presets{})
		if err != nil {
			err.(*source.Error).Excerpt()
			return
		}
		again, err := parse(written(graphs))
		if err != nil {
			t.Fatalf("%v in\n%s", err, written(graphs))
		}
		if diff := cmp.Diff(facts(graphs...), facts(again...)); diff != "" {
			t.Fatalf("%s\n%s", written(graphs), diff)
		}
	})
}

func TestCountingAgreesWithBuilding(t *testing.T) {
	for _, text := range valid {
		var passes []*pass
		graphs, err := inTwoPasses(func(p *pass) ([]*Graph, error) {
			passes = append(passes, p)
			return parseIn(p, &source.File{Text: text}, Presets{})
		})
		if err != nil {
			t.Fatal(err)
		}
		nodes := 0
		for _, g := range graphs {
			nodes += len(g.Nodes)
		}
		if counted, built := passes[0], passes[1]; counted.nodes.used != nodes || counted.edges != built.edges {
			t.Errorf("%.80s: counted %+v, built %d nodes and %+v", text, counted, nodes, built)
		}
	}
}

// The names are of every length around that of a key, and come again within a batch,
// in later ones, and in subgraphs that end a batch early.
func TestEveryMentionFindsItsNode(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	name := func() string { return strings.Repeat("x", random.IntN(20)) + strconv.Itoa(random.IntN(200)) }
	text, edges := []string{"graph {"}, [][2]string{}
	for range 5000 {
		tail, head, form := name(), name(), "%q -- %q"
		if random.IntN(300) == 0 {
			form = "%q -- {%q}"
		}
		text, edges = append(text, fmt.Sprintf(form, tail, head)), append(edges, [2]string{tail, head})
	}
	graphs, err := parse(strings.Join(text, "\n") + "}")
	if err != nil {
		t.Fatal(err)
	}
	g := graphs[0]
	for i, want := range edges {
		e := g.Edges.At(i)
		tail, known := g.Lookup(want[0])
		if got := [2]string{g.Nodes[e.Tail].Text, g.Nodes[e.Head].Text}; got != want || !known || tail != e.Tail {
			t.Fatalf("edge %d joins %v, want %v; its tail is node %d, and is looked up as %d", i, got, want, e.Tail, tail)
		}
	}
	if _, known := g.Lookup("y"); known {
		t.Error("found a name that no node has")
	}
}

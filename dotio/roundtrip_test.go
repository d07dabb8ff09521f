package dotio_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/awalterschulze/gographviz"

	"github.com/dot-gorst/dot-gorst/audit"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

func read(t *testing.T, text string, o dotio.ReadOptions) *dotio.Document {
	t.Helper()
	documents, err := dotio.Read(strings.NewReader(text), "test", o)
	if err != nil {
		t.Fatalf("%v in\n%.3000s", err, text)
	}
	return documents[0]
}

// plan returns nil if the constraints contradict each other.
func plan(t *testing.T, d *dotio.Document, objective string) *planner.Result {
	cost, _ := planner.ParseCost(objective, d.FailureRatio)
	result, _ := planner.Plan(t.Context(), d.Network, planner.Options{Cost: cost, Effort: 0.001})
	return result
}

func written(t *testing.T, d *dotio.Document, result *planner.Result, o dotio.WriteOptions) string {
	var out strings.Builder
	if err := d.WritePlan(&out, result, o); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// problem is what a plan must preserve: all of a network but today's cables.
func problem(d *dotio.Document) network.Network {
	r, _ := d.Network.Rank()
	r.Cables, r.CableFacts, r.HostFacts = nil, nil, nil
	r.Candidates = slices.DeleteFunc(r.Candidates, func(c network.Cable) bool { return c.Keep })
	return r.Network
}

var awkwardNames = []string{`"a b"`, `"say \"hi\""`, `"back\\slash\N"`, `"<b>&amp;"`, `"node"`, `"x=1 %41"`, `"東京"`,
	`"two` + "\n" + `lines"`, `"a:b"`, `0`, `"{|}"`, `""`}

func randomGraph(random *rand.Rand) string {
	n, kind := 2+random.IntN(6), random.IntN(4)
	name := func(v int) string { return awkwardNames[(v+n*5)%len(awkwardNames)] }
	choose := func(options ...string) string { return options[random.IntN(len(options))] }
	text := "graph { " + choose("", `label="Title"; node [shape=record];`, "edge [color=red];") + " subgraph cluster_a {"
	for v := range n {
		text += fmt.Sprintf("%s [%s %s];\n", name(v), choose("capacity=3", "ports=4", "", "transit=false", ""),
			map[int]string{0: fmt.Sprintf("traffic=%d", v+1)}[kind])
		if v == 1 {
			text += "} 1 [ignore=true];"
		}
	}
	for i, l := range append(testnet.Tree(random, n), testnet.Links(random, n, 0.4)...) {
		amount := map[int]string{1: fmt.Sprintf(`traffic="%v Mbps"`, random.Float64()),
			2: fmt.Sprintf("weight=%d", 1+random.IntN(9))}[kind]
		text += fmt.Sprintf("%s:p%d -- %s:p%[2]d [%[4]s %s];\n", name(l.A), i, name(l.B), amount,
			choose("", "", "", "", "", "link=false", "keep=true", "forbid=true", "ignore=true", "keep=true link=false"))
	}
	return text + name(0) + " -- 1 }"
}

func TestAPlanIsACompleteInput(t *testing.T) {
	for seed, random := range testnet.Seeds(40) {
		graph := randomGraph(random)
		first := read(t, graph, dotio.ReadOptions{MaxDegree: random.IntN(2) * 4})
		objective := []string{"hops", "power:2", "table:1,3"}[seed%3]
		result := plan(t, first, objective)
		if result == nil {
			continue
		}
		text := written(t, first, result, dotio.WriteOptions{Relabel: seed%4 == 1, Plain: seed%5 == 1 &&
			!strings.Contains(graph, "record"), Diff: seed%2 == 0})
		canon := testnet.Graphviz(t, testnet.Graphviz(t, text, "dot", "-Tcanon"), "dot", "-Tcanon")
		unplugged := regexp.MustCompile(`(?m)^.*gorst_change=added.*$`).ReplaceAllString(text, "")
		if strings.Contains(text, "two\nlines") {
			unplugged = text // an edge may span lines
		}
		for way, version := range map[string]string{"as written": text, "-Tcanon": canon,
			"-Tdot": testnet.Graphviz(t, text, "dot", "-Tdot"), "edited": unplugged} {
			again := read(t, version, dotio.ReadOptions{})
			if diff := cmp.Diff(problem(first), problem(again), cmpopts.EquateEmpty()); diff != "" ||
				again.Objective != objective || again.Unit != first.Unit {
				t.Fatalf("seed %d, %s:\n%s\n%s", seed, way, diff, version)
			}
			second := plan(t, again, objective)
			if way != "edited" && strings.Contains(written(t, again, second, dotio.WriteOptions{}), "=added") {
				t.Fatalf("seed %d, %s: an optimal plan was rewired", seed, way)
			}
			if plain := written(t, again, second, dotio.WriteOptions{Plain: true}); strings.Contains(plain,
				"tooltip") || strings.Contains(plain, "<font") {
				t.Fatalf("seed %d, %s: styling was taken for the user's:\n%s", seed, way, plain)
			}
		}
	}
}

func TestPlanningAgainPilesUpNothing(t *testing.T) {
	replan := func(text string) string {
		d := read(t, text, dotio.ReadOptions{})
		if result := plan(t, d, "hops"); result != nil {
			return written(t, d, result, dotio.WriteOptions{})
		}
		return text
	}
	for seed, random := range testnet.Seeds(40) {
		second := replan(replan(randomGraph(random)))
		if diff := cmp.Diff(second, replan(second)); diff != "" {
			t.Fatalf("seed %d: %s", seed, diff)
		}
	}
}

func TestAnEditedStyleIsTheUsers(t *testing.T) {
	d := read(t, "graph { a -- b }", dotio.ReadOptions{})
	edited := regexp.MustCompile(`penwidth=[\d.]+`).ReplaceAllString(written(t, d, plan(t, d, "hops"),
		dotio.WriteOptions{}), "penwidth=9")
	d = read(t, edited, dotio.ReadOptions{})
	if text := written(t, d, plan(t, d, "hops"), dotio.WriteOptions{Plain: true}); !strings.Contains(text,
		"a -- b [penwidth=9, gorst_load") {
		t.Error(text)
	}
}

func TestLongListsSurviveGraphviz(t *testing.T) {
	var text strings.Builder
	for v := range 1500 {
		fmt.Fprintf(&text, "hub -- \"a fairly long name %d\" [traffic=%d.25];", v, v)
	}
	d := read(t, "graph {"+text.String()+"}", dotio.ReadOptions{})
	out := written(t, d, plan(t, d, "hops"), dotio.WriteOptions{Plain: true})
	again := read(t, testnet.Graphviz(t, testnet.Graphviz(t, out, "nop"), "nop"), dotio.ReadOptions{})
	if diff := cmp.Diff(problem(d), problem(again)); diff != "" {
		t.Error(diff)
	}
}

func TestAnAuditReadsBackAsTheSameNetwork(t *testing.T) {
	for seed, random := range testnet.Seeds(30) {
		d := read(t, randomGraph(random), dotio.ReadOptions{})
		report, err := audit.Audit(t.Context(), d.Network, audit.Options{Plan: planner.Options{Effort: 0.001}})
		var out strings.Builder
		if err != nil || d.WriteAudit(&out, report, dotio.WriteOptions{}) != nil {
			t.Fatal(err)
		}
		again, _ := read(t, testnet.Graphviz(t, out.String(), "dot", "-Tcanon"), dotio.ReadOptions{}).Network.Rank()
		if diff := cmp.Diff(report.Network.Network, again.Network, cmpopts.EquateEmpty()); diff != "" {
			t.Fatalf("seed %d: %s\n%s", seed, diff, &out)
		}
	}
}

func FuzzPlan(f *testing.F) {
	for _, random := range testnet.Seeds(8) {
		f.Add(randomGraph(random))
	}
	f.Fuzz(func(t *testing.T, text string) {
		documents, err := dotio.Read(strings.NewReader(text), "fuzz", dotio.ReadOptions{})
		if err != nil || len(documents[0].Network.Hosts) > 8 {
			return
		}
		d := documents[0]
		if result := plan(t, d, d.Objective); result != nil {
			again := read(t, written(t, d, result, dotio.WriteOptions{Diff: true, Relabel: len(text)%2 == 0}),
				dotio.ReadOptions{})
			if diff := cmp.Diff(problem(d), problem(again), cmpopts.EquateEmpty()); diff != "" {
				t.Fatal(diff)
			}
		}
	})
}

func TestFromASTAfterGographvizHasReadAndWritten(t *testing.T) {
	graph, err := gographviz.Read([]byte(`graph { a:swp1 -- b:"Te1/1"; { c; d } b -- c; b -- d }`))
	if err != nil {
		t.Fatal(err)
	}
	tree, _ := graph.WriteAst()
	d, err := dotio.FromAST(tree, dotio.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if c, out := d.Network.Cable(0), written(t, d, plan(t, d, "hops"), dotio.WriteOptions{}); c.APort != "swp1" ||
		c.BPort != "Te1/1" || strings.Contains(out, "anon") {
		t.Errorf("%+v in\n%s", c, out)
	}
}

// Runs of edges that only give traffic are let go once they are read.
func TestEdgesAmongManyFlowsAreWrittenBack(t *testing.T) {
	const longName = "a_name_too_long_to_be_held_inline"
	flows := strings.Repeat("a -- "+longName+" [link=false traffic=1]\n", 40_000)
	d := read(t, "graph { a:p -- b:q [color=red]"+flows+"b:q -- a:p [label=twin]"+flows+"a -- b [ignore=true label=passed]"+
		flows+"b -- "+longName+" [candidate=true label=offered]"+flows+"}", dotio.ReadOptions{MaxDegree: 2})
	text := written(t, d, plan(t, d, "hops"), dotio.WriteOptions{Plain: true})
	for _, want := range []string{"red", "twin", "passed", "offered", "=160000"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %s in\n%s", want, text)
		}
	}
	if diff := cmp.Diff(problem(d).Traffic, problem(read(t, text, dotio.ReadOptions{})).Traffic); diff != "" {
		t.Error(diff)
	}
}

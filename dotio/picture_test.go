package dotio_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/dotio/svg"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/planner"
)

type spot struct{ x, y, width, height float64 }

// laidOut has Graphviz place the nodes, and wants no warning.
func laidOut(t *testing.T, text string) map[string]spot {
	t.Helper()
	testnet.NeedGraphviz(t)
	var warnings strings.Builder
	command := exec.Command("dot", "-Tplain")
	command.Stdin, command.Stderr = strings.NewReader(text), &warnings
	out, err := command.Output()
	if err != nil || warnings.Len() > 0 {
		t.Fatalf("%v %s in\n%s", err, &warnings, text)
	}
	spots := map[string]spot{}
	for line := range strings.Lines(string(out)) {
		var name string
		var s spot
		if _, err := fmt.Sscanf(line, "node %s %g %g %g %g", &name, &s.x, &s.y, &s.width, &s.height); err == nil {
			spots[name] = s
		}
	}
	return spots
}

func audited(t *testing.T, text string, o audit.Options) string {
	d, out := read(t, text, dotio.ReadOptions{}), new(strings.Builder)
	o.Plan.Method = planner.TStar
	report, err := audit.Audit(t.Context(), d.Network, o)
	if err == nil {
		err = d.WriteAudit(out, report, dotio.WriteOptions{})
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

var edgeLines = regexp.MustCompile(`(?m)^\t(\w+) -- (\w+) `)

func TestTheRootIsOnTopAndNoEdgeIsTurned(t *testing.T) {
	for seed, random := range testnet.Seeds(12) {
		// The busiest host is the last leaf of a full binary tree, as far from the root as any.
		text := "graph { edge [keep=true]; " + []string{"", "subgraph cluster_a { h1; h3; h14 }"}[seed%2]
		for v := 1; v < 15; v++ {
			text += fmt.Sprintf("h%d -- h%d; h14 -- h%d [link=false, keep=false, traffic=%d];", (v-1)/2, v, v-1, 1+random.IntN(9))
		}
		d := read(t, text+"}", dotio.ReadOptions{})
		result, root := plan(t, d, "hops"), []string{"", "", "h5"}[seed%3]
		out := written(t, d, result, dotio.WriteOptions{Root: root})
		spots := laidOut(t, out)
		for v := 1; v < 15 && root == ""; v++ {
			if spots[fmt.Sprint("h", v)].y >= spots[fmt.Sprint("h", (v-1)/2)].y {
				t.Fatalf("seed %d: h%d is not below its switch in\n%s", seed, v, out)
			}
			l := result.Links[v-1]
			ends := edgeLines.FindAllStringSubmatch(out, -1)[v-1]
			if ends[1] != result.Network.Hosts[l.Parent].Name || ends[2] != result.Network.Hosts[l.Child].Name {
				t.Fatalf("seed %d: edge %d is %q", seed, v, ends[0])
			}
		}
		for name, s := range spots {
			if root != "" && name != root && s.y >= spots[root].y {
				t.Fatalf("seed %d: %s is not below the root", seed, name)
			}
		}
		again := read(t, out, dotio.ReadOptions{})
		if strings.Contains(written(t, again, plan(t, again, "hops"), dotio.WriteOptions{Plain: true}), "\trank=") {
			t.Fatalf("seed %d: our ranks are taken for the user's", seed)
		}
	}
}

func TestAFabricIsDrawnInTiers(t *testing.T) {
	s := laidOut(t, audited(t, `graph { {top1 top2} -- {tor1 tor2 tor3 tor4}; top1 -- top2; tor1 -- tor2; tor3 -- tor4
		{tor1 tor2} -- {s1 s2}; {tor3 tor4} -- {s3 s4}; oob -- {top1 top2 tor1 tor2 tor3 tor4 s1 s2 s3 s4} }`, audit.Options{}))
	if s["top1"].y != s["top2"].y || s["tor1"].y != s["tor4"].y || s["s1"].y != s["s4"].y ||
		s["top1"].y <= s["tor1"].y || s["tor1"].y <= s["s1"].y {
		t.Error(s)
	}
}

func TestPlacesMakeAMapWithoutCollisions(t *testing.T) {
	s := laidOut(t, audited(t, `graph { nw [lat=50, lon=179]; se [lat=40, lon=-170]; twin [lat=40, lon=-170]
		nw -- se -- twin }`, audit.Options{}))
	a, b := s["se"], s["twin"]
	if s["nw"].x >= a.x || s["nw"].y <= a.y ||
		max(a.x-b.x, b.x-a.x) < (a.width+b.width)/2 && max(a.y-b.y, b.y-a.y) < (a.height+b.height)/2 {
		t.Error(s)
	}
}

func TestWhatAPictureSays(t *testing.T) {
	for graph, wanted := range map[string][]string{
		`digraph { a:p1 -> b:p2 [speed="1G", traffic="1.2G"] }`: {"120%", "over 100%", "dir=forward", ">p1<"},
		`graph { a -- b [src_port=p1] }`:                        {">p1<"},
		`graph { edge [penwidth=2]; a -- b [traffic=1] }`:       {"Figures:", "!Width:"},
		`graph { a -- b [label=fibre, traffic=7] }`:             {"label=fibre", "load 7"},
		`graph { "lan\n10.9.0.0/24" -- gw }`:                    {"<b>lan</b></td></tr><tr><td><b>10.9.0.0/24</b>"},
		`graph { a [pos="0,0", pin=yes]; a -- b }`:              {"layout=neato", "splines=true"},
		`graph { subgraph site { cluster=yes; a } a -- b }`:     {"layout=nop2", "bb="},
		`graph { rankdir=LR; a -- b }`:                          {"rankdir=LR", "!pos="},
	} {
		out := audited(t, graph, audit.Options{})
		for _, text := range wanted {
			if text, absent := strings.CutPrefix(text, "!"); strings.Contains(out, text) == absent {
				t.Errorf("%s: %s in\n%s", graph, text, out)
			}
		}
	}
}

func TestTheEmbeddedGraphvizDrawsWhatDotWould(t *testing.T) {
	for _, graph := range []string{
		`graph { layout=neato; overlap=false; a [pos="0,0!"]; b [pos="200,0!"]; c [pos="100,120!"]; a -- b -- c }`,
		`graph { layout=sfdp; overlap=prism; a -- b -- c; a -- d }`,
		`graph { node [shape=none, image="icon.png"]; a -- b -- c }`,
	} {
		var out strings.Builder
		if err := svg.Render(t.Context(), &out, []byte(graph)); err != nil {
			t.Fatal(err)
		}
		width, _ := strconv.Atoi(regexp.MustCompile(`width="(\d+)pt"`).FindStringSubmatch(out.String())[1])
		if outlines := strings.Count(out.String(), "<ellipse") +
			strings.Count(out.String(), "<polygon"); width > 600 || outlines <= 3 {
			t.Errorf("%s: %d pt wide, with %d outlines", graph, width, outlines)
		}
	}
}

func TestRolesMakeTheTiersOfAPlan(t *testing.T) {
	d := read(t, `graph { core1 [role=core]; core2 [role=core]; node [role=access]
		core1 -- core2; {core1 core2} -- {acc10 acc2 acc1}; acc10 -- acc2 [link=false, traffic=9] }`, dotio.ReadOptions{})
	s := laidOut(t, written(t, d, plan(t, d, "hops"), dotio.WriteOptions{}))
	if s["core1"].y != s["core2"].y || s["acc1"].y >= s["core1"].y || s["acc2"].y >= s["core1"].y ||
		s["acc10"].y >= s["core1"].y {
		t.Error(s)
	}
}

func TestDiffNumbersTheStepsOfTheWorkList(t *testing.T) {
	d := read(t, `graph { a -- b -- c -- d -- e; edge [link=false, traffic=9]; a -- e; a -- d }`, dotio.ReadOptions{})
	result := plan(t, d, "hops")
	out, numbered := written(t, d, result, dotio.WriteOptions{Diff: true}), 0
	for i, step := range result.Work().Steps() {
		if step.Cable == nil {
			continue
		}
		a, b := result.Network.Hosts[step.Cable.A].Name, result.Network.Hosts[step.Cable.B].Name
		if !regexp.MustCompile(fmt.Sprintf(`\t(%s -- %s|%[2]s -- %[1]s) .*step %[3]d<`, a, b, i+1)).MatchString(out) {
			t.Errorf("%s -- %s is not step %d in\n%s", a, b, i+1, out)
		}
		numbered++
	}
	if numbered == 0 || strings.Contains(written(t, d, result, dotio.WriteOptions{}), "step ") {
		t.Errorf("%d steps have numbers, or do without Diff", numbered)
	}
}

// The manual's test keeps these files as the command draws them.
func TestTheExamplesFitAScreen(t *testing.T) {
	const pixelsPerPoint = 4.0 / 3
	pictures, _ := filepath.Glob("../examples/*.svg")
	if len(pictures) == 0 {
		t.Fatal("there are no pictures")
	}
	for _, path := range pictures {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		least := func(before string) (number float64) {
			number = math.Inf(1)
			for _, match := range regexp.MustCompile(before+`([\d.]+)`).FindAllSubmatch(text, -1) {
				value, _ := strconv.ParseFloat(string(match[1]), 64)
				number = min(number, value)
			}
			return number
		}
		width, height := pixelsPerPoint*least(`<svg width="`), pixelsPerPoint*least(`pt" height="`)
		smallest := pixelsPerPoint * least(`font-size="`) * least(`scale\(`)
		if !(width <= 1920 && height <= 1440 && width >= 0.6*height && width <= 2.5*height && smallest >= 8) {
			t.Errorf("%s is %.0f by %.0f pixels, with type of %.1f", path, width, height, smallest)
		}
	}
}

func TestANameIsCentredInAnyFont(t *testing.T) {
	var out strings.Builder
	if err := svg.Render(t.Context(), &out, []byte(audited(t, "graph { hub -- {a WWWW illi} }", audit.Options{}))); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"hub", "WWWW", "illi"} {
		if !regexp.MustCompile(`<text [^>]*text-anchor="middle"[^>]*>` + name + "<").MatchString(out.String()) {
			t.Errorf("%s is anchored at its side", name)
		}
	}
}

func TestARootThatIsFarOutIsNotOnTop(t *testing.T) {
	for chain, top := range map[string]string{"a -- b -- c -- d": "a", "a -- b -- c -- d -- e -- f -- g -- h -- i": "e"} {
		d := read(t, "graph { edge [keep=true]; a [stp_priority=4096]; "+chain+" }", dotio.ReadOptions{})
		spots := laidOut(t, written(t, d, plan(t, d, "hops"), dotio.WriteOptions{}))
		for name, s := range spots {
			if name != top && s.y >= spots[top].y {
				t.Errorf("%s: %s is not below %s", chain, name, top)
			}
		}
	}
}

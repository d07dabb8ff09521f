package draw

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/helper/palette"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
	"github.com/dot-gorst/dot-gorst/network"
)

// sketch returns a graph and its picture, which hangs from the first node. Each cable is 10G and 40% full.
func sketch(t *testing.T, statements string) (*dot.Graph, Picture) {
	t.Helper()
	file, err := source.Read(strings.NewReader("graph {"+statements+"}"), "sketch")
	if err != nil {
		t.Fatal(err)
	}
	graphs, err := dot.Parse(file, dot.Presets{})
	if err != nil {
		t.Fatal(err)
	}
	g, p := graphs[0], Picture{Title: Line{Text: "title"}}
	for i, node := range g.Nodes {
		p.Hosts = append(p.Hosts, Host{Node: int32(i), Name: node.Text})
	}
	var links []network.Link
	for _, e := range g.Edges.All() {
		c := Cable{Ends: [2]network.Socket{{Host: int(e.Tail)}, {Host: int(e.Head)}}, Load: 1, Judged: true, Utilization: 0.4}
		c.Facts.Rate = 10e9
		p.Cables, links = append(p.Cables, c), append(links, c.link())
	}
	p.Tiers = HungFrom(len(p.Hosts), links, 0)
	return g, p
}

func TestABondIsOneLine(t *testing.T) {
	for want, edit := range map[string]func(a, b *Cable){
		"2 × 10G\n40%":                   func(_, _ *Cable) {},
		"2 × 10G · 1 down\n40%":          func(a, _ *Cable) { a.Idle = Down },
		"2 × 10G · 1 spare\n40%":         func(_, b *Cable) { b.Idle = Spare },
		"2 × 10G\nblocked":               func(a, b *Cable) { a.Idle, b.Idle = Blocked, Blocked },
		"2 × 10G · 1 new · 900\n40%":     func(_, b *Cable) { b.State, b.Price = Added, 900 },
		"2 × 10G · new\n40%\nsteps 2, 5": func(a, b *Cable) { a.State, a.Step, b.State, b.Step = Added, 5, Added, 2 },
		"40% | 40%":                      func(_, b *Cable) { b.Facts.Rate = 1e9 },
		"40% | unplug: step 1":           func(_, b *Cable) { b.State, b.Step = Removed, 1 },
	} {
		g, p := sketch(t, "a -- b; a -- b")
		edit(&p.Cables[0], &p.Cables[1])
		var captions []string
		for _, l := range newStylist(g, p).lines {
			captions = append(captions, l.caption())
		}
		if got := strings.Join(captions, " | "); got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func TestALinkTakesTheColourOfItsWorstCase(t *testing.T) {
	g, p := sketch(t, "a -- b")
	p.Cables[0].Worst, p.Cables[0].WorstCause = 1.14, "c"
	Style(g, p)
	if e := g.Edges.At(0); e.Get("color") != palette.BandOf(1.14).Color || !strings.Contains(e.Get("label"), "40% → 114% !") {
		t.Errorf("the colour is %s, and the label %s", e.Get("color"), e.Get("label"))
	}
}

func TestLikeHostsFoldUnlessTheyHaveNews(t *testing.T) {
	g, p := sketch(t, "top -- {s1 s2 s3 s4 s5 s6 s7 s8 s9 s10}")
	p.Hosts[3].Flag = Flag{}.With("lost-protection", "")
	p.Cables[4].State = Added
	p.Cables[6].Facts.Rate = 1e9
	Style(g, p)
	var alone []string
	for _, node := range g.Nodes {
		if node.Get(attrTile) == "" {
			alone = append(alone, node.Text)
		}
	}
	if !slices.Equal(alone, []string{"top", "s3", "s5", "s7"}) {
		t.Errorf("%q are in no block", alone)
	}
}

func TestTheUsersLayoutWins(t *testing.T) {
	for _, own := range []string{
		"layout=circo", "rankdir=LR", "{rank=same; a; b}", "splines=ortho", `a [pos="1,2!"]`, "c [shape=record]",
	} {
		g, p := sketch(t, "a -- b -- c; "+own)
		Style(g, p)
		if g.Root.Attr("layout") == pinned || g.Nodes[1].Get("pos")+g.Edges.At(0).Get("pos") != "" {
			t.Errorf("%s: we placed it", own)
		}
	}
}

func TestTheHeadingCountsTheWarningsThatItLeavesOut(t *testing.T) {
	for count, want := range map[int]string{4: "Warning: number 3.", 9: "There are 6 more warnings"} {
		g, p := sketch(t, "a -- b")
		for i := range count {
			p.Warnings = append(p.Warnings, fmt.Sprint("number ", i))
		}
		Style(g, p)
		if label := g.Root.Attr("label"); !strings.Contains(label, "Warning: number 0.") || !strings.Contains(label, want) {
			t.Errorf("%d warnings: %s", count, label)
		}
	}
}

func TestOnlyADomainIsLeftOutOfNames(t *testing.T) {
	for names, want := range map[string]string{
		"a.x.example b.y.example c": ".example",
		"a.example b.other":         "",
		"10.0.0.1 11.0.0.1":         "",
		"a.example b.example a":     "",
	} {
		var hosts []Host
		for name := range strings.FieldsSeq(names) {
			hosts = append(hosts, Host{Name: name})
		}
		if got := sharedDomain(hosts); got != want {
			t.Errorf("%s: %q, want %q", names, got, want)
		}
	}
}

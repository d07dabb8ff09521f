package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/helper/palette"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

// gorst runs the command in a folder, and returns what it prints. An answer of no is no fault.
func gorst(t *testing.T, folder string, args ...string) []byte {
	t.Helper()
	var stderr strings.Builder
	command := exec.Command("dot-gorst", args...)
	command.Dir, command.Stderr = folder, &stderr
	out, err := command.Output()
	if err != nil && command.ProcessState.ExitCode() != 1 {
		t.Fatalf("%q: %v: %s", args, err, &stderr)
	}
	return out
}

// pageOf writes a network to net.dot in a new folder, and has the browser open the page that a command makes of it.
func pageOf(b *browser, network, command string) (folder string) {
	folder = b.t.TempDir()
	check(b.t, os.WriteFile(filepath.Join(folder, "net.dot"), []byte(network), 0o666))
	gorst(b.t, folder, append(strings.Fields(command), "net.dot", "-o", "page.html", "-o", "result.dot")...)
	b.open(filepath.Join(folder, "page.html"))
	return folder
}

// smallSite has a bond, cables of unequal rates, a shared risk, and a block of servers.
const smallSite = `digraph site { edge [bandwidth="10G"]
	core1 [role=core, stp_priority=4096]; core2 [role=core]
	core1:p1 -> core2:p1; core1:p2 -> core2:p2
	core1 -> leaf1 [srlg=duct]; core2 -> leaf1; core1 -> leaf2 [srlg=duct]
	core2:p5 -> leaf2:p5; core2:p6 -> leaf2:p6 [bandwidth="1G"]
	node [role=server]; leaf1 -> {s1 s2 s3 s4 s5 s6}; leaf2 -> nas
	edge [link=false]; {s1 s2 s3} -> nas [traffic="1.7Gbps"]; nas -> {s4 s5} [traffic="900Mbps"]
	core2 -> s6 [traffic="2.5Gbps"] }`

const (
	linkRows   = `[...document.querySelectorAll("[role=region] tbody tr:not([hidden])")]`
	linkCells  = linkRows + `.map(row => [...row.cells].map(cell => cell.textContent))`
	statusText = `document.querySelector("[role=status]").textContent`
	viewBox    = `(({x, y, width}) => [x, y, width])(document.querySelector("svg").viewBox.baseVal)`
)

// auditedRows returns what the table should say of each link, in both directions: its
// utilisation and its two loads, or why it has none.
func auditedRows(t *testing.T, folder string, args ...string) map[string][]string {
	var report struct {
		Links []struct {
			A, B          string
			AB            float64 `json:"load_ab"`
			BA            float64 `json:"load_ba"`
			Utilization   float64
			Down, Blocked bool
		}
	}
	check(t, json.Unmarshal(gorst(t, folder, append([]string{"audit", "result.dot", "-Tjson"}, args...)...), &report))
	rows := map[string][]string{}
	for _, l := range report.Links {
		share, ab, ba := words.Utilization(l.Utilization), amount.Unit("bit/s").Format(l.AB), amount.Unit("bit/s").Format(l.BA)
		if l.Down || l.Blocked {
			share, ab, ba = "", "", ""
		}
		rows[l.A+" -- "+l.B], rows[l.B+" -- "+l.A] = []string{share, ab, ba}, []string{share, ba, ab}
	}
	return rows
}

func TestAChosenFailureHasTheFiguresOfAuditFail(t *testing.T) {
	b := newBrowser(t)
	for command, routing := range map[string]string{
		"audit --survive links,hosts,srlg":    "ecmp",
		"audit --survive links --routing stp": "stp",
		"fix --survive links":                 "ecmp",
		"--survive links --max-new-links 0":   "stp",
	} {
		folder := pageOf(b, smallSite, command)
		failures := evaluate[[]string](b, `[...document.querySelector("select").options].map(option => option.text)`)
		if len(failures) < 12 {
			t.Fatalf("%s: the failures are %q", command, failures)
		}
		b.tabTo("select")
		for i, failure := range failures {
			args := []string{"--routing", routing}
			if i > 0 {
				b.press("ArrowDown")
				args = append(args, "--fail", failure)
			}
			want, rows := auditedRows(t, folder, args...), evaluate[[][]string](b, linkCells)
			if 2*len(rows) != len(want) {
				t.Fatalf("%s, %s down: %d links, want %d", command, failure, len(rows), len(want)/2)
			}
			for _, row := range rows {
				if !slices.Equal(row[2:5], want[row[0]]) {
					t.Errorf("%s, %s down: %q, want %q", command, failure, row, want[row[0]])
				}
			}
		}
	}
}

// element returns the expression for the host or the link that Graphviz gave a title.
func element(title string) string {
	return `[...document.querySelectorAll("g > title")].find(title => title.textContent == ` + quoted(title) + `).parentNode`
}

func TestAChosenFailureRepaintsThePicture(t *testing.T) {
	b := newBrowser(t)
	pageOf(b, smallSite, "audit --survive links,hosts")
	fail := func(name string) {
		evaluate[bool](b, `(select => { select.selectedIndex = [...select.options].findIndex(option => option.text == `+quoted(name)+
			`); return select.dispatchEvent(new Event("change")) })(document.querySelector("select"))`)
	}
	look := func(title string) string {
		return evaluate[string](b, `(edge => edge.querySelector("path:not([data-target])").getAttribute("stroke") + " " +
			document.querySelector('[data-figure="' + edge.id + '"]')?.textContent)(`+element(title)+`)`)
	}
	tile := func(name string) string {
		return evaluate[string](b, element(name)+`.querySelectorAll("text")[1].textContent`)
	}
	intact := evaluate[string](b, `document.querySelector("svg").innerHTML`)

	fail("core1")
	// All of the 5.1G from s1, s2 and s3 takes core2.
	got, want := look("core2--leaf1"), palette.BandOf(0.51).Color+" 51%"
	if got != want || !strings.HasSuffix(look("core1--leaf1"), " down") {
		t.Errorf("the links of leaf1 are %q and %q, want %q and down", got, look("core1--leaf1"), want)
	}
	fail("leaf1 -- s6")
	if tile("s6") != "cut off" || tile("s1") != "17%" {
		t.Errorf("the tiles say %q and %q", tile("s6"), tile("s1"))
	}
	fail("nothing")
	if evaluate[string](b, `document.querySelector("svg").innerHTML`) != intact {
		t.Error("the picture is not as it was")
	}
}

func TestThePageWorksByKeyboard(t *testing.T) {
	b := newBrowser(t)
	pageOf(b, smallSite, "audit")
	b.tabTo("input")
	b.press("L", "E", "a", "f", "2")
	if rows := evaluate[[][]string](b, linkCells); len(rows) != 3 {
		t.Errorf("the search finds %q", rows)
	}
	b.press("Enter")
	if chosen := evaluate[string](b, `document.querySelector("[data-box][data-chosen] title").textContent`); chosen != "leaf2" {
		t.Errorf("%s is chosen", chosen)
	}
	b.tabTo("figure")
	b.press("0")
	whole := evaluate[[3]float64](b, viewBox)
	b.press("+")
	nearer := evaluate[[3]float64](b, viewBox)
	b.press("ArrowRight")
	moved := evaluate[[3]float64](b, viewBox)
	if nearer[2] >= whole[2] || moved[0] <= nearer[0] || moved[1] != nearer[1] {
		t.Errorf("the view goes from %v to %v and %v", whole, nearer, moved)
	}
	b.tabTo("tbody button") // the fullest link
	b.press("Enter")
	const want = "leaf2 -- nas: 51% of 10G; 5.1 Gbit/s to nas and 1.8 Gbit/s to leaf2."
	if status := evaluate[string](b, statusText); status != want {
		t.Errorf("%q, want %q", status, want)
	}
}

func TestAClickChoosesAndADragPans(t *testing.T) {
	b := newBrowser(t)
	pageOf(b, smallSite, "audit")
	onLink := evaluate[[2]float64](b, `(path => (({x, y}) => [x, y])(new DOMPoint(...(p => [p.x, p.y])(
		path.getPointAtLength(path.getTotalLength() / 3))).matrixTransform(path.getScreenCTM())))(`+
		element("leaf2--nas")+`.querySelector("path"))`)
	b.drag(onLink, onLink)
	chosen, before := evaluate[string](b, statusText), evaluate[[3]float64](b, viewBox)
	if !strings.HasPrefix(chosen, "leaf2 -- nas: 51%") {
		t.Errorf("the click chose %q", chosen)
	}
	b.drag(onLink, [2]float64{onLink[0] - 100, onLink[1]})
	if after := evaluate[[3]float64](b, viewBox); after[0] <= before[0] || evaluate[string](b, statusText) != chosen {
		t.Errorf("the view goes from %v to %v, and the choice to %q", before, after, evaluate[string](b, statusText))
	}
}

func TestNamesStayTextWithAndWithoutScript(t *testing.T) {
	names := []string{`</script><script>document.title='run'</script>`, `<img src=x onerror=alert(1)>`, `<!--`, `{{.}} &amp; ]]>`}
	network := fmt.Sprintf(`graph %[1]q { hub -- {%[1]q %[2]q %[3]q %[4]q}; hub [id=x, class=y]; %[1]q -- %[2]q [srlg=%[2]q] }`,
		names[0], names[1], names[2], names[3])
	b := newBrowser(t)
	for _, isOff := range []bool{false, true} {
		b.call("Emulation.setScriptExecutionDisabled", fmt.Sprintf(`{"value": %t}`, isOff))
		pageOf(b, network, "audit --survive links,hosts,srlg")
		if hidden := evaluate[bool](b, `document.querySelector("form").hidden`); hidden != isOff {
			t.Errorf("with the script off %t, the controls are hidden %t", isOff, hidden)
		}
		if count := evaluate[int](b, `document.querySelectorAll("script, img").length`); count != 2 {
			t.Errorf("there are %d scripts and images, beside the data and our own", count-2)
		}
		for _, part := range []string{"svg", "details", "[role=region]"} {
			text := evaluate[string](b, `document.querySelector("`+part+`").textContent`)
			for _, name := range names {
				if !strings.Contains(text, name) {
					t.Errorf("%s lacks %s", part, name)
				}
			}
		}
		if title := evaluate[string](b, `document.querySelector("h1").innerText`); !strings.HasPrefix(title, names[0]+": audit") {
			t.Errorf("the title is %q", title)
		}
	}
}

func TestThePageHoldsTheWorstFailures(t *testing.T) {
	// Each server's cable strands some traffic, but only a failure in the ring overloads a link.
	network := `graph { edge [bandwidth="1G"]; a -- b -- c -- a
		a -- b [link=false, traffic="1.4G"]; a -- c [link=false, traffic="1.2G"]`
	for i := range 230 {
		network += fmt.Sprintf(`; c -- s%d; c -- s%[1]d [link=false, traffic="1M"]`, i)
	}
	folder := t.TempDir()
	check(t, os.WriteFile(filepath.Join(folder, "net.dot"), []byte(network+"}"), 0o666))
	page := string(gorst(t, folder, "audit", "net.dot", "--survive", "links", "-Thtml"))
	if count := strings.Count(page, "<li>With "); count != 200 || !strings.Contains(page, "The worst 200 of the 233 failures") {
		t.Errorf("the page holds %d failures, or does not say so", count)
	}
	if !strings.Contains(page, "<li>With a -- b down, the fullest link is c -- a, at 130%") {
		t.Errorf("the overload is missing:\n%.300s", page[strings.Index(page, "<ol>"):])
	}
}

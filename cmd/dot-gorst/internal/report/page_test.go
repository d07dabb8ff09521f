package report

import (
	"strings"
	"testing"
)

func TestTextColumnsLineUp(t *testing.T) {
	var out strings.Builder
	p := newTextPage(&out)
	p.table(tableOf([]string{"host", "load"}, [][]string{{"東京", "1"}, {"a\x1b[2J", "2"}}))
	const want = "  host      load\n  東京      1\n  a\\x1b[2J  2\n"
	if err := p.Flush(); err != nil || out.String() != want {
		t.Errorf("%v:\n%swant\n%s", err, &out, want)
	}
}

func TestMarkdownShowsNamesAsText(t *testing.T) {
	for text, want := range map[string]string{
		"*a* | <b>":  `\*a\* \| \<b\>`,
		"1. a":       `1\. a`,
		"- a":        `\- a`,
		"@all":       "@&#8288;all",
		"http://a.b": "http:&#8288;//a.b",
	} {
		if got := paragraph("%s", text); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

func TestALongMarkdownTableSaysWhatItLeavesOut(t *testing.T) {
	var out strings.Builder
	p := newMarkdownPage(&out)
	p.table(table{header: []string{"host"}, count: mostRows + 7, row: func(int) []string { return []string{"a"} }})
	if err := p.Flush(); err != nil || strings.Count(out.String(), "| a |") != mostRows ||
		!strings.Contains(out.String(), "7 more") {
		t.Errorf("%v:\n%s", err, &out)
	}
}

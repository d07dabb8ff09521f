package table

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

var compiled sync.Map

// pattern compiles an expression when it is first needed, so that a run without a
// table pays for none.
func pattern(expression string) *regexp.Regexp {
	if known, found := compiled.Load(expression); found {
		return known.(*regexp.Regexp)
	}
	made := regexp.MustCompile(expression)
	compiled.Store(expression, made)
	return made
}

// collectorByLine recognises text in columns by one of its first lines.
func collectorByLine(head string) *collector {
	const lines, longest = 10, 2000
	for _, line := range strings.SplitN(head[:min(len(head), lines*longest)], "\n", lines+1) {
		line, _, _ = strings.Cut(line, "\n")
		if strings.ContainsAny(line, ";\t\"") || isCSV(line) {
			continue
		}
		for i, c := range collectors {
			if c.linePattern != "" && pattern(c.linePattern).MatchString(strings.TrimSpace(line)) {
				return &collectors[i]
			}
		}
	}
	return nil
}

// isCSV tells commas between titles from those within numbers.
func isCSV(line string) bool { return pattern(`,\D|\D,`).MatchString(line) }

// collectorOf recognises a tool by its titles.
func collectorOf(titles []string) *collector {
	header := strings.Join(titles, ",")
	for i := range collectors {
		c := &collectors[i]
		if !pattern(c.headerPattern).MatchString(header) {
			continue
		}
		if find(titles, c.source) != nil && find(titles, c.destination) != nil {
			return c
		}
	}
	return nil
}

// find returns the columns that have any of some titles, in the order of those.
func find(titles []string, wanted string) (columns []int) {
	for name := range strings.FieldsSeq(wanted) {
		if i := slices.IndexFunc(titles, func(title string) bool { return TitleKey(unwrapped(title)) == name }); i >= 0 {
			columns = append(columns, i)
		}
	}
	return columns
}

// unwrapped takes off the field that Elasticsearch puts around a record.
func unwrapped(title string) string { return strings.TrimPrefix(title, "_source.") }

// TitleKey returns the letters and digits of a title, in lower case.
func TitleKey(title string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(title))
}

// allTitles lists the keys of every column that the tool may have.
func (c *collector) allTitles() []string {
	return strings.Fields(strings.Join([]string{
		c.source, c.destination, translatedTitles, c.bytes, c.reverse, c.start, c.end, c.duration,
		c.sampling, c.verdict, c.observer, c.exporter, c.flags, c.packets,
	}, " "))
}

// headerIn returns the titles of a text in columns, and how many rows they take.
func (c *collector) headerIn(head []*row) (header *row, rows int) {
	for i, r := range head {
		if pattern(c.headerPattern).MatchString(r.text) {
			titled := *r
			titled.cells = pattern(strings.TrimPrefix(c.phrases+`|\S+`, "|")).FindAllString(r.text, -1)
			return &titled, i + 1
		}
	}
	return &row{cells: strings.Split(c.header, ",")}, 0
}

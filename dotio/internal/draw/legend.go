package draw

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/palette"
)

// A legend explains what the picture has, and nothing that the user's own styling hides.
type legend struct {
	text     string
	hasBands bool
}

func (s *stylist) legend() legend {
	has := func(test func(l *line) bool) bool { return slices.ContainsFunc(s.lines, test) }
	is := func(state State) bool { return has(func(l *line) bool { return l.State == state }) }
	userSets := func(name string) bool {
		return has(func(l *line) bool { e := s.edgeOf(l.cables[0]); return e != nil && e.Find(name) != nil })
	}
	var idle []string
	for _, why := range []string{Standby, Blocked, Spare, Down} {
		if has(func(l *line) bool { return l.Idle == why }) {
			idle = append(idle, strings.Replace(why, Spare, "spare, may stay blocked", 1))
		}
	}
	load := "load"
	if s.Assumed {
		load += ", taking all pairs alike"
	} else if s.Unit != "" && !s.banded {
		load += " in " + string(s.Unit)
	}
	hasSinglePoints := slices.ContainsFunc(s.Hosts, func(h Host) bool { return h.SinglePoint }) ||
		has(func(l *line) bool { return s.colorOf(l) == amber })
	var keys []string
	for _, key := range []struct {
		text    string
		applies bool
	}{
		{"Width: " + load, !userSets("penwidth")},
		{"Figures: " + load, userSets("penwidth") && !s.banded},
		{"Arrow: the fuller way", has(func(l *line) bool { return l.Idle == "" && l.Toward != Neither })},
		{"After →: at worst, with one thing down", has(func(l *line) bool { return l.WorstCause != "" })},
		{"Before: at worst, without the changes", has(func(l *line) bool { return l.Before > 0 })},
		{"Above a figure: what to build, and its price", has(func(l *line) bool { return l.Price > 0 })},
		{"Only the busiest links have figures", s.crowded},
		{"Dashed: removed", is(Removed)},
		{"Dotted: " + strings.Join(idle, " or "), idle != nil},
		{"Double: changed", has(func(l *line) bool { return l.Change != "" }) && !userSets("color")},
		{"Amber: single point of failure", hasSinglePoints},
		{"#0: the busiest host", s.ShowsRanks && s.engine.detail == full},
		{"Names end in " + s.domain, s.domain != ""},
	} {
		if key.applies {
			keys = append(keys, strings.ReplaceAll(key.text, " ", "\u00a0")) // a row breaks between keys
		}
	}
	return legend{strings.Join(keys, "\u00a0\u00a0·  "), s.banded && !userSets("color")}
}

// bandsHTML returns a row of the bands of utilisation.
func bandsHTML(points float64) string {
	text := func(words string) string {
		return fmt.Sprintf(`<td align="left" width="%.0f">%s</td>`, widthOf(words, points)+points,
			inFace(htmlFont(words, points, slate)))
	}
	blank := htmlFont(" ", points, "")
	cells := text("Utilisation:")
	for _, b := range palette.Bands {
		cells += fmt.Sprintf(`<td bgcolor=%q width="%.0f">%s</td>`, b.Color, 2*points, blank) + text(b.Name)
	}
	// A fixed size keeps the cells from sharing out the heading's width.
	const wide, high = 48, 2
	return fmt.Sprintf(`<table border="0" cellspacing="2" cellpadding="0" align="left" fixedsize="true" width="%.0f" height="%.0f">`,
		wide*points, high*points) + "<tr>" + cells + "</tr></table>"
}

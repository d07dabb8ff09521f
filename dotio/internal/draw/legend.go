package draw

import (
	"fmt"
	"slices"
	"strings"
)

// legend explains what the picture has, and nothing that the user's own styling hides.
func (s *stylist) legend() string {
	has := func(test func(c Cable) bool) bool { return slices.ContainsFunc(s.Cables, test) }
	is := func(state State) bool { return has(func(c Cable) bool { return c.State == state }) }
	load := "load"
	if s.Assumed {
		load += ", taking all pairs alike"
	} else if s.Unit != "" && !s.banded {
		load += ", in " + string(s.Unit)
	}
	isColored := !s.recolored && !s.banded
	var keys []string
	for _, key := range []struct {
		text    string
		applies bool
	}{
		{"Width is " + load, !s.rewidened},
		{"Figures are " + load, s.rewidened && !s.banded},
		{"Arrows point the busier way", has(func(c Cable) bool { return c.Judged && c.Idle == "" && c.Toward != Neither })},
		{"Only the busiest links are labelled", s.labelFrom > 0},
		{"Grey: kept", is(Kept) && isColored},
		{"Blue, marked +: added", is(Added) && isColored},
		{"Marked +: added", is(Added) && !isColored},
		{"Dotted: standby", has(func(c Cable) bool { return c.Idle == Standby })},
		{"Dotted, with a bar at the port: blocked", has(func(c Cable) bool { return c.Idle == Blocked })},
		{"Dotted: down", has(func(c Cable) bool { return c.Idle == Down })},
		{"Double: changed since the baseline", has(func(c Cable) bool { return c.Change != "" }) && !s.recolored},
		{"Dashed: removed", is(Removed)},
		{"Marked !: a finding", s.IsAudit && s.Title.Alarm},
		{"Amber: a single point of failure", s.MarksSinglePoints},
		{"Round: an end host", s.roundsEndHosts},
		{"#0 is the busiest host", true},
	} {
		if key.applies {
			keys = append(keys, key.text+".")
		}
	}
	return strings.Join(keys, " ")
}

// scale returns a row of the bands of utilisation.
func (s *stylist) scale(points float64) string {
	text := func(words string) string {
		return fmt.Sprintf(`<td align="left" width="%.0f"><font face=%q>%s</font></td>`, widthOf(words, points)+points, font, htmlFont(words, points, slate))
	}
	cells := text("Utilisation:")
	for _, b := range bands {
		cells += fmt.Sprintf(`<td bgcolor=%q width="%.0f">%s</td>`, b.color, 2*points, htmlFont(" ", points/2, "")) + text(b.name)
	}
	// The last cell takes the room that the others would else share.
	cells += fmt.Sprintf(`<td width="%.0f">%s</td>`, 12*points, htmlFont(" ", points/2, ""))
	return `<table border="0" cellspacing="2" cellpadding="1" align="left"><tr>` + cells + "</tr></table>"
}

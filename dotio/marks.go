package dotio

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/dot"
)

// Styling that we add is marked, so that the next run can take it off and tell
// it from the user's. A mark is an attribute's name with a checksum of its
// value: once the user edits the value, it is theirs.
const (
	attrTheme  = "gorst_theme"  // marks what many objects share
	attrStyled = "gorst_styled" // marks what is one object's own
	attrTitle  = "gorst_title"  // the user's graph label, which ours includes
)

func markOf(a dot.Attr) string {
	return fmt.Sprintf("%s:%03x", a.Name, crc32.ChecksumIEEE([]byte(a.Text))&0xfff)
}

// marked returns the attributes with a marker that lists them.
func marked(marker string, attrs []dot.Attr) []dot.Attr {
	if len(attrs) == 0 {
		return nil
	}
	list := make([]string, len(attrs))
	for i, a := range attrs {
		list[i] = markOf(a)
	}
	return append(attrs, dot.NewAttr(marker, strings.Join(list, " ")))
}

// marks are an object's markers, joined by a space.
type marks string

func marksOf(attrs dot.Attrs) marks {
	theme, styled := attrs.Get(attrTheme), attrs.Get(attrStyled)
	if theme == "" || styled == "" {
		return marks(theme + styled)
	}
	return marks(theme + " " + styled)
}

func (m marks) cover(a dot.Attr) bool {
	return strings.Contains(string(m), a.Name+":") && strings.Contains(" "+string(m)+" ", " "+markOf(a)+" ")
}

// A cleaner strips objects down to what the user wrote and still holds.
type cleaner struct {
	drop     func(dot.Attr) bool // beside what is ours
	defaults map[cleanKey]*[]dot.Attr
}

type cleanKey struct {
	defaults *[]dot.Attr
	marks    marks
}

func newCleaner(drop func(dot.Attr) bool) *cleaner {
	return &cleaner{drop, map[cleanKey]*[]dot.Attr{}}
}

// clean returns attributes that are safe to append to.
func (c *cleaner) clean(attrs dot.Attrs) dot.Attrs {
	key := cleanKey{attrs.Defaults, marksOf(attrs)}
	unwanted := func(a dot.Attr) bool { return strings.HasPrefix(a.Name, attrPrefix) || key.marks.cover(a) || c.drop(a) }
	// Graphviz writes these out where the user wrote nothing.
	isDefault := func(a dot.Attr) bool {
		return a.Name == "label" && a.Text == `\N` || a.Name != "label" && a.Text == ""
	}
	defaults, known := c.defaults[key]
	if !known {
		list := slices.DeleteFunc(slices.Clone(attrs.Inherited()), func(a dot.Attr) bool { return unwanted(a) || isDefault(a) })
		if len(list) == len(attrs.Inherited()) {
			defaults = attrs.Defaults
		} else if len(list) > 0 {
			defaults = &list
		}
		c.defaults[key] = defaults
	}
	out := dot.Attrs{Own: slices.Clip(attrs.Own), Defaults: defaults}
	if !slices.ContainsFunc(out.Own, func(a dot.Attr) bool { return unwanted(a) || isDefault(a) }) {
		return out
	}
	out.Own = nil
	for _, a := range attrs.Own {
		if !unwanted(a) && (!isDefault(a) || out.Find(a.Name) != nil) {
			out.Own = append(out.Own, a)
		}
	}
	return out
}

// isLayoutResult recognises what a layout program wrote about the old picture.
func isLayoutResult(a dot.Attr) bool {
	switch a.Name {
	case "bb", "lp", "xlp", "head_lp", "tail_lp", "lheight", "lwidth", "rects", "xdotversion":
		return true
	}
	return strings.HasPrefix(a.Name, "_") && strings.HasSuffix(a.Name, "draw_")
}

package rewrite

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// A cleaner strips objects down to what the user wrote and still holds.
type cleaner struct {
	drop     func(dot.Attr) bool // beside what is ours
	defaults map[cleanKey]*[]dot.Attr
}

type cleanKey struct {
	defaults *[]dot.Attr
	marks    stored.Marks
}

func newCleaner(drop func(dot.Attr) bool) *cleaner {
	return &cleaner{drop, map[cleanKey]*[]dot.Attr{}}
}

// clean returns attributes that are safe to append to.
func (c *cleaner) clean(attrs dot.Attrs) dot.Attrs {
	key := cleanKey{attrs.Defaults, stored.MarksOf(attrs)}
	unwanted := func(a dot.Attr) bool {
		return strings.HasPrefix(a.Name, stored.Prefix) || key.marks.Cover(a) || c.drop(a)
	}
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

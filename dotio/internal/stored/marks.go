package stored

import (
	"fmt"
	"hash/crc32"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// Styling that we add is marked, so that the next run can take it off and tell
// it from the user's. A mark is an attribute's name with a checksum of its
// value: once the user edits the value, it is theirs.
const (
	Theme  = "gorst_theme"  // marks what many objects share
	Styled = "gorst_styled" // marks what is one object's own
	Title  = "gorst_title"  // the user's graph label, which ours includes
)

func markOf(a dot.Attr) string {
	return fmt.Sprintf("%s:%03x", a.Name, crc32.ChecksumIEEE([]byte(a.Text))&0xfff)
}

// Marked returns the attributes with a marker that lists them.
func Marked(marker string, attrs []dot.Attr) []dot.Attr {
	if len(attrs) == 0 {
		return nil
	}
	list := make([]string, len(attrs))
	for i, a := range attrs {
		list[i] = markOf(a)
	}
	return append(attrs, dot.NewAttr(marker, strings.Join(list, " ")))
}

// Marks are an object's markers, joined by a space.
type Marks string

// MarksOf returns what an object says of its styling.
func MarksOf(attrs dot.Attrs) Marks {
	theme, styled := attrs.Get(Theme), attrs.Get(Styled)
	if theme == "" || styled == "" {
		return Marks(theme + styled)
	}
	return Marks(theme + " " + styled)
}

// Cover reports whether an attribute is ours.
func (m Marks) Cover(a dot.Attr) bool {
	return strings.Contains(string(m), a.Name+":") && strings.Contains(" "+string(m)+" ", " "+markOf(a)+" ")
}

package dot

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A Form is how an ID is spelled.
type Form uint8

// A Bare ID is quoted on output only if it must be.
const (
	Bare Form = iota
	Quoted
	HTML
)

// An ID is a name or a value, without its quotes or outer angle brackets.
type ID struct {
	Text string
	At   source.Offset
	Form Form
}

// An Attr is name=value.
type Attr struct {
	Name string
	ID
}

// NewAttr returns an attribute that no file holds.
func NewAttr(name, value string) Attr { return Attr{name, ID{Text: value, At: source.Nowhere}} }

// Attrs are the attributes of a node or an edge. The slices may be shared with
// other objects: replace them, never change them.
type Attrs struct {
	Own      []Attr  // later ones win
	Defaults *[]Attr // in force when the object was made; may be nil
}

// Inherited returns the defaults.
func (a Attrs) Inherited() []Attr {
	if a.Defaults == nil {
		return nil
	}
	return *a.Defaults
}

// Find returns the attribute in force, or nil.
func (a Attrs) Find(name string) *Attr {
	for _, list := range [2][]Attr{a.Own, a.Inherited()} {
		for i := len(list) - 1; i >= 0; i-- {
			if list[i].Name == name {
				return &list[i]
			}
		}
	}
	return nil
}

// Get returns an attribute's value. As in Graphviz, a missing one is empty.
func (a Attrs) Get(name string) string {
	if attr := a.Find(name); attr != nil {
		return attr.Text
	}
	return ""
}

// FindFold returns the nonempty attribute in force whose name matches in any
// letter case, or nil.
func (a Attrs) FindFold(name string) *Attr {
	for _, list := range [2][]Attr{a.Own, a.Inherited()} {
		for i := len(list) - 1; i >= 0; i-- {
			attr := &list[i]
			if len(attr.Name) == len(name) && attr.Text != "" &&
				strings.EqualFold(attr.Name, name) && a.Find(attr.Name) == attr {
				return attr
			}
		}
	}
	return nil
}

// Flat returns a new list of the attributes in force, each once.
func (a Attrs) Flat() []Attr { return distinct(slices.Concat(a.Inherited(), a.Own)) }

// distinct keeps, in place, each name's last value at its first position.
func distinct(list []Attr) []Attr {
	const scanUpTo = 32
	var index map[string]int
	if len(list) > scanUpTo {
		index = map[string]int{}
	}
	out := list[:0]
	for _, attr := range list {
		i, found := index[attr.Name]
		if index == nil {
			i = slices.IndexFunc(out, func(other Attr) bool { return other.Name == attr.Name })
			found = i >= 0
		} else if !found {
			index[attr.Name] = len(out)
		}
		if found {
			out[i] = attr
		} else {
			out = append(out, attr)
		}
	}
	return out
}

// SplitPort parts the value of tailport or headport into the port's name and a
// compass point. Either may be empty.
func SplitPort(value string) (name, compass string) {
	colon := strings.LastIndexByte(value, ':')
	switch point := value[colon+1:]; point {
	case "n", "ne", "e", "se", "s", "sw", "w", "nw", "c", "_":
		return value[:max(colon, 0)], point
	}
	return value, ""
}

package ends

import (
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/dot"
)

// opposites are the words by which an attribute belongs to one end.
var opposites = func() map[string]string {
	words := map[string]string{}
	for _, pair := range [][2]string{
		{"tail", "head"}, {"src", "dst"}, {"left", "right"}, {"source", "target"},
		{"from", "to"}, {"local", "remote"}, {"sport", "dport"},
	} {
		words[pair[0]], words[pair[1]] = pair[1], pair[0]
	}
	return words
}()

// oppositeName returns the name of the same attribute at the other end:
// headlabel for taillabel, right_mac for left_mac.
func oppositeName(name string) string {
	if name == "target" { // Graphviz's own: the window that a link opens in
		return name
	}
	words := strings.Split(name, "_")
	for i, word := range words {
		if opposite, found := opposites[strings.ToLower(word)]; found {
			words[i] = opposite
			return strings.Join(words, "_")
		}
	}
	for _, word := range [...]string{"tail", "head", "src", "dst", "left", "right"} {
		if rest, found := strings.CutPrefix(name, word); found {
			return opposites[word] + rest
		}
	}
	switch name {
	case "arrowtail", "ltail", "sametail":
		return strings.TrimSuffix(name, "tail") + "head"
	case "arrowhead", "lhead", "samehead":
		return strings.TrimSuffix(name, "head") + "tail"
	}
	return name
}

// turned returns a list as it reads from the edge's other end. It returns the
// list itself if nothing in it belongs to one end.
func turned(list []dot.Attr) (out []dot.Attr, changed bool) {
	for _, a := range list {
		other := a
		other.Name = oppositeName(a.Name)
		switch {
		case a.Name == "dir" && a.Text == "forward":
			other.Text = "back"
		case a.Name == "dir" && a.Text == "back":
			other.Text = "forward"
		}
		// A spline runs from tail to head, and is stale once turned.
		changed = changed || other != a || a.Name == "pos"
		if a.Name != "pos" {
			out = append(out, other)
		}
	}
	if !changed {
		return list, false
	}
	return out, true
}

// Turn swaps an edge's ends, with all that belongs to them.
func Turn(e dot.Edge) dot.Edge {
	e.Tail, e.Head = e.Head, e.Tail
	e.Own, _ = turned(e.Own)
	if defaults, changed := turned(e.Inherited()); changed {
		e.Defaults = &defaults
	}
	return e
}

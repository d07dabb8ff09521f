package dot

import "github.com/dot-gorst/dot-gorst/internal/text/source"

// placeComments attaches each comment to an edge before it on its line, or else to a node.
// It stores the nodes' comments in w, and returns the edges'.
func (w *writer) placeComments() (ofEdges map[source.Offset]string) {
	onLine := map[int]Comment{}
	for s := range w.Root.All() {
		for _, c := range s.Comments {
			if line := w.File.Line(c.At); c.Text[0] != '#' && c.At >= onLine[line].At {
				onLine[line] = c
			}
		}
	}
	if len(onLine) == 0 {
		return nil
	}
	ofEdges, w.trailing, w.placed = map[source.Offset]string{}, map[source.Offset]string{}, map[source.Offset]bool{}
	attach := func(trailing map[source.Offset]string, at source.Offset) {
		if c, found := onLine[w.File.Line(at)]; found && at < c.At && !w.placed[c.At] {
			trailing[at], w.placed[c.At] = " "+c.Text, true
		}
	}
	for _, e := range w.Edges.All() {
		attach(ofEdges, e.At)
	}
	for i := len(w.Nodes) - 1; i >= 0; i-- {
		attach(w.trailing, w.Nodes[i].At)
	}
	return ofEdges
}

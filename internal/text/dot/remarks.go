package dot

import "github.com/dot-gorst/dot-gorst/internal/text/source"

// placeRemarks ties each comment to an edge before it on its line, or else to
// a node. It keeps those of nodes and returns those of edges.
func (w *writer) placeRemarks() (ofEdges map[source.Offset]string) {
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
	ofEdges, w.remarks, w.placed = map[source.Offset]string{}, map[source.Offset]string{}, map[source.Offset]bool{}
	tie := func(remarks map[source.Offset]string, at source.Offset) {
		if c, found := onLine[w.File.Line(at)]; found && at < c.At && !w.placed[c.At] {
			remarks[at], w.placed[c.At] = " "+c.Text, true
		}
	}
	for _, e := range w.Edges.All() {
		tie(ofEdges, e.At)
	}
	for i := len(w.Nodes) - 1; i >= 0; i-- {
		tie(w.remarks, w.Nodes[i].At)
	}
	return ofEdges
}

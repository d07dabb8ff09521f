package dot

import (
	"bufio"
	"cmp"
	"io"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// Last is the Offset for a graph attribute that goes after all subgraphs, so
// that none inherits it.
const Last source.Offset = math.MaxInt32

const bufferSize = 64 << 10

type writer struct {
	*Graph
	out     *bufio.Writer
	line    []byte
	written []bool      // nodes whose attributes are out
	listed  []*Subgraph // where each node was last named
	common  [2][]Attr   // defaults that all nodes, and all edges, share
	// trailing holds the comments that follow an object on its line, by its position.
	trailing map[source.Offset]string
	placed   map[source.Offset]bool // the positions of those comments
	scratch  []Attr
	// ids holds every node's ID as it is written, so that edges need not visit
	// the nodes; idStarts has one entry more than there are nodes.
	ids      []byte
	idStarts []int
}

// Write writes the graph: its subgraphs, nodes and comments in the order they
// were read, then its edges. Every object keeps the attributes it has.
func (g *Graph) Write(out io.Writer) error {
	w := &writer{
		Graph: g, out: bufio.NewWriterSize(out, bufferSize),
		written: make([]bool, len(g.Nodes)), listed: make([]*Subgraph, len(g.Nodes)),
	}
	edgeComments := w.placeComments()
	w.ids, w.idStarts = make([]byte, 0, 12*len(g.Nodes)), make([]int, 1, len(g.Nodes)+1)
	for i := range g.Nodes {
		w.ids = appendID(w.ids, g.Nodes[i].ID)
		w.idStarts = append(w.idStarts, len(w.ids))
	}
	for _, comment := range g.Before {
		w.text(0, comment)
	}
	header := "graph "
	if g.Directed {
		header = "digraph "
	}
	if g.Strict {
		header = "strict " + header
	}
	w.open(0, header, g.Root.ID)
	w.common[0] = CommonDefaults(len(g.Nodes), func(i int) *[]Attr { return g.Nodes[i].Defaults })
	w.common[1] = CommonDefaults(g.Edges.Len(), func(i int) *[]Attr { return g.Edges.At(i).Defaults })
	for i, keyword := range []string{"node", "edge"} {
		if len(w.common[i]) > 0 {
			w.start(1, keyword)
			w.end(w.common[i], source.Nowhere)
		}
	}
	// Edges depend on nothing that is written before them, so another core
	// formats them meanwhile.
	var edges textBuffer
	var formatting sync.WaitGroup
	edgeWriter := &writer{
		Graph: g, out: bufio.NewWriterSize(&edges, bufferSize),
		common: w.common, ids: w.ids, idStarts: w.idStarts, trailing: edgeComments,
	}
	formatting.Go(func() {
		for i, e := range g.Edges.All() {
			edgeWriter.edge(i, e)
		}
		edgeWriter.out.Flush()
	})
	w.subgraph(g.Root, 1)
	formatting.Wait()
	if len(edges) > 0 {
		w.text(0, "")
	}
	for _, piece := range edges {
		w.out.Write(piece)
	}
	w.text(0, "}")
	for _, comment := range g.After {
		w.text(0, comment)
	}
	return w.out.Flush()
}

// textBuffer keeps what is written to it in pieces, which are never copied again.
type textBuffer [][]byte

func (h *textBuffer) Write(piece []byte) (int, error) {
	*h = append(*h, slices.Clone(piece))
	return len(piece), nil
}

// CommonDefaults returns the attributes that all of count lists have alike.
func CommonDefaults(count int, defaults func(i int) *[]Attr) (common []Attr) {
	var last *[]Attr
	for i := range count {
		switch list := (Attrs{Defaults: defaults(i)}); {
		case i == 0:
			common = slices.Clone(list.Inherited())
		case len(common) == 0:
			return nil
		case list.Defaults != last:
			common = slices.DeleteFunc(common, func(a Attr) bool { return !list.holds(a) })
		}
		last = defaults(i)
	}
	return common
}

func (a Attrs) holds(attr Attr) bool {
	found := a.Find(attr.Name)
	return found != nil && found.Text == attr.Text && (found.Form == HTML) == (attr.Form == HTML)
}

// subgraph writes the contents of s, merging its lists by position.
func (w *writer) subgraph(s *Subgraph, depth int) {
	type item struct {
		at    source.Offset
		write func()
	}
	var items []item
	for _, a := range s.Attrs {
		items = append(items, item{a.At, func() {
			w.start(depth, "")
			w.attr(a)
			w.end(nil, source.Nowhere)
		}})
	}
	for _, c := range s.Comments {
		if !w.placed[c.At] {
			items = append(items, item{c.At, func() { w.text(depth, c.Text) }})
		}
	}
	for _, child := range s.Children {
		items = append(items, item{child.At, func() { w.child(s, child, depth) }})
	}
	slices.SortStableFunc(items, func(a, b item) int { return cmp.Compare(a.at, b.at) })
	for _, m := range s.Members {
		// A node that no file holds goes after everything but what is to be Last.
		comesFirst := func(it item) bool { return it.at <= m.At || m.At == source.Nowhere && it.at != Last }
		for len(items) > 0 && comesFirst(items[0]) {
			items[0].write()
			items = items[1:]
		}
		w.node(s, m.Node, depth)
	}
	for _, item := range items {
		item.write()
	}
}

// child writes a subgraph, or only its contents if it did no more than scope
// defaults or gather the ends of edges.
func (w *writer) child(parent, s *Subgraph, depth int) {
	if s.matters() {
		w.open(depth, "subgraph ", s.ID)
		w.subgraph(s, depth+1)
		w.text(depth, "}")
		return
	}
	contents := *s
	contents.Members = slices.DeleteFunc(slices.Clone(s.Members), func(m Member) bool {
		return w.listed[m.Node] == parent || parent == w.Root && w.written[m.Node]
	})
	w.subgraph(&contents, depth)
	for _, m := range contents.Members {
		w.listed[m.Node] = parent
	}
}

// matters reports whether a subgraph must be written once its defaults are on its objects.
// So must one that holds such a subgraph, because it is the scope of that one's name.
func (s *Subgraph) matters() bool {
	return len(s.Attrs) > 0 || s.IsCluster() || s.Text != "" && s.ListsNode ||
		slices.ContainsFunc(s.Children, (*Subgraph).matters)
}

func (w *writer) node(in *Subgraph, i int32, depth int) {
	if w.listed[i] == in || in == w.Root && w.written[i] {
		return
	}
	node := &w.Nodes[i]
	w.start(depth, "")
	w.nodeID(i)
	if w.written[i] {
		w.end(nil, source.Nowhere)
	} else {
		w.end(w.ownAttrs(node.Attrs, w.common[0], w.NodeData, int(i)), node.At)
	}
	w.written[i], w.listed[i] = true, in
}

func (w *writer) edge(index int, e *Edge) {
	attrs := w.ownAttrs(e.Attrs, w.common[1], w.EdgeData, index)
	end := func(node int32, portAttr string) {
		w.nodeID(node)
		i := slices.IndexFunc(attrs, func(a Attr) bool { return a.Name == portAttr && a.Text != "" })
		if i < 0 {
			return
		}
		port, compass := attrs[i].ID, ""
		if name, point := SplitPort(port.Text); name != "" && point != "" {
			port.Text, compass = name, ":"+point
		}
		w.line = append(appendID(append(w.line, ':'), port), compass...)
		attrs = slices.Delete(attrs, i, i+1)
	}
	w.start(1, "")
	end(e.Tail, "tailport")
	if w.Directed {
		w.line = append(w.line, " -> "...)
	} else {
		w.line = append(w.line, " -- "...)
	}
	end(e.Head, "headport")
	w.end(attrs, e.At)
}

// ownAttrs returns an object's attributes that the common defaults do not give, followed by its data.
func (w *writer) ownAttrs(a Attrs, common []Attr, data func(int, []Attr) []Attr, index int) []Attr {
	w.scratch = w.scratch[:0]
	if inherited := a.Inherited(); len(inherited) > len(common) {
		for _, attr := range inherited {
			if !(Attrs{Own: common}).holds(attr) {
				w.scratch = append(w.scratch, attr)
			}
		}
	}
	w.scratch = distinct(append(w.scratch, a.Own...))
	if data != nil {
		w.scratch = data(index, w.scratch)
	}
	return w.scratch
}

func (w *writer) start(depth int, text string) {
	w.line = w.line[:0]
	for range depth {
		w.line = append(w.line, '\t')
	}
	w.line = append(w.line, text...)
}

func (w *writer) nodeID(i int32) { w.line = append(w.line, w.ids[w.idStarts[i]:w.idStarts[i+1]]...) }

func (w *writer) attr(a Attr) {
	w.line = appendID(append(appendID(w.line, ID{Text: a.Name}), '='), a.ID)
}

// end finishes a statement. A write error shows when the buffer is flushed.
func (w *writer) end(attrs []Attr, at source.Offset) {
	for i, a := range attrs {
		if i == 0 {
			w.line = append(w.line, " ["...)
		} else {
			w.line = append(w.line, ", "...)
		}
		w.attr(a)
	}
	if len(attrs) > 0 {
		w.line = append(w.line, ']')
	}
	w.line = append(append(append(w.line, ';'), w.trailing[at]...), '\n')
	delete(w.trailing, at)
	w.out.Write(w.line)
}

func (w *writer) open(depth int, keyword string, name ID) {
	w.start(depth, keyword)
	if name.Text != "" {
		w.line = append(appendID(w.line, name), ' ')
	}
	w.out.Write(append(w.line, "{\n"...))
}

func (w *writer) text(depth int, text string) {
	if strings.HasPrefix(text, "#") {
		depth = 0 // some readers take # only in the first column
	}
	w.start(depth, text)
	w.out.Write(append(w.line, '\n'))
}

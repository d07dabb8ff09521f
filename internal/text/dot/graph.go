// Package dot reads and writes the DOT language, with the meaning that
// Graphviz gives it. docs/architecture.md says why it has its own parser.
package dot

import (
	"iter"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A Graph is a DOT graph with its statements carried out.
type Graph struct {
	File     *source.File
	Strict   bool
	Directed bool
	Root     *Subgraph
	Nodes    []Node
	Edges    EdgeList
	// Before and After hold the comments outside the graph's braces.
	Before, After []string
	// NodeData and EdgeData, if set, append further attributes as Write reaches
	// each object, so that those of a million need not be held at once. The two run
	// side by side.
	NodeData, EdgeData func(i int, attrs []Attr) []Attr

	index nameIndex
}

// A Node is declared by the first statement that mentions it.
type Node struct {
	ID
	Attrs
}

// An Edge joins two nodes, given by their indexes. Its ports are the
// attributes tailport and headport.
type Edge struct {
	Tail, Head int32
	At         source.Offset
	Attrs
}

// A Subgraph is the root, a cluster or any other group in braces.
type Subgraph struct {
	ID                 // empty if it has no name
	Attrs     []Attr   // in order: a child inherits those before it
	Members   []Member // its own nodes, not its children's; may repeat
	Children  []*Subgraph
	Comments  []Comment
	ListsNode bool // it has a node statement, not only edges

	parent   *Subgraph
	named    map[string]*Subgraph
	defaults [2]scopedDefaults // for nodes and for edges
}

// A Member is a mention of a node.
type Member struct {
	Node int32
	At   source.Offset
}

// A Comment is kept with its delimiters.
type Comment struct {
	Text string
	At   source.Offset
}

// Attr returns a graph attribute's last value, or "".
func (s *Subgraph) Attr(name string) string { return Attrs{Own: s.Attrs}.Get(name) }

// IsCluster reports whether Graphviz draws a box around the subgraph.
func (s *Subgraph) IsCluster() bool {
	return strings.HasPrefix(strings.ToLower(s.Text), "cluster") || IsTrue(s.Attr("cluster"))
}

// IsTrue reads a boolean as Graphviz does.
func IsTrue(value string) bool {
	number, err := strconv.Atoi(value)
	return strings.EqualFold(value, "true") || strings.EqualFold(value, "yes") || err == nil && number != 0
}

// IsPinned reports whether a node has a position that a layout must keep.
func (n *Node) IsPinned() bool {
	return strings.HasSuffix(n.Get("pos"), "!") || n.Get("pos") != "" && IsTrue(n.Get("pin"))
}

// All yields the subgraph and all those below it.
func (s *Subgraph) All() iter.Seq[*Subgraph] {
	return func(yield func(*Subgraph) bool) {
		for stack := []*Subgraph{s}; len(stack) > 0; {
			next := stack[len(stack)-1]
			stack = append(stack[:len(stack)-1], next.Children...)
			if !yield(next) {
				return
			}
		}
	}
}

// An EdgeList grows in chunks, so that millions of edges are never copied.
type EdgeList struct {
	chunks [][]Edge
	length int
}

const chunkSize = 1 << 14

// Len returns the number of edges.
func (l *EdgeList) Len() int { return l.length }

// At returns edge i. The pointer is good until the next Append.
func (l *EdgeList) At(i int) *Edge { return &l.chunks[i/chunkSize][i%chunkSize] }

// Append adds an edge.
func (l *EdgeList) Append(e Edge) {
	if l.length%chunkSize == 0 {
		l.chunks = append(l.chunks, make([]Edge, 0, min(l.length, chunkSize)))
	}
	last := &l.chunks[len(l.chunks)-1]
	*last = append(*last, e)
	l.length++
}

// All yields the edges in order.
func (l *EdgeList) All() iter.Seq2[int, *Edge] {
	return func(yield func(int, *Edge) bool) {
		for i := range l.length {
			if !yield(i, l.At(i)) {
				return
			}
		}
	}
}

// Thinned returns a list in which only the needed edges may be read, at the same indexes.
// Chunks that hold none of them can then be freed.
func (l *EdgeList) Thinned(needed []int32) EdgeList {
	thin := EdgeList{make([][]Edge, len(l.chunks)), l.length}
	for _, i := range needed {
		thin.chunks[i/chunkSize] = l.chunks[i/chunkSize]
	}
	return thin
}

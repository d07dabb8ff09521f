package dot

import (
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// A builder carries out statements as Graphviz does. The parser and FromAST
// both feed it.
type builder struct {
	graph     *Graph
	presets   Presets
	pass      *pass
	numbering *numbering
	scope     *Subgraph
	depth     int
	at        source.Offset // where the last limit was checked

	outline *outline // nil unless the pass wants one
	named   []int32  // for that, the edges of the statement at hand

	version  int               // counts changes to any defaults
	merged   map[edgeKey]int32 // edges that a later statement may name again
	listedIn []*Subgraph       // by node: saves listing it twice in a row
	store    []Attr            // attribute lists are cut from this
}

func newBuilder(file *source.File, presets Presets, pass *pass) *builder {
	root := &Subgraph{ID: ID{At: source.Nowhere}, Attrs: slices.Clone(presets.Graph)}
	root.defaults[0].own, root.defaults[1].own = presets.Node, presets.Edge
	b := &builder{
		graph: &Graph{File: file, Root: root}, presets: presets, pass: pass, numbering: pass.nextNumbering(),
		scope: root, version: 1,
	}
	if pass.outlines != nil {
		b.outline = &outline{graph: b.graph}
		*pass.outlines = append(*pass.outlines, b.outline)
	}
	b.graph.index = b.numbering.index
	b.graph.Nodes = slices.Grow(b.graph.Nodes, len(b.numbering.index.names))
	return b
}

// enter opens a subgraph, or reopens the one of that name in this scope.
func (b *builder) enter(name ID) error {
	b.at = name.At
	if b.depth == maxDepth {
		return fmt.Errorf("subgraphs are nested over %d deep; flatten them", maxDepth)
	}
	child := b.scope.named[name.Text]
	if child == nil {
		if err := b.count(&b.pass.subgraphs, 1, name.At); err != nil {
			return err
		}
		child = &Subgraph{ID: name, parent: b.scope}
		b.scope.Children = append(b.scope.Children, child)
		if name.Text != "" {
			if b.scope.named == nil {
				b.scope.named = map[string]*Subgraph{}
			}
			b.scope.named[name.Text] = child
		}
	}
	b.scope = child
	b.depth++
	return nil
}

func (b *builder) leave() *Subgraph {
	left := b.scope
	b.scope = left.parent
	b.depth--
	return left
}

// scopedDefaults are a subgraph's defaults for nodes or for edges.
type scopedDefaults struct {
	own     []Attr
	inForce *[]Attr // own laid over the parent's
	version int     // of the builder, when inForce was worked out
}

// setDefaults carries out graph [...], node [...] or edge [...].
func (b *builder) setDefaults(kind tokenKind, attrs []Attr) error {
	if len(attrs) == 0 {
		return nil
	}
	at := attrs[0].At
	if b.scope.parent == nil {
		presets := [...][]Attr{keywordGraph: b.presets.Graph, keywordNode: b.presets.Node, keywordEdge: b.presets.Edge}
		preset := Attrs{Own: presets[kind]}
		attrs = slices.DeleteFunc(attrs, func(a Attr) bool { return preset.Find(a.Name) != nil })
	}
	if kind == keywordGraph {
		if !b.pass.counting {
			b.scope.Attrs = append(b.scope.Attrs, attrs...)
		}
		return b.count(&b.pass.attrs, len(attrs), at)
	}
	// A key names one edge, so Graphviz ignores it as a default.
	attrs = slices.DeleteFunc(attrs, func(a Attr) bool { return kind == keywordEdge && a.Name == "key" })
	defaults := &b.scope.defaults[kind-keywordNode]
	defaults.own = distinct(slices.Concat(defaults.own, attrs))
	b.version++
	inForce := len(Attrs{Defaults: b.scope.defaultsFor(kind, b.version)}.Inherited())
	b.at = at
	if inForce > maxDefaults {
		return fmt.Errorf("over %d default attributes are in force; remove some", maxDefaults)
	}
	return b.count(&b.pass.attrs, inForce, at)
}

// defaultsFor returns the node or edge defaults in force, and recomputes them if the version has changed.
func (s *Subgraph) defaultsFor(kind tokenKind, version int) *[]Attr {
	if s == nil {
		return nil
	}
	d := &s.defaults[kind-keywordNode]
	if d.version != version {
		outer := s.parent.defaultsFor(kind, version)
		d.version = version
		if len(d.own) == 0 {
			d.inForce = outer
		} else if flat := (Attrs{d.own, outer}).Flat(); d.inForce == nil || !slices.Equal(flat, *d.inForce) {
			d.inForce = &flat
		}
	}
	return d.inForce
}

// mention makes a node a member of the scope, and declares it if it is new.
func (b *builder) mention(name ID) (int32, error) {
	if b.pass.counting {
		return 0, b.addToBatch(name)
	}
	g, node := b.graph, b.numbering.next()
	if int(node) == len(g.Nodes) {
		g.Nodes = append(g.Nodes, Node{ID: name, Attrs: Attrs{Defaults: b.scope.defaultsFor(keywordNode, b.version)}})
	} else if b.scope.parent == nil {
		return node, nil
	}
	return node, b.list(Member{node, name.At}, b.scope)
}

// list adds a member to a subgraph, unless that was the last one to list the node.
func (b *builder) list(m Member, in *Subgraph) error {
	if in.parent != nil {
		for int(m.Node) >= len(b.listedIn) {
			b.listedIn = append(b.listedIn, nil)
		}
		if b.listedIn[m.Node] == in {
			return nil
		}
		b.listedIn[m.Node] = in
	}
	if len(in.Members) == cap(in.Members) {
		in.Members = slices.Grow(in.Members, len(in.Members)) // append's quarter steps copy five times as much
	}
	in.Members = append(in.Members, m)
	return b.count(&b.pass.mentions, 1, m.At)
}

// AddNode declares a new node at the end of a parsed graph.
func (g *Graph) AddNode(name string) {
	id := ID{Text: name, At: source.Nowhere}
	g.index.number([]mention{{ID: id}})
	g.Root.Members = append(g.Root.Members, Member{int32(len(g.Nodes)), source.Nowhere})
	g.Nodes = append(g.Nodes, Node{ID: id, Attrs: Attrs{Defaults: g.Root.defaultsFor(keywordNode, -1)}})
}

// EdgeDefaults returns the defaults in force at the end of a parsed graph.
func (g *Graph) EdgeDefaults() []Attr { return g.Root.defaults[1].own }

// stored returns the two lists joined, in memory that the parser does not reuse.
func (b *builder) stored(first, second []Attr) ([]Attr, error) {
	n := len(first) + len(second)
	if n == 0 {
		return nil, nil
	}
	if err := b.count(&b.pass.attrs, n, b.at); err != nil || b.pass.counting {
		return nil, err
	}
	if cap(b.store)-len(b.store) < n {
		const largestStore = 1 << 14 // so that the unused end of the last one stays small
		b.store = make([]Attr, 0, max(n, min(2*cap(b.store), largestStore)))
	}
	start := len(b.store)
	b.store = append(append(b.store, first...), second...)
	return slices.Clip(b.store[start:]), nil
}

// extend adds attributes to an object that has some already.
func (b *builder) extend(a *Attrs, attrs []Attr) (err error) {
	if len(attrs) > 0 {
		a.Own, err = b.stored(a.Own, attrs)
		a.Own = slices.Clip(distinct(a.Own))
	}
	return err
}

package dot

import (
	"fmt"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// Presets are the attributes of dot's -G, -N and -E. As there, they win over
// the root graph's own attribute statements, and over nothing else.
type Presets struct{ Graph, Node, Edge []Attr }

// A parser hands each statement to a builder as soon as it has read it, so no
// syntax tree of the whole file is ever held.
type parser struct {
	scanner
	token    token
	previous source.Offset // of the token before it
	build    *builder

	// Stacks shared by nested statements, so that reading one allocates nothing.
	ends  []endpoint
	attrs []Attr
}

// Parse reads every graph of a file. Its errors are *source.Error.
func Parse(file *source.File, presets Presets) ([]*Graph, error) {
	return inTwoPasses(func(pass *pass) ([]*Graph, error) { return parseIn(pass, file, presets) })
}

func parseIn(pass *pass, file *source.File, presets Presets) ([]*Graph, error) {
	p := &parser{scanner: scanner{file: file, text: file.Text, dropComments: pass.counting}}
	var graphs []*Graph
	for p.advance(); p.token.kind != endOfInput; p.accept(';') {
		p.build = newBuilder(file, presets, pass)
		p.graph()
		graphs = append(graphs, p.build.graph)
	}
	switch {
	case p.err != nil:
		return nil, p.err
	case len(graphs) == 0:
		return nil, file.Errorf(source.Nowhere, "no graph in the input; a DOT file looks like graph { a -- b }")
	}
	graphs[len(graphs)-1].After = p.takeCommentTexts()
	return graphs, nil
}

// Recognize reports whether a file starts as DOT does.
func Recognize(file *source.File) bool {
	p := &parser{scanner: scanner{file: file, text: file.Text}}
	p.advance()
	p.accept(keywordStrict)
	if !p.accept(keywordGraph) && !p.accept(keywordDigraph) {
		return false
	}
	p.accept(identifier)
	return p.token.kind == '{'
}

func (p *parser) advance() { p.previous, p.token = p.token.At, p.next() }

func (p *parser) accept(kind tokenKind) bool {
	if p.token.kind != kind {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expected(what string) {
	found := source.Quote(p.token.Text)
	switch kind := p.token.kind; {
	case kind == endOfInput:
		found = "the end of the input"
	case kind >= keywordStrict && kind <= keywordEdge:
		found = fmt.Sprintf("the keyword %s (as a name or value it needs quotes)", p.token.Text)
	}
	p.token = p.fail(p.token.At, "expected %s, found %s", what, found)
}

func (p *parser) check(err error) {
	if err != nil {
		p.token = p.fail(p.build.at, "%v", err)
	}
}

func (p *parser) id(what string) ID {
	id := p.token.ID
	if !p.accept(identifier) {
		p.expected(what)
	}
	return id
}

func (p *parser) takeCommentTexts() (texts []string) {
	for _, c := range p.comments {
		texts = append(texts, c.Text)
	}
	p.comments = p.comments[:0]
	return texts
}

func (p *parser) graph() {
	g := p.build.graph
	g.Root.At = p.token.At
	p.check(p.build.count(&p.build.pass.graphs, 1, p.token.At))
	g.Strict = p.accept(keywordStrict)
	g.Directed = p.accept(keywordDigraph)
	if !g.Directed && !p.accept(keywordGraph) {
		p.expected("a DOT graph, such as graph { a -- b }")
	}
	if p.token.kind == identifier {
		g.Root.Text, g.Root.Form = p.token.Text, p.token.Form
		p.advance()
	}
	g.Before = p.takeCommentTexts()
	p.body()
	if o := p.build.outline; o != nil {
		o.closing = p.previous
	}
	p.check(p.build.flushBatch())
}

func (p *parser) body() {
	open := p.token.At
	if !p.accept('{') {
		p.expected("{")
	}
	for p.token.kind != '}' && p.token.kind != endOfInput {
		p.keepComments()
		if !p.accept(';') {
			p.statement()
		}
	}
	p.keepComments()
	if !p.accept('}') {
		p.token = p.fail(open, "this { is never closed; add a } at the end of its graph or subgraph")
	}
}

func (p *parser) keepComments() {
	if len(p.comments) > 0 {
		p.build.scope.Comments = append(p.build.scope.Comments, p.comments...)
	}
	p.comments = p.comments[:0]
}

func (p *parser) statement() {
	switch first := p.token; first.kind {
	case keywordGraph, keywordNode, keywordEdge:
		p.advance()
		if p.token.kind != '[' {
			p.expected(fmt.Sprintf("[ after %s (as a name it needs quotes)", first.Text))
		}
		p.check(p.build.setDefaults(first.kind, p.attrLists()))
	case identifier:
		p.advance()
		if p.accept('=') {
			value := p.id("a value for " + first.Text)
			p.check(p.build.setDefaults(keywordGraph, []Attr{{first.Text, value}}))
			return
		}
		p.chain(&first.ID)
	case keywordSubgraph, '{':
		p.chain(nil)
	default:
		p.expected("a node, an edge, a subgraph or }")
	}
}

// chain reads a node or edge statement, whose first name may be read already.
func (p *parser) chain(first *ID) {
	base := len(p.ends)
	p.operand(first, 0)
	for step := int32(1); p.token.kind == edgeOp; step++ {
		if directed := p.token.Text == "->"; directed && !p.build.graph.Directed {
			p.token = p.fail(p.token.At, "-> in an undirected graph; write --, or make it a digraph")
		} else if !directed && p.build.graph.Directed {
			p.token = p.fail(p.token.At, "-- in a digraph; write ->, or make it a graph")
		}
		p.advance()
		p.operand(nil, step)
	}
	lists := p.token.At
	if attrs := p.attrLists(); p.err == nil {
		p.check(p.build.statement(p.ends[base:], attrs))
	}
	if b := p.build; b.named != nil {
		b.outline.statements = append(b.outline.statements, edgeStatement{p.ends[base].at, lists, p.previous, b.named})
		b.named = nil
	}
	p.ends = p.ends[:base]
}

// operand reads a subgraph, or a list of nodes with their ports.
func (p *parser) operand(first *ID, step int32) {
	if first == nil && (p.token.kind == keywordSubgraph || p.token.kind == '{') {
		name := ID{At: p.token.At}
		if p.accept(keywordSubgraph) && p.token.kind == identifier {
			name.Text, name.Form = p.token.Text, p.token.Form
			p.advance()
		}
		p.check(p.build.enter(name))
		if p.err == nil {
			p.body()
			p.ends = append(p.ends, endpoint{subgraph: p.build.leave(), at: name.At, step: step})
		}
		return
	}
	for {
		var name, port ID
		if first != nil {
			name = *first
		} else {
			name = p.id("a node or a subgraph")
		}
		if p.accept(':') {
			port = p.id("a port after :")
			if p.accept(':') {
				port.Text += ":" + p.id("a compass point after :").Text
			}
		}
		node, err := p.build.mention(name)
		if err == nil && len(p.ends) >= maxStatement {
			err = fmt.Errorf("one statement names over %d nodes; split it", maxStatement)
		}
		p.check(err)
		p.ends = append(p.ends, endpoint{node: node, port: port, at: name.At, step: step})
		first = nil
		if !p.accept(',') {
			return
		}
	}
}

// attrLists reads any number of [...]. The result is good until the next call.
func (p *parser) attrLists() []Attr {
	p.attrs = p.attrs[:0]
	for p.accept('[') {
		for p.token.kind != endOfInput && p.token.kind != ']' {
			name := p.id("an attribute or ]")
			if !p.accept('=') {
				p.expected(fmt.Sprintf("= after %s (a value with spaces or commas needs quotes)", source.Quote(name.Text)))
			}
			p.attrs = append(p.attrs, Attr{name.Text, p.id("a value")})
			if len(p.attrs) > maxStatement {
				p.token = p.fail(name.At, "one statement has over %d attributes; remove the repeats", maxStatement)
			}
			if !p.accept(',') {
				p.accept(';')
			}
		}
		if !p.accept(']') {
			p.expected("]")
		}
	}
	return p.attrs
}

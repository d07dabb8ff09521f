package dot

import (
	"errors"
	"fmt"
	"strings"

	"github.com/awalterschulze/gographviz/ast"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// FromAST carries out the statements of a gographviz syntax tree. The result
// has no positions.
func FromAST(tree *ast.Graph, presets Presets) (*Graph, error) {
	if tree == nil {
		return nil, errors.New("the syntax tree is nil")
	}
	name := idOf(tree.ID)
	graphs, err := inTwoPasses(func(pass *pass) ([]*Graph, error) {
		b := newBuilder(&source.File{Name: "graph " + name.Text}, presets, pass)
		b.graph.Strict, b.graph.Directed, b.graph.Root.ID = tree.Strict, tree.Type == ast.DIGRAPH, name
		if err := b.astStatements(tree.StmtList); err != nil {
			return nil, err
		}
		return []*Graph{b.graph}, b.flushBatch()
	})
	if err != nil {
		return nil, err
	}
	return graphs[0], nil
}

// idOf reads an ID that gographviz holds as it is spelled. Programs often
// leave out the quotes, so anything but one whole string stands as it is.
func idOf(spelled ast.ID) ID {
	id := ID{Text: string(spelled), At: source.Nowhere}
	if s := (&scanner{file: &source.File{}, text: id.Text}); s.peek(0) == '"' || s.peek(0) == '<' {
		if t := s.joinedString(); s.err == nil && s.at == len(s.text) {
			id.Text, id.Form = t.Text, t.Form
		}
	}
	return id
}

// nameOf drops the name that gographviz makes up for a subgraph without one: anon
// and a random number of 63 bits.
func nameOf(subgraph *ast.SubGraph) ID {
	const fewestDigits = 12
	number, found := strings.CutPrefix(string(subgraph.ID), "anon")
	if found && len(number) >= fewestDigits && strings.Trim(number, "0123456789") == "" {
		return idOf("")
	}
	return idOf(subgraph.ID)
}

func attrsOf(lists ast.AttrList) (attrs []Attr) {
	for _, list := range lists {
		for _, a := range list {
			attrs = append(attrs, Attr{idOf(a.Field).Text, idOf(a.Value)})
		}
	}
	return attrs
}

func (b *builder) astStatements(statements ast.StmtList) error {
	for _, statement := range statements {
		if err := b.astStatement(statement); err != nil {
			return err
		}
	}
	return nil
}

// astStatement takes values and pointers alike: gographviz makes both.
func (b *builder) astStatement(statement ast.Stmt) error {
	switch s := statement.(type) {
	case ast.NodeStmt:
		return b.astChain(s.NodeID, nil, s.Attrs)
	case *ast.NodeStmt:
		return b.astStatement(*s)
	case ast.EdgeStmt:
		return b.astChain(s.Source, s.EdgeRHS, s.Attrs)
	case *ast.EdgeStmt:
		return b.astStatement(*s)
	case *ast.SubGraph:
		return b.astChain(s, nil, nil)
	case *ast.Attr:
		return b.setDefaults(keywordGraph, attrsOf(ast.AttrList{{s}}))
	case ast.GraphAttrs:
		return b.setDefaults(keywordGraph, attrsOf(ast.AttrList(s)))
	case ast.NodeAttrs:
		return b.setDefaults(keywordNode, attrsOf(ast.AttrList(s)))
	case ast.EdgeAttrs:
		return b.setDefaults(keywordEdge, attrsOf(ast.AttrList(s)))
	}
	return fmt.Errorf("unknown statement of type %T", statement)
}

func (b *builder) astChain(first ast.Location, rest ast.EdgeRHS, attrs ast.AttrList) error {
	ends := make([]endpoint, 1+len(rest))
	for i := range ends {
		location := first
		if i > 0 {
			location = rest[i-1].Destination
		}
		var err error
		ends[i], err = b.astEndpoint(location)
		if err != nil {
			return err
		}
		ends[i].step, ends[i].at = int32(i), source.Nowhere
	}
	return b.statement(ends, attrsOf(attrs))
}

func (b *builder) astEndpoint(location ast.Location) (end endpoint, err error) {
	if subgraph, ok := location.(*ast.SubGraph); ok {
		if err := b.enter(nameOf(subgraph)); err != nil {
			return end, err
		}
		err = b.astStatements(subgraph.StmtList)
		return endpoint{subgraph: b.leave()}, err
	}
	port := location.GetPort()
	if port.ID1 == "" { // gographviz.Read keeps the colon before a port, and WriteAst cuts there
		port = ast.Port{ID1: port.ID2}
	}
	if port.ID1 != "" && port.ID1[0] == '"' && !strings.HasSuffix(string(port.ID1[1:]), `"`) {
		return end, fmt.Errorf("WriteAst has cut the port %s of %s at a colon; "+
			"pass the tree that gographviz.Parse returns",
			port.ID1, location.GetID())
	}
	end.port = idOf(port.ID1)
	if port.ID2 != "" {
		end.port.Text += ":" + idOf(port.ID2).Text
	}
	end.node, err = b.mention(idOf(location.GetID()))
	return end, err
}

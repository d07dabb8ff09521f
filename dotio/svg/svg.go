// Package svg draws DOT with the Graphviz that go-graphviz embeds, so none
// has to be installed. It reads no local file, and its output holds no script.
//
// Importing it compiles that Graphviz at start-up: about 40 ms once cached in
// the user's cache folder, and under a second the first time. To put the cache
// there, TMPDIR (on Windows, TMP) names that folder while go-graphviz initialises,
// and is restored straight after. Only a package that imports wazero or go-graphviz
// itself can initialise in between.
package svg

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/goccy/go-graphviz"

	_ "github.com/dot-gorst/dot-gorst/dotio/svg/internal/wasmcache/restore" // keeps go-graphviz from panicking at its cache
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// MaxNodes is the most nodes that Render draws. Some engines take fewer.
const MaxNodes = 5000

// limits holds, for each engine, the nodes, and the edges beyond a tree's,
// that it lays out in about a minute. A layout cannot be interrupted.
var limits = map[string]struct{ nodes, extraEdges int }{
	"dot": {MaxNodes, 600}, "twopi": {MaxNodes, 20_000}, "osage": {MaxNodes, 20_000}, "patchwork": {MaxNodes, 20_000},
	"sfdp": {2000, 20_000}, "neato": {1000, 20_000}, "fdp": {500, 2000}, "circo": {500, 500},
	"nop": {MaxNodes, 20_000}, "nop1": {MaxNodes, 20_000}, "nop2": {MaxNodes, 20_000},
}

// The embedded Graphviz is one instance, which only one call may use at a time.
var engineInUse sync.Mutex

// Render writes an SVG document for each graph of a DOT text. A graph's layout
// attribute picks the engine. It is safe for concurrent use.
func Render(ctx context.Context, w io.Writer, text []byte) error {
	file, err := source.Read(bytes.NewReader(text), "the drawing")
	if err != nil {
		return err
	}
	graphs, err := dot.Parse(file, dot.Presets{})
	if err != nil {
		return err
	}
	for _, g := range graphs {
		engine := cmp.Or(g.Root.Attr("layout"), "dot")
		if err := Fits(engine, len(g.Nodes), g.Edges.Len()); err != nil {
			return fmt.Errorf("%w; write DOT and pipe it to Graphviz: dot-gorst ... | dot -Tsvg", err)
		}
		if err := disarm(g); err != nil {
			return err
		}
		replacePrism(g, engine)
		var safe bytes.Buffer
		if err := g.Write(&safe); err != nil {
			return err
		}
		drawn, err := draw(ctx, safe.Bytes(), engine)
		if err == nil && isBlank(g, drawn) {
			err = errors.New("the picture came out blank")
		}
		if err != nil {
			return fmt.Errorf("the embedded Graphviz cannot draw this graph (%w); write DOT and pipe it to dot -Tsvg", err)
		}
		if err := filter(w, drawn); err != nil {
			return err
		}
	}
	return nil
}

func isBlank(g *dot.Graph, drawn []byte) bool {
	isVisible := func(n dot.Node) bool { return !strings.Contains(n.Get("style"), "invis") }
	return slices.ContainsFunc(g.Nodes, isVisible) && !bytes.Contains(drawn, []byte(`class="node`))
}

// Fits returns an error if Render would refuse a graph of this size.
func Fits(engine string, nodes, edges int) error {
	limit, known := limits[engine]
	if !known {
		return fmt.Errorf("unknown layout engine %q; choose dot, twopi, neato, sfdp, fdp, circo, osage or patchwork", engine)
	}
	if nodes > limit.nodes || edges-nodes > limit.extraEdges {
		return fmt.Errorf("too large for SVG: %d nodes and %d edges, where %s takes %d nodes and %d edges more than nodes",
			nodes, edges, engine, limit.nodes, limit.extraEdges)
	}
	return nil
}

type noFiles struct{}

func (noFiles) Open(string) (fs.File, error) { return nil, fs.ErrNotExist }

func draw(ctx context.Context, text []byte, engine string) ([]byte, error) {
	engineInUse.Lock()
	defer engineInUse.Unlock()
	graphviz.SetFileSystem(noFiles{})
	g, err := graphviz.New(ctx)
	if err != nil {
		return nil, err
	}
	defer g.Close()
	graph, err := graphviz.ParseBytes(text)
	if graph == nil {
		return nil, cmp.Or(err, io.ErrUnexpectedEOF)
	}
	defer graph.Close()
	var out bytes.Buffer
	if err := g.SetLayout(graphviz.Layout(engine)).Render(ctx, graph, graphviz.SVG, &out); err != nil {
		return nil, err
	}
	if out.Len() == 0 {
		return nil, io.ErrUnexpectedEOF
	}
	return out.Bytes(), nil
}

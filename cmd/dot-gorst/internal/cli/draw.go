package cli

import (
	"bytes"
	"context"
	"io"

	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/webpage"
	"github.com/dot-gorst/dot-gorst/dotio/svg"
)

// draw makes the outputs that hold the picture, each format once.
func (c *command) draw(ctx context.Context, outputs []output, results []result) (map[format][]byte, error) {
	drawings := map[format][]byte{}
	for _, o := range outputs {
		if _, done := drawings[o.format]; done || !isDrawn(o) {
			continue
		}
		write := c.writeSVG
		if o.format == formatHTML {
			write = writePage
		}
		var out bytes.Buffer
		if err := write(ctx, &out, results); err != nil {
			return nil, err
		}
		drawings[o.format] = out.Bytes()
	}
	return drawings, nil
}

func (r result) writePicture(w io.Writer) error {
	if write, differs := r.write[formatPicture]; differs {
		return write(w)
	}
	return r.write[formatDOT](w)
}

func (c *command) writeSVG(ctx context.Context, w io.Writer, results []result) error {
	var text bytes.Buffer
	for _, r := range results {
		if err := r.writePicture(&text); err != nil {
			return err
		}
	}
	if err := svg.Render(ctx, w, text.Bytes()); err != nil {
		return err
	}
	if len(results) > 1 {
		c.console.notice("as with dot, the SVG output holds one document for each graph; a viewer needs them apart")
	}
	return nil
}

func writePage(ctx context.Context, w io.Writer, results []result) error {
	var graphs []webpage.Graph
	for _, r := range results {
		var picture bytes.Buffer
		if err := r.writePicture(&picture); err != nil {
			return err
		}
		content, err := r.page(ctx)
		if err != nil {
			return err
		}
		graphs = append(graphs, webpage.Graph{Picture: picture.Bytes(), Content: content})
	}
	return webpage.Write(ctx, w, graphs)
}

package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

type format string

const (
	formatDOT      format = "dot"
	formatSVG      format = "svg"
	formatJSON     format = "json"
	formatText     format = "text"
	formatMarkdown format = "markdown"
	formatSTP      format = "stp"
	formatHTML     format = "html"
	// formatPicture is the DOT that is drawn, where that is not the DOT that is written.
	formatPicture format = "picture"
)

// formats holds the names that -T and a file's extension may give.
var formats = map[string]format{
	"dot": formatDOT, "gv": formatDOT, "svg": formatSVG, "json": formatJSON, "text": formatText, "txt": formatText,
	"markdown": formatMarkdown, "md": formatMarkdown, "html": formatHTML, "htm": formatHTML,
}

// checkNotForDot refuses the formats that only Graphviz itself writes.
func checkNotForDot(name string) error {
	if slices.Contains(strings.Fields("png pdf jpg jpeg gif webp ps eps"), name) {
		return fmt.Errorf("only Graphviz writes that format; pipe to it: dot-gorst ... | dot -T%s", name)
	}
	return nil
}

func (s *settings) setFormat(value string) error {
	s.format = formats[value]
	if value == string(formatSTP) { // no extension picks it
		s.format = formatSTP
	}
	if s.format == "" {
		return cmp.Or(checkNotForDot(value), errors.New("choose one of dot, svg, html, json, text, markdown, stp"))
	}
	return nil
}

// An output is a file, or "-" for standard output.
type output struct {
	path   string
	format format
}

// outputs works out the formats, and finds a missing folder before the search.
func (c *command) outputs() (outputs []output, err error) {
	standard := cmp.Or(c.format, formatDOT)
	switch {
	case c.audit && c.format == formatSTP:
		return nil, errors.New("-T stp is for plans; audit --routing stp shows which links block today")
	case c.subcommand.name == auditCommand:
		standard = cmp.Or(c.format, formatText)
	case c.script.System != "":
		standard = cmp.Or(c.format, formatSTP)
	}
	for _, path := range c.outputFiles {
		extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
		if err := checkNotForDot(extension); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return nil, fileError(path, "write", err)
		}
		if f := formats[extension]; (f == formatMarkdown || f == formatHTML) && c.format != "" {
			extension = "" // -T has always decided for these names
		}
		outputs = append(outputs, output{path, cmp.Or(formats[extension], standard)})
	}
	if outputs == nil {
		outputs = []output{{"-", standard}}
	}
	c.bridged = slices.ContainsFunc(outputs, func(o output) bool { return o.format == formatSTP })
	if c.script.System != "" && !c.bridged {
		return nil, errors.New("--stp-commands has nowhere to go; give -T stp, " +
			"and an output whose extension picks no other format")
	}
	return outputs, nil
}

// isDrawn reports whether an output holds the picture.
func isDrawn(o output) bool { return o.format == formatSVG || o.format == formatHTML }

// write replaces the files only once all are complete, and standard output last.
func (c *command) write(ctx context.Context, outputs []output, results []result) error {
	drawings, err := c.draw(ctx, outputs, results)
	if err != nil {
		return err
	}
	render := func(w io.Writer, f format) error {
		if drawn, isDrawing := drawings[f]; isDrawing {
			_, err := w.Write(drawn)
			return err
		}
		for i, r := range results {
			if i > 0 && (f == formatText || f == formatMarkdown || f == formatSTP) {
				io.WriteString(w, "\n") // a failure shows again below
			}
			if err := r.write[f](w); err != nil {
				return err
			}
		}
		return nil
	}

	var drafts []*draft
	defer func() {
		for _, d := range drafts {
			d.discard()
		}
	}()
	for _, o := range outputs {
		if o.path != "-" {
			d, err := newDraft(o.path, func(w io.Writer) error { return render(w, o.format) })
			if err != nil && !errors.Is(err, syscall.EPIPE) {
				return fileError(o.path, "write", err)
			}
			drafts = append(drafts, d)
		}
	}
	for _, d := range drafts {
		if err := d.publish(); err != nil {
			return fileError(d.path, "write", err)
		}
	}
	if i := slices.IndexFunc(outputs, func(o output) bool { return o.path == "-" }); i >= 0 {
		return stdoutError(render(c.stdout, outputs[i].format))
	}
	return nil
}

// stdoutError drops the error of a closed pipe: the reader has what it wanted.
func stdoutError(err error) error {
	if err == nil || errors.Is(err, syscall.EPIPE) {
		return nil
	}
	return fileError("standard output", "write", err)
}

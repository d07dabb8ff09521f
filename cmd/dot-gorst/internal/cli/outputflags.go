package cli

import "github.com/dot-gorst/dot-gorst/dotio"

// outputSettings say what to write, and where.
type outputSettings struct {
	format      format // empty unless given
	outputFiles []string
	engine      string
	writing     dotio.WriteOptions
}

var engines = []string{"dot", "twopi", "neato", "sfdp", "fdp", "circo", "osage", "patchwork"}

func (s *settings) outputFlags() []flagSpec {
	return []flagSpec{
		{name: "format", short: "T", argument: "FORMAT",
			choices: []string{"dot", "svg", "html", "json", "text", "markdown", "stp"},
			set:     s.setFormat,
			help:    "dot, svg, html, json, text, markdown, or stp: a plan's spanning tree settings (default dot; for audit, text)"},
		{name: "output", short: "o", argument: "FILE", repeats: true, set: list(&s.outputFiles),
			help: "write to a file, whole or not at all; its extension picks the format"},
		{name: "layout", short: "K", argument: "ENGINE", choices: engines, set: oneOf(&s.engine, engines...),
			help: "Graphviz layout engine (default: by size)"},
		{name: "root", argument: "HOST", set: text(&s.writing.Root),
			help: "draw this host at the top (default: the spanning tree root, else the middle)"},
		{name: "port-labels", set: optionalToggle(&s.writing.PortLabels),
			help: "draw the names of ports, or with =false do not (default: on up to 30 cables)"},
		{name: "relabel", set: toggle(&s.writing.Relabel), help: "make the ranks the node ids"},
		{name: "plain", set: toggle(&s.writing.Plain), help: "write data attributes, but no styling"},
	}
}

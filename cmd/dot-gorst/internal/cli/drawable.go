package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/svg"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/network"
)

// checkRoot finds a misspelt host before the work.
func (c *command) checkRoot(inputs []input) error {
	for _, in := range inputs {
		root := c.writing.Root
		if root != "" && !slices.ContainsFunc(in.Network.Hosts, func(h network.Host) bool { return h.Name == root }) {
			return in.blame(fmt.Errorf("--root %q names no host; give a node's id", root))
		}
	}
	return nil
}

// checkDrawable refuses a picture that is too large, before the work.
func (c *command) checkDrawable(outputs []output, inputs []input) error {
	if !slices.ContainsFunc(outputs, isDrawn) {
		return nil
	}
	for _, in := range inputs {
		if hosts := len(in.Network.Hosts); hosts > svg.MaxNodes {
			return in.blame(fmt.Errorf("too large for SVG: %d hosts, and the limit is %d; %s", hosts, svg.MaxNodes,
				c.graphvizCommand(outputs)))
		}
		if in.HasImages() {
			c.console.notice(in.prefix + "the SVG has boxes in place of images, for it reads no files; " +
				"pipe the DOT to dot -Tsvg to keep them")
		}
		if !c.audit {
			continue
		}
		engine, nodes, edges, err := in.AuditLayout(c.writing)
		if err == nil {
			err = svg.Fits(engine, nodes, edges)
		}
		if err != nil {
			return in.blame(fmt.Errorf("%w; %s", err, c.graphvizCommand(outputs)))
		}
	}
	return nil
}

// graphvizCommand returns this command as one that has Graphviz itself draw.
func (c *command) graphvizCommand(outputs []output) string {
	line := []string{"dot-gorst"}
	if c.audit {
		line = append(line, c.subcommand.name)
	}
	for _, file := range c.files {
		line = append(line, words.ShellWord(file))
	}
	line = append(line, c.quoteFlags("output", "format")...)
	line = append(line, "-Tdot", "|", "dot", "-Tsvg")
	if picture := outputs[slices.IndexFunc(outputs, isDrawn)]; picture.path != "-" && picture.format == formatSVG {
		line = append(line, ">", words.ShellWord(picture.path))
	}
	return "write DOT and pipe it to Graphviz: " + strings.Join(line, " ")
}

// quoteFlags returns the flags that were given, but for some, as words for a shell.
func (c *command) quoteFlags(except ...string) (line []string) {
	for _, f := range c.given {
		switch {
		case slices.Contains(except, f.name):
		case f.value == "true":
			line = append(line, "--"+f.name)
		case f.value == "false":
			line = append(line, "--"+f.name+"=false")
		default:
			line = append(line, "--"+f.name, words.ShellWord(f.value))
		}
	}
	return line
}

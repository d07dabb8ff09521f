package cli

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
)

// version is set by the release script. Otherwise Go's build information tells.
var version string

const (
	purpose     = "plan and audit networks in Graphviz pipelines"
	description = "dot-gorst reads a network from DOT, and its traffic from the edges or a table. It writes the tree that carries the traffic " +
		"in the fewest hops within the ports and rates, and says whether that is proven. dot-gorst audit judges the cables that a file has. " +
		"With no FILE, or with -, it reads standard input."
	sampleInput = `graph office {
  node [capacity=3];                       // at most 3 links a host
  core -- web [traffic="2.5G"];            // a cable, and its ends' traffic
  core -- db [speed="10G", keep=true];     // a cable that must stay
  web -- db [traffic="900M", link=false];  // traffic only
}`
)

var (
	synopses = []string{"dot-gorst [flags] [FILE...]", "dot-gorst audit [flags] [FILE...]"}
	examples = []string{
		"dot-gorst net.dot --traffic flows.csv -o plan.svg -o plan.txt",
		"dot-gorst net.dot --traffic flows.csv --max-new-links 0 -Tstp",
		"dot-gorst audit new.dot --traffic flows.csv --baseline old.dot",
		"dot-gorst net.dot | dot -Tpng > plan.png",
	}
	exitStatuses = []struct {
		status  int
		meaning string
	}{
		{exitDone, "done, or the audit passed"},
		{exitNo, "the answer is no: no tree, a missed gate, a failed audit, or not proven"},
		{exitTrouble, "bad input, usage or I/O"},
		{exitInterrupted, "interrupted; the best tree so far was written"},
	}
)

// manual returns the text that a flag asks for in place of a run, or "".
func (s *settings) manual() string {
	switch groups := s.flagGroups(); {
	case s.help:
		return helpText(groups)
	case s.version:
		return "dot-gorst " + buildVersion() + "\n"
	case s.man:
		return manPage(groups)
	case s.completion == "bash":
		return bashCompletion(groups)
	case s.completion == "zsh":
		return zshCompletion(groups)
	}
	return ""
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func (f flagSpec) synopsis() string {
	text := strings.TrimSpace("--" + f.name + " " + f.argument)
	if f.short != "" {
		return "-" + f.short + ", " + text
	}
	return text
}

func (f flagSpec) description() string {
	if f.repeats {
		return f.help + " (repeatable)"
	}
	return f.help
}

// wrap breaks text into lines of at most 80 columns, all but the first indented.
func wrap(text string, indent int) string {
	var out strings.Builder
	column := indent
	for i, word := range strings.Fields(text) {
		if i > 0 && column+1+len(word) > 80 {
			out.WriteString("\n" + strings.Repeat(" ", indent))
			column = indent
		} else if i > 0 {
			word = " " + word
		}
		out.WriteString(word)
		column += len(word)
	}
	return out.String()
}

// commonFirst moves the flags that most jobs need into a group of their own.
func commonFirst(groups []flagGroup) []flagGroup {
	names := strings.Fields("traffic output format max-degree max-new-links max-utilization survive baseline")
	common := flagGroup{title: "Common", flags: make([]flagSpec, len(names))}
	var rest []flagGroup
	for _, group := range groups {
		group.flags = slices.DeleteFunc(slices.Clone(group.flags), func(f flagSpec) bool {
			i := slices.Index(names, f.name)
			if i >= 0 {
				common.flags[i] = f
			}
			return i >= 0
		})
		rest = append(rest, group)
	}
	return append([]flagGroup{common}, rest...)
}

func helpText(groups []flagGroup) string {
	const column = 31
	var out strings.Builder
	fmt.Fprintf(&out, "Usage: %s\n\n%s\n\n  %s\n", strings.Join(synopses, "\n       "), wrap(description, 0), strings.ReplaceAll(sampleInput, "\n", "\n  "))
	fmt.Fprintf(&out, "\nExamples:\n  %s\n", strings.Join(examples, "\n  "))
	for _, group := range commonFirst(groups) {
		fmt.Fprintf(&out, "\n%s:\n", group.title)
		for _, f := range group.flags {
			fmt.Fprintf(&out, "  %-*s%s\n", column-2, f.synopsis(), wrap(f.description(), column))
		}
	}
	out.WriteString("\nExit status:\n")
	for _, e := range exitStatuses {
		fmt.Fprintf(&out, "  %-5d%s\n", e.status, e.meaning)
	}
	return out.String()
}

func manPage(groups []flagGroup) string {
	roff := strings.NewReplacer(`\`, `\e`, "-", `\-`).Replace
	var out strings.Builder
	fmt.Fprintf(&out, ".TH DOT-GORST 1 \"\" dot-gorst \"User Commands\"\n.SH NAME\n%s \\- %s\n", roff("dot-gorst"), purpose)
	fmt.Fprintf(&out, ".SH SYNOPSIS\n.nf\n%s\n.fi\n", roff(strings.Join(synopses, "\n")))
	fmt.Fprintf(&out, ".SH DESCRIPTION\n%s\n.PP\n.nf\n%s\n.fi\n.SH OPTIONS\n", roff(description), roff(sampleInput))
	for _, group := range commonFirst(groups) {
		fmt.Fprintf(&out, ".SS %s\n", group.title)
		for _, f := range group.flags {
			fmt.Fprintf(&out, ".TP\n.B %s\n%s\n", roff(f.synopsis()), roff(f.description()))
		}
	}
	out.WriteString(".SH EXIT STATUS\n")
	for _, e := range exitStatuses {
		fmt.Fprintf(&out, ".TP\n.B %d\n%s\n", e.status, e.meaning)
	}
	fmt.Fprintf(&out, ".SH EXAMPLES\n.nf\n%s\n.fi\n", roff(strings.Join(examples, "\n")))
	out.WriteString(".SH SEE ALSO\n.BR dot (1),\nand the pages in the project's docs folder.\n")
	return out.String()
}

package cli

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
)

// version is set by the release script. Otherwise Go's build information tells.
var version string

const purpose = "plan and audit networks in Graphviz pipelines"

var exitStatuses = []struct {
	status  int
	meaning string
}{
	{exitDone, "done, or the audit passed"},
	{exitNo, "the answer is no: no tree, a missed gate, a failed audit, or not proven"},
	{exitTrouble, "bad input, usage or I/O"},
	{exitInterrupted, "interrupted; the best tree so far was written"},
}

// manual returns the text that a flag asks for in place of a run, or "".
func (s *settings) manual() string {
	switch groups := s.flagGroups(); {
	case s.help && s.subcommand.name != planCommand:
		return newPage([]subcommand{s.subcommand}, s.subcommand.own(groups)).help()
	case s.help:
		return newPage(subcommands(), groups).help()
	case s.version:
		return "dot-gorst " + buildVersion() + "\n"
	case s.man:
		return newPage(subcommands(), groups).man()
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

const helpWidth = 80

// wrap breaks text into lines of at most helpWidth columns, all but the first indented.
func wrap(text string, indent int) string {
	var out strings.Builder
	column := indent
	for i, word := range strings.Fields(text) {
		if i > 0 && column+1+len(word) > helpWidth {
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

// A page is what the help and the man page say of some commands.
type page struct {
	synopses, examples []string
	description        string
	sample             string
	groups             []flagGroup
}

// newPage takes its sample and its common flags from the first command.
func newPage(commands []subcommand, groups []flagGroup) page {
	p := page{sample: commands[0].sample, groups: commonFirst(groups, strings.Fields(commands[0].common))}
	for _, sub := range commands {
		p.synopses = append(p.synopses, sub.invocation()+" [flags] [FILE...]")
		p.description += sub.invocation() + " " + sub.summary + " "
		for _, example := range sub.examples {
			p.examples = append(p.examples, sub.invocation()+" "+example)
		}
	}
	p.description += "With no FILE, or with -, it reads standard input."
	return p
}

// commonFirst moves the named flags into a group of their own, and lists no flag twice.
func commonFirst(groups []flagGroup, names []string) []flagGroup {
	common, all := flagGroup{title: "Common"}, flagsOf(groups)
	for _, name := range names {
		if i := indexOfFlag(all, name); i >= 0 {
			common.flags = append(common.flags, all[i])
		}
	}
	arranged := []flagGroup{common}
	for _, group := range groups {
		listed := flagsOf(arranged)
		isListed := func(f flagSpec) bool { return indexOfFlag(listed, f.name) >= 0 }
		group.flags = slices.DeleteFunc(slices.Clone(group.flags), isListed)
		arranged = append(arranged, group)
	}
	return slices.DeleteFunc(arranged, func(group flagGroup) bool { return len(group.flags) == 0 })
}

func (p page) help() string {
	const column = 31 // where the descriptions of flags start
	var out strings.Builder
	fmt.Fprintf(&out, "Usage: %s\n\n%s\n", strings.Join(p.synopses, "\n       "), wrap(p.description, 0))
	if p.sample != "" {
		fmt.Fprintf(&out, "\n  %s\n", strings.ReplaceAll(p.sample, "\n", "\n  "))
	}
	fmt.Fprintf(&out, "\nExamples:\n  %s\n", strings.Join(p.examples, "\n  "))
	for _, group := range p.groups {
		fmt.Fprintf(&out, "\n%s:\n", group.title)
		for _, f := range group.flags {
			fmt.Fprintf(&out, "  %-*s  %s\n", column-4, f.synopsis(), wrap(f.description(), column))
		}
	}
	out.WriteString("\nExit status:\n")
	for _, e := range exitStatuses {
		fmt.Fprintf(&out, "  %-5d%s\n", e.status, e.meaning)
	}
	return out.String()
}

func (p page) man() string {
	roff := strings.NewReplacer(`\`, `\e`, "-", `\-`).Replace
	var out strings.Builder
	fmt.Fprintf(&out, ".TH DOT-GORST 1 \"\" dot-gorst \"User Commands\"\n.SH NAME\n%s \\- %s\n", roff("dot-gorst"), purpose)
	fmt.Fprintf(&out, ".SH SYNOPSIS\n.nf\n%s\n.fi\n", roff(strings.Join(p.synopses, "\n")))
	fmt.Fprintf(&out, ".SH DESCRIPTION\n%s\n.PP\n.nf\n%s\n.fi\n.SH OPTIONS\n", roff(p.description), roff(p.sample))
	for _, group := range p.groups {
		fmt.Fprintf(&out, ".SS %s\n", group.title)
		for _, f := range group.flags {
			fmt.Fprintf(&out, ".TP\n.B %s\n%s\n", roff(f.synopsis()), roff(f.description()))
		}
	}
	out.WriteString(".SH EXIT STATUS\n")
	for _, e := range exitStatuses {
		fmt.Fprintf(&out, ".TP\n.B %d\n%s\n", e.status, e.meaning)
	}
	fmt.Fprintf(&out, ".SH EXAMPLES\n.nf\n%s\n.fi\n", roff(strings.Join(p.examples, "\n")))
	out.WriteString(".SH SEE ALSO\n.BR dot (1),\nand the pages in the project's docs folder.\n")
	return out.String()
}

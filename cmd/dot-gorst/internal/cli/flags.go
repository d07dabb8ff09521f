package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/planner"
)

// settings is what the command line asks for.
type settings struct {
	audit bool
	files []string

	reading dotio.ReadOptions
	columns columns
	trafficSettings
	planSettings
	gateSettings
	outputSettings

	quiet, verbose, version, help, man bool
	completion                         string

	given []givenFlag // in order, to quote the command back
}

type givenFlag struct{ name, value string }

// A flagSpec defines a flag for parsing, --help, the man page and completion.
type flagSpec struct {
	name, short string
	argument    string // as help shows it; empty for a switch
	help        string
	set         func(value string) error
	choices     []string // for completion
	repeats     bool
}

// A flagGroup is a section of the help. Its flags may belong to one mode only.
type flagGroup struct {
	title string
	only  string // "plan", "audit" or ""
	flags []flagSpec
}

func (s *settings) flagGroups() []flagGroup {
	return []flagGroup{
		{"The network", "", s.networkFlags()},
		{"Traffic", "", s.trafficFlags()},
		{"Finding the best tree", "", s.searchFlags()},
		{"More gates, which a plan keeps and an audit checks", "", s.gateFlags()},
		{"Output", "", s.outputFlags()},
		{"Plans only", "plan", s.planFlags()},
		{"Audits only", "audit", s.auditFlags()},
		{"General", "", []flagSpec{
			{name: "quiet", short: "q", set: toggle(&s.quiet), help: "print no notices"},
			{name: "verbose", short: "v", set: toggle(&s.verbose), help: "print the text report on standard error too"},
			{name: "version", short: "V", set: toggle(&s.version), help: "print the version"},
			{name: "help", short: "h", set: toggle(&s.help), help: "print this help (also -?)"},
			{name: "man", set: toggle(&s.man), help: "print the man page"},
			{name: "completion", argument: "SHELL", choices: []string{"bash", "zsh"}, set: oneOf(&s.completion, "bash", "zsh"), help: "print completion for bash or zsh"},
		}},
	}
}

func parseArgs(args []string) (*settings, error) {
	s := &settings{}
	set := pflag.NewFlagSet("dot-gorst", pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	var fault error // in our words; pflag's own would repeat the value and add its prefix
	for _, group := range s.flagGroups() {
		for _, f := range group.flags {
			define := set.FuncP
			if f.argument == "" {
				define = set.BoolFuncP
			}
			define(f.name, f.short, f.help, func(value string) error {
				s.given = append(s.given, givenFlag{f.name, value})
				if err := f.set(value); err != nil {
					fault = fmt.Errorf("%s %q: %w", f.spelling(), value, err)
				}
				return fault
			})
		}
	}
	set.BoolFuncP("?", "?", "", toggle(&s.help))
	err := set.Parse(args)
	if fault != nil {
		return nil, fault
	} else if err != nil {
		return nil, fmt.Errorf("%w; see dot-gorst --help", err)
	}
	mode := "plan"
	s.files = set.Args()
	if len(s.files) > 0 && s.files[0] == "audit" && set.ArgsLenAtDash() != 0 {
		mode, s.audit, s.files = "audit", true, s.files[1:]
	}
	for _, group := range s.flagGroups() {
		for _, f := range group.flags {
			if set.Changed(f.name) && group.only != "" && group.only != mode {
				return nil, fmt.Errorf("--%s is for %ss only; see dot-gorst --help", f.name, group.only)
			}
		}
	}
	if s.engine != "" {
		attribute(&s.reading.GraphAttrs)("layout=" + s.engine)
	}
	if !s.audit && (s.survive.Hosts || s.survive.Groups) {
		return nil, errors.New("a plan can survive only links; --survive hosts and srlg are for audits")
	}
	if set.Changed("columns") && s.trafficFile == "" {
		return nil, errors.New("--columns names those of a table; give one with --traffic")
	}
	if s.tradeoff && s.planning.Method == planner.TStar {
		return nil, errors.New("--tradeoff needs a search, and T* is one tree; drop --method tstar")
	}
	s.planning.SurviveLinks = s.survive.Links && !s.audit
	s.reading.Require = s.required()
	return s, nil
}

// spelling returns the flag as people are likely to have typed it.
func (f flagSpec) spelling() string {
	if f.short != "" {
		return "-" + f.short
	}
	return "--" + f.name
}

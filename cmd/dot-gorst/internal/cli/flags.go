package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/fix"
	"github.com/dot-gorst/dot-gorst/planner"
)

// settings is what the command line asks for.
type settings struct {
	subcommand subcommand
	audit      bool // the command is audit, or extends it
	files      []string

	reading dotio.ReadOptions
	columns columns
	trafficSettings
	counterSettings
	planSettings
	gateSettings
	outputSettings
	importSettings
	fixing fix.Options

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

// A flagGroup is a section of the help. A flag may stand in several, with the same
// argument and effect, to be described for each of their commands.
type flagGroup struct {
	title    string
	commands []string // those that take its flags; nil for all
	flags    []flagSpec
}

func (s *settings) flagGroups() []flagGroup {
	solvers := []string{planCommand, auditCommand}
	verbose := flagSpec{name: "verbose", short: "v", set: toggle(&s.verbose), help: "print the text report on standard error too"}
	return []flagGroup{
		{"The network", solvers, s.networkFlags()},
		{"Traffic", solvers, append(s.trafficFlags(), s.counterFlags()...)},
		{"Finding the best tree", solvers, s.searchFlags()},
		{"More gates, which a plan keeps and an audit checks", solvers, s.gateFlags()},
		{"Output", solvers, append(s.outputFlags(), verbose)},
		{"Plans only", []string{planCommand}, s.planFlags()},
		{"Audits and fixes only", []string{auditCommand}, s.auditFlags()},
		{"Fixes only", []string{fixCommand}, s.fixFlags()},
		{"Imports only", []string{importCommand}, s.importFlags()},
		{"General", nil, s.generalFlags()},
	}
}

func (s *settings) generalFlags() []flagSpec {
	shells := []string{"bash", "zsh"}
	return []flagSpec{
		{name: "quiet", short: "q", set: toggle(&s.quiet), help: "print no notices"},
		{name: "version", short: "V", set: toggle(&s.version), help: "print the version"},
		{name: "help", short: "h", set: toggle(&s.help), help: "print this help, or after a command its own (also -?)"},
		{name: "man", set: toggle(&s.man), help: "print the man page"},
		{name: "completion", argument: "SHELL", choices: shells, set: oneOf(&s.completion, shells...),
			help: "print completion for bash or zsh"},
	}
}

// flagsOf lists the flags of some groups, each where it first stands.
func flagsOf(groups []flagGroup) (flags []flagSpec) {
	for _, group := range groups {
		for _, f := range group.flags {
			if indexOfFlag(flags, f.name) < 0 {
				flags = append(flags, f)
			}
		}
	}
	return flags
}

func indexOfFlag(flags []flagSpec, name string) int {
	return slices.IndexFunc(flags, func(f flagSpec) bool { return f.name == name })
}

func parseArgs(args []string) (*settings, error) {
	s := &settings{}
	set, err := s.parseFlags(args)
	if err != nil {
		return nil, err
	}
	s.subcommand, s.files = subcommandOf(set.Args())
	if set.ArgsLenAtDash() == 0 { // after --, a command's name is a file's
		s.subcommand, s.files = subcommands()[0], set.Args()
	}
	s.audit = s.subcommand.is(auditCommand)
	if err := s.checkFlagsBelong(); err != nil {
		return nil, err
	}
	if err := s.checkFlagsAgree(); err != nil {
		return nil, err
	}
	if s.engine != "" {
		attribute(&s.reading.GraphAttrs)("layout=" + s.engine)
	}
	s.planning.SurviveLinks = s.survive.Links && !s.audit
	s.reading.Require, s.reading.MayGrow = s.required(), s.subcommand.is(fixCommand)
	return s, nil
}

// parseFlags takes the flags of every command, since they may come before its name.
func (s *settings) parseFlags(args []string) (*pflag.FlagSet, error) {
	set := pflag.NewFlagSet("dot-gorst", pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	var fault error // in our words; pflag's own would repeat the value and add its prefix
	for _, f := range flagsOf(s.flagGroups()) {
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
	set.BoolFuncP("?", "?", "", toggle(&s.help))
	if err := set.Parse(args); err != nil && fault == nil {
		fault = fmt.Errorf("%w; see dot-gorst --help", err)
	}
	return set, fault
}

// checkFlagsBelong refuses a flag of another command.
func (s *settings) checkFlagsBelong() error {
	groups := s.flagGroups()
	own := flagsOf(s.subcommand.own(groups))
	for _, given := range s.given {
		if indexOfFlag(own, given.name) >= 0 {
			continue
		}
		var takers []string
		for _, sub := range subcommands() {
			if indexOfFlag(flagsOf(sub.own(groups)), given.name) >= 0 {
				takers = append(takers, sub.results)
			}
		}
		return fmt.Errorf("--%s is for %s only; see %s --help",
			given.name, strings.Join(takers, " and "), s.subcommand.invocation())
	}
	return nil
}

func (s *settings) checkFlagsAgree() error {
	switch {
	case !s.audit && (s.survive.Hosts || s.survive.Groups):
		return errors.New("a plan can survive only links; --survive hosts and srlg are for audits")
	case s.columns != nil && s.trafficFile+s.countersFile == "" && !s.subcommand.is(importCommand):
		return errors.New("--columns names those of a table; give one with --traffic or --counters")
	case s.tradeoff && s.planning.Method == planner.TStar:
		return errors.New("--tradeoff needs a search, and T* is one tree; drop --method tstar")
	}
	return nil
}

// spelling returns the flag as people are likely to have typed it.
func (f flagSpec) spelling() string {
	if f.short != "" {
		return "-" + f.short
	}
	return "--" + f.name
}

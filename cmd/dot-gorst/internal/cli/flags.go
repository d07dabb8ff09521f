package cli

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/pflag"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/report"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// settings is what the command line asks for.
type settings struct {
	audit bool
	files []string

	format      format // empty unless given
	outputFiles []string
	engine      string
	stpCommands report.System // empty unless given
	writing     dotio.WriteOptions

	reading     dotio.ReadOptions
	trafficFile string
	columns     dotio.TrafficOptions

	cost           string   // empty unless given
	failureRatio   *float64 // nil unless given
	planning       planner.Options
	requireOptimal bool
	tradeoff       bool

	maxLoad *amount.Amount
	survive audit.Survive

	routing      audit.Routing // empty unless given
	fail         []string
	baselineFile string
	maxGap       *float64
	requireTree  bool
	failures     []int // nil unless given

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

var engines = []string{"dot", "twopi", "neato", "sfdp", "fdp", "circo", "osage", "patchwork"}

func (s *settings) flagGroups() []flagGroup {
	return []flagGroup{
		{"Input", "", []flagSpec{
			{name: "max-degree", argument: "N", choices: []string{"current", "unlimited"}, set: s.setMaxDegree,
				help: "port limit of hosts that state none: a number, current (the cables each has today) or unlimited"},
			{name: "traffic", argument: "FILE", set: text(&s.trafficFile), help: "take traffic from a pair list, a matrix, a flow export, a Prometheus reply or another DOT file"},
			{name: "columns", argument: "PART=NAME,...", repeats: true, set: s.setColumns, help: "name the traffic's columns, fields or labels: any of src, dst, amount, reverse and time"},
			{name: "percentile", argument: "P", choices: []string{"95", "99"}, set: s.setPercentile, help: "judge each link of a series at this percentile, not at its peak"},
			{name: "uniform", set: toggle(&s.reading.Uniform), help: "take traffic to be the same between all pairs"},
			{name: "skip-unknown", set: toggle(&s.reading.SkipUnknown), help: "drop traffic of names that match no host, and report it"},
			{name: "ignore", argument: "GLOB", repeats: true, set: list(&s.reading.Ignore), help: "leave matching hosts out of the problem"},
			{name: "capacity-attr", argument: "NAME", set: text(&s.reading.CapacityAttr), help: "read port limits from this attribute"},
			{name: "traffic-attr", argument: "NAME", set: text(&s.reading.TrafficAttr), help: "read traffic from this attribute or column"},
			{name: "traffic-unit", argument: "UNIT", choices: []string{"bps", "kbps", "Mbps", "Gbps", "bytes"}, set: unit(&s.reading.TrafficUnit, amount.ParseUnit),
				help: "the unit of traffic given as bare numbers: Mbps, bytes"},
			{name: "bandwidth-unit", argument: "UNIT", choices: []string{"bps", "kbps", "Mbps", "Gbps"}, set: unit(&s.reading.BandwidthUnit, amount.ParseRateUnit),
				help: "the unit of rates given as bare numbers"},
			{name: "over", argument: "DURATION", set: duration(&s.reading.Over), help: "the time that volumes of traffic cover: 5m, 24h"},
			{name: "roles", argument: "MODE", choices: []string{"keep", "ignore"}, set: oneOf(&s.reading.Roles, "keep", "ignore"),
				help: "keep (default): servers forward nothing, management is left out, and new links join roles as cables do today; or ignore"},
			{name: "graph-attr", short: "G", argument: "NAME=VALUE", repeats: true, set: attribute(&s.reading.GraphAttrs), help: "set a graph attribute, as in dot"},
			{name: "node-attr", short: "N", argument: "NAME=VALUE", repeats: true, set: attribute(&s.reading.NodeAttrs), help: "set a default for nodes: -Ncapacity=3"},
			{name: "edge-attr", short: "E", argument: "NAME=VALUE", repeats: true, set: attribute(&s.reading.EdgeAttrs), help: "set a default for edges: -Elink=false"},
		}},
		{"Finding the best tree", "", []flagSpec{
			{name: "cost", argument: "COST", choices: []string{"hops", "length", "delay", "power:2", "over:3", "failure:1", "failure:2"}, set: s.setCost,
				help: "what to minimise: hops (default), length, delay, power:P, over:H, table:G1,G2,... or failure:K"},
			{name: "failure-ratio", argument: "R", set: s.setFailureRatio,
				help: "odds of a host failing against those of a link: 1 by default, 0 for links only, inf for hosts only"},
			{name: "method", argument: "METHOD", choices: []string{"auto", "tstar", "exact"}, set: oneOf(&s.planning.Method, planner.Auto, planner.TStar, planner.Exact),
				help: "auto (default), tstar (the paper's tree) or exact"},
			{name: "links", argument: "WHERE", choices: []string{"any", "site", "listed"}, set: oneOf(&s.reading.Links, network.AnyLinks, network.SiteLinks, network.ListedLinks),
				help: "where a new link may go: any, listed (on candidates) or site (within a site too); default any, or site if there are candidates"},
			{name: "max-new-links", argument: "N", set: wholeNumber(&s.planning.MaxNewLinks), help: "use at most N links that do not exist today"},
			{name: "effort", argument: "X", set: s.setEffort, help: "search X times as much as by default"},
			{name: "time-limit", argument: "DURATION", set: duration(&s.planning.TimeLimit), help: "stop searching after this long: 30s, 2m"},
			{name: "seed", argument: "N", set: s.setSeed, help: "seed of the search (default 0)"},
			{name: "require-optimal", set: toggle(&s.requireOptimal), help: "exit 1 unless the best tree is proven optimal"},
		}},
		{"More gates, which a plan keeps and an audit checks", "", []flagSpec{
			{name: "max-utilization", argument: "PERCENT", choices: []string{"80%", "100%", "unlimited"}, set: s.setMaxUtilization,
				help: "the fullest that a link may be: 80%, or unlimited (default 100%, which a plan may miss with a warning)"},
			{name: "max-load", argument: "AMOUNT", set: s.setMaxLoad, help: "the most that a link may carry, both ways together: 10G"},
			{name: "max-hops", argument: "N", set: wholeNumber(&s.planning.MaxHops), help: "the farthest apart that a pair with traffic may be"},
			{name: "survive", argument: "WHAT,...", choices: []string{"links", "hosts", "srlg"}, set: s.setSurvive,
				help: "what may fail, one at a time: links, hosts, srlg; a plan takes links, and adds standby cables"},
		}},
		{"Output", "", []flagSpec{
			{name: "format", short: "T", argument: "FORMAT", choices: []string{"dot", "svg", "json", "text", "markdown", "stp"}, set: s.setFormat,
				help: "dot, svg, json, text, markdown, or stp: a plan's spanning tree settings (default dot; for audit, text)"},
			{name: "output", short: "o", argument: "FILE", repeats: true, set: list(&s.outputFiles), help: "write to a file, whole or not at all; its extension picks the format"},
			{name: "layout", short: "K", argument: "ENGINE", choices: engines, set: oneOf(&s.engine, engines...), help: "Graphviz layout engine (default: by size)"},
			{name: "root", argument: "HOST", set: text(&s.writing.Root), help: "draw this host at the top (default: the spanning tree root, else the middle)"},
			{name: "port-labels", set: optionalToggle(&s.writing.PortLabels), help: "draw the names of ports, or with =false do not (default: on up to 30 cables)"},
			{name: "relabel", set: toggle(&s.writing.Relabel), help: "make the ranks the node ids"},
			{name: "plain", set: toggle(&s.writing.Plain), help: "write data attributes, but no styling"},
		}},
		{"Plans only", "plan", []flagSpec{
			{name: "tradeoff", set: toggle(&s.tradeoff), help: "add a table of the cost that each number of new links can give"},
			{name: "diff", set: toggle(&s.writing.Diff), help: "draw the removed links too"},
			{name: "stp-commands", argument: "SYSTEM", choices: []string{"linux", "ios"}, set: oneOf(&s.stpCommands, report.Linux, report.IOS),
				help: "write -T stp as commands for linux or ios"},
		}},
		{"Audits only", "audit", []flagSpec{
			{name: "baseline", argument: "FILE", set: text(&s.baselineFile), help: "audit against this earlier file: only new or worse findings fail"},
			{name: "routing", argument: "ROUTING", choices: []string{"ecmp", "stp"}, set: oneOf(&s.routing, audit.ECMP, audit.STP),
				help: "ecmp (default): shortest paths by metric; or stp: the tree that 802.1D forms"},
			{name: "fail", argument: "WHAT", repeats: true, set: list(&s.fail), help: "judge with this host, A--B link or srlg down"},
			{name: "max-gap", argument: "PERCENT", set: s.setMaxGap, help: "fail if the cost is more than this over the best tree's: 5%"},
			{name: "require-tree", set: toggle(&s.requireTree), help: "fail unless the links form a tree"},
			{name: "failures", argument: "K,...", set: s.setFailures, help: "numbers of failures to report the risk of (default 1,2)"},
		}},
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

// required lists what a flag asks for, and so must be understood.
func (s *settings) required() (topics []string) {
	for topic, asked := range map[string]bool{
		"bandwidth": s.hasUtilizationGate() || s.reading.BandwidthUnit != "", "metric": s.routing == audit.ECMP, "stp": s.routing == audit.STP || s.format == formatSTP || s.stpCommands != "",
		"length": s.cost == "length", "delay": s.cost == "delay", "candidate": s.reading.Links != "" && s.reading.Links != network.AnyLinks,
	} {
		if asked {
			topics = append(topics, topic)
		}
	}
	return topics
}

func (s *settings) hasUtilizationGate() bool {
	return s.planning.MaxUtilization != nil && !math.IsInf(*s.planning.MaxUtilization, 1)
}

// spelling returns the flag as people are likely to have typed it.
func (f flagSpec) spelling() string {
	if f.short != "" {
		return "-" + f.short
	}
	return "--" + f.name
}

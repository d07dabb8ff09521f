package cli

import (
	"context"
	"slices"
)

// A subcommand defines one of the program's commands for parsing, --help, the man page and completion.
type subcommand struct {
	name     string // the first argument; empty for planning, which needs none
	extends  string // the name of a command whose flags it takes too
	results  string // what it makes, as in "--diff is for plans only"
	summary  string // a sentence that follows "dot-gorst NAME"
	sample   string // of its input
	examples []string
	common   string // the names of the flags that most jobs need
	run      func(*command, context.Context) error
}

const (
	planCommand   = ""
	auditCommand  = "audit"
	fixCommand    = "fix"
	importCommand = "import"
)

func subcommands() []subcommand {
	return []subcommand{{
		name: planCommand, results: "plans",
		summary: "reads a network from DOT, and its traffic from the edges or a table. It writes the tree that carries " +
			"the traffic in the fewest hops within the ports and rates, and says whether that is proven.",
		sample: `graph office {
  node [capacity=3];                       // at most 3 links a host
  core -- web [traffic="2.5G"];            // a cable, and its ends' traffic
  core -- db [speed="10G", keep=true];     // a cable that must stay
  web -- db [traffic="900M", link=false];  // traffic only
}`,
		examples: []string{
			"net.dot --traffic flows.csv -o plan.svg -o plan.txt",
			"net.dot --traffic flows.csv --max-new-links 0 -Tstp",
			"net.dot | dot -Tpng > plan.png",
		},
		common: "traffic counters output format max-degree max-new-links max-utilization survive",
		run:    func(c *command, ctx context.Context) error { return c.solveEach(ctx, c.plan) },
	}, {
		name: auditCommand, results: "audits",
		summary: "judges the cables that a file has: their loads, and what a failure would do.",
		examples: []string{
			"net.dot --traffic flows.csv --survive links",
			"new.dot --traffic flows.csv --baseline old.dot",
		},
		common: "traffic counters output format max-utilization survive routing baseline",
		run:    func(c *command, ctx context.Context) error { return c.solveEach(ctx, c.auditOf) },
	}, {
		name: fixCommand, extends: auditCommand, results: "fixes",
		summary: "writes the same DOT with the least change that makes its audit pass: other metrics, or more cables.",
		examples: []string{
			"net.dot --traffic flows.csv --survive links > fixed.dot",
			"net.dot --traffic flows.csv --growth 50% -Ttext",
		},
		common: "traffic counters output format max-utilization survive growth change max-changes",
		run:    func(c *command, ctx context.Context) error { return c.solveEach(ctx, c.fix) },
	}, {
		name: importCommand, results: "imports",
		summary: "writes DOT from tables of cables in CSV or JSON: your own, or those of LibreNMS, Observium, Netdisco, " +
			"NetBox, Nautobot, lldpd and NAPALM.",
		sample: `a,a_port,b,b_port,gbps,status
core,Te1/1,sw1,Te0/1,10,connected
core,Te1/2,sw2,Te0/1,10,planned`,
		examples: []string{"links.csv --hosts hosts.csv > net.dot"},
		run:      (*command).importTables,
	}}
}

// subcommandOf returns the command that the first argument names, or else planning.
func subcommandOf(args []string) (sub subcommand, rest []string) {
	all := subcommands()
	for _, named := range all[1:] {
		if len(args) > 0 && args[0] == named.name {
			return named, args[1:]
		}
	}
	return all[0], args
}

// is reports whether the command has a name, or extends the one that has.
func (sub subcommand) is(name string) bool {
	return sub.name == name || sub.extends != "" && sub.extends == name
}

func (sub subcommand) takes(group flagGroup) bool {
	return group.commands == nil || slices.ContainsFunc(group.commands, sub.is)
}

// own returns the groups of flags that the command takes.
func (sub subcommand) own(groups []flagGroup) []flagGroup {
	return slices.DeleteFunc(slices.Clone(groups), func(group flagGroup) bool { return !sub.takes(group) })
}

// invocation returns "dot-gorst" or "dot-gorst NAME".
func (sub subcommand) invocation() string {
	if sub.name == planCommand {
		return "dot-gorst"
	}
	return "dot-gorst " + sub.name
}

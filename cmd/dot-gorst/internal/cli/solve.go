package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/report"
	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/planner"
)

// writers write a result in each format but SVG, which is drawn from the DOT.
type writers map[format]func(io.Writer) error

// A result is a plan or an audit of one graph, ready to write.
type result struct {
	write writers

	prefix   string // of messages
	summary  string
	warnings []string
	failed   bool // an audit did not pass, or a plan misses a gate
	unproven bool
}

// options returns the planner's options. Flags win over what a plan stored.
func (c *command) options(in input) (o planner.Options, failureRatio float64, err error) {
	o, failureRatio = c.planning, *cmp.Or(c.failureRatio, &in.FailureRatio)
	o.Progress = c.console.progress
	if c.hasUtilizationGate() && in.Unrated != "" {
		return o, 0, errors.New("--max-utilization cannot be measured: " + in.Unrated)
	}
	o.MaxLoad, err = c.loadGate(in)
	if err == nil {
		o.Cost, err = planner.ParseCost(cmp.Or(c.cost, in.Objective), failureRatio)
	}
	return o, failureRatio, err
}

// loadGate returns --max-load in the traffic's unit.
func (c *command) loadGate(in input) (*float64, error) {
	if c.maxLoad == nil {
		return nil, nil
	}
	if !in.Source.Measured() {
		return nil, errors.New("--max-load needs real traffic, and this is only taken to be equal; give it in the graph or with --traffic")
	}
	unit := amount.Unit(in.Unit)
	limit, err := unit.Take(*c.maxLoad)
	if err != nil {
		return nil, fmt.Errorf("--max-load is in %s, but the traffic is in %s; give it in the traffic's unit", c.maxLoad.Unit, unit)
	}
	return &limit, nil
}

func (c *command) plan(ctx context.Context, in input) (result, error) {
	options, _, err := c.options(in)
	if err != nil {
		return result{}, err
	}
	plan := &report.Plan{Document: in.Document, Bridged: c.bridged}
	plan.Result, err = planner.Plan(ctx, in.Network, options)
	if err != nil {
		return result{}, err
	}
	// This is quick, and a plan that was cut short needs it too.
	if err := plan.MeasureToday(context.WithoutCancel(ctx)); err != nil {
		return result{}, err
	}
	if c.tradeoff {
		plan.Tradeoff = planner.Tradeoff(ctx, in.Network, plan.Result)
	}
	writing := c.writing
	writing.Today, writing.TodaysTree = plan.Today.Measurement, plan.TodaysTree.Measurement
	writeDOT := func(w io.Writer) error { return in.WritePlan(w, plan.Result, writing) }
	r := result{
		write:  writers{formatDOT: writeDOT, formatJSON: plan.JSON, formatText: plan.Text, formatMarkdown: plan.Markdown, formatSTP: plan.Settings},
		prefix: in.prefix, summary: plan.Summary(), warnings: append(plan.Warnings(), plan.Notices()...), failed: !plan.MeetsGates(), unproven: !plan.Optimal(),
	}
	if c.stpCommands == "" {
		return r, nil
	}
	script, err := plan.Commands(c.stpCommands)
	if err != nil {
		return result{}, err
	}
	r.write[formatSTP], r.warnings = script.Write, append(r.warnings, script.Warnings...)
	return r, nil
}

func (c *command) auditOf(ctx context.Context, in input) (result, error) {
	options, err := c.auditOptions(in)
	if err != nil {
		return result{}, err
	}
	a := &report.Audit{Document: in.Document}
	a.Report, err = audit.Audit(ctx, in.Network, options)
	if err != nil {
		return result{}, err
	}
	writeDOT := func(w io.Writer) error { return in.WriteAudit(w, a.Report, c.writing) }
	return result{
		write:  writers{formatDOT: writeDOT, formatJSON: a.JSON, formatText: a.Text, formatMarkdown: a.Markdown},
		prefix: in.prefix, summary: a.Summary(), warnings: a.Notes, failed: !a.Pass(), unproven: a.Best == nil || !a.Best.Optimal(),
	}, nil
}

func (c *command) auditOptions(in input) (audit.Options, error) {
	plan, ratio, err := c.options(in)
	if err != nil {
		return audit.Options{}, err
	}
	o := audit.Options{Plan: plan, Routing: c.routing, RequireTree: c.requireTree, MaxGap: c.maxGap, MaxHops: plan.MaxHops, MaxLoad: plan.MaxLoad,
		MaxUtilization: plan.MaxUtilization, Survive: c.survive, Fail: c.fail, Format: amount.Unit(in.Unit).Format}
	o.Plan.MaxHops, o.Plan.MaxLoad = nil, nil // the best tree is the cheapest, however far it goes
	if in.baseline != nil {
		o.Baseline = in.baseline.Network
	}
	for _, k := range c.failures {
		o.Failures = append(o.Failures, planner.Failures{K: k, Ratio: ratio})
	}
	// The defaults, unlike numbers that were asked for, need not be possible.
	for k := 1; k <= 2 && c.failures == nil; k++ {
		f := planner.Failures{K: k, Ratio: ratio}
		if _, err := f.Split(len(in.Network.Hosts), len(in.Network.Cables)); err == nil {
			o.Failures = append(o.Failures, f)
		}
	}
	return o, nil
}

// conclude tells the user what the results mean, and returns errNo if one is a no.
func (c *command) conclude(outputs []output, results []result) (answer error) {
	// A report that is on the terminal already needs no echo.
	stdout, _ := c.stdout.(*os.File)
	isReport := func(o output) bool {
		return o.path == "-" && (o.format == formatText || o.format == formatSTP && c.stpCommands == "")
	}
	shown := slices.ContainsFunc(outputs, isReport) && isTerminal(stdout)
	for _, r := range results {
		switch {
		case c.verbose:
			r.write[formatText](c.console.out)
		case !shown:
			if c.console.terminal || r.failed {
				c.console.notice(r.summary)
			}
			for _, warning := range r.warnings {
				c.console.notice(r.prefix + warning)
			}
		}
		if r.failed {
			answer = errNo
		}
		if r.unproven && c.requireOptimal {
			c.console.error(errors.New(r.prefix + "the best tree found is not proven optimal; --method exact proves small networks"))
			answer = errNo
		}
	}
	return answer
}

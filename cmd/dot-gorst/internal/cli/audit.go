package cli

import (
	"context"
	"io"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/report"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/planner"
)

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
		prefix: in.prefix, summary: a.Summary(), warnings: slices.Concat(a.Warnings, a.Notes), failed: !a.Pass(), unproven: a.Best == nil || !a.Best.Optimal(),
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

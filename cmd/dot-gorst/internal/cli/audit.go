package cli

import (
	"context"
	"io"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/report"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

func (c *command) auditOf(ctx context.Context, in input) (result, error) {
	options, err := c.auditOptions(in)
	if err != nil {
		return result{}, err
	}
	a := &report.Audit{Document: in.Document, ShowRisks: c.failures != nil}
	a.Report, err = audit.Audit(ctx, in.Network, options)
	if err != nil {
		return result{}, err
	}
	writeDOT := func(w io.Writer) error { return in.WriteAudit(w, a.Report, c.writing) }
	return result{
		write:  writers{formatDOT: writeDOT, formatJSON: a.JSON, formatText: a.Text, formatMarkdown: a.Markdown},
		page:   a.WebPage,
		prefix: in.prefix, summary: a.Summary(), warnings: slices.Concat(a.Warnings, a.Notes),
		failed: !a.Pass(), unproven: a.Best == nil || !a.Best.Optimal(),
	}, nil
}

func (c *command) auditOptions(in input) (audit.Options, error) {
	plan, ratio, err := c.options(in)
	if err != nil {
		return audit.Options{}, err
	}
	o := audit.Options{
		Plan: plan, Routing: c.routing, Survive: c.survive, Fail: c.fail, Format: amount.Unit(in.Unit).Format,
		RequireTree: c.requireTree, MaxGap: c.maxGap,
		MaxHops: plan.MaxHops, MaxLoad: plan.MaxLoad, MaxPrice: plan.MaxPrice, MaxUtilization: plan.MaxUtilization,
	}
	o.Plan.MaxHops, o.Plan.MaxLoad, o.Plan.MaxPrice = nil, nil, nil // the best tree is the cheapest, however far it goes
	if in.baseline != nil {
		o.Baseline = in.baseline.Network
	}
	outputs, err := c.outputs()
	if err != nil {
		return audit.Options{}, err
	}
	// Only JSON has every figure, asked for or not.
	wantsAll := slices.ContainsFunc(outputs, func(o output) bool { return o.format == formatJSON })
	o.SkipBestOfMesh = !wantsAll && !c.requireOptimal
	for _, k := range c.failures {
		o.Failures = append(o.Failures, planner.Failures{K: k, Ratio: ratio})
	}
	if wantsAll && c.failures == nil {
		o.Failures = defaultFailures(in.Network, ratio)
	}
	return o, nil
}

// defaultFailures returns one and two failures, as far as the network has so many things to fail.
func defaultFailures(net *network.Network, ratio float64) (possible []planner.Failures) {
	for _, k := range []int{1, 2} {
		f := planner.Failures{K: k, Ratio: ratio}
		if _, err := f.Split(len(net.Hosts), len(net.Cables)); err == nil {
			possible = append(possible, f)
		}
	}
	return possible
}

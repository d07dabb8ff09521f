package cli

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/report"
	"github.com/dot-gorst/dot-gorst/planner"
)

func (c *command) plan(ctx context.Context, in input) (result, error) {
	if c.script.Undo && c.script.System == "" {
		return result{}, errors.New("--undo is for commands; give --stp-commands too (a report has the way back)")
	}
	if c.script.VLANs != "" && c.script.System != report.IOS {
		return result{}, errors.New("--vlans is for --stp-commands ios; a Linux bridge has one tree for all VLANs")
	}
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
		write: writers{formatDOT: writeDOT, formatJSON: plan.JSON,
			formatText: plan.Text, formatMarkdown: plan.Markdown, formatSTP: plan.Settings},
		page:     plan.WebPage,
		prefix:   in.prefix,
		summary:  plan.Summary(),
		warnings: slices.Concat(plan.Warnings, plan.WorkWarnings(), plan.Cautions(), plan.Notices()),
		failed:   !plan.MeetsGates(),
		unproven: !plan.Optimal(),
	}
	if c.script.System == "" {
		return r, nil
	}
	script, err := plan.Commands(c.script)
	if err != nil {
		return result{}, err
	}
	r.write[formatSTP], r.warnings = script.Write, append(r.warnings, script.Warnings...)
	return r, nil
}

package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/report"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/fix"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

func (s *settings) fixFlags() []flagSpec {
	return []flagSpec{
		{name: "change", argument: "WHAT,...", choices: []string{"metrics", "cables"}, set: s.setChange,
			help: "what may change: metrics, cables (default both; under stp, only cables)"},
		{name: "max-changes", argument: "N", set: wholeNumber(&s.fixing.MaxChanges),
			help: "at most N changes, each a link's metric or one cable (default: 10 metrics, and any number of cables)"},
	}
}

func (s *settings) setChange(value string) error {
	s.fixing.KeepMetrics, s.fixing.KeepCables = true, true
	for field := range strings.SplitSeq(value, ",") {
		switch strings.TrimSpace(field) {
		case "metrics":
			s.fixing.KeepMetrics = false
		case "cables":
			s.fixing.KeepCables = false
		default:
			return errors.New("write metrics, cables, or both with a comma")
		}
	}
	return nil
}

func (c *command) fix(ctx context.Context, in input) (result, error) {
	o, err := c.fixing, error(nil)
	o.Audit, err = c.auditOptions(in)
	if err != nil {
		return result{}, err
	}
	o.Audit.SkipBest, o.AssumedLimits = true, in.AssumedLimits()
	found, err := fix.Fix(ctx, in.Network, o)
	if err != nil {
		return result{}, err
	}
	var text bytes.Buffer
	if err := in.WriteFix(&text, found); err != nil {
		return result{}, err
	}
	f := &report.Fix{Result: found, Options: o, Given: in.Document, Recheck: c.recheckCommand(in)}
	f.Audit, err = c.auditFixed(context.WithoutCancel(ctx), in, text.Bytes(), found, o.Audit)
	if err != nil {
		return result{}, err
	}
	writeDOT := func(w io.Writer) error {
		_, err := w.Write(text.Bytes())
		return err
	}
	draw := func(w io.Writer) error { return f.Picture(w, c.writing) }
	if in.IsGenerated() && found.Changes != nil {
		writeDOT = draw
	}
	return result{
		write: writers{formatDOT: writeDOT, formatPicture: draw,
			formatJSON: f.JSON, formatText: f.Text, formatMarkdown: f.Markdown},
		page:   f.WebPage,
		prefix: in.prefix, summary: f.Summary(), warnings: f.Notices(),
		failed: !f.Audit.Pass(), unproven: !f.IsLeast(),
	}, nil
}

// auditFixed reads the text that is to be written, and audits that, so that the verdict is on the very file.
func (c *command) auditFixed(ctx context.Context, in input, text []byte, found *fix.Result,
	o audit.Options) (*report.Audit, error) {
	reading := in.reading
	if in.baseline == nil {
		reading.Counters = in.Counters()
	}
	name := cmp.Or(c.fixedFile(), "<fixed>")
	if found.Changes == nil {
		name = in.name
	}
	documents, err := dotio.Read(bytes.NewReader(text), name, reading)
	if err == nil {
		err = documents[0].Grow(c.growth)
	}
	if err != nil {
		return nil, fmt.Errorf("the changed graph cannot be read back: %w", err)
	}
	a := &report.Audit{Document: documents[0], ShowRisks: c.failures != nil}
	a.Report, err = audit.Audit(ctx, a.Document.Network, o)
	if err != nil {
		return nil, err
	}
	if !agree(a.Report, found.After) {
		return nil, errors.New("the changes cannot be written into this graph so that it reads back the same; " +
			"give each cable one edge of its own, with its attributes on it")
	}
	return a, nil
}

// agree reports whether two audits are of the same network, as far as their figures show.
func agree(a, b *audit.Report) bool {
	peaks := func(r *audit.Report) [2]float64 {
		none := &audit.Link{}
		return [2]float64{cmp.Or(r.Fullest(), none).Utilization, cmp.Or(r.FullestAfterFailure(), none).WorstUtilization}
	}
	isClose := func(x, y float64) bool { return !routing.Exceeds(x, y) && !routing.Exceeds(y, x) }
	x, y := peaks(a), peaks(b)
	return a.Pass() == b.Pass() && len(a.Findings) == len(b.Findings) && len(a.Cables) == len(b.Cables) &&
		slices.EqualFunc(x[:], y[:], isClose)
}

// fixedFile returns the name of the file that takes the DOT, or "" if none does.
func (c *command) fixedFile() string {
	outputs, _ := c.outputs() // they have been checked
	for _, o := range outputs {
		if o.format == formatDOT && o.path != "-" {
			return o.path
		}
	}
	return ""
}

// recheckCommand returns the audit that confirms a fix made from counters, which were read before the change.
// It is empty for any other traffic.
func (c *command) recheckCommand(in input) string {
	if c.countersFile == "" {
		return ""
	}
	fixed, original := cmp.Or(c.fixedFile(), "FIXED.dot"), "ORIGINAL.dot"
	if slices.Contains(c.files, in.name) && in.name != fixed {
		original = in.name
	}
	line := []string{"dot-gorst", auditCommand, words.ShellWord(fixed)}
	notForAudit := strings.Fields("output format change max-changes baseline require-optimal quiet verbose")
	line = append(line, c.quoteFlags(notForAudit...)...)
	return strings.Join(append(line, "--baseline", words.ShellWord(cmp.Or(c.baselineFile, original))), " ")
}

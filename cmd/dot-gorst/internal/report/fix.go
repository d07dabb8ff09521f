package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/webpage"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/fix"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Fix is a result, with the audit of the file that holds it.
type Fix struct {
	*fix.Result
	Options fix.Options
	Given   *dotio.Document
	Audit   *Audit
	Recheck string // the command that audits the result, where the same flags do not
}

// IsLeast reports whether the result passes, and is proven to be the least change that does.
func (f *Fix) IsLeast() bool { return f.Least && f.Audit.Pass() }

// Summary returns the result in one line.
func (f *Fix) Summary() string { return strings.TrimSpace(f.title() + ". " + f.peaks()) }

func (f *Fix) heading() dotio.Heading {
	return dotio.Heading{Title: f.title(), Warnings: slices.Concat(f.ownWarnings(), f.Audit.heading().Warnings), Peak: f.peaks()}
}

func (f *Fix) title() string {
	a, text := f.Audit, ""
	left := len(slices.DeleteFunc(slices.Clone(a.Findings), func(f audit.Finding) bool { return f.InBaseline }))
	switch {
	case left == 0 && f.Changes == nil:
		text = "nothing to change; the audit passes"
	case left == 0:
		text = "the audit passes with " + f.outlay()
	case f.Changes == nil:
		text = "no change was found that helps; the audit still fails, with " + words.Count(left, "finding")
	default:
		text = fmt.Sprintf("no fix was found; with %s the audit still fails, with %s", f.outlay(), words.Count(left, "finding"))
	}
	routing := " (ECMP routing)"
	if a.Routing == audit.STP {
		routing = " (spanning tree routing)"
	}
	if name := f.Network.Name; name != "" {
		return name + ": " + text + routing
	}
	return words.Capital(text) + routing
}

// outlay counts the changes, and gives their price.
func (f *Fix) outlay() string {
	metrics := len(slices.DeleteFunc(slices.Clone(f.Changes), func(c fix.Change) bool { return c.Action != fix.SetMetric }))
	ofMetrics, cables := words.Count(metrics, "change")+" of metric", f.cables(len(f.Changes)-metrics, f.Bill)
	switch metrics {
	case 0:
		return cables
	case len(f.Changes):
		return ofMetrics + " and nothing to buy"
	}
	return ofMetrics + " and " + cables
}

// cables leaves out a price that only counts them.
func (f *Fix) cables(count int, bill fix.Bill) string {
	text, price := words.Count(count, "new cable"), amount.Price(bill.Price, f.Network.Currency)
	switch {
	case bill.Unpriced == count:
		return text + " of unknown price"
	case bill.Unpriced > 0:
		return fmt.Sprintf("%s, %d for %s and %d of unknown price", text, count-bill.Unpriced, price, bill.Unpriced)
	case f.hasPrices():
		return text + " for " + price
	}
	return text
}

func (f *Fix) hasPrices() bool {
	net := f.Given.Network
	return net.LinkPrice != nil || slices.ContainsFunc(net.Candidates, func(c network.Cable) bool { return c.Price != nil }) ||
		slices.ContainsFunc(net.CableFacts, func(c *network.CableFacts) bool { return c != nil && c.Price != nil })
}

// peaks sets the highest utilisation beside what it was.
func (f *Fix) peaks() string {
	worst := func(r *audit.Report) float64 {
		return max(*cmp.Or(peakOf(r), new(0.0)), *cmp.Or(failurePeakOf(r), new(0.0)))
	}
	if f.Changes == nil || f.Before.Fullest() == nil || f.Audit.Fullest() == nil {
		return f.Audit.heading().Peak
	}
	when := ""
	if f.Before.Outcomes != nil {
		when = " with any one thing down"
	}
	return fmt.Sprintf("The peak%s goes from %s to %s.", when,
		words.Utilization(worst(f.Before)), words.Utilization(worst(f.Audit.Report)))
}

// ownWarnings are those that an audit of the result would not give.
func (f *Fix) ownWarnings() []string {
	warnings := slices.Clone(f.Warnings)
	switch {
	case f.Interrupted:
		warnings = append(warnings, "interrupted: the search was cut short, and this is the best change so far")
	case f.TimedOut:
		warnings = append(warnings, "the time limit cut the search short")
	}
	return warnings
}

// Notices lists what someone who sees only the DOT should know.
func (f *Fix) Notices() []string {
	notices := slices.Concat(f.Audit.Warnings, f.ownWarnings())
	if !f.Audit.Pass() {
		notices = slices.Concat(notices, f.obstacles(), []string{"-Ttext says what is still wrong"})
	}
	return append(notices, f.recheckNotes()...)
}

// recheck returns the command that audits the result, or "" if the same flags do, or the result fails.
func (f *Fix) recheck() string {
	if f.Changes == nil || !f.Audit.Pass() { // the baseline would excuse what is left
		return ""
	}
	return f.Recheck
}

func (f *Fix) recheckNotes() []string {
	if f.recheck() == "" {
		return nil
	}
	return []string{"the counters were read before the change, so audit the result with: " + f.recheck()}
}

// Text writes the fix for a terminal.
func (f *Fix) Text(w io.Writer) error { return f.write(newTextPage(w)) }

// Markdown writes the fix for a pull request.
func (f *Fix) Markdown(w io.Writer) error { return f.write(newMarkdownPage(w)) }

// WebPage returns what the page of -T html shows of the fix.
func (f *Fix) WebPage(ctx context.Context) (webpage.Content, error) {
	return f.Audit.explorable(ctx).content(ctx, f.write)
}

// write gives the verdict, the warnings, what to do and what is still wrong, and then the detail.
func (f *Fix) write(out page) error {
	a := f.Audit
	writeHeading(out, f.heading())
	if a.Down != nil {
		out.line("Down throughout: %s.", strings.Join(a.Down, ", "))
	}
	if f.Changes != nil {
		f.writeChanges(out)
	}
	a.findings(out)
	if !a.Pass() {
		a.remedies(out)
	}
	f.writeStanding(out)
	if f.Changes != nil {
		out.heading("Before and after")
		out.table(tableOf([]string{"", "before", "after"}, beforeAndAfter(f.Before, a.Report)))
	}
	a.capacity(out)
	a.loads(out)
	a.backups(out)
	out.heading("%s", trafficLine(a.Document, a.Network.Total))
	return out.Flush()
}

// bottlenecks says what no metric mends, and the rate that would.
func (f *Fix) bottlenecks() (lines []string) {
	for _, b := range f.Bottlenecks[:min(len(f.Bottlenecks), shownRows)] {
		fill := words.PercentBeside(b.Utilization, f.Before.MaxUtilization)
		if b.Cause != "" {
			fill += " with " + b.Cause + " down"
		}
		text := "no metric can help %s: the traffic that has no other way fills it to %s, so it needs %s in place of %s"
		if f.Audit.Pass() || f.gainsCables(b.Link) {
			text = "before the change, no metric could help %s: the traffic that had no other way filled it to %s, " +
				"so it needed %s in place of %s"
		}
		needs := rateText(amount.RoundUp(b.Needs))
		lines = append(lines, fmt.Sprintf(text, f.Network.LinkName(b.Link), fill, needs, rateText(b.Rate)))
	}
	if len(f.Bottlenecks) > shownRows {
		lines = append(lines, "the same goes for "+words.Count(len(f.Bottlenecks)-shownRows, "more link"))
	}
	return lines
}

func (f *Fix) gainsCables(l network.Link) bool {
	return slices.ContainsFunc(f.Changes, func(c fix.Change) bool {
		return c.Action != fix.SetMetric && f.Network.Cables[c.Cables[0]].Sorted() == l.Sorted()
	})
}

// obstacle says what may have kept a result from passing, or is empty.
func (f *Fix) obstacle() string {
	isCutOff := func(f audit.Finding) bool {
		cutOffs := []audit.Rule{audit.Disconnected, audit.FailureCutOff, audit.LostProtection}
		return !f.InBaseline && slices.Contains(cutOffs, f.Rule)
	}
	switch o := f.Options; {
	case f.Audit.Pass() || f.Interrupted || f.TimedOut:
	case o.KeepCables && f.Audit.Routing == audit.STP:
		return "spanning tree does not go by metrics, so only cables can help (--change cables)"
	case o.KeepCables:
		return "cables may do what metrics did not (--change metrics,cables)"
	case o.MaxChanges != nil && len(f.Changes) == *o.MaxChanges:
		return "more changes may help (--max-changes)"
	case f.OutOfPorts != nil:
		return "more cables would need a free port at " + words.ListOf(f.OutOfPorts, f.Network.HostName)
	case slices.ContainsFunc(f.Audit.Findings, isCutOff):
		return "a host that is cut off may need a new link; list those that could be built as edges with candidate=true"
	case f.Given.Network.Candidates != nil:
		return "the file has candidates, so no other cable was tried; list more, with candidate=true"
	}
	return ""
}

// obstacles lists the bottlenecks, and then any other obstacle.
func (f *Fix) obstacles() []string {
	if other := f.obstacle(); other != "" {
		return append(f.bottlenecks(), other)
	}
	return f.bottlenecks()
}

// writeStanding says what is proven, and what else could be done.
func (f *Fix) writeStanding(out page) {
	var lines []string
	switch {
	case f.Changes == nil || !f.Audit.Pass():
	case f.IsLeast():
		lines = append(lines, "this is proven to be the least change that passes")
	default:
		lines = append(lines, "a smaller change may exist (--effort searches more)")
	}
	switch alone := f.CablesAlone; {
	case alone == nil:
	case alone.Pass:
		lines = append(lines, "with no change of metric, "+f.cables(alone.Cables, alone.Bill)+" would pass")
	case alone.OverBudget:
		lines = append(lines, "with no change of metric it would take "+
			f.cables(alone.Cables, alone.Bill)+", which the budget rules out")
	default:
		lines = append(lines, "with no change of metric, no cables were found that pass")
	}
	lines = append(lines, f.obstacles()...)
	if lines != nil {
		out.gap()
	}
	for _, line := range lines {
		out.line("%s", words.Sentence(line))
	}
	if recheck := f.recheck(); recheck != "" {
		out.heading("The counters were read before the change, so this audits the result.")
		out.item("%s", recheck)
	}
}

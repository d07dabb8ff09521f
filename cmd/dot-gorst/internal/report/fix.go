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
	ofMetrics, cables := words.Count(metrics, "change")+" of metric", f.cables(len(f.Changes)-metrics, f.Price)
	switch metrics {
	case 0:
		return cables
	case len(f.Changes):
		return ofMetrics + " and nothing to buy"
	}
	return ofMetrics + " and " + cables
}

// cables leaves out a price that only counts them.
func (f *Fix) cables(count int, price float64) string {
	if !f.hasPrices() && price == float64(count) {
		return words.Count(count, "new cable")
	}
	return words.Count(count, "new cable") + " for " + amount.Price(price, f.Network.Currency)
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
	return fmt.Sprintf("The peak%s goes from %s to %s.", when, words.Utilization(worst(f.Before)), words.Utilization(worst(f.Audit.Report)))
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
	if f.Recheck != "" && f.Changes != nil {
		notices = append(notices, f.recheck())
	}
	return notices
}

func (f *Fix) recheck() string {
	return "the counters were read before the change, so audit the result with: " + f.Recheck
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
	writeHeading(out, dotio.Heading{Title: f.title(), Warnings: slices.Concat(a.heading().Warnings, f.ownWarnings())})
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

// A task is the changes of one kind on one link.
type task struct {
	fix.Change
	count int
}

// tasks joins the changes that differ only in which of several equal cables they are.
func (f *Fix) tasks() (tasks []task) {
	for _, c := range f.Changes {
		last := len(tasks) - 1
		if last >= 0 && c.Like != fix.None && c.Like == tasks[last].Like {
			tasks[last].count, tasks[last].Price = tasks[last].count+1, tasks[last].Price+c.Price
		} else {
			tasks = append(tasks, task{c, 1})
		}
	}
	return tasks
}

func (f *Fix) writeChanges(out page) {
	out.heading("Changes")
	for _, t := range f.tasks() {
		text := f.instruction(t)
		if t.Action != fix.SetMetric && f.hasPrices() {
			text += ", for " + amount.Price(t.Price, f.Network.Currency)
		}
		if len(t.Mends) > 0 {
			text += "; without it, " + t.Mends[0]
		}
		if len(t.Mends) > 1 {
			text += " (and " + words.Count(len(t.Mends)-1, "more finding") + ")"
		}
		out.item("%s", text)
	}
}

func metricText(c network.Cable) string {
	return bothWays(amount.Exact, cmp.Or(c.Metric, 1), c.BackMetric)
}

// formerly returns a cable that takes a new metric as it was listed. A new cable is listed as a candidate or a model.
func (f *Fix) formerly(cable int) network.Cable {
	for _, c := range f.Changes {
		if c.Cables[0] == cable && c.Candidate != fix.None {
			return f.Given.Network.Candidates[c.Candidate]
		} else if c.Cables[0] == cable && c.Like != fix.None {
			cable = c.Like
		}
	}
	return f.Given.Network.Cable(cable)
}

func (f *Fix) instruction(t task) string {
	net := f.Network
	c := net.Cable(t.Cables[0])
	ofRate := ""
	if c.Rate > 0 {
		ofRate = " of " + bothWays(rateText, c.Rate, c.BackRate)
	}
	switch {
	case t.Action == fix.SetMetric:
		return fmt.Sprintf("set the metric of %s to %s (now %s)", net.LinkName(c.Link), metricText(c), metricText(f.formerly(t.Cables[0])))
	case t.Action == fix.ReplaceCable:
		old := f.Given.Network.Cable(t.Cables[0])
		return fmt.Sprintf("replace %s (now %s) with a cable%s", net.CableName(old), cmp.Or(bothWays(rateText, old.Rate, old.BackRate), "unrated"), ofRate)
	case t.Like != fix.None:
		return fmt.Sprintf("add %s%s to %s", words.Count(t.count, "cable"), ofRate, net.LinkName(c.Link))
	}
	return fmt.Sprintf("build the candidate %s%s", net.CableName(c), ofRate)
}

// obstacles says what no metric mends, and what keeps cables from doing so.
func (f *Fix) obstacles() (lines []string) {
	o := f.Options
	for _, b := range f.Bottlenecks[:min(len(f.Bottlenecks), shownRows)] {
		when := ""
		if b.Cause != "" {
			when = " with " + b.Cause + " down"
		}
		lines = append(lines, fmt.Sprintf("no metric can help %s: the traffic that has no other way fills it to %s%s, so it needs %s in place of %s",
			f.Network.LinkName(b.Link), words.PercentBeside(b.Utilization, f.Before.MaxUtilization), when,
			rateText(amount.RoundUp(b.Needs)), rateText(b.Rate)))
	}
	if len(f.Bottlenecks) > shownRows {
		lines = append(lines, "nor can one help "+words.Count(len(f.Bottlenecks)-shownRows, "more link"))
	}
	if f.Audit.Pass() {
		return lines
	}
	isCutOff := func(f audit.Finding) bool {
		return !f.InBaseline && slices.Contains([]audit.Rule{audit.Disconnected, audit.FailureCutOff, audit.LostProtection}, f.Rule)
	}
	switch {
	case o.KeepCables && f.Audit.Routing == audit.STP:
		lines = append(lines, "spanning tree does not go by metrics, so only cables can help (--change cables)")
	case o.KeepCables:
		lines = append(lines, "cables may do what metrics did not (--change metrics,cables)")
	case o.MaxChanges != nil && len(f.Changes) == *o.MaxChanges:
		lines = append(lines, "more changes may help (--max-changes)")
	case slices.ContainsFunc(f.Audit.Findings, isCutOff):
		lines = append(lines, "a host that is cut off may need a new link, or a free port; list the links that could be built as edges with candidate=true")
	case f.Given.Network.Candidates != nil:
		lines = append(lines, "the file has candidates, so no other cable was tried; list more, with candidate=true")
	}
	return lines
}

// writeStanding says what is proven, and what else could be done.
func (f *Fix) writeStanding(out page) {
	var lines []string
	switch {
	case f.Changes == nil || !f.Audit.Pass():
	case f.IsLeast():
		lines = append(lines, "this is proven to be the least change that passes")
	default:
		lines = append(lines, "every change is needed, but a smaller fix may exist (--effort searches more)")
	}
	switch alone := f.CablesAlone; {
	case alone == nil:
	case alone.Pass:
		lines = append(lines, "with no change of metric, "+f.cables(alone.Cables, alone.Price)+" would pass")
	default:
		lines = append(lines, "with no change of metric, no cables were found that pass")
	}
	lines = append(lines, f.obstacles()...)
	if f.Recheck != "" && f.Changes != nil {
		lines = append(lines, f.recheck())
	}
	for i, line := range lines {
		if i == 0 {
			out.gap()
		}
		if strings.HasSuffix(line, f.Recheck) && f.Recheck != "" { // a full stop would be copied with the command
			out.line("%s", words.Capital(line))
		} else {
			out.line("%s", words.Sentence(line))
		}
	}
}

// Picture writes the DOT of the result's audit, with the changes pointed out.
func (f *Fix) Picture(w io.Writer, o dotio.WriteOptions) error {
	rankOf := map[string]int{}
	for rank, h := range f.Audit.Network.Hosts {
		rankOf[h.Name] = rank
	}
	o.Title, o.Before = f.title()+"\n"+f.peaks(), f.Before
	for _, t := range f.tasks() {
		c := f.Network.Cable(t.Cables[0])
		text := strings.TrimSpace(fmt.Sprintf("%d new %s", t.count, rateText(c.Rate)))
		switch t.Action {
		case fix.SetMetric:
			text = "metric " + metricText(c) + ", was " + metricText(f.formerly(t.Cables[0]))
		case fix.ReplaceCable:
			text = strings.TrimSpace("replaced " + rateText(c.Rate))
		}
		o.Edits = append(o.Edits, dotio.Edit{A: rankOf[f.Network.Hosts[c.A].Name], B: rankOf[f.Network.Hosts[c.B].Name], Text: text})
	}
	shown := *f.Audit.Report
	shown.Warnings = slices.Concat(shown.Warnings, f.ownWarnings())
	return f.Audit.Document.WriteAudit(w, &shown, o)
}

package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/fix"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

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
			tasks[last].count++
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
		switch {
		case t.Price == nil:
			text += ", at an unknown price"
		case t.Action != fix.SetMetric && f.hasPrices():
			text += ", for " + amount.Price(float64(t.count)**t.Price, f.Network.Currency)
		}
		switch {
		case t.Mends == nil:
		case t.OfToday:
			text += "; today, " + f.reason(t)
		default:
			text += "; without it, " + f.reason(t)
		}
		out.item("%s", text)
	}
}

// reason gives the first finding that a change mends, and counts the others.
func (f *Fix) reason(t task) string {
	text := t.Mends[0]
	if rest, isOwn := strings.CutPrefix(text, f.Network.LinkName(f.Network.Cables[t.Cables[0]])+" runs "); isOwn {
		text = "the link runs " + rest
	}
	if len(t.Mends) > 1 {
		text += " (and " + words.Count(len(t.Mends)-1, "more finding") + ")"
	}
	return text
}

func metricText(c network.Cable) string {
	return bothWays(amount.Exact, cmp.Or(c.Metric, 1), c.BackMetric)
}

func (f *Fix) hasMetrics() bool {
	return slices.ContainsFunc(f.Network.CableFacts, func(c *network.CableFacts) bool { return c != nil && c.Metric != 0 })
}

func (f *Fix) instruction(t task) string {
	net := f.Network
	c := net.Cable(t.Cables[0])
	ofRate := ""
	if c.Rate > 0 {
		ofRate = " of " + bothWays(rateText, c.Rate, c.BackRate)
	}
	if t.Action != fix.SetMetric && c.Rate < t.Model.Rate {
		ofRate += " (the hosts' ports cap its " + rateText(t.Model.Rate) + ")"
	}
	if t.Candidate != fix.None && f.Audit.Routing == audit.ECMP && f.hasMetrics() {
		ofRate += " with metric " + metricText(c)
	}
	switch {
	case t.Action == fix.SetMetric:
		return fmt.Sprintf("set the metric of %s to %s (now %s)",
			net.LinkName(c.Link), metricText(c), metricText(t.Model))
	case t.Action == fix.ReplaceCable:
		old := f.Given.Network.Cable(t.Cables[0])
		return fmt.Sprintf("replace %s (now %s) with a cable%s",
			net.CableName(old), cmp.Or(bothWays(rateText, old.Rate, old.BackRate), "unrated"), ofRate)
	case t.Like != fix.None:
		return fmt.Sprintf("add %s%s to %s", words.Count(t.count, "cable"), ofRate, net.LinkName(c.Link))
	}
	return fmt.Sprintf("build the candidate %s%s", net.CableName(c), ofRate)
}

// Picture writes the DOT of the result's audit, with the changes pointed out.
func (f *Fix) Picture(w io.Writer, o dotio.WriteOptions) error {
	return f.Audit.Document.DrawFix(w, f.Audit.Report, f.Result, f.heading(), o)
}

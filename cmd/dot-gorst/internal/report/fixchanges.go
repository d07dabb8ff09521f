package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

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
		if t.Mends != nil {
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
		return fmt.Sprintf("set the metric of %s to %s (now %s)",
			net.LinkName(c.Link), metricText(c), metricText(f.formerly(t.Cables[0])))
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
		a, b := f.Network.Hosts[c.A].Name, f.Network.Hosts[c.B].Name
		o.Edits = append(o.Edits, dotio.Edit{A: rankOf[a], B: rankOf[b], Text: text})
	}
	shown := *f.Audit.Report
	shown.Warnings = slices.Concat(shown.Warnings, f.ownWarnings())
	return f.Audit.Document.WriteAudit(w, &shown, o)
}

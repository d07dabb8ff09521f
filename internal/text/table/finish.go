package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

// finish completes the sums, finds the time that the traffic covers, and says what was done.
func (l *list) finish() error {
	if err := l.closeExporters(); err != nil {
		return err
	}
	duplicates, err := l.enterObservations()
	if err != nil {
		return err
	}
	if err := l.close(l.separator); err != nil {
		return err
	}
	l.describeRows(duplicates)
	l.warnOfGaps()
	switch {
	case l.isSeries:
		l.finishSnapshots()
	case l.isVolume():
		l.Seconds = cmp.Or(secondsOf(l.title(l.amount)), l.measureSpan())
	}
	if l.steps != nil {
		if err := l.layOutSteps(); err != nil {
			return err
		}
		l.notice("a series of %s of %s: cost and load are the totals", words.Count(len(l.Times), "step"),
			durationText(l.steps.length))
	}
	l.findMargins(false)
	if repeats := l.repeats(); repeats > 0 && l.Unit == amount.Rate && l.Times == nil {
		l.notice("the rates of repeated pairs were added up (%s); if they are samples over time, give a column of times",
			words.Count(repeats, "repeat"))
	}
	return nil
}

// finishSnapshots makes each flow's amount the mean of its samples.
func (l *list) finishSnapshots() {
	count := len(l.Times)
	if count < 2 {
		l.Times, l.Samples = nil, nil
		return
	}
	for i := range l.Flows {
		l.Samples[i] = grown(l.Samples[i], count)
	}
	if l.isVolume() {
		l.finishIncreases()
		return
	}
	for i := range l.Flows {
		l.Flows[i].Amount /= float64(count)
	}
	l.notice("a series of %d snapshots: cost and load are their mean", count)
	if 2*l.entries <= len(l.Flows)*count {
		l.warn("pairs are missing from half of the snapshots or more, and count as 0 there; " +
			"the rows of one snapshot must have the very same time")
	}
}

// measureSpan returns the seconds that flow records cover, or 0, and warns if they are uncertain.
func (l *list) measureSpan() float64 {
	busy, bin := l.span.busy(), l.span.bin()
	// A time since 1970 has no more digits than these.
	seconds := math.Round(1e5*(busy.length()+bin)) / 1e5
	if l.unreadableTimes || seconds == 0 {
		return 0
	}
	if untimed := 1 - l.span.timed/l.recorded; untimed >= negligible {
		l.warnOfSpan("records with %s of the traffic have no time, and were taken to lie within the %s of the others",
			words.Percent(untimed), durationText(seconds))
	}
	if l.tool != nil && len(l.data) > 0 {
		if end := l.end.in(l.data[0]); slices.Contains(find(l.header.cells, l.tool.unreliableEnd), end) {
			l.warnOfSpan("the records end at their %s, which for a replayed capture is the time of the run; "+
				"--over states the time", l.quoted(choice{end}))
		}
	}
	if l.steps != nil {
		return seconds
	}
	if whole := l.span.whole.length(); whole > busy.length()*(1+negligible) {
		l.notice("the records span %s, but those that stretch it beyond %s hold under 1%% of the traffic at either end",
			durationText(whole+bin), durationText(seconds))
	}
	if bin >= negligible*seconds {
		l.warnOfSpan("each record has only one time, and was taken to cover the %s until the next; "+
			"--over states the whole time",
			durationText(bin))
	}
	l.warnOfHiddenPeaks(seconds, bin)
	return seconds
}

// warnOfHiddenPeaks notes the signs that a mean over some seconds is far below the peak.
func (l *list) warnOfHiddenPeaks(seconds, bin float64) {
	const longest = 3 * 3600 // beyond this, traffic follows the time of day
	const remedy = "--every judges each link at its busiest step, such as 5m"
	if seconds > longest {
		l.warnOfSpan("a mean over %s hides the peaks; %s", durationText(seconds), remedy)
		return
	}
	// Steady traffic would need these shares of the time too.
	for _, burst := range []struct{ traffic, time float64 }{{0.9, 1.0 / 3}, {0.5, 1.0 / 10}} {
		if within := l.span.central(burst.traffic).length() + bin; within < burst.time*seconds {
			l.warnOfSpan("%s of the traffic lies within %s, so its mean over %s hides the peak; %s",
				words.Percent(burst.traffic), durationText(within), durationText(seconds), remedy)
			return
		}
	}
}

func (l *list) warnOfSpan(format string, args ...any) {
	l.SpanWarnings = append(l.SpanWarnings, l.File+": "+fmt.Sprintf(format, args...))
}

func (l *list) describeRows(duplicates int) {
	var done []string
	note := func(count int, format string) {
		if count > 0 {
			done = append(done, fmt.Sprintf(format, words.Count(count, "row")))
		}
	}
	if l.tool != nil {
		done = append(done, fmt.Sprintf("read %s of %s, with the amounts in %s",
			words.Count(l.counts.records, "flow record"), l.tool.name, l.quoted(l.amountsSeen())))
	}
	note(l.counts.sampled, "multiplied %s by the sampling rate")
	note(l.counts.repeated, "took %s for running totals of flows that were reported before")
	note(duplicates, "dropped %s as duplicates of flows seen at their other end")
	note(l.counts.rejected, "dropped %s of rejected flows")
	note(l.counts.nameless, "skipped %s without addresses")
	note(l.counts.totals, "skipped %s of totals")
	note(l.counts.blanks, "took %s without an amount for no traffic")
	if done != nil {
		l.notice("%s", strings.Join(done, "; "))
	}
}

// amountsSeen returns the columns that the first record has its amounts in.
func (l *list) amountsSeen() choice {
	if len(l.data) == 0 {
		return first(l.amount)
	}
	seen := choice{l.amount.in(l.data[0])}
	if l.reverse.of(l.data[0]) != "" || l.separator != 0 && l.reverse != nil {
		seen = append(seen, l.reverse.in(l.data[0]))
	}
	return seen
}

// repeats counts the rows whose source and destination came before.
func (t *Table) repeats() (count int) {
	for _, f := range t.Flows {
		count += max(f.Rows-1, 0)
	}
	return count
}

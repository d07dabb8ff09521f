package draw

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

// figure returns what a line carries, or why it does not.
func (l *line) figure() string {
	switch {
	case l.Idle != "" && l.Worst > l.Utilization:
		return l.Idle + " → " + percent(l.Worst)
	case l.Idle != "":
		return l.Idle
	case l.Judged:
		return figure(l.Utilization, l.Worst)
	}
	return amount.Short(l.Load)
}

// figure returns how full a link is, and how full with the worst thing down if that is more.
func figure(utilization, worst float64) string {
	if worst <= utilization || percent(worst) == percent(utilization) {
		return percent(utilization)
	}
	return percent(utilization) + " → " + percent(worst)
}

// percent keeps a decimal only where whole per cent would hide the figure, or cross 100.
func percent(utilization float64) string {
	if rounded := float64(whole(100*utilization)) / 100; rounded > 0 && rounded != 1 {
		utilization = rounded
	}
	return words.Utilization(utilization)
}

// count returns "2 × 10G", or "10G + 1G" for unlike rates. Of a block it gives each host's cables.
func (l *line) count() string {
	const mostListed = 3
	count, text := len(l.rates)/max(l.hosts, 1), ""
	switch rates := slices.Compact(slices.Sorted(slices.Values(l.rates))); {
	case count == 1 && (!l.toBlock || rates[0] == ""):
		return ""
	case count == 1:
		text = rates[0]
	case rates[0] != "" && len(rates) == 1:
		text = fmt.Sprintf("%d × %s", count, rates[0])
	case rates[0] != "" && len(l.rates) <= mostListed:
		text = strings.Join(l.rates, " + ")
	default:
		text = words.Count(count, "cable")
	}
	if l.toBlock {
		text += " each"
	}
	return text
}

// caption returns what is written on a line, so that colour is never the only cue.
func (l *line) caption() string {
	rows := []string{joined(" · ", append([]string{l.count()}, l.remarks...)...)}
	if l.State < Removed && (!l.toBlock || l.Idle != "") {
		rows = append(rows, l.figure())
	}
	// The figure says already what the rules on overloads would.
	rules := slices.DeleteFunc(slices.Clone(l.Rules), func(rule string) bool { return strings.HasSuffix(rule, "overload") })
	switch {
	case len(rules) > 0:
		rows = append(rows, "! "+strings.Join(rules, " "))
	case l.isAlarming():
		rows[len(rows)-1] += " !"
	}
	if l.Before > 0 {
		rows = append(rows, "before: "+percent(l.Before))
	}
	return joined("\n", append(rows, l.Change, l.Badge, l.stepsText())...)
}

// stepsText returns "step 3", or "unplug: steps 1, 2".
func (l *line) stepsText() string {
	if l.steps == nil {
		return ""
	}
	numbers, text := make([]string, len(l.steps)), "step "
	for i, step := range l.steps {
		numbers[i] = fmt.Sprint(step)
	}
	if len(numbers) > 1 {
		text = "steps "
	}
	if l.State == Removed {
		text = "unplug: " + text
	}
	return text + strings.Join(numbers, ", ")
}

// joined is strings.Join without the empty parts.
func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

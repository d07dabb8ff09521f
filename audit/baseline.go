package audit

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Comparison sets a network beside its baseline.
type Comparison struct {
	// Before is the baseline's own report, with no risks or suggestions.
	Before *Report
	// Added holds cables of the network, and Removed those of the baseline.
	Added, Removed []network.Cable
	Changed        []ChangedCable
	// Resolved lists the baseline's findings that are gone.
	Resolved []Finding
}

// A ChangedCable is between the same hosts before and after, but differs.
type ChangedCable struct {
	Before, After network.Cable // each by the ranks of its own network
	// What lists the differences: "ports", "bandwidth", "duplex", "metric",
	// "length", "delay", "srlg", "stp_cost" or "standby".
	What []string
}

type findingKey struct {
	rule    Rule
	subject string
}

func (a *auditor) severities() map[findingKey][2]float64 {
	worst := map[findingKey][2]float64{}
	note := func(key findingKey, severity [2]float64) {
		worst[key] = [2]float64{max(worst[key][0], severity[0]), max(worst[key][1], severity[1])}
	}
	for _, f := range slices.Concat(a.found, a.unlistedHops) {
		for _, subject := range f.subjects {
			note(findingKey{f.Rule, subject}, f.severity)
			if f.Rule == OverUtilization { // it is that full with something down too
				note(findingKey{FailureOverload, subject}, f.severity)
			}
		}
	}
	return worst
}

func (a *auditor) compareWithBaseline(before *auditor) {
	had, has := before.severities(), a.severities()
	isWorse := func(f finding) bool {
		return slices.ContainsFunc(f.subjects, func(subject string) bool {
			was, known := had[findingKey{f.Rule, subject}]
			return !known || routing.Exceeds(f.severity[0], was[0]) || routing.Exceeds(f.severity[1], was[1])
		})
	}
	for i, f := range a.found {
		a.found[i].InBaseline = !isWorse(f) && (f.Rule != OverHops || f.Hosts != nil || !slices.ContainsFunc(a.unlistedHops, isWorse))
	}
	a.Baseline = &Comparison{Before: before.Report}
	for _, f := range before.found {
		before.Findings = append(before.Findings, f.Finding)
		if _, stays := has[findingKey{f.Rule, f.subjects[0]}]; !stays {
			a.Baseline.Resolved = append(a.Baseline.Resolved, f.Finding)
		}
	}
	old, current := before.cablesByNames(), a.cablesByNames()
	links := slices.AppendSeq(slices.Collect(maps.Keys(old)), maps.Keys(current))
	slices.SortFunc(links, func(x, y [2]string) int { return slices.Compare(x[:], y[:]) })
	for _, link := range slices.Compact(links) {
		a.compareCables(before, old[link], current[link])
	}
}

// cablesByNames lists the cables of each link, each as the network lists it.
func (a *auditor) cablesByNames() map[[2]string][]network.Cable {
	r, links := a.Network, map[[2]string][]network.Cable{}
	for i := range r.Cables {
		c := r.Cable(i)
		if a.isReversed(i) {
			c = c.Reversed()
		}
		x, y := r.Hosts[c.A].Name, r.Hosts[c.B].Name
		key := [2]string{min(x, y), max(x, y)}
		links[key] = append(links[key], c)
	}
	return links
}

// compareCables pairs the cables of one link: first those that are the same,
// then those on the same ports, then any.
func (a *auditor) compareCables(before *auditor, old, current []network.Cable) {
	for _, pairs := range []func(what []string) bool{
		func(what []string) bool { return what == nil },
		func(what []string) bool { return !slices.Contains(what, "ports") },
		func([]string) bool { return true },
	} {
		current = slices.DeleteFunc(current, func(after network.Cable) bool {
			for i, was := range old {
				if before.Network.Hosts[was.A].Name != a.Network.Hosts[after.A].Name {
					was = was.Reversed()
				}
				what := differences(was.CableFacts, after.CableFacts)
				if !pairs(what) {
					continue
				}
				if what != nil {
					a.Baseline.Changed = append(a.Baseline.Changed, ChangedCable{was, after, what})
				}
				old = slices.Delete(old, i, i+1)
				return true
			}
			return false
		})
	}
	a.Baseline.Added, a.Baseline.Removed = append(a.Baseline.Added, current...), append(a.Baseline.Removed, old...)
}

func differences(a, b network.CableFacts) (what []string) {
	same := func(x, y *float64) bool {
		return x == y || x != nil && y != nil && !routing.Exceeds(max(*x, *y), min(*x, *y))
	}
	for _, d := range []struct {
		name   string
		differ bool
	}{
		{"ports", a.APort != b.APort || a.BPort != b.BPort}, {"bandwidth", !same(&a.Rate, &b.Rate)}, {"duplex", a.HalfDuplex != b.HalfDuplex},
		{"metric", cmp.Or(a.Metric, 1) != cmp.Or(b.Metric, 1)}, {"length", !same(a.Length, b.Length)}, {"delay", !same(a.Delay, b.Delay)},
		{"srlg", !slices.Equal(a.Groups, b.Groups)}, {"stp_cost", a.STPCost != b.STPCost}, {"standby", a.Standby != b.Standby},
	} {
		if d.differ {
			what = append(what, d.name)
		}
	}
	return what
}

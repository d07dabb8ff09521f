package audit

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// FailureStage is the stage that Progress is told of while things fail in turn.
const FailureStage = "trying failures"

// A trial is one failure to survive.
type trial struct {
	routing.Failure
	kind, cause string
	subject     string
}

func (a *auditor) trials() (trials []trial) {
	r, wanted := a.Network, a.options.Survive
	for i := 0; i < len(r.Cables) && wanted.Links; i++ {
		if !a.mesh.IsCableDown(i) {
			trials = append(trials, trial{routing.Failure{Cables: []int{i}}, "cable", a.cableName(i), a.subject(r.Cables[i].A, r.Cables[i].B)})
		}
	}
	for v := 0; v < len(r.Hosts) && wanted.Hosts; v++ {
		if !a.mesh.IsHostDown(v) {
			trials = append(trials, trial{routing.Failure{Hosts: []int{v}}, "host", r.Hosts[v].Name, a.subject(v)})
		}
	}
	if wanted.Groups {
		groups := a.groups()
		for _, name := range slices.Sorted(maps.Keys(groups)) {
			trials = append(trials, trial{groups[name], "srlg", name, "srlg " + name})
		}
		if len(groups) == 0 {
			a.note("no cable or host has an srlg, so no group was failed")
		}
	}
	return trials
}

// cableName names a cable as the network lists it. Only one of several needs its ports.
func (a *auditor) cableName(cable int) string {
	c := a.Network.Cable(cable)
	link, _ := a.mesh.Find(c.Link)
	if a.isReversed(cable) {
		c = c.Reversed()
	}
	end := func(host int, port string) string {
		if a.Links[link].Cables == 1 || port == "" {
			return a.Network.Hosts[host].Name
		}
		return a.Network.Hosts[host].Name + ":" + port
	}
	return end(c.A, c.APort) + " -- " + end(c.B, c.BPort)
}

// describe names a trial within a sentence.
func (a *auditor) describe(t trial) string {
	switch t.kind {
	case "srlg":
		return "the group " + t.cause
	case "host":
		return a.Network.HostName(t.Hosts[0])
	}
	if link, _ := a.mesh.Find(a.Network.Cables[t.Cables[0]]); a.Links[link].Cables > 1 {
		return "one cable of " + t.cause
	}
	if a.isReversed(t.Cables[0]) {
		return a.Network.LinkName(a.Network.Cable(t.Cables[0]).Reversed().Link)
	}
	return a.Network.LinkName(a.Network.Cables[t.Cables[0]])
}

// survive fails each thing in turn.
func (a *auditor) survive(ctx context.Context) {
	if a.options.Survive == (Survive{}) {
		return
	}
	trials := a.trials()
	failures := make([]routing.Failure, len(trials))
	for i, t := range trials {
		failures[i] = t.Failure
	}
	survey := a.mesh.Survey(ctx, failures, func(done float64) {
		if progress := a.options.Plan.Progress; progress != nil {
			progress(FailureStage, done)
		}
	})
	for link, worst := range survey.Worst {
		if !math.IsNaN(worst.Utilization) {
			a.Links[link].WorstUtilization, a.Links[link].WorstCause = worst.Utilization, trials[worst.Cause].cause
		}
	}
	// A link that is over already, and no fuller for any failure, has its finding.
	for _, l := range a.overfull(func(l Link) float64 { return l.WorstUtilization }) {
		if link, _ := a.mesh.Find(l.Link); routing.Exceeds(l.WorstUtilization, l.Utilization) {
			a.addOnLink(FailureOverload, l.Link, l.WorstUtilization, "%s runs at %s when %s is down, over the limit of %s", a.Network.LinkName(l.AsListed()),
				words.PercentBeside(l.WorstUtilization, a.MaxUtilization), a.describe(trials[survey.Worst[link].Cause]), words.ExactPercent(a.MaxUtilization))
		}
	}
	a.Outcomes = make([]Outcome, 0, len(trials))
	for _, i := range worstFirst(survey.Outcomes) {
		a.addOutcome(trials[i], survey.Outcomes[i])
	}
}

func worstFirst(outcomes []routing.Outcome) []int {
	order := make([]int, len(outcomes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		x, y := outcomes[i], outcomes[j]
		return cmp.Or(min(y.Unexcused, 1)-min(x.Unexcused, 1), cmp.Compare(y.Stranded, x.Stranded), y.CutOff-x.CutOff, cmp.Compare(y.Peak, x.Peak))
	})
	return order
}

func (a *auditor) addOutcome(t trial, o routing.Outcome) {
	outcome := Outcome{Kind: t.kind, Cause: t.cause, Fullest: -1, Stranded: o.Stranded, CutOff: o.CutOff, CutOffHosts: o.CutOffHosts, Expected: o.Unexcused == 0}
	if !math.IsNaN(o.Peak) {
		outcome.Fullest, outcome.PeakUtilization = o.PeakLink, o.Peak
	}
	a.Outcomes = append(a.Outcomes, outcome)
	if outcome.Expected {
		return
	}
	const message = "losing %s cuts off %s, which strands %s of traffic"
	names := words.FirstOf(o.CutOffHosts, o.CutOff, a.Network.HostName)
	hosts := t.Hosts
	if len(t.Hosts) == 0 {
		hosts = []int{a.Network.Cables[t.Cables[0]].A, a.Network.Cables[t.Cables[0]].B}
	}
	f := a.add(FailureCutOff, hosts, float64(o.Unexcused), message, a.describe(t), names, a.options.Format(o.Stranded))
	f.OnLink, f.subjects[0], f.severity[1] = len(t.Hosts) == 0, t.subject, o.Stranded
}

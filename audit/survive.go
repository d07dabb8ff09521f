package audit

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// FailureStage is the stage that Progress is told of while things fail in turn.
const FailureStage = "trying failures"

// The kinds of failure, as Outcome.Kind has them.
const (
	kindCable = "cable"
	kindHost  = "host"
	kindGroup = "srlg"
)

// A trial is one failure to survive.
type trial struct {
	routing.Failure
	kind, cause string
	subject     string // the same for all the cables of a link, which a baseline cannot tell apart
}

func (a *auditor) failureOf(t trial) *Failure {
	f := &Failure{Hosts: t.Hosts, Cables: t.Cables, Name: t.cause}
	if t.kind != kindCable {
		return f
	}
	c := a.Network.Cable(t.Cables[0])
	if link, _ := a.mesh.Find(c.Link); a.Links[link].Cables > 1 && c.APort+c.BPort == "" {
		f.Name = "one cable of " + t.cause
	}
	return f
}

// trials lists the failures that Options.Survive asks for, but for what is down already.
func (a *auditor) trials() (trials []trial) {
	r, wanted := a.Network, a.options.Survive
	for i, l := range r.Cables {
		if wanted.Links && !a.mesh.IsCableDown(i) {
			trials = append(trials, trial{routing.Failure{Cables: []int{i}}, kindCable, a.cableName(i), a.subject(l.A, l.B)})
		}
	}
	for v, host := range r.Hosts {
		if wanted.Hosts && !a.mesh.IsHostDown(v) {
			trials = append(trials, trial{routing.Failure{Hosts: []int{v}}, kindHost, host.Name, a.subject(v)})
		}
	}
	if wanted.Groups {
		groups := a.groups()
		for _, name := range slices.Sorted(maps.Keys(groups)) {
			trials = append(trials, trial{groups[name], kindGroup, name, "srlg " + name})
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
	case kindGroup:
		return "the group " + t.cause
	case kindHost:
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
	progress := func(done float64) {
		if report := a.options.Plan.Progress; report != nil {
			report(FailureStage, done)
		}
	}
	var watchers []routing.Watcher
	worsened := map[int]routing.Worst{}
	if a.options.Baseline != nil {
		watchers = []routing.Watcher{a.watchOverloads(trials, worsened), a.watchExposures(trials)}
	}
	survey := a.mesh.Survey(ctx, failures, progress, watchers...)
	for link, worst := range survey.Worst {
		if !math.IsNaN(worst.Utilization) {
			a.Links[link].WorstUtilization, a.Links[link].WorstCause = worst.Utilization, trials[worst.Cause].cause
			a.Links[link].WorstFailure = a.failureOf(trials[worst.Cause])
		}
	}
	for _, l := range a.overfull(func(l Link) float64 { return l.WorstUtilization }) {
		link, _ := a.mesh.Find(l.Link)
		worst, isWorse := worsened[link]
		if !isWorse {
			worst = survey.Worst[link]
		}
		a.addFailureOverload(l, trials[worst.Cause], worst.Utilization)
	}
	a.Outcomes = make([]Outcome, 0, len(trials))
	for _, i := range worstFirst(survey.Outcomes) {
		a.addOutcome(trials[i], survey.Outcomes[i])
	}
	a.checkProtection(trials)
}

// overloads reports whether a failure takes a link to a utilisation that is a finding.
// A link that is over already, and no fuller for the failure, has its finding.
func (a *auditor) overloads(l *Link, utilization float64) bool {
	return routing.Exceeds(utilization, max(a.MaxUtilization, l.Utilization))
}

func (a *auditor) overloadFault(l *Link, t trial, utilization float64) fault {
	return fault{subject: a.subject(l.A, l.B), cause: t.subject, severity: severity{utilization}}
}

// watchOverloads compares each link under each failure with the baseline, where a link's
// worst failure alone would hide a second one. It notes, by link, the worst that is new or worse.
func (a *auditor) watchOverloads(trials []trial, worsened map[int]routing.Worst) routing.Watcher {
	return func(failure int, _ []int, utilizations []float64) {
		for link, share := range utilizations {
			if !a.overloads(&a.Links[link], share) {
				continue
			}
			share = routing.Rounded(share)
			f := a.overloadFault(&a.Links[link], trials[failure], share)
			if a.isBaseline {
				a.remember(FailureOverload, f)
				continue
			}
			worst := worsened[link]
			isWorst := share > worst.Utilization || share == worst.Utilization && failure < worst.Cause
			if isWorst && !a.before.had(FailureOverload, f) {
				worsened[link] = routing.Worst{Utilization: share, Cause: failure}
			}
		}
	}
}

func (a *auditor) addFailureOverload(l Link, t trial, utilization float64) {
	if !a.overloads(&l, utilization) {
		return
	}
	f := onLink(FailureOverload, l.Link, "%s runs at %s when %s is down, over the limit of %s", a.Network.LinkName(l.AsListed()),
		words.PercentBeside(utilization, a.MaxUtilization), a.describe(t), words.ExactPercent(a.MaxUtilization))
	f.Failure = a.failureOf(t)
	a.add(f, a.overloadFault(&l, t, utilization))
}

// worstFirst orders outcomes: findings first, then by stranded traffic, hosts cut off and peak.
func worstFirst(outcomes []routing.Outcome) []int {
	order := make([]int, len(outcomes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		x, y := outcomes[i], outcomes[j]
		return cmp.Or(min(y.Unexcused, 1)-min(x.Unexcused, 1),
			cmp.Compare(y.Stranded, x.Stranded), y.CutOff-x.CutOff, cmp.Compare(y.Peak, x.Peak))
	})
	return order
}

func (a *auditor) addOutcome(t trial, o routing.Outcome) {
	outcome := Outcome{Kind: t.kind, Cause: t.cause, Failure: a.failureOf(t), Fullest: -1, Stranded: o.Stranded,
		CutOff: o.CutOff, CutOffHosts: o.CutOffHosts, Expected: o.Unexcused == 0}
	if !math.IsNaN(o.Peak) {
		outcome.Fullest, outcome.PeakUtilization = o.PeakLink, o.Peak
	}
	a.Outcomes = append(a.Outcomes, outcome)
	if outcome.Expected {
		return
	}
	f := Finding{Rule: FailureCutOff, Hosts: t.Hosts, Failure: outcome.Failure}
	f.Message = fmt.Sprintf("losing %s cuts off %s, which strands %s of traffic",
		a.describe(t), words.FirstOf(o.CutOffHosts, o.CutOff, a.Network.HostName), a.options.Format(o.Stranded))
	if len(t.Hosts) == 0 {
		cable := a.Network.Cables[t.Cables[0]]
		f.Hosts, f.OnLink = []int{cable.A, cable.B}, true
	}
	a.add(f, fault{subject: t.subject, severity: severity{float64(o.Unexcused), o.Stranded}})
}

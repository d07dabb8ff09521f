package audit

import (
	"fmt"
	"maps"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// An exposure is the failure of one kind that cuts a host off together with the most
// others. It is zero if the host outlives every failure of that kind.
type exposure struct {
	trial  int
	cutOff int // how many hosts
}

// watchExposures fills in a.exposures.
func (a *auditor) watchExposures(trials []trial) routing.Watcher {
	a.exposures = map[string][]exposure{}
	for _, kind := range []string{kindCable, kindHost, kindGroup} {
		a.exposures[kind] = make([]exposure, a.mesh.N)
	}
	return func(failure int, cutOff []int, _ []float64) {
		exposures := a.exposures[trials[failure].kind]
		for _, v := range cutOff {
			if e := exposures[v]; len(cutOff) > e.cutOff || len(cutOff) == e.cutOff && failure < e.trial {
				exposures[v] = exposure{failure, len(cutOff)}
			}
		}
	}
}

// checkProtection reports the hosts that outlived every failure of a kind in the baseline,
// and now do not. Hosts that one failure cuts off share a finding.
func (a *auditor) checkProtection(trials []trial) {
	if a.before == nil || a.before.exposures == nil {
		return
	}
	rankBefore := a.before.reachableByName()
	exposed := map[int][]int{} // hosts, by trial
	for kind, exposures := range a.exposures {
		for v, e := range exposures {
			was, wasReachable := rankBefore[a.Network.Hosts[v].Name]
			if e.cutOff > 0 && wasReachable && a.before.exposures[kind][was].cutOff == 0 {
				exposed[e.trial] = append(exposed[e.trial], v)
			}
		}
	}
	nouns := map[string]string{kindCable: "cable", kindHost: "other host", kindGroup: "group"}
	for _, i := range slices.Sorted(maps.Keys(exposed)) {
		message := fmt.Sprintf("losing %s now cuts off %s, which outlived the loss of any one %s before",
			a.describe(trials[i]), words.ListOf(exposed[i], a.Network.HostName), nouns[trials[i].kind])
		f := Finding{Rule: LostProtection, Message: message, Hosts: exposed[i], Failure: a.failureOf(trials[i])}
		f.Measure = float64(len(f.Hosts))
		a.add(f, fault{subject: a.subject(f.Hosts...)})
	}
}

// reachableByName returns the ranks of the hosts that reach the main part with nothing more down.
func (a *auditor) reachableByName() map[string]int {
	o := routing.NewOutage(a.mesh.Forwarding())
	o.Label()
	main, ranks := o.MainPart(), map[string]int{}
	for v, host := range a.Network.Hosts {
		if o.Touches(v, main) {
			ranks[host.Name] = v
		}
	}
	return ranks
}

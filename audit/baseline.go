package audit

import (
	"slices"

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

// compareWithBaseline lists what has changed, and what is mended.
func (a *auditor) compareWithBaseline() {
	a.Baseline = a.against(a.before.report())
	remains := map[faultKey]bool{}
	for key := range a.severities {
		remains[faultKey{rule: key.rule, subject: key.subject}] = true
		if key.rule == OverUtilization { // it is that full with something down too
			remains[faultKey{rule: FailureOverload, subject: key.subject}] = true
		}
	}
	for _, f := range a.before.found {
		stays := func(was fault) bool { return remains[faultKey{rule: f.Rule, subject: was.subject}] }
		if !slices.ContainsFunc(f.faults, stays) {
			a.Baseline.Resolved = append(a.Baseline.Resolved, f.Finding)
		}
	}
}

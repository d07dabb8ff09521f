package audit

import (
	"context"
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

// judgeBaseline comes first, so that each finding can be compared as it is made.
func (a *auditor) judgeBaseline(ctx context.Context, net *network.Network) error {
	a.before = newAuditor(a.options)
	a.before.isBaseline = true
	if err := a.before.judge(ctx, a.options.Baseline); err != nil {
		return err
	}
	// That its hosts were all apart must not excuse an island in the first real network.
	if len(a.options.Baseline.Cables) == 0 && len(net.Cables) > 0 {
		a.isFirst = true
		a.before.found, a.before.exposures = nil, nil
		clear(a.before.severities)
	}
	return nil
}

// compareWithBaseline lists what has changed, and what is mended.
func (a *auditor) compareWithBaseline() {
	a.Baseline = &Comparison{Before: a.before.report()}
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
	a.compareCables()
}

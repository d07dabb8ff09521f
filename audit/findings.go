package audit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Rule names a kind of finding.
type Rule string

// These always apply.
const (
	Disconnected  Rule = "disconnected"
	OverCapacity  Rule = "over-capacity"
	ForbiddenLink Rule = "forbidden-link"
	MissingLink   Rule = "missing-link"
	PortClash     Rule = "port-clash"
)

// These are gates in Options.
const (
	NotATree        Rule = "not-a-tree"
	OverGap         Rule = "gap"
	OverHops        Rule = "hops"
	OverLoad        Rule = "load"
	OverPrice       Rule = "price"
	OverUtilization Rule = "overload"
	FailureOverload Rule = "failure-overload"
	FailureCutOff   Rule = "failure-cut-off"
)

// These need Options.Baseline.
const (
	// LostProtection means that a host outlived every failure of a kind in
	// Options.Survive, and now does not.
	LostProtection Rule = "lost-protection"
	// Unmeasured means that a stated Options.MaxUtilization covers fewer links, or
	// less of the traffic, than it did.
	Unmeasured Rule = "unmeasured"
)

// A Finding is a reason to fail the audit.
type Finding struct {
	Rule    Rule
	Message string
	Hosts   []int // for a rule about a link or a pair, its two ends

	OnLink     bool   // Hosts are the ends of a link
	Port       string // for PortClash, the port of the one host
	InBaseline bool   // the baseline had it too, and no worse

	// Measure says how bad it is, in the rule's own terms: a utilisation, a load, or a number of hosts.
	// For the rules on loads, Limit is the most that would pass: the gate, or what the baseline had.
	Measure, Limit float64
	Failure        *Failure // the one that it takes; nil for none
}

// A finding has the faults by which it is compared with the baseline's.
type finding struct {
	Finding
	faults []fault
}

// A fault is one thing that is wrong, in terms that two networks share. A finding
// may have several: that of an island has one for each host.
type fault struct {
	subject  string // what is wrong, in names, since ranks differ between networks
	cause    string // of an overload, the subject of the failure or the direction; else empty
	severity severity
}

// A severity has up to two measures, such as hosts and traffic. A fault is worse if either is higher.
type severity [2]float64

type faultKey struct {
	rule           Rule
	subject, cause string
}

// add reports a finding. It is in the baseline if all its faults are.
func (a *auditor) add(f Finding, faults ...fault) {
	f.InBaseline = a.before != nil
	for _, fault := range faults {
		a.remember(f.Rule, fault)
		f.InBaseline = f.InBaseline && a.before.had(f.Rule, fault)
	}
	f.Measure, f.Limit = cmp.Or(f.Measure, faults[0].severity[0]), a.limitOf(f.Rule, faults[0])
	a.found = append(a.found, finding{f, faults})
}

// limitOf returns the highest load or utilisation at which a fault would pass, or 0 if it is about neither.
func (a *auditor) limitOf(rule Rule, f fault) float64 {
	var before map[faultKey]severity
	if a.before != nil {
		before = a.before.severities
	}
	had := before[faultKey{rule, f.subject, f.cause}][0]
	switch rule {
	case OverLoad:
		return max(*a.options.MaxLoad, had)
	case OverUtilization, FailureOverload:
		return max(a.MaxUtilization, had, before[faultKey{rule: OverUtilization, subject: f.subject}][0])
	}
	return 0
}

// addOnHosts reports a finding about one host, a pair, or with no hosts the whole network.
func (a *auditor) addOnHosts(rule Rule, hosts []int, measure float64, format string, args ...any) {
	f := Finding{Rule: rule, Message: fmt.Sprintf(format, args...), Hosts: hosts}
	a.add(f, fault{subject: a.subject(hosts...), severity: severity{measure}})
}

func (a *auditor) addOnLink(rule Rule, l network.Link, measure float64, format string, args ...any) {
	a.add(onLink(rule, l, format, args...), fault{subject: a.subject(l.A, l.B), severity: severity{measure}})
}

func onLink(rule Rule, l network.Link, format string, args ...any) Finding {
	return Finding{Rule: rule, Message: fmt.Sprintf(format, args...), Hosts: []int{l.A, l.B}, OnLink: true}
}

// subject names a host, a link or a pair the same way in any network.
func (a *auditor) subject(hosts ...int) string {
	names := make([]string, len(hosts))
	for i, v := range hosts {
		names[i] = a.Network.Hosts[v].Name
	}
	slices.Sort(names)
	return fmt.Sprintf("%q", names)
}

// remember keeps a fault's highest severity, if there is another network to compare with.
func (a *auditor) remember(rule Rule, f fault) {
	if a.options.Baseline == nil {
		return
	}
	key := faultKey{rule, f.subject, f.cause}
	was := a.severities[key]
	a.severities[key] = severity{max(was[0], f.severity[0]), max(was[1], f.severity[1])}
}

// had reports whether this network, the baseline, has a fault that is at least as bad.
func (a *auditor) had(rule Rule, f fault) bool {
	was, known := a.severities[faultKey{rule, f.subject, f.cause}]
	if known && !routing.Exceeds(f.severity[0], was[0]) && !routing.Exceeds(f.severity[1], was[1]) {
		return true
	}
	// A failure that fills a link no more than it always was makes nothing worse.
	return rule == FailureOverload && a.had(OverUtilization, fault{subject: f.subject, severity: f.severity})
}

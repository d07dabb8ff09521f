package audit

import (
	"fmt"
	"slices"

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
	OverUtilization Rule = "overload"
	FailureOverload Rule = "failure-overload"
	FailureCutOff   Rule = "failure-cut-off"
)

// A Finding is a reason to fail the audit.
type Finding struct {
	Rule    Rule
	Message string
	Hosts   []int // for a rule about a link or a pair, its two ends

	OnLink     bool   // Hosts are the ends of a link
	Port       string // for PortClash, the port of the one host
	InBaseline bool   // the baseline had it too, and no worse
}

// A finding has what it takes to compare it with the baseline's.
type finding struct {
	Finding
	// subjects name what it is about, in words that do not depend on ranks.
	subjects []string
	severity [2]float64 // it is worse if either is higher
}

func (a *auditor) add(rule Rule, hosts []int, severity float64, format string, args ...any) *finding {
	a.found = append(a.found, finding{Finding{Rule: rule, Message: fmt.Sprintf(format, args...), Hosts: hosts}, []string{a.subject(hosts...)}, [2]float64{severity}})
	return &a.found[len(a.found)-1]
}

func (a *auditor) addOnLink(rule Rule, l network.Link, severity float64, format string, args ...any) *finding {
	f := a.add(rule, []int{l.A, l.B}, severity, format, args...)
	f.OnLink = true
	return f
}

func (a *auditor) subject(hosts ...int) string {
	names := make([]string, len(hosts))
	for i, v := range hosts {
		names[i] = a.Network.Hosts[v].Name
	}
	slices.Sort(names)
	return fmt.Sprintf("%q", names)
}

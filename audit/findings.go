package audit

import (
	"fmt"
	"math"
	"sort"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Rule names a kind of finding.
type Rule string

// The first four always apply; the others are gates in Options.
const (
	Disconnected  Rule = "disconnected"
	OverCapacity  Rule = "over-capacity"
	ForbiddenLink Rule = "forbidden-link"
	MissingLink   Rule = "missing-link"
	NotATree      Rule = "not-a-tree"
	OverGap       Rule = "gap"
	OverHops      Rule = "hops"
	OverLoad      Rule = "load"
)

// A Finding is a reason to fail the audit.
type Finding struct {
	Rule    Rule
	Message string
	Hosts   []int // for a rule about a link or a pair, its two ends
}

// findings applies every rule but the gap.
func (t *topology) findings(r *Report, o Options) []Finding {
	format := o.Format
	if format == nil {
		format = func(amount float64) string { return strconv.FormatFloat(amount, 'g', 6, 64) }
	}
	found := t.disconnected(format)
	add := func(rule Rule, hosts []int, format string, args ...any) {
		found = append(found, Finding{rule, fmt.Sprintf(format, args...), hosts})
	}
	for v, cables := range network.Degrees(t.n, t.Cables) {
		if h := t.Hosts[v]; h.Limit != network.Unlimited && cables > h.Limit {
			add(OverCapacity, []int{v}, "%s has %d cables but a limit of %d", h.Name, cables, h.Limit)
		}
	}
	for _, l := range t.Forbid {
		if t.cablesOn(l) > 0 {
			add(ForbiddenLink, ends(l), "%s is forbidden", t.linkName(l))
		}
	}
	for i, kept := 0, 0; i < len(t.Keep); i++ {
		l := t.Keep[i]
		if kept++; i+1 < len(t.Keep) && t.Keep[i+1] == l {
			continue
		}
		if cables := t.cablesOn(l); cables == 0 {
			add(MissingLink, ends(l), "%s must be kept but is missing", t.linkName(l))
		} else if cables < kept {
			add(MissingLink, ends(l), "%s must keep %d cables but has %d", t.linkName(l), kept, cables)
		}
		kept = 0
	}
	if o.RequireTree {
		found = append(found, t.notATree()...)
	}
	if o.MaxHops != nil {
		found = append(found, t.overHops(*o.MaxHops, format)...)
	}
	for _, l := range r.Links {
		if o.MaxLoad != nil && l.Load > *o.MaxLoad*(1+network.Tolerance) {
			add(OverLoad, ends(l.Link), "%s carries %s, over the limit of %s", t.linkName(l.Link), format(l.Load), format(*o.MaxLoad))
		}
	}
	return found
}

func ends(l network.Link) []int { return []int{l.A, l.B} }

func (t *topology) linkName(l network.Link) string {
	return t.Hosts[l.A].Name + " -- " + t.Hosts[l.B].Name
}

func (t *topology) names(hosts []int) string {
	const shown = 6
	var names []string
	for _, v := range hosts[:min(len(hosts), shown)] {
		names = append(names, t.Hosts[v].Name)
	}
	if len(hosts) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(hosts)-shown)
	}
	return strings.Join(names, ", ")
}

func (t *topology) notATree() []Finding {
	_, parts := network.Parts(t.n, t.links)
	extra := len(t.links) - (t.n - parts)
	switch {
	case extra > 0:
		// The shortest run of links that is no forest ends in a link on a loop.
		closing := t.links[sort.Search(len(t.links), func(i int) bool {
			_, parts := network.Parts(t.n, t.links[:i+1])
			return i+1 > t.n-parts
		})]
		return []Finding{{NotATree, fmt.Sprintf("the links form loops (%d over a tree's), such as the one that %s closes", extra, t.linkName(closing)), ends(closing)}}
	case parts > 1:
		return []Finding{{NotATree, fmt.Sprintf("the links form %d separate parts, not one tree", parts), nil}}
	}
	return nil
}

func gapFindings(r *Report, o Options) []Finding {
	var message string
	switch {
	case o.MaxGap == nil || r.Gap <= *o.MaxGap+network.Tolerance:
		return nil
	case !r.Connected:
		message = "there is no gap to measure, because the network is disconnected"
	case r.Best == nil:
		message = "there is no gap to measure: " + r.NoBest.Error()
	case math.IsNaN(r.Gap):
		message = "the best tree costs nothing, and this network does"
	default:
		message = fmt.Sprintf("the cost is %.4g%% over the best tree's, and the limit is %.4g%%", 100*r.Gap, 100**o.MaxGap)
	}
	return []Finding{{Rule: OverGap, Message: message}}
}

package audit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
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

// disconnected reports each group of hosts that does not reach the largest part.
func (t *topology) disconnected(format func(float64) string) (found []Finding) {
	if t.connected {
		return nil
	}
	o := newOutage(t)
	o.label()
	main := o.largestPart(func(int) bool { return true })
	apart := func(v int) bool { return !slices.Contains(o.touches[v], main) && (main >= 0 || v > 0) }
	groupOf, count := network.Parts(t.n, slices.DeleteFunc(slices.Clone(t.links), func(l network.Link) bool { return !apart(l.A) || !apart(l.B) }))
	groups := make([][]int, count)
	for v, group := range groupOf {
		if apart(v) {
			groups[group] = append(groups[group], v)
		}
	}
	islandOf, _ := network.Parts(t.n, t.links)
	anchor := 0
	for apart(anchor) {
		anchor++
	}
	for _, hosts := range slices.DeleteFunc(groups, func(hosts []int) bool { return hosts == nil }) {
		how := "no path"
		if islandOf[hosts[0]] == islandOf[anchor] {
			how = "no path, but through hosts that forward nothing,"
		}
		found = append(found, Finding{Disconnected, fmt.Sprintf("%s leads from %s to the rest, which strands %s of traffic",
			how, t.names(hosts), format(o.stranded(hosts, groupOf, islandOf[hosts[0]] != islandOf[anchor]))), hosts})
	}
	return found
}

// stranded returns the traffic between a group and the hosts outside it that
// it cannot reach: all of them, if it is an island.
func (o *outage) stranded(group, groupOf []int, island bool) (sum float64) {
	if volumes := o.Traffic.Volumes; volumes != nil && island && o.volume > 0 {
		for _, v := range group {
			sum += volumes[v]
		}
		return sum * max(o.volume-sum, 0) / o.volume
	}
	var buffer []peer
	for _, v := range group {
		for _, p := range o.peersOf(v, &buffer) {
			if groupOf[p.host] != groupOf[v] && !o.sharePart(int32(v), p.host) && !o.linked(int32(v), p.host) {
				sum += p.amount
			}
		}
	}
	return sum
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

// overHops lists the pairs that are too far apart, the farthest first. There
// can be n² of them, so past the first 100 they are only counted.
func (t *topology) overHops(limit int, format func(float64) string) (found []Finding) {
	const listed = 100
	type farPair struct {
		network.Link
		hops   int32
		amount float64
	}
	trim := func(pairs []farPair) []farPair {
		slices.SortFunc(pairs, func(a, b farPair) int {
			return cmp.Or(int(b.hops-a.hops), cmp.Compare(b.amount, a.amount), a.Compare(b.Link))
		})
		return pairs[:min(len(pairs), listed)]
	}
	var worst [shares][]farPair
	var counts [shares]int
	inShares(func(share int) {
		s, least := newSweep(t), farPair{}
		for v := share; v < t.n; v += shares {
			peers := t.peersOf(v, &s.buffer)
			if len(peers) == 0 {
				continue
			}
			s.from(v, peers)
			for _, p := range peers {
				pair := farPair{network.Link{A: v, B: int(p.host)}, s.hops[p.host], p.amount}
				if pair.A > pair.B || int(pair.hops) <= limit {
					continue
				}
				if counts[share]++; pair.hops > least.hops || pair.hops == least.hops && pair.amount > least.amount {
					worst[share] = append(worst[share], pair)
				}
				if len(worst[share]) == 4*listed {
					worst[share] = trim(worst[share])
					least = worst[share][listed-1]
				}
			}
		}
	})
	for _, pair := range trim(slices.Concat(worst[:]...)) {
		found = append(found, Finding{OverHops, fmt.Sprintf("%s and %s are %d hops apart, over the limit of %d, with %s of traffic",
			t.Hosts[pair.A].Name, t.Hosts[pair.B].Name, pair.hops, limit, format(pair.amount)), ends(pair.Link)})
	}
	more := -len(found)
	for _, count := range counts {
		more += count
	}
	if more > 0 {
		found = append(found, Finding{OverHops, fmt.Sprintf("%d more pairs with traffic are over %d hops apart", more, limit), nil})
	}
	return found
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

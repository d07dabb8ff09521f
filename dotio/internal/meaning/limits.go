package meaning

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
)

// mostPlausiblePorts is more than the largest switches have without breakout cables.
const mostPlausiblePorts = 1024

// readLimits needs today's cables to be read.
func (r *reader) readLimits() (err error) {
	hosts := r.Network.Hosts
	var unstated, assumed []int32
	var implausible *dot.Attr
	for v := range hosts {
		node := r.Node(v)
		stated := r.statedLimit(node)
		if stated == nil {
			assumed = append(assumed, int32(v))
		}
		limit := stated
		if limit == nil && r.options.MaxDegree == 0 {
			limit = node.FindFold(stored.Limit)
		}
		if limit == nil {
			unstated = append(unstated, int32(v))
			continue
		}
		hosts[v].Limit, err = r.parseLimit(limit)
		if err != nil {
			return err
		}
		if implausible == nil && hosts[v].Limit > mostPlausiblePorts {
			implausible = stated
		}
	}
	if implausible != nil {
		r.notice("%v", r.badValue(implausible, "is taken for a number of ports, but is far beyond any device; "+
			"if it is a service's port or a rate, name the attribute that counts ports with --capacity-attr"))
	}
	r.assumeLimits(unstated)
	r.StatedLimits = len(hosts) - len(assumed)
	for _, v := range assumed {
		if hosts[v].Limit == 1 {
			r.factsOf(int(v)).LimitAssumed = true
		}
	}
	return nil
}

func (r *reader) statedLimit(node *dot.Node) *dot.Attr {
	if r.CapacityAttr != "" {
		return node.FindFold(r.CapacityAttr)
	}
	if a := node.FindFold("capacity"); a != nil {
		return a
	}
	return node.FindFold("ports")
}

func (r *reader) parseLimit(a *dot.Attr) (int, error) {
	text := strings.TrimSpace(a.Text)
	limit, err := amount.Parse(text)
	if err != nil {
		if groups := parsePortGroups(text); groups != nil {
			for _, g := range groups {
				limit.Value += float64(g.count)
			}
			return int(min(limit.Value, math.MaxInt32)), nil
		}
	}
	switch {
	case strings.EqualFold(text, stored.Unlimited):
		return network.Unlimited, nil
	case err == nil && strings.TrimRight(text, "0123456789.") == text:
		return 0, r.badValue(a, "is a bandwidth, not a number of ports; rename the attribute, "+
			"or name the one that counts ports with --capacity-attr")
	case err != nil || limit.Value < 1 || limit.Value != math.Trunc(limit.Value):
		return 0, r.badValue(a, `is not a number of ports; write a whole number from 1 or a list such as "24x1G 4x10G", `+
			"or name another attribute with --capacity-attr")
	}
	return int(min(limit.Value, math.MaxInt32)), nil
}

// A portGroup is 24x1G as written.
type portGroup struct {
	count int
	speed amount.Amount
}

var portGroupStart = regexp.MustCompile(`(?:^|[\s,+]+)(\d{1,9})\s*[xX×*]\s*`)

// parsePortGroups returns nil unless the text is all groups of ports.
func parsePortGroups(text string) (groups []portGroup) {
	if !strings.ContainsAny(text, "xX×*") {
		return nil
	}
	starts := portGroupStart.FindAllStringSubmatchIndex(text, -1)
	for i, start := range starts {
		end := len(text)
		if i+1 < len(starts) {
			end = starts[i+1][0]
		}
		count, _ := strconv.Atoi(text[start[2]:start[3]])
		speed, err := amount.ParseRate(text[start[1]:end])
		if err != nil || starts[0][0] != 0 {
			return nil
		}
		if count > 0 {
			groups = append(groups, portGroup{count, speed})
		}
	}
	return groups
}

// assumeLimits gives the hosts that state no limit that of the options, or else
// the cables they have today. Where most have none, that would say nothing.
func (r *reader) assumeLimits(unstated []int32) {
	if len(unstated) == 0 {
		return
	}
	hosts, degree := r.Network.Hosts, r.options.MaxDegree
	today := network.Degrees(len(hosts), r.Network.Cables)
	if degree == 0 {
		degree = DegreeCurrent
		cabled := len(slices.DeleteFunc(slices.Clone(today), func(d int) bool { return d == 0 }))
		if uncabled := len(hosts) - cabled; 2*uncabled >= len(hosts) && len(hosts) > 1 {
			degree = DegreeUnlimited
		}
	}
	for _, v := range unstated {
		hosts[v].Limit = max(degree, network.Unlimited)
		if degree == DegreeCurrent {
			hosts[v].Limit = max(today[v], 1)
		}
	}
	if r.options.MaxDegree != 0 {
		return
	}
	r.AssumedLimits = unstated
	assumed := "today's cables do not connect all hosts, so each is unlimited"
	if degree == DegreeCurrent {
		assumed = "each may use as many ports as it has cables today" + r.addMissingPorts(unstated, today)
	}
	if r.options.MayGrow {
		return
	}
	r.notice("no port limit on %s: %s (set capacity, or use --max-degree)", words.Count(len(unstated), "host"), assumed)
}

// addMissingPorts adds the fewest ports that it takes to join the parts of
// today's network, to the hosts that branch most. It returns what to say of it.
func (r *reader) addMissingPorts(unstated []int32, today []int) string {
	net := r.Network
	partOf, parts := network.Parts(len(net.Hosts), net.Cables)
	if parts == 1 {
		return ""
	}
	sizes, free := make([]int, parts), make([]int, parts)
	missing, links := 2*(len(net.Hosts)-1), slices.Clone(today)
	for v, h := range net.Hosts {
		links[v] = cmp.Or(h.Limit, len(net.Hosts))
		if !r.mayForward(v) {
			links[v] = 1
		}
		sizes[partOf[v]]++
		free[partOf[v]] += max(links[v]-today[v], 0)
		missing -= links[v]
	}
	takers := slices.DeleteFunc(slices.Clone(unstated), func(v int32) bool { return !r.mayForward(int(v)) })
	slices.SortFunc(takers, func(a, b int32) int {
		return cmp.Or(today[b]-today[a], strings.Compare(net.Hosts[a].Name, net.Hosts[b].Name))
	})
	var given []int32
	give := func(v int32) {
		net.Hosts[v].Limit++
		free[partOf[v]]++
		given = append(given, v)
	}
	// Each part needs a port to be joined by, and then any will do.
	for _, v := range takers {
		if len(given) < missing && free[partOf[v]] == 0 {
			give(v)
		}
	}
	branching := max(len(slices.DeleteFunc(slices.Clone(takers), func(v int32) bool { return today[v] < 2 })), 1)
	if len(takers) > 0 {
		for len(given) < missing {
			give(takers[len(given)%branching])
		}
	}

	main := slices.Index(sizes, slices.Max(sizes))
	var apart []int
	for v, part := range partOf {
		if part != main {
			apart = append(apart, v)
		}
	}
	said := "; no cable leads to " + words.ListOf(apart, net.HostName)
	if len(given) > 0 {
		said += ", so " + words.Count(len(given), "more port") + " went to " +
			words.ListOf(slices.Compact(slices.Sorted(slices.Values(given))),
				func(v int32) string { return net.HostName(int(v)) })
	}
	return said
}

// mayForward looks ahead at what the host's role will say.
func (r *reader) mayForward(host int) bool {
	var v values
	v.read(r.Node(host).Attrs)
	return !r.Network.Hosts[host].NoTransit && !r.isEndByRole(&v)
}

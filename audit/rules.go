package audit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
	"github.com/dot-gorst/dot-gorst/network"
)

// checkCabling applies the rules that no traffic and no failure bears on.
func (a *auditor) checkCabling() {
	r := a.Network
	for v, cables := range network.Degrees(len(r.Hosts), r.Cables) {
		if limit := r.Hosts[v].Limit; limit != network.Unlimited && cables > limit {
			a.addOnHosts(OverCapacity, []int{v}, float64(cables-limit),
				"%s has %d cables but a limit of %d", r.HostName(v), cables, limit)
		}
	}
	for _, l := range r.Forbid {
		if _, cables := fit.Count(r.Cables, l); cables > 0 {
			a.addOnLink(ForbiddenLink, l, float64(cables), "%s is forbidden", r.LinkName(l))
		}
	}
	a.checkKept()
	a.checkPorts()
	if a.options.RequireTree {
		a.checkTree()
	}
}

func (a *auditor) checkPorts() {
	net, clashes := &a.Network.Network, map[string]float64{}
	for _, clash := range fit.Clashes(net) {
		port := a.subject(clash.Host) + spelling.Port(clash.Port)
		clashes[port]++
		f := Finding{Rule: PortClash, Message: clash.Describe(net), Hosts: []int{clash.Host}, Port: clash.Port}
		a.add(f, fault{subject: port, severity: severity{clashes[port]}})
	}
}

func (a *auditor) checkKept() {
	r, unbuilt := a.Network, map[network.Link]network.Cable{}
	for _, c := range r.Candidates {
		if c.Keep {
			unbuilt[c.Link] = c
		}
	}
	for _, l := range slices.Compact(slices.Clone(r.Keep)) {
		_, kept := fit.Count(r.Keep, l)
		_, cables := fit.Count(r.Cables, l)
		switch asked, isAsked := unbuilt[l]; {
		case cables == 0:
			a.addOnLink(MissingLink, l, float64(kept), "%s must be kept but is missing", r.LinkName(l))
		case cables < kept:
			a.addOnLink(MissingLink, l, float64(kept-cables), "%s must keep %d cables but has %d", r.LinkName(l), kept, cables)
		case isAsked:
			a.addOnLink(MissingLink, l, 1, "the cable %s must be kept but is missing", r.CableName(asked))
		}
	}
}

func (a *auditor) checkTree() {
	n, links := a.intact.N, a.intact.Links
	_, parts := network.Parts(n, links)
	extra := len(links) - (n - parts)
	shape := fault{severity: severity{float64(extra), float64(parts)}}
	switch {
	case extra > 0:
		// The shortest run of links that is no forest ends in a link on a loop.
		closing := links[sort.Search(len(links), func(i int) bool {
			_, parts := network.Parts(n, links[:i+1])
			return i+1 > n-parts
		})]
		const message = "the links form loops (%d over a tree's), such as the one that %s closes"
		a.add(onLink(NotATree, closing, message, extra, a.Network.LinkName(closing)), shape)
	case parts > 1:
		a.add(Finding{Rule: NotATree, Message: fmt.Sprintf("the links form %d separate parts, not one tree", parts)}, shape)
	}
}

// checkGates applies the gates on paths and loads.
func (a *auditor) checkGates(ctx context.Context) {
	o, r := &a.options, a.Network
	if o.MaxHops != nil {
		a.checkHops(ctx, *o.MaxHops)
	}
	for _, l := range a.Links {
		if o.MaxLoad != nil && routing.Exceeds(l.Load, *o.MaxLoad) {
			a.addOnLink(OverLoad, l.Link, l.Load, "%s carries %s, over the limit of %s",
				r.LinkName(l.Link), o.Format(l.Load), o.Format(*o.MaxLoad))
		}
	}
	for _, l := range a.overfull(func(l Link) float64 { return l.Utilization }) {
		a.addOverload(l)
	}
}

// addOverload has a fault for each direction that is over the gate, so that an old overload one way
// does not excuse a new one the other way.
func (a *auditor) addOverload(l Link) {
	r, link := a.Network, a.subject(l.A, l.B)
	from, to, load, rate := l.Fuller()
	f := onLink(OverUtilization, l.Link, "%s runs at %s, over the limit of %s, with %s from %s to %s%s",
		r.LinkName(l.AsListed()), words.PercentBeside(l.Utilization, a.MaxUtilization), words.ExactPercent(a.MaxUtilization),
		a.options.Format(load), r.HostName(from), r.HostName(to), words.When(l.Time))
	faults := []fault{{subject: link, severity: severity{l.Utilization}}}
	i, _ := a.mesh.Find(l.Link)
	for sender, fill := range map[int]float64{l.A: l.PeakAB / l.Rate, l.B: l.PeakBA / cmp.Or(l.BackRate, l.Rate)} {
		share := l.Utilization
		if !a.mesh.Bond(i).HalfDuplex {
			share *= fill / (load / rate)
		}
		if routing.Exceeds(share, a.MaxUtilization) {
			faults = append(faults, fault{subject: link, cause: "from " + a.subject(sender), severity: severity{share}})
		}
	}
	a.add(f, faults...)
}

// overfull lists the links whose utilisation is over the gate, the fullest first.
func (a *auditor) overfull(utilization func(Link) float64) (links []Link) {
	for _, l := range a.Links {
		if routing.Exceeds(utilization(l), a.MaxUtilization) {
			links = append(links, l)
		}
	}
	slices.SortStableFunc(links, func(x, y Link) int { return cmp.Compare(utilization(y), utilization(x)) })
	return links
}

// checkHops lists the pairs that are too far apart. There can be n² of them, so
// past the worst they are only counted.
func (a *auditor) checkHops(ctx context.Context, limit int) {
	const listed, compared = 100, 100_000
	most := listed
	if a.options.Baseline != nil {
		most = compared
	}
	pairs, count := a.mesh.FarPairs(ctx, limit, most)
	r := a.Network
	for _, pair := range pairs[:min(len(pairs), listed)] {
		a.addOnHosts(OverHops, []int{pair.A, pair.B}, float64(pair.Hops),
			"%s and %s are %d hops apart, over the limit of %d, with %s of traffic",
			r.HostName(pair.A), r.HostName(pair.B), pair.Hops, limit, a.options.Format(pair.Amount))
	}
	if count <= listed {
		return
	}
	rest := []fault{{severity: severity{float64(count)}}}
	for _, pair := range pairs[listed:] {
		rest = append(rest, fault{subject: a.subject(pair.A, pair.B), severity: severity{float64(pair.Hops)}})
	}
	message := fmt.Sprintf("%d more pairs with traffic are over %d hops apart", count-listed, limit)
	a.add(Finding{Rule: OverHops, Message: message}, rest...)
}

func (a *auditor) checkGap() {
	limit := a.options.MaxGap
	fail := func(format string, args ...any) { a.addOnHosts(OverGap, nil, math.MaxFloat64, format, args...) }
	switch {
	case limit == nil || a.Gap <= *limit+network.Tolerance:
	case !a.Connected:
		fail("there is no gap to measure, because the network is disconnected")
	case len(a.down.Hosts) > 0:
		fail("there is no gap to measure, because a host is down")
	case a.Best == nil:
		fail("there is no gap to measure: %v", a.NoBest)
	case math.IsNaN(a.Gap):
		fail("the best tree costs nothing, and this network does")
	default:
		a.addOnHosts(OverGap, nil, a.Gap,
			"the cost is %.4g%% over the best tree's, and the limit is %.4g%%", 100*a.Gap, 100**limit)
	}
}

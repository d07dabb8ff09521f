package audit

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// warnOfAssumptions warns of whatever the audit had to assume or leave out, where that may change its verdict.
func (a *auditor) warnOfAssumptions(ctx context.Context) error {
	if a.rolesYielded {
		a.warn("roles yield: hosts forward whatever their role, because the network would else be disconnected")
	}
	if a.before != nil && a.before.Routing != a.Routing && !a.isFirst {
		a.warn("the routing has changed from %s to %s since the baseline, and each is judged under its own",
			a.before.Routing, a.Routing)
	}
	if a.Routing == STP {
		a.Warnings = append(a.Warnings, a.mesh.STPWarnings()...)
	}
	a.warnOfStacks()
	a.warnOfRenaming()
	a.warnOfUnjudgedLinks()
	return a.warnOfAssumedRouting(ctx)
}

func (a *auditor) warn(format string, args ...any) {
	a.Warnings = append(a.Warnings, fmt.Sprintf(format, args...))
}

func (a *auditor) warnOfStacks() {
	loads := make([]routing.Load, len(a.Links))
	for i, l := range a.Links {
		loads[i] = routing.Load{AB: l.PeakAB, BA: l.PeakBA}
	}
	a.Warnings = append(a.Warnings, bridging.StackWarnings(a.mesh, loads, a.MaxUtilization, a.options.Survive.Links)...)
}

// warnOfUnjudgedLinks names the links that could be overloaded unseen, in a report that judges others.
func (a *auditor) warnOfUnjudgedLinks() {
	if a.Fullest() == nil {
		return
	}
	var unjudged []Link
	for _, l := range a.Links {
		mayTakeOver := a.Outcomes != nil && len(a.mesh.Arcs[l.A]) > 1 && len(a.mesh.Arcs[l.B]) > 1
		if (l.Load > 0 || mayTakeOver) && a.unratedCables(l) > 0 {
			unjudged = append(unjudged, l)
		}
	}
	if unjudged == nil {
		return
	}
	slices.SortStableFunc(unjudged, func(x, y Link) int { return cmp.Compare(y.Load, x.Load) })
	a.warn("an overload would go unseen on %s where a cable has no rate: %s (set bandwidth)", words.Count(len(unjudged), "link"),
		words.ListOf(unjudged, func(l Link) string { return a.Network.LinkName(l.AsListed()) }))
}

// warnOfAssumedRouting gives the peak under spanning tree, where the network has settings for that
// and ECMP is only the default.
func (a *auditor) warnOfAssumedRouting(ctx context.Context) error {
	isStated := a.options.Routing != "" || a.given.Routing != ""
	hasChoice := a.hasLoop() || len(a.Links) < len(a.Network.Cables)
	if isStated || !hasChoice || !hasSTPSettings(a.given) {
		return nil
	}
	bridged := newAuditor(Options{Routing: STP, Fail: a.options.Fail})
	if err := bridged.build(a.given); err != nil {
		return err
	}
	if err := bridged.measure(ctx); err != nil {
		return err
	}
	peak := ""
	if l := bridged.Fullest(); l != nil {
		peak = fmt.Sprintf("; under spanning tree, %s would run at %s",
			bridged.Network.LinkName(l.AsListed()), words.Utilization(l.Utilization))
	}
	a.warn("ECMP is assumed, but the network has spanning tree settings%s (give --routing, or set routing in the graph)", peak)
	return nil
}

func hasSTPSettings(net *network.Network) bool {
	return slices.ContainsFunc(net.HostFacts, func(f *network.HostFacts) bool { return f != nil && f.STPPriority != nil }) ||
		slices.ContainsFunc(net.CableFacts, func(f *network.CableFacts) bool { return f != nil && f.STPCost > 0 })
}

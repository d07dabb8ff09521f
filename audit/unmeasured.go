package audit

import (
	"math"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// checkMeasured fails a change that would pass the utilisation gate by hiding from it.
func (a *auditor) checkMeasured() {
	if a.before == nil || a.options.MaxUtilization == nil || math.IsInf(a.MaxUtilization, 1) {
		return
	}
	earlier := map[string]Link{}
	for _, l := range a.before.Links {
		earlier[a.before.subject(l.A, l.B)] = l
	}
	for _, l := range a.Links {
		name := a.Network.LinkName(l.AsListed())
		switch was, existed := earlier[a.subject(l.A, l.B)]; {
		case l.Down:
		case !l.Judged && was.Judged:
			a.addOnLink(Unmeasured, l.Link, 0, "%s was judged in the baseline, and now has no rate to be judged by", name)
		case !l.Judged && !existed:
			a.addOnLink(Unmeasured, l.Link, 0, "%s is new, and has no rate to be judged by", name)
		case l.Judged && a.unratedCables(l) > a.before.unratedCables(was):
			a.addOnLink(Unmeasured, l.Link, 0, "%s has gained a cable with no rate, which cannot be judged", name)
		}
	}
	a.checkDropped()
}

// checkDropped fails a change that leaves more of the traffic out.
func (a *auditor) checkDropped() {
	const allowance = 0.01
	dropped, droppedBefore := a.Network.Traffic.Dropped, a.before.Network.Traffic.Dropped
	if dropped == 0 {
		return
	}
	all := dropped + keptTraffic(a.Network, nil)
	allBefore := droppedBefore + keptTraffic(a.before.Network, nil)
	// Given the same traffic, the baseline drops that of the new hosts, which excuses no other.
	if !routing.Exceeds(max(all, allBefore), min(all, allBefore)) {
		known := map[string]bool{}
		for _, host := range a.before.Network.Hosts {
			known[host.Name] = true
		}
		droppedBefore -= all - dropped - keptTraffic(a.Network, known)
	}
	share, shareBefore := dropped/all, 0.0
	if routing.Exceeds(allBefore+droppedBefore, allBefore) {
		shareBefore = droppedBefore / allBefore
	}
	if routing.Exceeds(share, shareBefore+allowance) {
		a.addOnHosts(Unmeasured, nil, share, "%s of the traffic is dropped, up from %s, because its hosts are ignored or unknown",
			words.Percent(share), words.Percent(shareBefore))
	}
}

// keptTraffic sums the traffic between the named hosts, or between all if there are no names.
func keptTraffic(r *network.Ranked, names map[string]bool) float64 {
	counts := func(v int) bool { return names == nil || names[r.Hosts[v].Name] }
	var volumes []float64
	for v, volume := range r.Traffic.Volumes {
		if counts(v) {
			volumes = append(volumes, volume)
		}
	}
	sum := routing.TotalOfVolumes(volumes)
	for _, pair := range r.Traffic.Pairs {
		if counts(pair.A) && counts(pair.B) {
			sum += pair.Amount
		}
	}
	return sum
}

// unratedCables counts the cables of a link that have no rate, and carry traffic or would if another failed.
func (a *auditor) unratedCables(l Link) (count int) {
	mayTakeOver := a.options.Survive.Links || a.options.Survive.Groups
	first, _ := fit.Count(a.Network.Cables, l.Link)
	for i := first; i < first+l.Cables; i++ {
		if c := a.Cables[i]; a.Network.Cable(i).Rate == 0 && !c.Down && (!c.Backup || mayTakeOver) {
			count++
		}
	}
	return count
}

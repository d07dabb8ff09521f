package audit

import (
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// checkConnected reports each group of hosts that does not reach the main part.
func (a *auditor) checkConnected() {
	if a.Connected {
		return
	}
	mesh := a.mesh.Forwarding()
	o := routing.NewOutage(mesh)
	o.Label()
	main := o.LargestPart(func(int) bool { return true })
	if a.mesh != a.intact {
		main = o.MainPart()
	}
	anchor := firstHostOf(o, main)
	apart := func(v int) bool { return !o.Touches(v, main) && v != anchor && o.IsUp(v) }
	linksApart := slices.DeleteFunc(mesh.LinksUp(), func(l network.Link) bool { return !apart(l.A) || !apart(l.B) })
	groupOf, count := network.Parts(mesh.N, linksApart)
	groups := make([][]int, count)
	var expected []int
	for v, group := range groupOf {
		if apart(v) && a.intact.Excuses(a.down, v) {
			expected = append(expected, v)
		} else if apart(v) {
			groups[group] = append(groups[group], v)
		}
	}
	if expected != nil {
		a.note("cut off with their only cable or switch: %s", words.ListOf(expected, mesh.HostName))
	}
	islandOf, _ := network.Parts(mesh.N, a.mesh.LinksUp())
	for _, hosts := range groups {
		if hosts != nil {
			a.addDisconnected(o, hosts, groupOf, islandOf[hosts[0]] != islandOf[anchor])
		}
	}
}

// firstHostOf returns the first working host of a part. Where no host forwards there
// is no part, and the first that works stands for the rest.
func firstHostOf(o *routing.Outage, part int32) int {
	for v := range o.N {
		if o.IsUp(v) && (part < 0 || o.Touches(v, part)) {
			return v
		}
	}
	return o.N - 1
}

// addDisconnected reports one group. An island has no cable at all to the rest. Each host
// is compared with the baseline by its own stranded traffic, since groups may split or join.
func (a *auditor) addDisconnected(o *routing.Outage, group, groupOf []int, isIsland bool) {
	byHost, total := stranded(o, group, groupOf, isIsland && a.down.Hosts == nil)
	faults := make([]fault, len(group))
	for i, v := range group {
		faults[i] = fault{subject: a.subject(v), severity: severity{byHost[i]}}
	}
	how := "no path"
	if !isIsland {
		how = "no path, but through hosts that forward nothing,"
	}
	message := fmt.Sprintf("%s leads from %s to the rest, which strands %s of traffic",
		how, words.ListOf(group, o.HostName), a.options.Format(total))
	a.add(Finding{Rule: Disconnected, Message: message, Hosts: group, Measure: float64(len(group))}, faults...)
}

// stranded returns the traffic of each host of a group with the working hosts that it cannot
// reach, and the part of all that which leaves the group. An isolated group reaches no other host.
func stranded(o *routing.Outage, group, groupOf []int, isolated bool) (byHost []float64, leaving float64) {
	byHost = make([]float64, len(group))
	if volumes := o.Traffic.Volumes; volumes != nil && isolated && o.Total > 0 { // this spares a pass over all pairs
		outside := o.Volume
		for _, v := range group {
			outside -= volumes[v]
		}
		for i, v := range group {
			byHost[i] = volumes[v] * max(outside, 0) / o.Volume
		}
		return byHost, routing.Sum(byHost)
	}
	var buffer []routing.Peer
	for i, v := range group {
		for _, p := range o.Peers(v, &buffer) {
			peer := int(p.Host)
			if !o.IsUp(peer) || o.CanTalk(v, peer) {
				continue
			}
			byHost[i] += p.Amount
			if groupOf[peer] != groupOf[v] {
				leaving += p.Amount
			}
		}
	}
	return byHost, leaving
}

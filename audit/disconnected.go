package audit

import (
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
	anchor := 0
	for anchor < mesh.N-1 && (main >= 0 && !o.Touches(anchor, main) || !o.IsUp(anchor)) {
		anchor++
	}
	apart := func(v int) bool { return !o.Touches(v, main) && v != anchor && o.IsUp(v) }
	links := mesh.LinksUp()
	islandOf, _ := network.Parts(mesh.N, a.mesh.LinksUp())
	groupOf, count := network.Parts(mesh.N, slices.DeleteFunc(links, func(l network.Link) bool { return !apart(l.A) || !apart(l.B) }))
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
	for _, hosts := range slices.DeleteFunc(groups, func(hosts []int) bool { return hosts == nil }) {
		how, island := "no path", islandOf[hosts[0]] != islandOf[anchor]
		if !island {
			how = "no path, but through hosts that forward nothing,"
		}
		f := a.add(Disconnected, hosts, 0, "%s leads from %s to the rest, which strands %s of traffic",
			how, words.ListOf(hosts, mesh.HostName), a.options.Format(stranded(o, hosts, groupOf, island && a.down.Hosts == nil)))
		f.subjects = nil
		for _, v := range hosts {
			f.subjects = append(f.subjects, a.subject(v))
		}
	}
}

// stranded returns the traffic between a group and the working hosts outside it
// that it cannot reach: all others, if it is an island.
func stranded(o *routing.Outage, group, groupOf []int, island bool) (sum float64) {
	if volumes := o.Traffic.Volumes; volumes != nil && island && o.Total > 0 {
		for _, v := range group {
			sum += volumes[v]
		}
		return sum * max(o.Volume-sum, 0) / o.Volume
	}
	var buffer []routing.Peer
	for _, v := range group {
		for _, p := range o.Peers(v, &buffer) {
			if u := int(p.Host); groupOf[u] != groupOf[v] && o.IsUp(u) && !o.CanTalk(v, u) {
				sum += p.Amount
			}
		}
	}
	return sum
}

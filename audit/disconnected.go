package audit

import (
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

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

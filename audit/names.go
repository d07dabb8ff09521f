package audit

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/text/hostname"
	"github.com/dot-gorst/dot-gorst/network"
)

// onlyIn lists the hosts of a network whose names another lacks.
func onlyIn(net, other *network.Network) (hosts []int) {
	known := map[string]bool{}
	for _, h := range other.Hosts {
		known[h.Name] = true
	}
	for v, h := range net.Hosts {
		if !known[h.Name] {
			hosts = append(hosts, v)
		}
	}
	return hosts
}

// respelled returns the baseline with the names that its hosts have in the network, where those differ
// only in case or domain. Else a host could shed its past by being called DB in place of db.
func respelled(baseline, net *network.Network) *network.Network {
	byFullName, byShortName := map[string][]int{}, map[string][]int{}
	for _, v := range onlyIn(net, baseline) {
		name := hostname.Fold(net.Hosts[v].Name)
		byFullName[name] = append(byFullName[name], v)
		for _, short := range hostname.Shortened(name) {
			byShortName[short] = append(byShortName[short], v)
		}
	}
	renamed, taken := *baseline, map[int]bool{}
	renamed.Hosts = slices.Clone(baseline.Hosts)
	for _, v := range onlyIn(baseline, net) {
		name := hostname.Fold(baseline.Hosts[v].Name)
		matches := slices.Concat(byFullName[name], byShortName[name])
		for _, short := range hostname.Shortened(name) {
			matches = append(matches, byFullName[short]...)
		}
		if len(matches) == 1 && !taken[matches[0]] {
			renamed.Hosts[v].Name, taken[matches[0]] = net.Hosts[matches[0]].Name, true
		}
	}
	return &renamed
}

// warnOfRenaming says that a host's protection is not compared if it has another name now.
func (a *auditor) warnOfRenaming() {
	if a.before == nil || a.before.exposures == nil {
		return
	}
	gone, added := onlyIn(a.before.given, a.given), onlyIn(a.given, a.before.given)
	if gone != nil && added != nil {
		a.warn("hosts are gone (%s) and others are new (%s); if one was only renamed, its loss of protection would go unseen",
			words.ListOf(gone, a.before.given.HostName), words.ListOf(added, a.given.HostName))
	}
}

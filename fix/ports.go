package fix

import (
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/network"
)

// hasPorts reports whether both hosts of a link have the ports for another build of it.
func (p *problem) hasPorts(d design, link, build int) bool {
	return p.hasPortsAt(p.links[link].ranks.A, d, link, build) && p.hasPortsAt(p.links[link].ranks.B, d, link, build)
}

func (p *problem) hasPortsAt(host int, d design, link, build int) bool {
	if p.ports.Hosts[host].Limit == network.Unlimited && !p.ports.StatesSpeeds(host) {
		return true
	}
	var today, wanted []network.Cable
	for _, i := range p.linksOf[host] {
		chosen := d[i].build
		if i == link {
			chosen = build
		}
		today = append(today, p.links[i].builds[0].cables...)
		wanted = append(wanted, p.links[i].builds[chosen].cables...)
	}
	return p.hostTakes(host, today, wanted)
}

// hostTakes reports whether a host has ports for some cables, or lacks no more than for today's.
func (p *problem) hostTakes(host int, today, wanted []network.Cable) bool {
	if limit := p.ports.Hosts[host].Limit; limit != network.Unlimited && len(wanted) > max(limit, len(today)) {
		return false
	}
	if !p.ports.StatesSpeeds(host) {
		return true
	}
	fasterPorts := 0
	for _, group := range p.ports.Ports[host] {
		isSlower := func(c network.Cable) bool { return fit.SpeedOf(c) <= group.Speed }
		faster := func(cables []network.Cable) int { return len(slices.DeleteFunc(slices.Clone(cables), isSlower)) }
		if faster(wanted) > max(fasterPorts, faster(today)) {
			return false
		}
		fasterPorts += group.Count
	}
	return true
}

// outOfPorts lists the hosts, as the given network numbers them, that keep a trial's links in need from growing.
func (s *search) outOfPorts(t *trial) (hosts []int) {
	for _, link := range s.linksInNeed(t) {
		l, next := s.links[link], t.design[link].build+1
		for _, host := range [2]int{l.ranks.A, l.ranks.B} {
			if s.hasBuild(l, next) && !s.hasPortsAt(host, t.design, link, next) {
				hosts = append(hosts, s.ports.Index[host])
			}
		}
	}
	slices.SortFunc(hosts, func(a, b int) int { return strings.Compare(s.given.Hosts[a].Name, s.given.Hosts[b].Name) })
	return slices.Compact(hosts)
}

package audit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
	"github.com/dot-gorst/dot-gorst/network"
)

// takeDown fails what Options.Fail names. The baseline need not have it all.
func (a *auditor) takeDown() error {
	if len(a.options.Fail) == 0 {
		return nil
	}
	groups := a.groups()
	for _, name := range a.options.Fail {
		f, isGroup := groups[name]
		switch host := a.hostNamed(name); {
		case host >= 0 && isGroup && !slices.Contains(f.Hosts, host):
			return fmt.Errorf("cannot fail %q, which is both a host and a group; rename one of them", name)
		case host >= 0:
			f.Hosts = append(f.Hosts, host)
		case !isGroup:
			f.Cables = a.cablesNamed(name)
		}
		if f.Hosts == nil && f.Cables == nil && !a.isBaseline {
			return fmt.Errorf("cannot fail %q: no host, srlg or link has that name; "+
				"write a link as A--B, and one cable of it as A:PORT--B", name)
		}
		a.down.Hosts, a.down.Cables = append(a.down.Hosts, f.Hosts...), append(a.down.Cables, f.Cables...)
	}
	a.mesh, a.Down, a.DownHosts = a.intact.With(a.down), slices.Compact(slices.Clone(a.options.Fail)), a.down.Hosts
	return nil
}

func (a *auditor) hostNamed(name string) int {
	return slices.IndexFunc(a.Network.Hosts, func(h network.Host) bool { return h.Name == name })
}

// cablesNamed tries every -- as the middle, because a name may hold one too.
func (a *auditor) cablesNamed(name string) (cables []int) {
	r := a.Network
	names := func(text string, s network.Socket) bool {
		host := r.Hosts[s.Host].Name
		port, hasPort := strings.CutPrefix(text, host+":")
		return text == host || hasPort && s.Port != "" && spelling.Port(port) == spelling.Port(s.Port)
	}
	for at := range len(name) {
		rest, isMiddle := strings.CutPrefix(name[at:], "--")
		if !isMiddle {
			continue
		}
		left, right := strings.TrimSpace(name[:at]), strings.TrimSpace(rest)
		for i := range r.Cables {
			ends := r.Cable(i).Sockets()
			if names(left, ends[0]) && names(right, ends[1]) || names(left, ends[1]) && names(right, ends[0]) {
				cables = append(cables, i)
			}
		}
	}
	return cables
}

// groups returns the members of each shared-risk group.
func (a *auditor) groups() map[string]routing.Failure {
	r, groups := a.Network, map[string]routing.Failure{}
	for v := range r.HostFacts {
		for _, name := range r.FactsOf(v).Groups {
			groups[name] = routing.Failure{Hosts: append(groups[name].Hosts, v), Cables: groups[name].Cables}
		}
	}
	for i := range r.CableFacts {
		for _, name := range r.Cable(i).Groups {
			groups[name] = routing.Failure{Hosts: groups[name].Hosts, Cables: append(groups[name].Cables, i)}
		}
	}
	return groups
}

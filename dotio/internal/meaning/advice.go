package meaning

import (
	"regexp"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/network"
)

// advise points out what the file seems to mean, but does not say.
func (r *reader) advise() error {
	if host := r.seemingManagement(); host >= 0 {
		name := r.Network.Hosts[host].Name
		glob := strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`).Replace(name)
		r.notice("%s looks like a management switch, as it reaches nearly every host on eth0 or mgmt; "+
			"if it carries no traffic, use --ignore %s, or set role=oob", name, words.ShellWord(glob))
	}
	if r.Source == SourceAssumed {
		r.warnOfAssumedTraffic()
	}
	return nil
}

// seemingRoleAttr returns an attribute by which some host is a server or the like.
func (r *reader) seemingRoleAttr() string {
	for _, name := range []string{"type", "class", "kind"} {
		for host := range r.NodeOf {
			if a := r.Node(host).FindFold(name); a != nil && isEndRole(a.Text) {
				return a.Name
			}
		}
	}
	return ""
}

// seemingManagement returns a host with no role that reaches nearly all others on
// their management ports, or −1. A switch whose servers have no other cable is none.
func (r *reader) seemingManagement() int {
	const fewest, nearlyAll = 3, 0.75
	net := r.Network
	if net.CableFacts == nil {
		return -1
	}
	isManagementPort := regexp.MustCompile(`(?i)^(eth0|(me|ma|fxp)\d|(mgmt|mgt|management|oob).*)$`).MatchString
	reached, degrees := map[int]map[int]bool{}, network.Degrees(len(net.Hosts), net.Cables)
	for i := range net.Cables {
		for _, c := range []network.Cable{net.Cable(i), net.Cable(i).Reversed()} {
			if float64(degrees[c.A]) >= nearlyAll*float64(len(net.Hosts)-1) && net.FactsOf(c.A).Role == "" &&
				isManagementPort(c.BPort) {
				if reached[c.A] == nil {
					reached[c.A] = map[int]bool{}
				}
				reached[c.A][c.B] = true
			}
		}
	}
	for host := range net.Hosts {
		cabledElsewhere := 0
		for peer := range reached[host] {
			cabledElsewhere += min(degrees[peer]-1, 1)
		}
		count := len(reached[host])
		if count >= fewest && float64(count) >= nearlyAll*float64(len(net.Hosts)-1) && 2*cabledElsewhere > count {
			return host
		}
	}
	return -1
}

package estimate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/text/spelling"
)

// A kind says whether a port's traffic is counted by other ports too.
type kind int

const (
	physical kind = iota
	bond          // its members count the same
	virtual       // a physical port counts the same, or the traffic never reaches the network
)

// The names of ports, as spelling.SplitPort gives them.
var (
	bondNames = strings.Fields(`portchannel bundleether bridgeaggregation routeaggregation ae reth bond team
		lag trk ethtrunk`)
	virtualNames = strings.Fields(`vlan vlanif vlaninterface loopback inloopback tunnel null nu irb bdi bvi nve vxlan vni
		br bridge virbr vmbr docker veth tap tun wg stackport stacksub stacksubst vcp cpu
		controlplane management fxp me vme`)
)

// Parts of IANA's names for ifType and of those that LibreNMS shows for them, and their numbers.
var (
	bondTypes      = strings.Fields("lag multiplexor")
	virtualTypes   = strings.Fields("virtual vlan loopback tunnel bridge mpls")
	bondNumbers    = strings.Fields("54 161")
	virtualNumbers = strings.Fields("24 53 131 135 136 150 166 209")
)

// kindOf goes by the name first, since devices give bonds and VLANs the type of other ports.
func kindOf(p *port) kind {
	name, _ := spelling.SplitPort(cmp.Or(p.Name, p.Description))
	name = strings.TrimRight(name, "-_. ")
	ifType := strings.ToLower(p.Type)
	inType := func(part string) bool { return strings.Contains(ifType, part) }
	switch {
	case slices.Contains(bondNames, name) && parentOf(p.key) == "":
		return bond
	case slices.Contains(bondNames, name), slices.Contains(virtualNames, name), name == "lo":
		return virtual
	case slices.ContainsFunc(bondTypes, inType), slices.Contains(bondNumbers, ifType):
		return bond
	case slices.ContainsFunc(virtualTypes, inType), slices.Contains(virtualNumbers, ifType):
		return virtual
	}
	return physical
}

// parentOf returns the port that a subinterface such as ge-0/0/1.100 runs on, or "".
func parentOf(key string) string { return key[:max(strings.LastIndexByte(key, '.'), 0)] }

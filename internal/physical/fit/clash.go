package fit

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Clash is a port that two cables of today both claim.
type Clash struct {
	network.Socket
	// First and Second are indexes in Cables. First is None for a cable that is
	// not part of the network.
	First, Second int
}

// Clashes lists them in the order of their second cables.
func Clashes(n *network.Network) (clashes []Clash) {
	holders := map[network.Socket]int{}
	for i := range n.CableFacts {
		for _, s := range n.Cable(i).Sockets() {
			switch first, held := holders[s]; {
			case s.Port == "":
			case held:
				clashes = append(clashes, Clash{s, first, i})
			case slices.Contains(n.FactsOf(s.Host).HeldPorts, s.Port):
				clashes = append(clashes, Clash{s, None, i})
			default:
				holders[s] = i
			}
		}
	}
	return clashes
}

// Describe says in words what is wrong.
func (c Clash) Describe(n *network.Network) string {
	farEnd := func(cable int) string { return n.HostName(n.Cables[cable].A + n.Cables[cable].B - c.Host) }
	first := "an ignored one"
	if c.First != None {
		first = "one to " + farEnd(c.First)
	}
	return "the port " + n.SocketName(c.Socket) + " holds two cables: " + first + ", and one to " + farEnd(c.Second)
}

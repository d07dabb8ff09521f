package constraints

import (
	"fmt"

	"github.com/dot-gorst/dot-gorst/network"
)

// portTaken finds a kept candidate that names a port which is not free: a kept
// cable holds it, or a cable that is not part of the network.
func portTaken(r *network.Ranked, _ []int) *Conflict {
	var asked []network.Cable
	for _, c := range r.Candidates {
		if c.Keep {
			asked = append(asked, c)
		}
	}
	if asked == nil {
		return nil
	}
	holders := map[network.Socket]string{}
	for v := range r.HostFacts {
		for _, port := range r.FactsOf(v).HeldPorts {
			holders[network.Socket{Host: v, Port: port}] = "an ignored cable"
		}
	}
	hold := func(c network.Cable) {
		for _, s := range c.Sockets() {
			holders[s] = "the kept cable " + r.LinkName(c.Link)
		}
	}
	for i := range r.CableFacts {
		if c := r.Cable(i); c.Keep {
			hold(c)
		}
	}
	for _, c := range asked {
		for _, s := range c.Sockets() {
			if holder, held := holders[s]; held && s.Port != "" {
				return &Conflict{fmt.Sprintf("the kept cable %s needs the port %s:%s, which %s holds; name another port",
					r.LinkName(c.Link), r.HostName(s.Host), s.Port, holder), names(r, c.A, c.B)}
			}
		}
		hold(c)
	}
	return nil
}

package estimate_test

import (
	"fmt"
	"log"

	"github.com/dot-gorst/dot-gorst/estimate"
	"github.com/dot-gorst/dot-gorst/network"
)

// Only the switch is polled, and its counters show who uses the server.
func ExampleTraffic() {
	net := &network.Network{
		Hosts:      []network.Host{{Name: "switch"}, {Name: "server"}, {Name: "office"}, {Name: "lab"}},
		Cables:     []network.Link{{A: 0, B: 1}, {A: 0, B: 2}, {A: 0, B: 3}},
		CableFacts: []*network.CableFacts{{APort: "Gi0/1"}, {APort: "Gi0/2"}, {APort: "Gi0/3"}},
	}
	result, err := estimate.Traffic(net, []estimate.Port{
		{Name: "GigabitEthernet0/1", In: 90e6},
		{Name: "GigabitEthernet0/2", Out: 60e6},
		{Name: "GigabitEthernet0/3", Out: 30e6},
		{Name: "GigabitEthernet0/4", Down: true},
	}, estimate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, pair := range result.Traffic.Pairs {
		fmt.Printf("%s: %.0f Mbit/s\n", net.LinkName(network.Link{A: pair.A, B: pair.B}), pair.Amount/1e6)
	}
	// Unordered output:
	// server -- office: 60 Mbit/s
	// server -- lab: 30 Mbit/s
}

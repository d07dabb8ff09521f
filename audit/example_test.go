package audit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/network"
)

func ExampleAudit() {
	net := &network.Network{
		Hosts:   []network.Host{{Name: "hub", Limit: 2}, {Name: "a"}, {Name: "b"}, {Name: "c"}},
		Cables:  []network.Link{{A: 0, B: 1}, {A: 0, B: 2}, {A: 0, B: 3}},
		Traffic: network.Uniform(4),
	}
	report, err := audit.Audit(context.Background(), net, audit.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, finding := range report.Findings {
		fmt.Printf("%s: %s\n", finding.Rule, finding.Message)
	}
	// Output: over-capacity: hub has 3 cables but a limit of 2
}

package planner_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

func ExamplePlan() {
	net := &network.Network{
		Hosts: []network.Host{
			{Name: "web", Limit: 2}, {Name: "app", Limit: 2}, {Name: "db", Limit: 2}, {Name: "backup", Limit: 1},
		},
		Traffic: network.Traffic{Pairs: []network.Demand{
			{A: 0, B: 1, Amount: 8}, {A: 1, B: 2, Amount: 6}, {A: 2, B: 3, Amount: 3}, {A: 0, B: 3, Amount: 1},
		}},
	}
	plan, err := planner.Plan(context.Background(), net, planner.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("cost", plan.Cost, "optimal", plan.Optimal())
	for _, link := range plan.Links {
		parent, child := plan.Names(link)
		fmt.Println(parent, "--", child, "carries", link.Load)
	}
	// Output:
	// cost 20 optimal true
	// app -- db carries 7
	// app -- web carries 9
	// db -- backup carries 4
}

// Any nondecreasing function of the hops is a cost.
func ExampleCostFunc() {
	loss := planner.CostFunc("1% loss a hop", func(hops int) float64 { return 1 - math.Pow(0.99, float64(hops)) })
	net := &network.Network{
		Hosts:   []network.Host{{Name: "a", Limit: 2}, {Name: "b", Limit: 2}, {Name: "c", Limit: 2}},
		Traffic: network.Uniform(3),
	}
	plan, err := planner.Plan(context.Background(), net, planner.Options{Cost: loss})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f, proven by %s\n", plan.Cost, plan.Proof)
	// Output: 0.0399, proven by theorem
}

// triangle returns three switches with cables of 10G from the core, and one of 1G between the others.
func triangle() *network.Network {
	const core, east, west = 0, 1, 2
	return &network.Network{
		Hosts:      []network.Host{{Name: "core", Limit: 2}, {Name: "east", Limit: 2}, {Name: "west", Limit: 2}},
		Cables:     []network.Link{{A: core, B: east}, {A: core, B: west}, {A: east, B: west}},
		CableFacts: []*network.CableFacts{{Rate: 10e9}, {Rate: 10e9}, {Rate: 1e9}},
		// An amount is both directions together, in the unit of the rates.
		Traffic: network.Traffic{Pairs: []network.Demand{{A: east, B: west, Amount: 1.6e9}, {A: core, B: east, Amount: 0.2e9}}},
	}
}

// The direct cable from east to west has the fewest hops, but would be 80% full.
func ExamplePlan_rates() {
	plan, err := planner.Plan(context.Background(), triangle(), planner.Options{MaxUtilization: new(0.5), MaxNewLinks: new(0)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("meets the gates:", plan.MeetsGates())
	for i, link := range plan.Links {
		parent, child := plan.Names(link)
		fmt.Printf("%s -- %s is %.0f%% full\n", parent, child, 100*plan.Usage[i].Utilization)
	}
	// Output:
	// meets the gates: true
	// east -- core is 9% full
	// core -- west is 8% full
}

// A standby cable needs spanning tree to block it until another fails.
func ExampleResult_SpanningTree() {
	plan, err := planner.Plan(context.Background(), triangle(), planner.Options{SurviveLinks: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, cable := range plan.Cabling().Standby {
		fmt.Println("standby:", cable.A, "--", cable.B)
	}
	settings := plan.SpanningTree()
	for _, p := range settings.Priorities {
		fmt.Println("priority of", p.Host, "is", p.Priority)
	}
	for _, c := range settings.Costs {
		fmt.Println("cost of", c.A, "--", c.B, "is", c.Cost)
	}
	for _, b := range settings.Blocked {
		fmt.Println(b.Host, "blocks its port to", b.Peer)
	}
	// Output:
	// standby: west -- core
	// priority of east is 24576
	// cost of west -- core is 20000
	// west blocks its port to core
}

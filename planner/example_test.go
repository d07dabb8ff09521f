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
		Hosts: []network.Host{{Name: "web", Limit: 2}, {Name: "app", Limit: 2}, {Name: "db", Limit: 2}, {Name: "backup", Limit: 1}},
		Traffic: network.Traffic{Pairs: []network.Demand{
			{A: 0, B: 1, Amount: 8}, {A: 1, B: 2, Amount: 6}, {A: 2, B: 3, Amount: 3}, {A: 0, B: 3, Amount: 1},
		}},
	}
	plan, err := planner.Plan(context.Background(), net, planner.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("cost", plan.Cost, "optimal", plan.Optimal())
	hosts := plan.Network.Hosts // by rank
	for _, link := range plan.Links {
		fmt.Println(hosts[link.Parent].Name, "--", hosts[link.Child].Name, "carries", link.Load)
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

package dotio_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/awalterschulze/gographviz"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/planner"
)

func ExampleRead() {
	const text = `graph { a -- b -- c; a -- c [traffic="10G", link=false] }`
	documents, err := dotio.Read(strings.NewReader(text), "net.dot", dotio.ReadOptions{MaxDegree: 2})
	if err != nil {
		log.Fatal(err)
	}
	plan, err := planner.Plan(context.Background(), documents[0].Network, planner.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := documents[0].WritePlan(os.Stdout, plan, dotio.WriteOptions{Plain: true}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// graph {
	// 	gorst_format=1;
	// 	gorst_objective=hops;
	// 	gorst_traffic_source="edge";
	// 	gorst_implied_unit="bit/s";
	// 	gorst_cost=10000000000;
	// 	gorst_lower_bound=10000000000;
	// 	gorst_status=optimal;
	// 	gorst_proof=theorem;
	// 	a [gorst_rank=0, gorst_traffic=10000000000, gorst_degree=2, gorst_limit=2, gorst_flows="c=10000000000"];
	// 	b [gorst_rank=2, gorst_traffic=0, gorst_degree=1, gorst_limit=2];
	// 	c [gorst_rank=1, gorst_traffic=10000000000, gorst_degree=1, gorst_limit=2];
	//
	// 	a -- c [gorst_load=10000000000, gorst_change=added];
	// 	a -- b [gorst_load=0, gorst_change=kept];
	// }
}

func ExampleFromAST() {
	// AddNode and AddEdge take only Graphviz's own attributes, so ours go
	// into the maps directly.
	g := gographviz.NewGraph()
	g.Name = "lab"
	for name, volume := range map[string]string{"router": "8", "nas": "4", "desk": "2", "printer": "1"} {
		if err := g.AddNode("lab", name, nil); err != nil {
			log.Fatal(err)
		}
		g.Nodes.Lookup[name].Attrs["traffic"] = volume
	}
	tree, err := g.WriteAst()
	if err != nil {
		log.Fatal(err)
	}
	document, err := dotio.FromAST(tree, dotio.ReadOptions{MaxDegree: 2})
	if err != nil {
		log.Fatal(err)
	}
	plan, err := planner.Plan(context.Background(), document.Network, planner.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, link := range plan.Links {
		fmt.Println(plan.Network.Hosts[link.Parent].Name, "--", plan.Network.Hosts[link.Child].Name)
	}
	// Output:
	// router -- nas
	// router -- desk
	// nas -- printer
}

package fix_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/fix"
)

func ExampleFix() {
	const text = `graph {
  edge [bandwidth="10G", metric=10];
  a -- b [traffic="24G"]; // 12G each way
  a -- c;
  c -- b;
}
`
	documents, err := dotio.Read(strings.NewReader(text), "net.dot", dotio.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	d := documents[0]
	result, err := fix.Fix(context.Background(), d.Network, fix.Options{AssumedLimits: d.AssumedLimits()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("passes:", result.After.Pass(), "least:", result.Least, "price:", result.Price)
	if err := d.WriteFix(os.Stdout, result); err != nil {
		log.Fatal(err)
	}
	// Output:
	// passes: true least: true price: 0
	// graph {
	//   edge [bandwidth="10G", metric=10];
	//   a -- b [traffic="24G", metric=20, gorst_change=metric, gorst_old_metric=10]; // 12G each way
	//   a -- c;
	//   c -- b;
	// }
}

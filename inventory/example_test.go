package inventory_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/dot-gorst/dot-gorst/inventory"
)

func ExampleImport() {
	const neighbours = `hostname,ifName,ifHighSpeed,remote_hostname,remote_port
core,Te1/1,10000,leaf,TenGigabitEthernet0/1
leaf,Te0/1,10000,core,TenGigabitEthernet1/1`
	files := []inventory.File{{Name: "links.csv", Reader: strings.NewReader(neighbours)}}
	result, err := inventory.Import(files, inventory.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", result.DOT)
	// Output:
	// graph network {
	// 	core;
	// 	leaf;
	//
	// 	core -- leaf [src_port="Te1/1", dst_port="Te0/1", bandwidth="10G"];
	// }
}

// Dot-gorst plans and audits tree networks in Graphviz pipelines.
package main

import (
	"os"

	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

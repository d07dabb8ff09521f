package dot

import (
	"fmt"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// Limits on one input, far above any real network.
const (
	MaxNodes     = 2_000_000
	maxEdges     = 12_000_000 // after {…} -- {…} is expanded
	maxComments  = 2_000_000
	maxDepth     = 200       // nested subgraphs
	maxDefaults  = 1000      // in force at once
	maxStatement = 1_000_000 // names or attributes in one statement
)

// An allowance is what is used of one limit.
type allowance struct {
	what        string
	used, limit int
}

// A pass goes through one input, whose graphs share its allowances.
type pass struct {
	graphs, subgraphs, nodes, mentions, edges, attrs allowance

	counting bool // it stores no node, edge or attribute
	censuses []*census
}

func newPass() *pass {
	of := func(what string, limit int) allowance { return allowance{what: what, limit: limit} }
	return &pass{graphs: of("graphs", 100_000), subgraphs: of("subgraphs", 500_000), mentions: of("nodes in subgraphs", 2*maxEdges),
		nodes: of("nodes", MaxNodes), edges: of("edges", maxEdges), attrs: of("attributes", 32_000_000)}
}

func (b *builder) count(a *allowance, n int, at source.Offset) error {
	b.at, a.used = at, a.used+n
	if a.used > a.limit {
		return fmt.Errorf("the input is over the limit of %d %s; split it, or give the traffic per host or as a table", a.limit, a.what)
	}
	return nil
}

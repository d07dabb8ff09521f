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

// A counter counts what an input has of something that is limited.
type counter struct {
	what        string
	used, limit int
}

// A pass is one reading of an input. The limits apply to all its graphs together.
type pass struct {
	graphs, subgraphs, nodes, mentions, edges, attrs counter

	counting   bool // it stores no node, edge or attribute
	numberings []*numbering
	outlines   *[]*outline // nil unless they are wanted, for a patch
}

func newPass() *pass {
	of := func(what string, limit int) counter { return counter{what: what, limit: limit} }
	return &pass{
		graphs:    of("graphs", 100_000),
		subgraphs: of("subgraphs", 500_000),
		mentions:  of("nodes in subgraphs", 2*maxEdges),
		nodes:     of("nodes", MaxNodes),
		edges:     of("edges", maxEdges),
		attrs:     of("attributes", 32_000_000),
	}
}

// count adds n to a counter, and returns an error if that passes its limit.
func (b *builder) count(a *counter, n int, at source.Offset) error {
	b.at, a.used = at, a.used+n
	if a.used > a.limit {
		return fmt.Errorf("the input is over the limit of %d %s; split it, or give the traffic per host or as a table",
			a.limit, a.what)
	}
	return nil
}

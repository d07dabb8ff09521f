package dot

import (
	"errors"
	"fmt"
	"hash/maphash"

	"github.com/dot-gorst/dot-gorst/internal/source"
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
	what               string
	used, large, limit int
}

// room holds the allowances of one input, which its graphs share.
//
// Building a graph up to the limits takes gigabytes. So once an input proves
// large, a pass that only counts finds out whether it is too large.
type room struct {
	graphs, subgraphs, nodes, mentions, edges, attrs allowance
	stage                                            stage
	seen                                             []uint64 // while counting: a bit for each hash of a node's name and graph
}

type stage int

const (
	hopeful  stage = iota // building, until the input proves large
	counting              // storing no node, edge or attribute
	certain               // building, as far as the limits
)

// largeText is the size in bytes that proves an input large at once.
const largeText = 100 << 20

var errLarge = errors.New("the input is large")

func newRoom(stage stage) *room {
	of := func(what string, large, limit int) allowance { return allowance{what, 0, large, limit} }
	return &room{
		stage: stage, graphs: of("graphs", 100_000, 100_000), subgraphs: of("subgraphs", 500_000, 500_000),
		mentions: of("nodes in subgraphs", 2*maxEdges, 2*maxEdges),
		nodes:    of("nodes", 1_050_000, MaxNodes), edges: of("edges", 2_100_000, maxEdges), attrs: of("attributes", 3_100_000, 32_000_000),
	}
}

func (b *builder) count(a *allowance, n int, at source.Offset) error {
	b.at, a.used = at, a.used+n
	switch {
	case a.used > a.limit:
		return fmt.Errorf("the input is over the limit of %d %s; split it, or give the traffic per host or as a table", a.limit, a.what)
	case a.used > a.large && b.room.stage == hopeful:
		return errLarge
	}
	return nil
}

// countMention stands in for mention. Subgraphs still list their members, as
// those multiply into edges.
//
// Nodes are counted by a bit for each hash, which stays in the cache where a map would
// not. That count is a little low, and the pass that builds makes the exact one.
func (b *builder) countMention(name ID) (int32, error) {
	const hashBits, hashStride = 1 << 24, 1_000_003
	if b.room.seen == nil {
		b.room.seen = make([]uint64, hashBits/64)
	}
	hash := maphash.String(hashSeed, name.Text) + uint64(b.room.graphs.used)*hashStride
	if word, bit := &b.room.seen[hash%hashBits/64], uint64(1)<<(hash%64); *word&bit == 0 {
		*word |= bit
		if err := b.count(&b.room.nodes, 1, name.At); err != nil {
			return 0, err
		}
	}
	if b.scope.parent == nil {
		return 0, nil
	}
	i, known := b.counted[hash]
	if !known {
		if b.counted == nil {
			b.counted = map[uint64]int32{}
		}
		i = int32(len(b.counted))
		b.counted[hash], b.countedIn = i, append(b.countedIn, nil)
	}
	// A node that was last listed here need not be listed again.
	if b.countedIn[i] == b.scope {
		return i, nil
	}
	b.countedIn[i], b.scope.Members = b.scope, append(b.scope.Members, Member{i, name.At})
	return i, b.count(&b.room.mentions, 1, name.At)
}

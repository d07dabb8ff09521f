package dot

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/text/source"
)

// An endpoint is a node or a subgraph in a node or edge statement.
type endpoint struct {
	node     int32
	step     int32 // how many edge operators come before it
	at       source.Offset
	port     ID
	subgraph *Subgraph
}

type edgeKey struct {
	tail, head int32
	key        string
}

// statement carries out a node or edge statement.
func (b *builder) statement(ends []endpoint, attrs []Attr) error {
	b.at = ends[0].at
	if ends[len(ends)-1].step == 0 {
		for _, end := range ends {
			// As in Graphviz, attributes after a lone subgraph apply to nothing.
			if end.subgraph == nil {
				b.scope.ListsNode = true
				target := &Attrs{}
				if !b.pass.counting {
					target = &b.graph.Nodes[end.node].Attrs
				}
				if err := b.extend(target, attrs); err != nil {
					return err
				}
			}
		}
		return nil
	}
	shared, err := b.stored(attrs, nil)
	if err != nil {
		return err
	}
	var tails []endpoint
	for len(ends) > 0 {
		length := 1
		for length < len(ends) && ends[length].step == ends[0].step {
			length++
		}
		heads := ends[:length]
		if ends[0].subgraph != nil {
			heads, err = b.expand(ends[0])
			if err != nil {
				return err
			}
		}
		if err := b.connect(tails, heads, shared); err != nil {
			return err
		}
		tails, ends = heads, ends[length:]
	}
	return nil
}

// expand lists a subgraph's nodes in the order they were declared.
func (b *builder) expand(end endpoint) ([]endpoint, error) {
	if err := b.flushBatch(); err != nil {
		return nil, err
	}
	var nodes []int32
	for s := range end.subgraph.All() {
		if err := b.count(&b.pass.mentions, len(s.Members)+1, end.at); err != nil {
			return nil, err
		}
		for _, m := range s.Members {
			nodes = append(nodes, m.Node)
		}
	}
	slices.Sort(nodes)
	var ends []endpoint
	for _, node := range slices.Compact(nodes) {
		ends = append(ends, endpoint{node: node, at: end.at})
	}
	return ends, nil
}

func (b *builder) connect(tails, heads []endpoint, attrs []Attr) error {
	if len(tails) == 0 {
		return nil
	}
	if err := b.count(&b.pass.edges, len(tails)*len(heads), tails[0].at); err != nil || b.pass.counting {
		return err
	}
	key := Attrs{Own: attrs}.Get("key")
	for i := range tails {
		for j := range heads {
			if err := b.edge(&tails[i], &heads[j], key, attrs); err != nil {
				return err
			}
		}
	}
	return nil
}

// edge adds an edge, or adds to the one that strictness or a key says it is.
func (b *builder) edge(tail, head *endpoint, key string, attrs []Attr) (err error) {
	g := b.graph
	var existing *Edge
	index := int32(g.Edges.Len())
	if g.Strict || key != "" {
		id := edgeKey{tail.node, head.node, key}
		if !g.Directed && id.tail > id.head {
			id.tail, id.head = id.head, id.tail
		}
		if g.Strict {
			id.key = ""
		}
		if b.merged == nil {
			b.merged = map[edgeKey]int32{}
		}
		if i, found := b.merged[id]; found {
			existing, index = g.Edges.At(int(i)), i
		}
		if existing == nil {
			b.merged[id] = index
		} else if key != "" && key != existing.Get("key") {
			return nil // a strict graph has no room for a second edge
		} else if existing.Tail != tail.node {
			tail, head = head, tail
		}
	}
	if tail.port.Text != "" || head.port.Text != "" {
		ports := make([]Attr, 0, 2)
		if tail.port.Text != "" {
			ports = append(ports, Attr{"tailport", tail.port})
		}
		if head.port.Text != "" {
			ports = append(ports, Attr{"headport", head.port})
		}
		attrs, err = b.stored(ports, attrs)
		if err != nil {
			return err
		}
	}
	if b.outline != nil {
		b.named = append(b.named, index)
	}
	if existing != nil {
		return b.extend(&existing.Attrs, attrs)
	}
	g.Edges.Append(Edge{tail.node, head.node, tail.at, Attrs{attrs, b.scope.defaultsFor(keywordEdge, b.version)}})
	return nil
}

package dot

import "encoding/binary"

// A census is what the first pass over a graph hands to the second: which node each
// mention stands for. The first pass needs no answer at once, so it can look names up
// in batches, which is several times as fast.
type census struct {
	index   nameIndex
	waiting []mention
	nodes   [][]byte // of the mentions, by batch; as varints, they take at most half the room of the text
	scratch []byte
}

type mention struct {
	ID
	scope *Subgraph
	node  int32
}

const batchSize = 256

// inTwoPasses carries out an input's statements twice. Building a graph up to the
// limits takes gigabytes, so the first pass only counts, and takes the censuses.
func inTwoPasses(carryOut func(*pass) ([]*Graph, error)) ([]*Graph, error) {
	first := newPass()
	first.counting = true
	if _, err := carryOut(first); err != nil {
		return nil, err
	}
	second := newPass()
	second.censuses = first.censuses
	return carryOut(second)
}

// nextCensus returns the census of the graph that comes next.
func (p *pass) nextCensus() *census {
	if p.counting {
		p.censuses = append(p.censuses, &census{})
		return p.censuses[len(p.censuses)-1]
	}
	next := p.censuses[0]
	p.censuses = p.censuses[1:]
	return next
}

// enrol notes a mention in the first pass.
func (b *builder) enrol(name ID) error {
	b.census.waiting = append(b.census.waiting, mention{ID: name, scope: b.scope})
	if len(b.census.waiting) < batchSize {
		return nil
	}
	return b.settle()
}

// settle counts the mentions that wait. Subgraphs list their members in the first
// pass too, as those multiply into edges.
func (b *builder) settle() error {
	c := b.census
	batch, known := c.waiting, int32(len(c.index.names))
	if len(batch) == 0 {
		return nil
	}
	c.index.number(batch)
	c.waiting, c.scratch = batch[:0], c.scratch[:0]
	for _, m := range batch {
		c.scratch = binary.AppendUvarint(c.scratch, uint64(m.node))
		if m.node == known {
			known++
			if err := b.count(&b.pass.nodes, 1, m.At); err != nil {
				return err
			}
		}
		if m.scope.parent == nil {
			continue
		}
		if err := b.list(Member{m.node, m.At}, m.scope); err != nil {
			return err
		}
	}
	c.keep(c.scratch)
	return nil
}

// keep appends to the last piece if it is short, as when each statement settles.
func (c *census) keep(nodes []byte) {
	if len(c.nodes) == 0 || len(c.nodes[len(c.nodes)-1]) >= batchSize {
		c.nodes = append(c.nodes, nil)
	}
	last := &c.nodes[len(c.nodes)-1]
	*last = append(*last, nodes...)
}

// next returns the node of the next mention, in the second pass.
func (c *census) next() int32 {
	node, length := binary.Uvarint(c.nodes[0])
	c.nodes[0] = c.nodes[0][length:]
	if len(c.nodes[0]) == 0 {
		c.nodes[0], c.nodes = nil, c.nodes[1:]
	}
	return int32(node)
}

package dot

import "encoding/binary"

// A numbering is what the first pass over a graph hands to the second: the number of the
// node that each mention names. The first pass needs no number at once, so it can look
// names up in batches, which is several times as fast.
type numbering struct {
	index   nameIndex
	batch   []mention
	nodes   [][]byte // of the mentions, by batch; as varints, they take at most half the room of the text
	scratch []byte
}

// A mention is one appearance of a node's name in a statement.
type mention struct {
	ID
	scope *Subgraph
	node  int32
}

const batchSize = 256

// inTwoPasses carries out an input's statements twice. Building a graph up to the
// limits takes gigabytes, so the first pass only counts against them, and numbers the names.
func inTwoPasses(carryOut func(*pass) ([]*Graph, error)) ([]*Graph, error) {
	first := newPass()
	first.counting = true
	if _, err := carryOut(first); err != nil {
		return nil, err
	}
	second := newPass()
	second.numberings = first.numberings
	return carryOut(second)
}

// nextNumbering returns the numbering of the next graph: a new one in the first pass, and
// the same one again in the second.
func (p *pass) nextNumbering() *numbering {
	if p.counting {
		p.numberings = append(p.numberings, &numbering{})
		return p.numberings[len(p.numberings)-1]
	}
	next := p.numberings[0]
	p.numberings = p.numberings[1:]
	return next
}

// addToBatch adds a mention to the batch, in the first pass.
func (b *builder) addToBatch(name ID) error {
	b.numbering.batch = append(b.numbering.batch, mention{ID: name, scope: b.scope})
	if len(b.numbering.batch) < batchSize {
		return nil
	}
	return b.flushBatch()
}

// flushBatch numbers the batch of mentions, and counts the new nodes. Subgraphs list their
// members in the first pass too, because the edges of {…} -- {…} are counted from them.
func (b *builder) flushBatch() error {
	c := b.numbering
	batch, known := c.batch, int32(len(c.index.names))
	if len(batch) == 0 {
		return nil
	}
	c.index.number(batch)
	c.batch, c.scratch = batch[:0], c.scratch[:0]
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

// keep stores the numbers of a batch. Short batches share a piece, for there may be one for each statement.
func (c *numbering) keep(nodes []byte) {
	if len(c.nodes) == 0 || len(c.nodes[len(c.nodes)-1]) >= batchSize {
		c.nodes = append(c.nodes, nil)
	}
	last := &c.nodes[len(c.nodes)-1]
	*last = append(*last, nodes...)
}

// next returns the node of the next mention, in the second pass.
func (c *numbering) next() int32 {
	node, length := binary.Uvarint(c.nodes[0])
	c.nodes[0] = c.nodes[0][length:]
	if len(c.nodes[0]) == 0 {
		c.nodes[0], c.nodes = nil, c.nodes[1:]
	}
	return int32(node)
}

package table

import (
	"errors"
	"sync"
)

// A batch holds copies of rows, whose cells share two slices.
type batch struct {
	rows   []row
	cells  []string
	starts []int
	bytes  int // about what it takes
}

// batchBytes is enough for waking the other core to cost little.
const batchBytes = 1 << 19

func (b *batch) add(r *row) {
	kept, cell, start := *r, len(b.cells), len(b.starts)
	b.cells, b.starts = append(b.cells, r.cells...), append(b.starts, r.starts...)
	kept.cells, kept.starts = b.cells[cell:len(b.cells):len(b.cells)], b.starts[start:len(b.starts):len(b.starts)]
	b.rows = append(b.rows, kept)
	const perRow, perCell = 100, 24
	b.bytes += perRow
	for _, text := range r.cells {
		b.bytes += perCell + len(text)
	}
}

func (b *batch) each(take func(*row) error) error {
	for i := range b.rows {
		if err := take(&b.rows[i]); err != nil {
			return err
		}
	}
	return nil
}

var errStopped = errors.New("the reader of the rows has stopped")

// pipeline cuts a text into rows on one core while another takes them, in order. It
// returns the error that comes first in the text.
func pipeline(produce func(emit func(*row) error) error, take func(*row) error) (takeErr, produceErr error) {
	const batches = 4
	full, empty, stopped := make(chan *batch, batches), make(chan *batch, batches), make(chan struct{})
	for range batches - 1 {
		empty <- new(batch)
	}
	var producer sync.WaitGroup
	producer.Go(func() {
		b := new(batch)
		produceErr = produce(func(r *row) error {
			b.add(r)
			if b.bytes < batchBytes {
				return nil
			}
			full <- b
			select {
			case b = <-empty:
				*b = batch{rows: b.rows[:0], cells: b.cells[:0], starts: b.starts[:0]}
				return nil
			case <-stopped:
				return errStopped
			}
		})
		if produceErr != errStopped {
			full <- b
		}
		close(full)
	})
	for b := range full {
		if takeErr = b.each(take); takeErr != nil {
			break
		}
		empty <- b
	}
	close(stopped)
	producer.Wait()
	if takeErr != nil {
		return takeErr, nil
	}
	return nil, produceErr
}

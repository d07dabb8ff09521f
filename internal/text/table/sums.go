package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// An accumulator adds up amounts as they are read. Ambiguous ones, such as 1,234, are
// summed apart until a later cell shows how to read them.
type accumulator struct {
	flowOf      map[ends]int32
	waiting     []pendingEntry // entries that are not yet in the flows
	byAmbiguity [ambiguities]partialSums
	total       float64

	keepsSamples bool // amounts are added up by snapshot too
	entries      int

	snapshotOf  map[string]int32
	latest      string
	latestIndex int32
}

// partialSums holds the sums of one ambiguity by flow, and for a series by flow and snapshot
// too. The unambiguous totals are in the flows themselves.
type partialSums struct {
	totals  []float64
	samples [][]float64
}

type ends struct{ from, to int32 }

// An entry is one amount from one name to another.
type entry struct {
	ends
	snapshot int32
	figure
}

// A pendingEntry is not yet added to its flow. It stands for some rows of the table.
type pendingEntry struct {
	entry
	rows, flow int
}

func grown[T float64 | []float64](list []T, length int) []T {
	if length <= len(list) {
		return list
	}
	return append(list, make([]T, length-len(list))...)
}

// enter adds an entry that stands for some rows. Its error completes a sentence about the amount.
func (r *reader) enter(e entry, rows int) error {
	const batchSize = 256
	r.waiting = append(r.waiting, pendingEntry{entry: e, rows: rows})
	r.entries++
	r.total += e.likely()
	// Near a limit each entry is added at once, so that the error names the right row.
	flows, snapshots := len(r.Flows)+len(r.waiting), max(len(r.Times), int(e.snapshot))
	if len(r.waiting) == batchSize || flows > maxFlows || flows*snapshots > maxSamples {
		r.flush()
	}
	switch {
	case math.IsInf(r.total*maxNames, 0):
		return errors.New("overflows the sum of the traffic; state it in a larger unit")
	case len(r.Flows) > maxFlows:
		return fmt.Errorf("takes the table over the limit of %d pairs; leave out the smallest", maxFlows)
	case len(r.Flows)*len(r.Times) > maxSamples:
		return fmt.Errorf("takes the series over the limit of %d pairs times snapshots; "+
			"give fewer, or round the times of one snapshot to the same", maxSamples)
	}
	return nil
}

// flush adds the pending entries to their flows. It uses several short loops, so that the
// processor can overlap their cache misses.
func (r *reader) flush() {
	batch := r.waiting
	r.waiting = batch[:0]
	for i := range batch {
		batch[i].flow = r.flowIndex(batch[i].ends)
	}
	for i := range batch {
		p := &batch[i]
		r.Flows[p.flow].Rows += p.rows
		if p.ambiguity == 0 {
			r.Flows[p.flow].Amount += p.value
			continue
		}
		a := &r.byAmbiguity[p.ambiguity]
		a.totals = grown(a.totals, p.flow+1)
		a.totals[p.flow] += p.value
	}
	if !r.keepsSamples {
		return
	}
	for i := range batch {
		p, a := &batch[i], &r.byAmbiguity[batch[i].ambiguity]
		a.samples = grown(a.samples, p.flow+1)
		a.samples[p.flow] = grown(a.samples[p.flow], int(p.snapshot)+1)
	}
	for i := range batch {
		p := &batch[i]
		r.byAmbiguity[p.ambiguity].samples[p.flow][p.snapshot] += p.value
	}
}

// flowIndex returns the index of a flow, which it adds if it is new.
func (r *reader) flowIndex(e ends) int {
	flow, known := r.flowOf[e]
	if known {
		return int(flow)
	}
	if len(r.Flows) == cap(r.Flows) {
		r.Flows = slices.Grow(r.Flows, len(r.Flows)) // append would grow by a quarter, and copy five times as much
	}
	r.flowOf[e] = int32(len(r.Flows))
	r.Flows = append(r.Flows, Flow{From: e.from, To: e.to})
	return len(r.Flows) - 1
}

// snapshot returns the index of a time.
func (r *reader) snapshot(time string) int32 {
	if time == r.latest {
		return r.latestIndex
	}
	i, known := r.snapshotOf[time]
	if !known {
		if r.snapshotOf == nil {
			r.snapshotOf = map[string]int32{}
		}
		i, time = int32(len(r.Times)), strings.Clone(time)
		r.snapshotOf[time], r.Times = i, append(r.Times, timeLabel(time))
	}
	r.latest, r.latestIndex = time, i
	return i
}

// dropSamples keeps only the totals of what has been entered.
func (r *reader) dropSamples() {
	r.keepsSamples, r.Times = false, nil
	r.flush()
	for d := range r.byAmbiguity {
		r.byAmbiguity[d].samples = nil
	}
}

// close resolves the ambiguities, and gives each flow its total and its samples.
func (r *reader) close(separator byte) error {
	r.flush()
	if err := r.settleNumbers(separator); err != nil {
		return err
	}
	if r.keepsSamples {
		r.Samples = grown(r.byAmbiguity[0].samples, len(r.Flows))
	}
	for d := ambiguity(1); d < ambiguities; d++ {
		a, divisor := &r.byAmbiguity[d], r.divisor(d)
		for flow, total := range a.totals {
			r.Flows[flow].Amount += total / divisor
		}
		for flow, samples := range a.samples {
			r.Samples[flow] = grown(r.Samples[flow], len(samples))
			for t, value := range samples {
				r.Samples[flow][t] += value / divisor
			}
			a.samples[flow] = nil
		}
	}
	return nil
}

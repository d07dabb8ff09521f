package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A ledger adds up amounts as they are read. Those whose meaning only later cells
// settle are kept apart until then.
type ledger struct {
	flowOf   flowIndex
	waiting  []posting // entries that are not yet in the flows
	accounts [doubts]account
	total    float64

	isSeries    bool
	snapshotOf  map[string]int32
	latest      string
	latestIndex int32
	cells       int
}

// An account holds sums by flow, and for a series by flow and snapshot too. The
// totals without a doubt are in the flows themselves.
type account struct {
	totals  []float64
	samples [][]float64
}

// An entry is one amount from one name to another.
type entry struct {
	ends
	snapshot int32
	figure
}

// A posting is an entry that counts as so many rows, on its way to its flow.
type posting struct {
	entry
	rows int
	home int
	slot flowSlot
}

func grown[T float64 | []float64](list []T, length int) []T {
	if length <= len(list) {
		return list
	}
	return append(list, make([]T, length-len(list))...)
}

// enter counts an entry as so many rows. Its error completes a sentence about the amount.
func (r *reader) enter(e entry, rows int) error {
	const batchSize = 256
	r.waiting = append(r.waiting, posting{entry: e, rows: rows})
	// Near a limit nothing waits, so that the error names the right row.
	if flows := len(r.Flows) + len(r.waiting); len(r.waiting) == batchSize || flows > maxFlows || r.isSeries && flows*len(r.Times) > maxSamples {
		r.post()
	}
	r.total += e.likely()
	switch {
	case math.IsInf(r.total*maxNames, 0):
		return errors.New("overflows the sum of the traffic; state it in a larger unit")
	case len(r.Flows) > maxFlows:
		return fmt.Errorf("takes the table over the limit of %d pairs; leave out the smallest", maxFlows)
	case r.isSeries && len(r.Flows)*len(r.Times) > maxSamples:
		return fmt.Errorf("takes the series over the limit of %d pairs times snapshots; give fewer, or round the times of one snapshot to the same", maxSamples)
	}
	return nil
}

// post adds the entries that wait to their flows.
func (r *reader) post() {
	r.flowOf.number(r.waiting, len(r.Flows))
	for i := range r.waiting {
		p := &r.waiting[i]
		flow := int(p.slot.flow - 1)
		if flow == cap(r.Flows) {
			r.Flows = slices.Grow(r.Flows, len(r.Flows)) // append would grow by a quarter, and copy five times as much
		}
		if flow == len(r.Flows) {
			r.Flows = append(r.Flows, Flow{From: p.from, To: p.to})
		}
		r.Flows[flow].Rows += p.rows
		a := &r.accounts[p.doubt]
		if p.doubt == 0 {
			r.Flows[flow].Amount += p.value
		} else {
			a.totals = grown(a.totals, flow+1)
			a.totals[flow] += p.value
		}
		if r.isSeries {
			a.samples = grown(a.samples, flow+1)
			a.samples[flow] = grown(a.samples[flow], int(p.snapshot)+1)
			a.samples[flow][p.snapshot] += p.value
			r.cells++
		}
	}
	r.waiting = r.waiting[:0]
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

// close settles the doubts, and gives each flow its amount.
func (r *reader) close(separator byte) error {
	r.post()
	if err := r.settleNumbers(separator); err != nil {
		return err
	}
	if !r.isSeries || len(r.Times) < 2 {
		r.Times = nil
	} else {
		r.Samples = grown(r.Samples, len(r.Flows))
	}
	for d, a := range r.accounts {
		divisor := r.divisor(doubt(d))
		for flow, total := range a.totals {
			r.Flows[flow].Amount += total / divisor
		}
		for flow := 0; flow < len(a.samples) && r.Times != nil; flow++ {
			r.Samples[flow] = grown(r.Samples[flow], len(r.Times))
			for t, value := range a.samples[flow] {
				r.Samples[flow][t] += value / divisor
			}
			a.samples[flow] = nil
		}
	}
	for i := 0; i < len(r.Flows) && r.Times != nil; i++ {
		r.Flows[i].Amount /= float64(len(r.Times))
		r.Samples[i] = grown(r.Samples[i], len(r.Times))
	}
	return nil
}

// repeats counts the rows whose source and destination came before.
func (t *Table) repeats() (count int) {
	for _, f := range t.Flows {
		count += max(f.Rows-max(len(t.Times), 1), 0)
	}
	return count
}

// Sightings are the amounts of flows that more than one interface may have logged.
// Each sees all that passes between two addresses, so the one that saw most counts.
type sightings struct {
	indexOf map[sightingKey]int
	list    [][]sighting
}

type sightingKey struct {
	from, to string
	snapshot int32
}

type sighting struct {
	observer string
	entry
	rows int
}

func (s *sightings) add(key sightingKey, observer string, e entry) {
	i, known := s.indexOf[key]
	if !known {
		if s.indexOf == nil {
			s.indexOf = map[sightingKey]int{}
		}
		i, key.from, key.to = len(s.list), strings.Clone(key.from), strings.Clone(key.to)
		s.indexOf[key], s.list = i, append(s.list, nil)
	}
	if j := slices.IndexFunc(s.list[i], func(seen sighting) bool { return seen.observer == observer }); j >= 0 {
		s.list[i][j].value += e.value
		s.list[i][j].rows++
	} else {
		s.list[i] = append(s.list[i], sighting{strings.Clone(observer), e, 1})
	}
}

// enterSightings returns how many rows were duplicates.
func (r *reader) enterSightings(s *sightings) (duplicates int, err error) {
	for _, all := range s.list {
		most := all[0]
		for _, seen := range all {
			duplicates += seen.rows
			if seen.value > most.value {
				most = seen
			}
		}
		duplicates -= most.rows
		if err := r.enter(most.entry, most.rows); err != nil {
			return 0, r.errorAt(nil, 0, "an amount %v", err)
		}
	}
	return duplicates, nil
}

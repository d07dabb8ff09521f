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
	flowOf   map[ends]int32
	accounts [doubts]account
	total    float64

	keepsSamples bool // amounts are added up by snapshot too
	entries      int

	snapshotOf  map[string]int32
	latest      string
	latestIndex int32
}

// An account holds sums by flow, and for a series by flow and snapshot too. The
// totals without a doubt are in the flows themselves.
type account struct {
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

func grown[T float64 | []float64](list []T, length int) []T {
	if length <= len(list) {
		return list
	}
	return append(list, make([]T, length-len(list))...)
}

// enter counts an entry as so many rows. Its error completes a sentence about the amount.
func (r *reader) enter(e entry, rows int) error {
	flow := r.flowIndex(e.ends)
	r.Flows[flow].Rows += rows
	r.entries++
	r.total += e.likely()
	a := &r.accounts[e.doubt]
	if e.doubt == 0 {
		r.Flows[flow].Amount += e.value
	} else {
		a.totals = grown(a.totals, flow+1)
		a.totals[flow] += e.value
	}
	if r.keepsSamples {
		a.samples = grown(a.samples, flow+1)
		a.samples[flow] = grown(a.samples[flow], int(e.snapshot)+1)
		a.samples[flow][e.snapshot] += e.value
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

func (g *ledger) dropSamples() {
	g.keepsSamples = false
	for d := range g.accounts {
		g.accounts[d].samples = nil
	}
}

// close settles the doubts, and gives each flow its total and its samples.
func (r *reader) close(separator byte) error {
	if err := r.settleNumbers(separator); err != nil {
		return err
	}
	if r.keepsSamples {
		r.Samples = grown(r.accounts[0].samples, len(r.Flows))
	}
	for d := doubt(1); d < doubts; d++ {
		a, divisor := &r.accounts[d], r.divisor(d)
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

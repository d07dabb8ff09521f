package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// An observation is what one observer, such as an interface, logged from one address to another.
type observation struct {
	entry
	addresses [2]string
	observer  string
	time      interval
	rows      int
}

// observations holds amounts that several observers may have logged, summed by observer.
// Each sees all that passes between two addresses while it is on their path. So of those
// that logged at the same time, only the one that saw most counts.
type observations struct {
	indexOf map[observationKey]int
	list    []observation
}

type observationKey struct {
	addresses [2]string
	observer  string
	snapshot  int32
}

// enterObservation enters an amount at once, unless another observer may have logged it too.
func (l *list) enterObservation(s observation) error {
	if l.observer == nil {
		return l.enter(s.entry, s.rows)
	}
	all := &l.observations
	if i, known := all.indexOf[observationKey{s.addresses, s.observer, s.snapshot}]; known {
		sum := &all.list[i]
		sum.value, sum.rows, sum.time = sum.value+s.value, sum.rows+s.rows, sum.time.union(s.time)
		return nil
	}
	if len(all.list) == maxFlows {
		return fmt.Errorf("takes the table over the limit of %d pairs of addresses; split it, or use longer steps",
			maxFlows)
	}
	if all.indexOf == nil {
		all.indexOf = map[observationKey]int{}
	}
	s.addresses = [2]string{strings.Clone(s.addresses[0]), strings.Clone(s.addresses[1])}
	s.observer = strings.Clone(s.observer)
	all.indexOf[observationKey{s.addresses, s.observer, s.snapshot}] = len(all.list)
	all.list = append(all.list, s)
	return nil
}

// enterObservations enters the observations that are no duplicates, and returns how many rows were duplicates.
func (l *list) enterObservations() (duplicates int, err error) {
	rest := l.observations.list
	slices.SortStableFunc(rest, func(a, b observation) int {
		return cmp.Or(compareFlows(&a, &b), cmp.Compare(a.time.start, b.time.start))
	})
	for len(rest) > 0 {
		copies := rest[:countCopies(rest)]
		rest = rest[len(copies):]
		most := slices.MaxFunc(copies, func(a, b observation) int { return cmp.Compare(a.value, b.value) })
		for _, s := range copies {
			duplicates += s.rows
		}
		duplicates -= most.rows
		if err := l.enter(most.entry, most.rows); err != nil {
			return 0, l.errorAt(nil, 0, "an amount %v", err)
		}
		l.dropOversizedSteps()
	}
	return duplicates, nil
}

func compareFlows(a, b *observation) int {
	if a.ends != b.ends {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
	}
	return cmp.Or(slices.Compare(a.addresses[:], b.addresses[:]), cmp.Compare(a.snapshot, b.snapshot))
}

// countCopies returns how many sorted observations are of the first one's flow and time.
func countCopies(sorted []observation) int {
	const handover = 0.1 // the overlap, as a share of the shorter time, that a move between observers may have
	time := sorted[0].time
	for i := 1; i < len(sorted); i++ {
		next := sorted[i].time
		overlap := min(time.end, next.end) - next.start
		if compareFlows(&sorted[0], &sorted[i]) != 0 || overlap < handover*min(time.length(), next.length()) {
			return i
		}
		time = time.union(next)
	}
	return len(sorted)
}

package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A sighting is what one observer, such as an interface, logged from one address to another.
type sighting struct {
	entry
	addresses [2]string
	observer  string
	time      interval
	rows      int
}

// sightings holds amounts that several observers may have logged, summed by observer.
// Each sees all that passes between two addresses while it is on their path. So of those
// that logged at the same time, only the one that saw most counts.
type sightings struct {
	indexOf map[sightingKey]int
	list    []sighting
}

type sightingKey struct {
	addresses [2]string
	observer  string
	snapshot  int32
}

// enterSighting enters an amount at once, unless another observer may have logged it too.
func (l *list) enterSighting(s sighting) error {
	if l.observer == nil {
		return l.enter(s.entry, s.rows)
	}
	all := &l.sightings
	if i, known := all.indexOf[sightingKey{s.addresses, s.observer, s.snapshot}]; known {
		sum := &all.list[i]
		sum.value, sum.rows, sum.time = sum.value+s.value, sum.rows+s.rows, sum.time.union(s.time)
		return nil
	}
	if len(all.list) == maxFlows {
		return fmt.Errorf("takes the table over the limit of %d pairs of addresses; split it, or use longer steps", maxFlows)
	}
	if all.indexOf == nil {
		all.indexOf = map[sightingKey]int{}
	}
	s.addresses, s.observer = [2]string{strings.Clone(s.addresses[0]), strings.Clone(s.addresses[1])}, strings.Clone(s.observer)
	all.indexOf[sightingKey{s.addresses, s.observer, s.snapshot}] = len(all.list)
	all.list = append(all.list, s)
	return nil
}

// enterSightings enters those that count, and returns how many rows were duplicates.
func (l *list) enterSightings() (duplicates int, err error) {
	rest := l.sightings.list
	slices.SortStableFunc(rest, func(a, b sighting) int {
		return cmp.Or(compareFlows(&a, &b), cmp.Compare(a.time.start, b.time.start))
	})
	for len(rest) > 0 {
		copies := rest[:countCopies(rest)]
		rest = rest[len(copies):]
		most := slices.MaxFunc(copies, func(a, b sighting) int { return cmp.Compare(a.value, b.value) })
		for _, s := range copies {
			duplicates += s.rows
		}
		duplicates -= most.rows
		if err := l.enter(most.entry, most.rows); err != nil {
			return 0, l.errorAt(nil, 0, "an amount %v", err)
		}
		l.watchSteps()
	}
	return duplicates, nil
}

func compareFlows(a, b *sighting) int {
	if a.ends != b.ends {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
	}
	return cmp.Or(slices.Compare(a.addresses[:], b.addresses[:]), cmp.Compare(a.snapshot, b.snapshot))
}

// countCopies returns how many sorted sightings are of the first one's flow and time.
func countCopies(sorted []sighting) int {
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

package order

import (
	"math/bits"
	"slices"
)

// A set has a bit for each change that is made.
type set uint64

const (
	alwaysExact = 16  // changes; their 65,536 sets are all tried if need be
	mostExact   = 26  // changes; beyond, the search would hardly ever finish
	exactWork   = 3e6 // the nodes, links and pairs that it may visit on more than alwaysExact
)

// exact returns the best sequence, if that does less harm than a ceiling. It returns nil
// if there is none, or if it gives up. It is a programme over the sets of changes made,
// level by level, which leaves out those that reach the ceiling.
func (s *state) exact(ceiling harm) []int {
	count := len(s.Changes)
	if count > mostExact || ceiling == (harm{}) {
		return nil
	}
	type entry struct {
		own, sum harm
		last     int
	}
	entries, level, at := map[set]entry{0: {}}, []set{0}, set(0)
	moveTo := func(other set) {
		for differ := at ^ other; differ != 0; differ &= differ - 1 {
			s.toggle(bits.TrailingZeros64(uint64(differ)))
		}
		at = other
	}
	defer moveTo(0)
	changes := s.plugsFirst()
	for range count {
		var next []set
		for _, before := range level {
			if count > alwaysExact && len(entries)*s.size() > exactWork {
				return nil
			}
			for _, change := range changes {
				moveTo(before)
				if !s.isPossible(change) {
					continue
				}
				after := before | 1<<change
				e, seen := entries[after]
				if !seen {
					moveTo(after)
					e.own, next = s.harm(), append(next, after)
				}
				if sum := entries[before].sum.plus(e.own); !seen || sum.compare(e.sum) < 0 {
					entries[after] = entry{e.own, sum, change}
				}
			}
		}
		level = slices.DeleteFunc(next, func(made set) bool { return entries[made].sum.compare(ceiling) >= 0 })
	}
	if len(level) == 0 {
		return nil
	}
	var sequence []int
	for made := level[0]; made != 0; made &^= 1 << entries[made].last {
		sequence = append(sequence, entries[made].last)
	}
	slices.Reverse(sequence)
	return sequence
}

// size is about the work of judging one state.
func (s *state) size() int { return s.N + len(s.Links) + len(s.Traffic.Pairs)/4 }

func (s *state) plugsFirst() (changes []int) {
	for _, plug := range []bool{true, false} {
		for i, c := range s.Changes {
			if c.Plug == plug {
				changes = append(changes, i)
			}
		}
	}
	return changes
}

package table

import (
	"hash/maphash"
	"math/bits"
)

// A flowIndex finds flows by their ends. Unlike a Go map, it can be asked about many at
// once, which spares a table of a million different pairs most of the wait for memory.
type flowIndex struct {
	slots []flowSlot // at least a quarter of them are free
}

type flowSlot struct {
	ends
	flow int32 // 1 + its index; 0 if the slot is free
}

type ends struct{ from, to int32 }

var hashSeed = maphash.MakeSeed()

// home is where the search for a flow starts. It keeps the order of the hashes, so that
// moving to more slots sweeps through them.
func (x *flowIndex) home(e ends) int {
	home, _ := bits.Mul64(maphash.Comparable(hashSeed, e), uint64(len(x.slots)))
	return int(home)
}

// slotOf returns the slot that holds a flow, or else the free one for it.
func (x *flowIndex) slotOf(e ends, home int) *flowSlot {
	for i := home; ; i = (i + 1) & (len(x.slots) - 1) {
		if s := &x.slots[i]; s.flow == 0 || s.ends == e {
			return s
		}
	}
}

func (x *flowIndex) find(e ends) (flow int32, found bool) {
	flow = x.slotOf(e, x.home(e)).flow
	return flow - 1, flow != 0
}

// number gives each posting its flow. Those that are new count on from the known ones.
func (x *flowIndex) number(postings []posting, known int) {
	x.reserve(known + len(postings))
	for i := range postings {
		postings[i].home = x.home(postings[i].ends)
	}
	for i := range postings { // in a loop of their own, the cache misses overlap
		postings[i].slot = x.slots[postings[i].home]
	}
	for i := range postings {
		p := &postings[i]
		if p.slot.flow != 0 && p.slot.ends == p.ends {
			continue
		}
		s := x.slotOf(p.ends, p.home)
		if s.flow == 0 {
			known++
			*s = flowSlot{p.ends, int32(known)}
		}
		p.slot = *s
	}
}

func (x *flowIndex) reserve(flows int) {
	old, size := x.slots, max(len(x.slots), 16)
	for size/4*3 < flows {
		size *= 2
	}
	if size == len(old) {
		return
	}
	x.slots = make([]flowSlot, size)
	for _, s := range old {
		if s.flow != 0 {
			*x.slotOf(s.ends, x.home(s.ends)) = s
		}
	}
}

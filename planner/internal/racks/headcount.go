package racks

import (
	"math"
	"math/bits"
)

// A headcount says how many leaves each hub seats, and how many that puts beyond each cut.
type headcount struct {
	seated, beyond [MaxExactHubs]uint8
	bound          float64 // on the seatings that have it
}

// headcounts lists those that the hubs have room for. Of twins, the first seats the most.
func headcounts(leaves int, room, twin []int, cuts []*cut) (all []headcount) {
	count := headcount{bound: math.Inf(-1)}
	var fill func(h, left, roomAfter int)
	fill = func(h, left, roomAfter int) {
		if h == len(room) {
			all = append(all, count.withBeyond(cuts))
			return
		}
		most := min(room[h], left)
		if twin[h] >= 0 {
			most = min(most, int(count.seated[twin[h]]))
		}
		roomAfter -= room[h]
		for seated := max(left-roomAfter, 0); seated <= most; seated++ {
			count.seated[h] = uint8(seated)
			fill(h+1, left-seated, roomAfter)
		}
	}
	allRoom := 0
	for _, seats := range room {
		allRoom += seats
	}
	fill(0, leaves, allRoom)
	return all
}

func (count headcount) withBeyond(cuts []*cut) headcount {
	for i, c := range cuts {
		for h, seated := range count.seated {
			count.beyond[i] += seated * (c.hubs >> h & 1)
		}
	}
	return count
}

// sizesBeyond lists the numbers of leaves that headcounts put beyond a cut, each once.
func sizesBeyond(counts []headcount, cut int) (sizes []int) {
	var seen uint32
	for i := range counts {
		seen |= 1 << counts[i].beyond[cut]
	}
	for ; seen != 0; seen &= seen - 1 {
		sizes = append(sizes, bits.TrailingZeros32(seen))
	}
	return sizes
}

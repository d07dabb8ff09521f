package racks

import (
	"math"
	"math/bits"
)

// An occupancy says how many leaves each hub seats, and how many that puts beyond each cut.
type occupancy struct {
	seated, beyond [MaxExactHubs]uint8
	bound          float64 // on the seatings that have it
}

// occupancies lists every occupancy that the hubs have room for. Of two twins, the first seats no fewer.
func occupancies(leaves int, room, twin []int, cuts []*cut) (all []occupancy) {
	count := occupancy{bound: math.Inf(-1)}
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

func (count occupancy) withBeyond(cuts []*cut) occupancy {
	for i, c := range cuts {
		for h, seated := range count.seated {
			count.beyond[i] += seated * (c.hubs >> h & 1)
		}
	}
	return count
}

// sizesBeyond lists the numbers of leaves that the occupancies put beyond a cut, each once.
func sizesBeyond(counts []occupancy, cut int) (sizes []int) {
	var seen uint32
	for i := range counts {
		seen |= 1 << counts[i].beyond[cut]
	}
	for ; seen != 0; seen &= seen - 1 {
		sizes = append(sizes, bits.TrailingZeros32(seen))
	}
	return sizes
}

package racks

import (
	"math"
)

// An evenShare is traffic that every two leaves are taken to have. Its cost depends
// only on how many sit at each hub, so it is known nearly in full from the start. Where
// most pairs talk, bounding only what differs from it is far tighter.
type evenShare struct {
	share float64
	// least is, by the counts so far, the least that the share can cost in the end.
	least   []float64
	strides []int // by hub, in least
}

func (e *seating) newEvenShare() *evenShare {
	const mostStates = 1 << 18
	n, none := len(e.leaves), &evenShare{least: []float64{0}, strides: make([]int, len(e.hubs))}
	states := 1
	s := &evenShare{strides: make([]int, len(e.hubs))}
	for h, room := range e.room {
		s.strides[h], states = states, min(states*(room+1), mostStates+1)
	}
	// Under other costs the optimum can be far smaller than the rounding of the difference.
	if n < 2 || states > mostStates || !e.Affine || e.G[1] < e.Slope() {
		return none
	}
	s.share = e.commonAmount()
	if s.share == 0 {
		return none
	}
	s.least = make([]float64, states)
	counts := make([]int, len(e.hubs))
	for state := states - 1; state >= 0; state-- {
		seated := 0
		s.least[state] = math.Inf(1)
		for h, room := range e.room {
			counts[h] = state / s.strides[h] % (room + 1)
			seated += counts[h]
			if counts[h] < room {
				s.least[state] = min(s.least[state], s.least[state+s.strides[h]])
			}
		}
		if seated == n {
			s.least[state] = s.share * e.costOfAllPairs(counts)
		}
	}
	return s
}

// commonAmount is the mean traffic of two leaves, less the more the pairs differ.
func (e *seating) commonAmount() float64 {
	const perDeviation = 0.4
	sum, squares, pairs := 0.0, 0.0, float64(len(e.leaves)*(len(e.leaves)-1))
	for _, ties := range e.ties {
		for _, t := range ties {
			sum, squares = sum+t.amount/e.Total, squares+t.amount/e.Total*t.amount/e.Total
		}
	}
	mean := sum / pairs
	return e.Total * max(mean-perDeviation*math.Sqrt(max(squares/pairs-mean*mean, 0)), 0)
}

func (e *seating) costOfAllPairs(counts []int) (cost float64) {
	for h, count := range counts {
		cost += float64(count*(count-1)/2) * e.apart[h][h]
		for g := range h {
			cost += float64(count*counts[g]) * e.apart[h][g]
		}
	}
	return cost
}

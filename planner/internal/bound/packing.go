package bound

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A part is a pattern of traffic whose least cost on any tree is known.
type part struct {
	pairs    []int32 // a unit of traffic on each; a repeat doubles it
	value    float64 // its least cost, above that of one hop for each unit
	amount   float64 // how many times it is packed
	response float64 // how far the sum of its lengths moves per unit of amount
}

// A packer splits the traffic into parts, whose bounds add up.
//
// The best split is a linear programme. Its dual gives each pair a length, as
// short as possible while no part is shorter in sum than its value. The packer
// adds the parts that the lengths fall short of, and adjusts one amount at a
// time, with lengths rising where a pair is overfilled (the augmented
// Lagrangian method). The bound is valid however far that has converged.
type packer struct {
	*problem.Problem
	extra     []float64 // G above one hop
	floor     []float64 // the least length of each pair
	length    []float64 // before the floor is applied
	stiffness []float64 // the length a pair gains per unit packed on it
	parts     []part
	work      int64
}

const (
	stiffnessFactor = 12 // the length that overfilling a pair by 100% adds, in typical lengths
	passesPerRound  = 12
	roundsPerCenter = 4 // how often the lengths at rest are renewed
)

// Packing returns a lower bound for any cost, usually well above Simple's.
// A unit of work takes about a nanosecond.
func Packing(ctx context.Context, p *problem.Problem, work int64) float64 {
	k := &packer{Problem: p, extra: make([]float64, p.N), floor: make([]float64, len(p.Pairs)), stiffness: make([]float64, len(p.Pairs))}
	for hops := 1; hops < p.N; hops++ {
		k.extra[hops] = p.G[hops] - p.G[1]
	}
	for i, hops := range leastHops(p) {
		k.floor[i] = k.extra[min(hops, p.N-1)]
	}
	finder := newPartFinder(k)
	center, best := slices.Clone(k.floor), k.bound()
	k.length = make([]float64, len(p.Pairs))
	baseStiffness := stiffnessFactor * finder.typicalLength()
	for round := 0; k.work < work && baseStiffness > 0 && ctx.Err() == nil; round++ {
		used := k.usage()
		for i, d := range p.Pairs {
			k.stiffness[i] = baseStiffness / d.Amount
			k.length[i] = center[i] + k.stiffness[i]*(used[i]-d.Amount)
		}
		k.parts = slices.DeleteFunc(k.parts, func(pt part) bool { return pt.amount == 0 })
		added := finder.addViolated(ctx)
		for range passesPerRound {
			k.adjust()
		}
		bound := k.bound()
		if added == 0 && math.Abs(bound-best) <= 1e-7*math.Abs(best) && round > 10 {
			break
		}
		best = max(best, bound)
		if round%roundsPerCenter == 0 {
			for i := range center {
				center[i] = max(k.length[i], k.floor[i])
			}
		}
	}
	return best
}

// adjust moves each part's amount towards where its lengths meet its value.
func (k *packer) adjust() {
	for i := range k.parts {
		pt := &k.parts[i]
		short := pt.value
		for _, pair := range pt.pairs {
			if length := k.length[pair]; length > k.floor[pair] {
				short -= length
			} else {
				short -= k.floor[pair]
			}
		}
		k.work += int64(3 * len(pt.pairs))
		if step := max(short/pt.response, -pt.amount); step != 0 {
			pt.amount += step
			for _, pair := range pt.pairs {
				k.length[pair] += step * k.stiffness[pair]
			}
		}
	}
}

func (k *packer) usage() []float64 {
	used := make([]float64, len(k.Pairs))
	for _, pt := range k.parts {
		for _, pair := range pt.pairs {
			used[pair] += pt.amount
		}
		k.work += int64(len(pt.pairs))
	}
	k.work += int64(10 * len(used))
	return used
}

// bound shrinks each part until none of its pairs is overfilled, lets the
// parts grow into what room that leaves, and bounds the rest.
func (k *packer) bound() float64 {
	used := k.usage()
	room, fit := make([]float64, len(k.Pairs)), make([]float64, len(k.Pairs))
	for i, d := range k.Pairs {
		room[i], fit[i] = d.Amount, min(1, d.Amount/used[i])
	}
	gain := 0.0
	pack := func(pt part, amount float64) {
		above := pt.value
		for _, pair := range pt.pairs {
			above -= k.floor[pair]
		}
		if above > 0 && amount > 0 {
			gain += amount * above
			for _, pair := range pt.pairs {
				room[pair] -= amount
			}
		}
	}
	for _, pt := range k.parts {
		share := 1.0
		for _, pair := range pt.pairs {
			share = min(share, fit[pair])
		}
		pack(pt, share*pt.amount)
		k.work += int64(8 * len(pt.pairs))
	}
	for _, pt := range k.parts {
		amount := math.Inf(1)
		for _, pair := range pt.pairs {
			amount = min(amount, room[pair]/2) // the pair may be in it twice
		}
		pack(pt, amount)
	}
	return k.withRest(gain, room)
}

// withRest adds to the parts' gain the floor price of what they used, and a
// bound on the room that they left.
func (k *packer) withRest(gain float64, room []float64) float64 {
	rest := &problem.Problem{N: k.N, Limit: k.Limit, G: k.G, Traffic: network.Traffic{Pairs: slices.Clone(k.Pairs)}}
	packed, restAtFloor := gain, 0.0
	for i, d := range k.Pairs {
		left, floor := max(room[i], 0), k.G[1]+k.floor[i]
		rest.Pairs[i].Amount = left
		packed += (d.Amount - left) * floor
		restAtFloor += left * floor
	}
	k.work += int64(100 * (len(k.Pairs) + 5*k.N))
	bound := packed + max(restAtFloor, perPair(rest))
	return bound - 1e-13*math.Abs(bound) // for the rounding of so many sums
}

// leastHops bounds each pair's distance on its own: two leaves are not
// neighbours, nor are the ends of a barred link, and where few links are
// usable no path is shorter than theirs.
func leastHops(p *problem.Problem) []int {
	hops := make([]int, len(p.Pairs))
	for i, d := range p.Pairs {
		hops[i] = 1
		if p.N > 2 && p.Limit[d.A]+p.Limit[d.B] == 2 || p.Barred(d.A, d.B) {
			hops[i] = 2
		}
	}
	const searchLimit = 1e8
	if !p.IsSparse() || p.N*len(p.Usable()) > searchLimit {
		return hops
	}
	neighbors, distance := network.Neighbors(p.N, p.Usable()), make([]int, p.N)
	for source, peers := range p.Peers() {
		clear(distance)
		for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
			for _, u := range neighbors[queue[0]] {
				if distance[u] == 0 && u != source {
					distance[u] = distance[queue[0]] + 1
					if p.Limit[u] > 1 {
						queue = append(queue, u)
					}
				}
			}
		}
		for _, peer := range peers {
			hops[peer.Pair] = max(hops[peer.Pair], distance[peer.Host])
		}
	}
	return hops
}

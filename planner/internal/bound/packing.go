package bound

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/shortest"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A part is a pattern of traffic with a known lower bound on its cost in any tree.
type part struct {
	pairs    []int32 // a unit of traffic on each; a repeat doubles it
	value    float64 // its least cost, above that of one hop for each unit
	amount   float64 // how many times it is packed
	response float64 // how much the sum of its pairs' lengths rises per unit of amount
}

// A packer splits the traffic into parts, whose bounds add up.
//
// The best split is a packing linear programme. Its dual gives each pair a length, as
// short as possible while the lengths of each part sum to at least its value. The packer
// adds the parts that violate this (column generation), and adjusts one amount at a
// time, with lengths rising where a pair is overfilled (the augmented Lagrangian
// method). The bound is valid however far that has converged.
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
	roundsPerCenter = 4 // how often the multipliers, center, take the current lengths

	// Packing stops early once it adds no part and the bound changes by less than this share.
	converged, leastRounds = 1e-7, 10
)

// Packing returns a lower bound for any cost, usually well above Simple's.
func Packing(ctx context.Context, p *problem.Problem, work int64) float64 {
	k := &packer{
		Problem: p, extra: make([]float64, p.N),
		floor: make([]float64, len(p.Pairs)), stiffness: make([]float64, len(p.Pairs)),
	}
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
	if baseStiffness <= 0 {
		return best // every distance costs the same
	}
	for round := 0; k.work < work; round++ {
		if ctx.Err() != nil {
			break
		}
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
		if added == 0 && math.Abs(bound-best) <= converged*math.Abs(best) && round > leastRounds {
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

// usage returns the amount that the parts pack on each pair.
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

// withRest returns the whole bound: the parts' gain, the traffic that they used at its least
// distance, and a bound on the traffic that they left.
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
	const rounding = 1e-13 // relative, of so many sums
	return bound - rounding*math.Abs(bound)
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
	const searchLimit = 1e8 // arcs, over the searches from all hosts
	if !p.IsSparse() || p.N*len(p.Usable()) > searchLimit {
		return hops
	}
	paths := shortest.NewSearch(usableGraph(p))
	for source, peers := range p.Peers() {
		paths.From(source, p.N)
		for _, peer := range peers {
			if distance := paths.Distance[peer.Host]; !math.IsInf(distance, 1) {
				hops[peer.Pair] = max(hops[peer.Pair], int(distance))
			}
		}
	}
	return hops
}

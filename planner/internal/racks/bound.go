package racks

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/helper/shortest"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// farthest caps the distance between the hubs of two leaves. The capped distance still
// obeys the triangle inequality.
const farthest = 2

// A spreader bounds the traffic between racks by a multicommodity flow, as Leighton and
// Rao (1999) bound a cut.
//
// The ports let only so many pairs of leaves share a hub, or have adjacent hubs. So the
// distances of any larger set of pairs have a known least sum. Now take the real traffic as
// a graph, in which a pair's amount is the capacity of its edge. By the triangle inequality,
// two leaves are no farther apart than the edges of any path between them, in sum. So if a
// flow between all pairs of the set fits in that graph, the real traffic times its distances
// is at least that least sum. Flow over an edge's capacity is deducted at the distance farthest.
type spreader struct {
	*split
	edges      [][]shortest.Arc // by leaf
	capacities []float64        // by edge, its capacity
	near       profile

	load, length []float64 // by edge
	value        float64   // the least sum of distances of the passes that are complete
	reach        int       // how many leaves each one sends to
}

// Bound returns a lower bound for any cost by hops, within about the given units of work.
func Bound(ctx context.Context, p *problem.Problem, work int64) float64 {
	s := &spreader{split: splitOf(p)}
	s.near, s.edges = s.nearPairs(), make([][]shortest.Arc, len(s.leaves))
	floor := 0.0
	for _, d := range p.Pairs {
		if s.isHub(d.A) || s.isHub(d.B) {
			floor += d.Amount * p.G[1]
			continue
		}
		a, b, index := int32(s.index[d.A]), int32(s.index[d.B]), int32(len(s.capacities))
		s.edges[a] = append(s.edges[a], shortest.Arc{To: b, Link: index})
		s.edges[b] = append(s.edges[b], shortest.Arc{To: a, Link: index})
		s.capacities = append(s.capacities, d.Amount)
		floor += d.Amount * p.G[2]
	}
	perHop := min(p.G[3]-p.G[2], (p.G[4]-p.G[2])/farthest)
	const rounding = 1e-11 // relative, of the many sums behind the bound
	return (floor + perHop*s.spread(ctx, work)) * (1 - rounding)
}

// A profile limits the ordered pairs of leaves that can be near in any tree.
type profile struct {
	together float64 // at one hub
	closer   float64 // Σ of how much nearer than farthest they are
}

// distanceOf returns the least sum of distances of so many ordered pairs.
func (p profile) distanceOf(pairs float64) float64 {
	return max(pairs-p.together, farthest*pairs-p.closer, 0)
}

// nearPairs returns the profile that the limits allow. It roots the skeleton at the largest
// hub. A hub's leaves are near those of its children, but each child takes one of its ports.
func (s *split) nearPairs() (p profile) {
	limits := s.SortedLimits()[:len(s.hubs)]
	left, ofChild := len(s.leaves), float64(min(limits[1]-1, len(s.leaves)))
	var gains []float64
	for h, limit := range limits {
		seated := min(limit-1, left)
		left, p.together = left-seated, p.together+float64(seated*(seated-1))
		// closerWith bounds what a hub adds with so many children.
		closerWith := func(children int) float64 {
			leaves := float64(min(limit-min(h, 1)-children, len(s.leaves)))
			return 2*leaves*(leaves-1) + 2*leaves*float64(children)*ofChild
		}
		fewest := 1 - min(h, 1)
		p.closer += closerWith(fewest)
		for children := fewest + 1; children <= min(limit-min(h, 1), len(limits)-1); children++ {
			gains = append(gains, max(closerWith(children)-closerWith(children-1), 0))
		}
	}
	slices.Sort(gains)
	for _, gain := range gains[max(len(gains)-(len(limits)-2), 0):] {
		p.closer += gain
	}
	return p
}

// spread routes the flow in passes, each avoiding the edges that earlier passes filled (the
// Frank–Wolfe method), and returns the best bound on Σ traffic × distance of hubs.
func (s *spreader) spread(ctx context.Context, work int64) (best float64) {
	s.load, s.length, s.reach = make([]float64, len(s.capacities)), make([]float64, len(s.capacities)), len(s.leaves)
	for i, capacity := range s.capacities {
		s.length[i] = 1 / capacity
	}
	random, senders := rand.New(rand.NewPCG(1, 3)), [2]*flowSender{s.newFlowSender(), s.newFlowSender()}
	const mostPasses, batches, workPerEdge = 100, 16, 150
	overrun := work // a pass proves nothing until it is complete, so it may take this much more
	for pass := 1; pass <= mostPasses; pass++ {
		if work <= 0 {
			break
		}
		weight, pairs, order := float64(pass), 0.0, random.Perm(len(s.leaves))
		if pass == 1 {
			s.reach = senders[0].bestReach(order)
		}
		batchSize := max(len(order)/batches, 2)
		for done := 0; done < len(order); done += batchSize {
			if ctx.Err() != nil || work < -overrun {
				return best
			}
			batch := order[done:min(done+batchSize, len(order))]
			parallel.Each(len(senders), func(i int) {
				for j := i; j < len(batch); j += len(senders) {
					senders[i].send(batch[j])
				}
			})
			for _, r := range senders {
				for i, flow := range r.flow {
					s.load[i] += weight * flow
				}
				pairs, work = pairs+r.pairs, work-r.work
				clear(r.flow)
				r.pairs, r.work = 0, 0
			}
			share := float64(done+len(batch)) / float64(len(order))
			s.setLengths(s.value+weight*share*s.near.distanceOf(pairs/share), pass)
			work -= int64(workPerEdge * len(s.capacities))
		}
		s.value += weight * s.near.distanceOf(pairs)
		_, bound := s.scale(s.value)
		best = max(best, bound)
		s.reach = senders[0].bestReach(order)
	}
	return best
}

// scale returns the factor on the flow that gives the highest bound, and that bound.
func (s *spreader) scale(value float64) (factor, bound float64) {
	type limit struct{ factor, load float64 }
	limits := make([]limit, 0, len(s.load))
	for i, load := range s.load {
		if load > 0 {
			limits = append(limits, limit{s.capacities[i] / load, load})
		}
	}
	slices.SortFunc(limits, func(a, b limit) int { return cmp.Compare(a.factor, b.factor) })
	slope := value
	for _, l := range limits {
		if slope <= 0 {
			break
		}
		bound += slope * (l.factor - factor)
		factor, slope = l.factor, slope-farthest*l.load
	}
	return factor, bound
}

// setLengths gives each edge a length by a logistic function of its load: nearly farthest
// if it is over its capacity, and nearly 0 if it is well under.
func (s *spreader) setLengths(value float64, pass int) {
	factor, _ := s.scale(value)
	if factor <= 0 {
		return
	}
	const (
		firstSharpness, sharpening = 3, 0.4 // the function gets steeper as the loads converge
		tieBreak                   = 0.01   // among edges with room, makes those of more capacity shorter
	)
	sharpness := firstSharpness * math.Pow(float64(pass), sharpening)
	least := tieBreak * s.Total / float64(len(s.Pairs))
	for i := range s.length {
		s.length[i] = farthest/(1+math.Exp(sharpness*(1-factor*s.load[i]/s.capacities[i]))) + least/s.capacities[i]
	}
}

// A flowSender sends a unit of flow from a leaf to each of the leaves nearest to it, on one core.
type flowSender struct {
	*spreader
	paths  *shortest.Search
	behind []float64 // by leaf, the flow that passes through it; 0 between calls of send

	// These add up until spread collects them.
	flow  []float64 // by edge
	pairs float64
	work  int64
}

func (s *spreader) newFlowSender() *flowSender {
	return &flowSender{
		spreader: s, paths: shortest.NewSearch(shortest.Graph{Arcs: s.edges, Length: s.length}),
		behind: make([]float64, len(s.leaves)), flow: make([]float64, len(s.capacities)),
	}
}

// explore finds the paths to the count nearest leaves, and returns those other than leaf itself.
func (r *flowSender) explore(leaf, count int) []int32 {
	const workPerArc, workPerPush = 5, 50
	steps := r.paths.From(leaf, count)
	r.work += int64(workPerArc*steps.Scanned + workPerPush*steps.Pushed)
	return r.paths.Order[1:]
}

func (r *flowSender) send(leaf int) {
	reached := r.explore(leaf, r.reach)
	for _, v := range slices.Backward(reached) {
		via := r.paths.Via[v]
		r.flow[via.Link] += r.behind[v] + 1
		r.behind[via.To] += r.behind[v] + 1
		r.behind[v] = 0
	}
	r.behind[leaf], r.pairs = 0, r.pairs+float64(len(reached))
}

// bestReach returns the number of leaves to send to that proves the most distance for each
// unit of path length, judged on a sample of the leaves.
func (r *flowSender) bestReach(leaves []int) (reach int) {
	const sample = 24
	n, leaves := len(r.leaves), leaves[:min(len(leaves), sample)]
	lengths, counts := make([]float64, n), make([]float64, n)
	for _, leaf := range leaves {
		for i, v := range r.explore(leaf, n) {
			lengths[i+1] += r.paths.Distance[v]
			counts[i+1]++
		}
	}
	best, length, pairs := 0.0, 0.0, 0.0
	reach = n
	for i := 1; i < n; i++ {
		length, pairs = length+lengths[i], pairs+counts[i]*float64(n)/float64(len(leaves))
		if gain := r.near.distanceOf(pairs) / length; gain > best {
			best, reach = gain, i+1
		}
	}
	return reach
}

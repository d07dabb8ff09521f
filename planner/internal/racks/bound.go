package racks

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/parallel"
	"github.com/dot-gorst/dot-gorst/internal/helper/queue"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// farthest is where the distance between the hubs of two leaves is cut off. Cut off, it
// still obeys the triangle inequality.
const farthest = 2

// A spreader bounds the traffic between racks, as Leighton and Rao (1999) bound a cut.
//
// The ports let only so many pairs of leaves share a hub, or have theirs next to each
// other. So any larger set of pairs is, in sum, at least so far apart. Each of them is no
// farther apart than the pairs along a path of real traffic between its two leaves. So if
// the set can be routed through the real traffic as if through pipes, the real traffic is
// that far apart too. What overflows a pipe is paid back at the farthest distance.
type spreader struct {
	*split
	pipes [][]pipe // by leaf
	width []float64
	near  profile

	load, length []float64 // by pipe
	value        float64   // of the passes that are complete
	reach        int       // how many leaves each one sends to
}

type pipe struct{ to, index int32 }

// Bound returns a lower bound for any cost by hops, in about so many nanoseconds.
func Bound(ctx context.Context, p *problem.Problem, work int64) float64 {
	s := &spreader{split: splitOf(p)}
	s.near, s.pipes = s.nearPairs(), make([][]pipe, len(s.leaves))
	floor := 0.0
	for _, d := range p.Pairs {
		if s.isHub(d.A) || s.isHub(d.B) {
			floor += d.Amount * p.G[1]
			continue
		}
		a, b, index := int32(s.index[d.A]), int32(s.index[d.B]), int32(len(s.width))
		s.pipes[a], s.pipes[b], s.width = append(s.pipes[a], pipe{b, index}), append(s.pipes[b], pipe{a, index}), append(s.width, d.Amount)
		floor += d.Amount * p.G[2]
	}
	perHop := min(p.G[3]-p.G[2], (p.G[4]-p.G[2])/farthest)
	const rounding = 1e-11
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

// nearPairs hangs the skeleton from its largest hub. A hub's leaves are next to those of
// its children, each of which takes a port from it.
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

// spread routes pass after pass, each around the pipes that the earlier ones filled
// (Frank and Wolfe's method), and returns the best bound on Σ traffic × distance of hubs.
func (s *spreader) spread(ctx context.Context, work int64) (best float64) {
	s.load, s.length, s.reach = make([]float64, len(s.width)), make([]float64, len(s.width)), len(s.leaves)
	for i, width := range s.width {
		s.length[i] = 1 / width
	}
	random, routers := rand.New(rand.NewPCG(1, 3)), [2]*router{s.newRouter(), s.newRouter()}
	const mostPasses, batches = 100, 16
	overdraft := work // a pass proves nothing until it is complete
	for pass := 1; pass <= mostPasses && work > 0; pass++ {
		weight, pairs, order := float64(pass), 0.0, random.Perm(len(s.leaves))
		if pass == 1 {
			s.reach = routers[0].bestReach(order)
		}
		batchSize := max(len(order)/batches, 2)
		for done := 0; done < len(order); done += batchSize {
			if ctx.Err() != nil || work < -overdraft {
				return best
			}
			batch := order[done:min(done+batchSize, len(order))]
			parallel.Each(len(routers), func(i int) {
				for j := i; j < len(batch); j += len(routers) {
					routers[i].send(batch[j])
				}
			})
			for _, r := range routers {
				for i, flow := range r.flow {
					s.load[i] += weight * flow
				}
				pairs, work = pairs+r.pairs, work-r.work
				clear(r.flow)
				r.pairs, r.work = 0, 0
			}
			share := float64(done+len(batch)) / float64(len(order))
			s.setLengths(s.value+weight*share*s.near.distanceOf(pairs/share), pass)
			work -= int64(150 * len(s.width))
		}
		s.value += weight * s.near.distanceOf(pairs)
		_, bound := s.scale(s.value)
		best = max(best, bound)
		s.reach = routers[0].bestReach(order)
	}
	return best
}

// scale returns the multiple of the loads that proves most, and what it proves.
func (s *spreader) scale(value float64) (factor, bound float64) {
	type limit struct{ factor, load float64 }
	limits := make([]limit, 0, len(s.load))
	for i, load := range s.load {
		if load > 0 {
			limits = append(limits, limit{s.width[i] / load, load})
		}
	}
	slices.SortFunc(limits, func(a, b limit) int { return cmp.Compare(a.factor, b.factor) })
	for i, slope := 0, value; i < len(limits) && slope > 0; i++ {
		bound += slope * (limits[i].factor - factor)
		factor, slope = limits[i].factor, slope-farthest*limits[i].load
	}
	return factor, bound
}

// setLengths makes a pipe nearly farthest if it overflows, and nearly free if it is far from it.
func (s *spreader) setLengths(value float64, pass int) {
	factor, _ := s.scale(value)
	// The step sharpens as the loads settle. Among free pipes, the wide ones are shorter.
	sharpness, least := 3*math.Pow(float64(pass), 0.4), 0.01*s.Total/float64(len(s.Pairs))
	for i := 0; i < len(s.length) && factor > 0; i++ {
		s.length[i] = farthest/(1+math.Exp(sharpness*(1-factor*s.load[i]/s.width[i]))) + least/s.width[i]
	}
}

// A router sends a unit from a leaf to each of those nearest to it.
type router struct {
	*spreader
	flow  []float64
	pairs float64
	work  int64

	distance, behind []float64
	via              []pipe // to the leaf before
	order, touched   []int32
	frontier         queue.Heap
}

func (s *spreader) newRouter() *router {
	n := len(s.leaves)
	return &router{spreader: s, flow: make([]float64, len(s.width)), distance: slices.Repeat([]float64{math.Inf(1)}, n), behind: make([]float64, n), via: make([]pipe, n)}
}

// explore lists the nearest leaves, the first being the leaf itself.
func (r *router) explore(leaf, count int) {
	for _, v := range r.touched {
		r.distance[v] = math.Inf(1)
	}
	r.order, r.touched, r.frontier, r.distance[leaf] = r.order[:0], append(r.touched[:0], int32(leaf)), r.frontier[:0], 0
	for r.frontier.Push(leaf, 0); len(r.frontier) > 0 && len(r.order) < count; {
		nearest := r.frontier.Pop()
		if nearest.Key > r.distance[nearest.Item] {
			continue
		}
		r.order = append(r.order, int32(nearest.Item))
		for _, p := range r.pipes[nearest.Item] {
			if distance := nearest.Key + r.length[p.index]; distance < r.distance[p.to] {
				r.distance[p.to], r.via[p.to], r.touched = distance, pipe{int32(nearest.Item), p.index}, append(r.touched, p.to)
				r.frontier.Push(int(p.to), distance)
			}
		}
		r.work += int64(5 * len(r.pipes[nearest.Item]))
	}
	r.work += int64(50 * len(r.touched))
}

func (r *router) send(leaf int) {
	r.explore(leaf, r.reach)
	for _, v := range slices.Backward(r.order[1:]) {
		r.flow[r.via[v].index] += r.behind[v] + 1
		r.behind[r.via[v].to] += r.behind[v] + 1
		r.behind[v] = 0
	}
	r.behind[leaf], r.pairs = 0, r.pairs+float64(len(r.order)-1)
}

// bestReach returns how many leaves to send to for the most distance proven by a unit of length.
func (r *router) bestReach(leaves []int) (reach int) {
	const sample = 24
	n, leaves := len(r.leaves), leaves[:min(len(leaves), sample)]
	lengths, counts := make([]float64, n), make([]float64, n)
	for _, leaf := range leaves {
		r.explore(leaf, n)
		for i, v := range r.order[1:] {
			lengths[i+1] += r.distance[v]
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

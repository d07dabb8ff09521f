// Package racks plans networks of a few switches and many hosts with one link each.
//
// A tree is then a skeleton of the hubs, which can branch, and a seating: an assignment of
// the leaves to the ports that the skeleton leaves free. For one skeleton that is a quadratic
// assignment problem, which this package anneals, solves exactly and bounds.
//
// Work is counted in the planner's units; see package search.
package racks

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// A split sorts the hosts of a problem into hubs and leaves, each numbered from 0.
type split struct {
	*problem.Problem
	hubs, leaves []int
	index        []int    // by host, among its own kind
	peers        [][]peer // by leaf, with other leaves
	hubPeers     [][]peer // by leaf, with hubs
	cabledTo     [][]int  // by leaf, its hubs today; nil without a budget
	hubPairs     []network.Demand
	costStep     float64 // every cost is a multiple of it; 0 if unknown
}

// A peer is the traffic with another leaf, hub or group of leaves.
type peer struct {
	to     int32
	amount float64
}

// Hubs counts the hosts that can branch.
func Hubs(p *problem.Problem) (count int) {
	for _, limit := range p.Limit {
		if limit > 1 {
			count++
		}
	}
	return count
}

// Suits reports whether most hosts are leaves, and the hubs are few enough for tables.
func Suits(p *problem.Problem) bool {
	const leavesPerHub, mostHubs, mostCells = 3, 500, 1e7
	hubs := Hubs(p)
	return !p.ByPrice && p.Volumes == nil && p.Total > 0 && hubs > 1 && p.N-hubs >= leavesPerHub*hubs &&
		hubs <= mostHubs && hubs*p.N <= mostCells
}

func splitOf(p *problem.Problem) *split {
	s := &split{Problem: p, index: make([]int, p.N)}
	for v, limit := range p.Limit {
		if limit > 1 {
			s.index[v], s.hubs = len(s.hubs), append(s.hubs, v)
		} else {
			s.index[v], s.leaves = len(s.leaves), append(s.leaves, v)
		}
	}
	s.peers, s.hubPeers = make([][]peer, len(s.leaves)), make([][]peer, len(s.leaves))
	for _, d := range p.Pairs {
		if s.isHub(d.A) {
			d.A, d.B = d.B, d.A
		}
		switch a, b := s.index[d.A], s.index[d.B]; {
		case s.isHub(d.A):
			s.hubPairs = append(s.hubPairs, network.Demand{A: a, B: b, Amount: d.Amount})
		case s.isHub(d.B):
			s.hubPeers[a] = append(s.hubPeers[a], peer{int32(b), d.Amount})
		default:
			s.peers[a], s.peers[b] = append(s.peers[a], peer{int32(b), d.Amount}), append(s.peers[b], peer{int32(a), d.Amount})
		}
	}
	if p.Budget == problem.NoBudget {
		return s
	}
	s.cabledTo = make([][]int, len(s.leaves))
	for _, l := range p.Today {
		if l = s.fromLeaf(l); !s.isHub(l.A) && s.isHub(l.B) {
			s.cabledTo[s.index[l.A]] = append(s.cabledTo[s.index[l.A]], s.index[l.B])
		}
	}
	return s
}

// fromLeaf puts a link's leaf first, if it has one.
func (s *split) fromLeaf(l network.Link) network.Link {
	if s.isHub(l.A) {
		return network.Link{A: l.B, B: l.A}
	}
	return l
}

func (s *split) isHub(host int) bool { return s.Limit[host] > 1 }

// A seating is the problem that one skeleton leaves: which leaf sits at which hub.
type seating struct {
	*split
	skeleton []network.Link // by the hubs' own numbers
	room     []int          // for leaves, by hub
	// unitCost is, by two hubs, the cost of a unit of traffic between leaves of theirs.
	unitCost [][]float64
	// own is, by leaf and hub, what the seat costs whatever the other leaves do;
	// +Inf if a rule or a gate bars it.
	own   [][]float64
	fixed float64 // the cost of the traffic between hubs
	spare int     // the new links that the budget has left for leaves
}

// seatCosts returns the part of seating.own that no skeleton changes.
func (s *split) seatCosts() [][]float64 {
	costs, keptAt := problem.NewMatrix(len(s.leaves), len(s.hubs)), map[int]int{}
	for _, l := range s.Keep {
		keptAt[l.A], keptAt[l.B] = l.B, l.A
	}
	for u, leaf := range s.leaves {
		kept, isKept := keptAt[leaf]
		for h, hub := range s.hubs {
			switch {
			case isKept && kept != hub,
				s.Constrained() && s.Barred(leaf, hub),
				routing.Exceeds(s.Totals[leaf], s.capacity(leaf, hub)):
				costs[u][h] = math.Inf(1)
			case s.Weight != nil:
				costs[u][h] = s.Weight(leaf, hub) * s.Totals[leaf]
			}
		}
	}
	return costs
}

// capacity is the most traffic, both ways together, that a link can carry within the gates.
func (s *split) capacity(a, b int) float64 {
	if !s.Gates.Any() || s.Series != nil {
		return math.Inf(1)
	}
	busier, total := s.Capacity(network.Link{A: a, B: b})
	return min(2*busier, total)
}

// seatingOf returns the problem that a skeleton leaves. The skeleton must meet the rules.
func (s *split) seatingOf(skeleton []network.Link, seatCosts [][]float64) *seating {
	k := len(s.hubs)
	e := &seating{
		split: s, skeleton: skeleton, spare: s.N,
		room: make([]int, k), unitCost: problem.NewMatrix(k, k), own: problem.NewMatrix(len(s.leaves), k),
	}
	for h, links := range network.Degrees(k, skeleton) {
		e.room[h] = min(s.Limit[s.hubs[h]]-links, len(s.leaves))
	}
	if s.Budget != problem.NoBudget {
		e.spare = s.Budget
		for _, l := range skeleton {
			if !s.Today.Has(s.hubs[l.A], s.hubs[l.B]) {
				e.spare--
			}
		}
	}
	distances := s.distances(skeleton)
	// costOf is the cost of a unit of traffic between two hubs, with a further hop for each end
	// that is a leaf. Under weights, those links are in seatCosts instead.
	costOf := func(h, g, leaves int) float64 {
		if s.Weight != nil {
			return distances[h][g]
		}
		return s.G[min(int(distances[h][g])+leaves, len(s.G)-1)]
	}
	for h := range k {
		for g := range k {
			e.unitCost[h][g] = costOf(h, g, 2)
		}
	}
	for u := range s.leaves {
		copy(e.own[u], seatCosts[u])
		for _, t := range s.hubPeers[u] {
			for h := range k {
				e.own[u][h] += t.amount * costOf(h, int(t.to), 1)
			}
		}
	}
	for _, d := range s.hubPairs {
		e.fixed += d.Amount * costOf(d.A, d.B, 0)
	}
	return e
}

// distances returns the hops or the weights between hubs.
func (s *split) distances(skeleton []network.Link) [][]float64 {
	k := len(s.hubs)
	tree, distances := routing.TreeOf(k, skeleton), problem.NewMatrix(k, k)
	order := tree.TopDown()
	for i, h := range order[1:] {
		step := s.WeightOf(s.hubs[h], s.hubs[tree[h]])
		for _, g := range order[:i+1] {
			distances[h][g] = distances[tree[h]][g] + step
			distances[g][h] = distances[h][g]
		}
	}
	return distances
}

// isNew is 1 if a seat counts against the budget.
func (s *split) isNew(leaf, hub int) int {
	if s.Budget == problem.NoBudget || slices.Contains(s.cabledTo[leaf], hub) {
		return 0
	}
	return 1
}

// parts returns a tree's skeleton, and the hub of each leaf.
func (s *split) parts(t routing.Tree) (skeleton []network.Link, seats []int32) {
	seats = make([]int32, len(s.leaves))
	for _, l := range t.Links() {
		l = s.fromLeaf(l)
		if s.isHub(l.A) {
			skeleton = append(skeleton, network.Link{A: s.index[l.A], B: s.index[l.B]})
		} else {
			seats[s.index[l.A]] = int32(s.index[l.B])
		}
	}
	return skeleton, seats
}

// tree is the reverse of parts.
func (s *split) tree(skeleton []network.Link, seats []int32) routing.Tree {
	links := make([]network.Link, 0, s.N-1)
	for _, l := range skeleton {
		links = append(links, network.Link{A: s.hubs[l.A], B: s.hubs[l.B]})
	}
	for u, h := range seats {
		links = append(links, network.Link{A: s.leaves[u], B: s.hubs[h]})
	}
	return routing.TreeOf(s.N, links)
}

package racks

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// kinds gives interchangeable hubs the same number: that of the first of them. Under a
// budget or gates, each hub is a kind of its own.
func (s *split) kinds(seatCosts [][]float64) []int {
	alike := func(h, g int) bool {
		a, b := s.hubs[h], s.hubs[g]
		differsTo := func(other int) bool {
			return other != a && other != b && (s.Barred(a, other) != s.Barred(b, other) ||
				s.Keep.Has(a, other) != s.Keep.Has(b, other) || s.WeightOf(a, other) != s.WeightOf(b, other))
		}
		return s.Limit[a] == s.Limit[b] && s.Totals[a]+s.Totals[b] == 0 && !slices.ContainsFunc(s.hubs, differsTo) &&
			!slices.ContainsFunc(seatCosts, func(costs []float64) bool { return costs[h] != costs[g] })
	}
	kinds := make([]int, len(s.hubs))
	for h := range kinds {
		kinds[h] = h
		if s.Budget != problem.NoBudget || s.Gates.Any() {
			continue
		}
		for g := range h {
			if alike(h, g) {
				kinds[h] = kinds[g]
				break
			}
		}
	}
	return kinds
}

// skeletons lists the trees of the hubs that meet the limits and the rules. Of those
// that differ only in hubs of one kind, it lists one.
func (s *split) skeletons(kinds []int) (all [][]network.Link) {
	k, seen := len(s.hubs), map[string]bool{}
	// It counts through every choice of a parent for each hub but the first. Most make no tree.
	parents := make([]int, k)
	for {
		links := make([]network.Link, 0, k-1)
		for h := 1; h < k; h++ {
			links = append(links, network.Link{A: parents[h], B: h}.Sorted())
		}
		if _, parts := network.Parts(k, links); parts == 1 && s.allows(links) {
			if shape := shapeOf(links, kinds); !seen[shape] {
				seen[shape], all = true, append(all, links)
			}
		}
		h := 1
		for h < k && parents[h] == k-1 {
			parents[h] = 0
			h++
		}
		if h == k {
			return all
		}
		parents[h]++
	}
}

func (s *split) allows(skeleton []network.Link) bool {
	for h, links := range network.Degrees(len(s.hubs), skeleton) {
		if links > s.Limit[s.hubs[h]] {
			return false
		}
	}
	isMissing := func(l network.Link) bool {
		return s.isHub(l.A) && s.isHub(l.B) && !slices.Contains(skeleton, network.Link{A: s.index[l.A], B: s.index[l.B]})
	}
	isBarred := func(l network.Link) bool { return s.Barred(s.hubs[l.A], s.hubs[l.B]) }
	return !slices.ContainsFunc(s.Keep, isMissing) && !slices.ContainsFunc(skeleton, isBarred)
}

// shapeOf returns a canonical form of a skeleton (Aho, Hopcroft and Ullman, 1974). Two have the
// same if exchanging hubs of one kind turns one into the other.
func shapeOf(skeleton []network.Link, kinds []int) string {
	neighbors := network.Neighbors(len(kinds), skeleton)
	var below func(h, parent int) string
	below = func(h, parent int) string {
		var branches []string
		for _, g := range neighbors[h] {
			if g != parent {
				branches = append(branches, below(g, h))
			}
		}
		slices.Sort(branches)
		return fmt.Sprint(kinds[h], "(", strings.Join(branches, ""), ")")
	}
	shapes := make([]string, len(kinds))
	for root := range shapes {
		shapes[root] = below(root, -1)
	}
	return slices.Min(shapes)
}

// twins returns, for each hub with one link in the skeleton, the last earlier hub of its kind
// with the same neighbour, or −1. Twins can exchange all their leaves at no cost.
func twins(skeleton []network.Link, kinds []int) []int {
	neighbors, twin := network.Neighbors(len(kinds), skeleton), slices.Repeat([]int{-1}, len(kinds))
	for h := range twin {
		for g := range h {
			if kinds[g] == kinds[h] && len(neighbors[h]) == 1 && (slices.Equal(neighbors[g], neighbors[h]) || len(kinds) == 2) {
				twin[h] = g
			}
		}
	}
	return twin
}

// mostLikeToday returns the tree, with hubs of one kind permuted so that it keeps most of today's links.
func (s *split) mostLikeToday(skeleton []network.Link, seats []int32, kinds []int) (best routing.Tree) {
	places, most := make([]int, 0, len(kinds)), -1
	var place func()
	place = func() {
		if len(places) < len(kinds) {
			for g, kind := range kinds {
				if kind == kinds[len(places)] && !slices.Contains(places, g) {
					places = append(places, g)
					place()
					places = places[:len(places)-1]
				}
			}
			return
		}
		traded := *s
		traded.hubs = make([]int, len(kinds))
		for h, g := range places {
			traded.hubs[h] = s.hubs[g]
		}
		if t := traded.tree(skeleton, seats); t.Count(s.Today) > most {
			best, most = t, t.Count(s.Today)
		}
	}
	place()
	return best
}

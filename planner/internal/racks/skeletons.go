package racks

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// kinds gives hubs that nothing tells apart the same number: that of the first.
func (s *split) kinds(seatCosts [][]float64) []int {
	alike := func(h, g int) bool {
		a, b := s.hubs[h], s.hubs[g]
		differsTo := func(other int) bool {
			return other != a && other != b &&
				(s.Barred(a, other) != s.Barred(b, other) || s.Keep.Has(a, other) != s.Keep.Has(b, other) || s.WeightOf(a, other) != s.WeightOf(b, other))
		}
		return s.Limit[a] == s.Limit[b] && s.Totals[a]+s.Totals[b] == 0 && !slices.ContainsFunc(s.hubs, differsTo) &&
			!slices.ContainsFunc(seatCosts, func(costs []float64) bool { return costs[h] != costs[g] })
	}
	kinds := make([]int, len(s.hubs))
	for h := range kinds {
		kinds[h] = h
		for g := 0; g < h && kinds[h] == h && s.Budget == problem.NoBudget && !s.Gates.Any(); g++ {
			if alike(h, g) {
				kinds[h] = kinds[g]
			}
		}
	}
	return kinds
}

// skeletons lists the trees of the hubs that meet the limits and the rules. Of those
// that differ only in hubs of one kind, it lists one.
func (s *split) skeletons(kinds []int) (all [][]network.Link) {
	k, seen := len(s.hubs), map[string]bool{}
	// Each hub but the first picks its parent, and most picks make no tree.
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
		for ; h < k && parents[h] == k-1; h++ {
			parents[h] = 0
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
	return !slices.ContainsFunc(s.Keep, isMissing) && !slices.ContainsFunc(skeleton, func(l network.Link) bool { return s.Barred(s.hubs[l.A], s.hubs[l.B]) })
}

// shapeOf is the same for two skeletons if hubs of a kind can trade places to make one of the other.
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

// twins gives each hub at an end of the skeleton the last before it that is of its
// kind and hangs from the same hub, or −1.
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

// mostLikeToday lets hubs of a kind trade places, so that the most links stay as they are.
func (s *split) mostLikeToday(skeleton []network.Link, seats []int32, kinds []int) (best routing.Tree) {
	places, most := make([]int, 0, len(kinds)), -1
	var place func()
	place = func() {
		for g := 0; g < len(kinds) && len(places) < len(kinds); g++ {
			if kinds[g] == kinds[len(places)] && !slices.Contains(places, g) {
				places = append(places, g)
				place()
				places = places[:len(places)-1]
			}
		}
		if len(places) < len(kinds) {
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

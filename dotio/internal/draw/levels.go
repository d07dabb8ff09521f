package draw

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/network"
)

// Levels returns how far each of n hosts is from the nearest of some at the top. A
// part that has none of those hangs from its first host.
func Levels(n int, links []network.Link, top ...int) (levels []int, forest []network.Link) {
	neighbors, levels := network.Neighbors(n, links), slices.Repeat([]int{-1}, n)
	spread := func(queue ...int) {
		for _, v := range queue {
			levels[v] = 0
		}
		for ; len(queue) > 0; queue = queue[1:] {
			for _, v := range neighbors[queue[0]] {
				if levels[v] < 0 {
					levels[v], queue, forest = levels[queue[0]]+1, append(queue, v), append(forest, network.Link{A: queue[0], B: v})
				}
			}
		}
	}
	spread(slices.Clone(top)...)
	for v := range n {
		if levels[v] < 0 {
			spread(v)
		}
	}
	return levels, forest
}

// Middle returns the host from which a tree is lowest. Host 0 keeps the place if none
// has more links, unless that would make the tree much deeper.
func Middle(n int, tree []network.Link) int {
	deepest := func(from int) (levels []int, host int) {
		levels, _ = Levels(n, tree, from)
		return levels, slices.Index(levels, slices.Max(levels))
	}
	_, end := deepest(0)
	fromOne, other := deepest(end)
	fromOther, _ := deepest(other)
	middle, degrees := 0, network.Degrees(n, tree)
	height := func(v int) int { return max(fromOne[v], fromOther[v]) }
	for v := range n {
		if cmp.Or(height(v)-height(middle), degrees[middle]-degrees[v]) < 0 {
			middle = v
		}
	}
	if degrees[0] == slices.Max(degrees) && height(0) <= height(middle)+1 {
		return 0
	}
	return middle
}

// roleTiers lists the words of roles from the top of a fabric down.
var roleTiers = [][]string{{"superspine", "core", "backbone"}, {"spine", "dist", "distribution", "agg", "aggregation"}, {"leaf", "tor", "access"}}

// tierOf returns −1 for a role that says nothing of it.
func tierOf(role string) int {
	words := strings.FieldsFunc(strings.ReplaceAll(role, "super-", "super"), func(r rune) bool { return r < 'a' || r > 'z' })
	return slices.IndexFunc(roleTiers, func(tier []string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(tier, word) })
	})
}

// Tiers returns the levels of a mesh as an engineer draws it: from the given hosts
// down, else from those of the highest role, else from its middle. A host that is cabled
// to nearly all others, as for management, would flatten it, and goes to the bottom.
func Tiers(r *network.Ranked, top []int) []int {
	n, links := len(r.Hosts), slices.Compact(slices.Clone(r.Cables))
	aside := reachingAll(n, links)
	if slices.Contains(top, aside) {
		aside = -1
	}
	links = withoutDetours(r, slices.DeleteFunc(links, func(l network.Link) bool { return l.A == aside || l.B == aside }))
	if top == nil {
		top = HighestByRole(r)
	}
	if top == nil {
		top = centre(n, links)
	}
	// An end host passes nothing on, so no switch hangs from one if it can help it.
	between := slices.DeleteFunc(slices.Clone(links), func(l network.Link) bool { return r.IsEndHost(l.A) || r.IsEndHost(l.B) })
	levels, forest := Levels(n, links, top...)
	if slices.ContainsFunc(forest, func(l network.Link) bool { return r.IsEndHost(l.A) }) {
		inner, innerForest := Levels(n, between, top...)
		for _, l := range innerForest {
			levels[l.B] = max(levels[l.B], inner[l.B])
		}
	}
	if aside >= 0 {
		levels[aside] = slices.Max(levels) + 1
	}
	return levels
}

// reachingAll returns a host that is linked to nearly all, without which they are still
// connected and not all close to each other; or −1.
func reachingAll(n int, links []network.Link) int {
	const fewestHosts, nearlyAll = 7, 0.85
	degrees := network.Degrees(n, links)
	host := slices.Index(degrees, slices.Max(degrees))
	if n < fewestHosts || float64(degrees[host]) < nearlyAll*float64(n-1) {
		return -1
	}
	rest := slices.DeleteFunc(slices.Clone(links), func(l network.Link) bool { return l.A == host || l.B == host })
	if _, parts := network.Parts(n, rest); parts > 2 || float64(slices.Max(network.Degrees(n, rest))) >= nearlyAll*float64(degrees[host]) {
		return -1
	}
	return host
}

// withoutDetours leaves out the links that are far slower than another at each of their
// hosts, as a last resort is, unless the network would then fall apart.
func withoutDetours(r *network.Ranked, links []network.Link) []network.Link {
	const farSlower = 4
	fastest, rates := make([]float64, len(r.Hosts)), map[network.Link]float64{}
	for i := range r.CableFacts {
		c := r.Cable(i)
		fastest[c.A], fastest[c.B], rates[c.Link] = max(fastest[c.A], c.Rate), max(fastest[c.B], c.Rate), max(rates[c.Link], c.Rate)
	}
	fast := slices.DeleteFunc(slices.Clone(links), func(l network.Link) bool { return rates[l] > 0 && farSlower*rates[l] < min(fastest[l.A], fastest[l.B]) })
	_, before := network.Parts(len(r.Hosts), links)
	if _, after := network.Parts(len(r.Hosts), fast); after > before {
		return links
	}
	return fast
}

// HighestByRole returns the hosts whose roles are those of a core, or else of a spine.
func HighestByRole(r *network.Ranked) (top []int) {
	highest := len(roleTiers) - 2
	for v := range r.HostFacts {
		switch tier := tierOf(r.FactsOf(v).Role); {
		case tier < 0 || tier > highest:
		case tier < highest:
			highest, top = tier, []int{v}
		default:
			top = append(top, v)
		}
	}
	return top
}

// centre returns the hosts whose farthest is nearest, and of those the ones that are
// about as near to all as any. A tree has one.
func centre(n int, links []network.Link) (top []int) {
	const mostWork, aboutAsNear = 2e7, 1.06
	if len(links) < n || n*len(links) > mostWork {
		_, forest := Levels(n, links, 0)
		return []int{Middle(n, forest)}
	}
	degrees, farthest, sums := network.Degrees(n, links), make([]int, n), make([]int, n)
	best := slices.Index(degrees, slices.Max(degrees))
	partOf, _ := network.Parts(n, links)
	for v := range n {
		levels, _ := Levels(n, links, v)
		for u, level := range levels {
			if partOf[u] == partOf[v] {
				farthest[v], sums[v] = max(farthest[v], level), sums[v]+level
			}
		}
	}
	for v := range n {
		if partOf[v] == partOf[best] && cmp.Or(farthest[v]-farthest[best], sums[v]-sums[best]) < 0 {
			best = v
		}
	}
	for v := range n {
		if partOf[v] == partOf[best] && farthest[v] == farthest[best] && float64(sums[v]) <= aboutAsNear*float64(sums[best]) {
			top = append(top, v)
		}
	}
	if 2*len(top) > n { // as in a ring, where all are alike
		return []int{best}
	}
	return top
}

package draw

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// Tiers say how high each host is drawn.
type Tiers struct {
	Levels []int          // by rank, from 0 at the top
	Links  []network.Link // those that gave the levels, each once and sorted
}

// HungFrom returns the tiers that links make from one host down.
func HungFrom(hosts int, links []network.Link, top int) Tiers {
	links = distinct(links)
	levels, _ := distances(hosts, links, top)
	return Tiers{levels, links}
}

// TiersOf returns the tiers as an engineer draws them: by role where hosts have those of a
// core or a spine, else from the given hosts down, else from the middle. A host that is cabled
// to nearly all others, as for management, would flatten the rest, and goes to the bottom.
func TiersOf(r *network.Ranked, links []network.Link, top []int) Tiers {
	n := len(r.Hosts)
	links = distinct(links)
	aside := reachingAll(n, links)
	if slices.Contains(top, aside) || aside >= 0 && tierOf(r.FactsOf(aside).Role) != noTier {
		aside = -1
	}
	links = withoutDetours(r, slices.DeleteFunc(links, func(l network.Link) bool { return l.A == aside || l.B == aside }))

	fixed, least := levelsByRole(r)
	if len(fixed) == 0 && len(top) == 0 {
		top = centre(n, links)
	}
	if len(fixed) == 0 {
		for _, v := range top {
			fixed[v] = 0
		}
	}
	levels := descend(r, links, fixed, least)
	if stacks := routing.Stacks(&r.Network); stacks != nil {
		for _, members := range stacks {
			highest := levels[slices.MinFunc(members, func(u, v int) int { return levels[u] - levels[v] })]
			for _, v := range members {
				fixed[v] = highest
			}
		}
		levels = descend(r, links, fixed, least)
	}
	if aside >= 0 {
		levels[aside] = slices.Max(levels) + 1
	}
	return Tiers{levels, links}
}

func distinct(links []network.Link) []network.Link {
	sorted := make([]network.Link, len(links))
	for i, l := range links {
		sorted[i] = l.Sorted()
	}
	slices.SortFunc(sorted, network.Link.Compare)
	return slices.Compact(sorted)
}

// descend puts each host that has no fixed level one below its highest neighbour, and no
// higher than its least level. An end host stands below all its switches, and no host
// hangs from one if it can help it.
func descend(r *network.Ranked, links []network.Link, fixed, least map[int]int) []int {
	neighbors, levels := network.Neighbors(len(r.Hosts), links), slices.Repeat([]int{-1}, len(r.Hosts))
	spread := func(queue []int, throughEnds bool) {
		for ; len(queue) > 0; queue = queue[1:] {
			u := queue[0]
			for _, v := range neighbors[u] {
				_, isFixed := fixed[v]
				level := max(levels[u]+1, least[v])
				if levels[v] < 0 || level < levels[v] && !isFixed && !throughEnds {
					if levels[v] = level; throughEnds || !r.IsEndHost(v) {
						queue = append(queue, v)
					}
				}
			}
		}
	}
	reached := func() (hosts []int) {
		for v, level := range levels {
			if level >= 0 {
				hosts = append(hosts, v)
			}
		}
		return hosts
	}
	for v, level := range fixed {
		levels[v] = level
	}
	spread(reached(), false)
	for _, v := range reached() {
		for _, u := range neighbors[v] {
			if r.IsEndHost(v) && !r.IsEndHost(u) && levels[v] > 0 {
				levels[v] = max(levels[v], levels[u]+1)
			}
		}
	}
	spread(reached(), true)
	for v := range levels {
		if levels[v] < 0 { // a part that nothing joins to the rest
			levels[v] = least[v]
			spread([]int{v}, true)
		}
	}
	return levels
}

// distances returns how far each of n hosts is from one, and the forest of those ways from the
// top down. A part that does not reach that host hangs from its first.
func distances(n int, links []network.Link, from int) (levels []int, forest []network.Link) {
	neighbors, levels := network.Neighbors(n, links), slices.Repeat([]int{-1}, n)
	spread := func(top int) {
		levels[top] = 0
		for queue := []int{top}; len(queue) > 0; queue = queue[1:] {
			for _, v := range neighbors[queue[0]] {
				if levels[v] < 0 {
					levels[v], queue = levels[queue[0]]+1, append(queue, v)
					forest = append(forest, network.Link{A: queue[0], B: v})
				}
			}
		}
	}
	spread(from)
	for v := range n {
		if levels[v] < 0 {
			spread(v)
		}
	}
	return levels, forest
}

// IsFarOut reports whether a tree is much deeper from one host than from its middle.
func IsFarOut(hosts int, tree []network.Link, host int) bool {
	const muchDeeper = 3 // tiers
	fromHost, _ := distances(hosts, tree, host)
	fromMiddle, _ := distances(hosts, tree, middle(hosts, tree))
	return slices.Max(fromHost) >= slices.Max(fromMiddle)+muchDeeper
}

// middle returns the host from which a tree is lowest. Host 0 keeps the place if none
// has more links, unless that would make the tree much deeper.
func middle(n int, tree []network.Link) int {
	deepest := func(from int) (levels []int, host int) {
		levels, _ = distances(n, tree, from)
		return levels, slices.Index(levels, slices.Max(levels))
	}
	_, end := deepest(0)
	fromOne, other := deepest(end)
	fromOther, _ := deepest(other)
	best, degrees := 0, network.Degrees(n, tree)
	height := func(v int) int { return max(fromOne[v], fromOther[v]) }
	for v := range n {
		if cmp.Or(height(v)-height(best), degrees[best]-degrees[v]) < 0 {
			best = v
		}
	}
	if degrees[0] == slices.Max(degrees) && height(0) <= height(best)+1 {
		return 0
	}
	return best
}

// roleTiers lists the words of roles from the top of a fabric down.
var roleTiers = [][]string{
	{"superspine", "core", "backbone"},
	{"spine", "dist", "distribution", "agg", "aggregation"},
	{"leaf", "tor", "access"},
}

const noTier, accessTier = -1, 2

func tierOf(role string) int {
	words := strings.FieldsFunc(strings.ReplaceAll(role, "super-", "super"), func(r rune) bool { return r < 'a' || r > 'z' })
	return slices.IndexFunc(roleTiers, func(tier []string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(tier, word) })
	})
}

// HasUpperRoles reports whether any host has the role of a core or a spine.
func HasUpperRoles(r *network.Ranked) bool {
	fixed, _ := levelsByRole(r)
	return len(fixed) > 0
}

// levelsByRole returns the levels of cores and spines. Access switches may hang in
// chains, so they have only a least level.
func levelsByRole(r *network.Ranked) (fixed, least map[int]int) {
	hostsOf := make([][]int, len(roleTiers))
	for v := range r.HostFacts {
		if tier := tierOf(r.FactsOf(v).Role); tier != noTier {
			hostsOf[tier] = append(hostsOf[tier], v)
		}
	}
	fixed, least = map[int]int{}, map[int]int{}
	level := 0
	for _, hosts := range hostsOf[:accessTier] {
		for _, v := range hosts {
			fixed[v] = level
		}
		level += min(len(hosts), 1)
	}
	for _, v := range hostsOf[accessTier] {
		least[v] = level
	}
	return fixed, least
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
	_, parts := network.Parts(n, rest)
	if parts > 2 || float64(slices.Max(network.Degrees(n, rest))) >= nearlyAll*float64(degrees[host]) {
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
		fastest[c.A], fastest[c.B] = max(fastest[c.A], c.Rate), max(fastest[c.B], c.Rate)
		rates[c.Link] = max(rates[c.Link], c.Rate)
	}
	fast := slices.DeleteFunc(slices.Clone(links), func(l network.Link) bool {
		return rates[l] > 0 && farSlower*rates[l] < min(fastest[l.A], fastest[l.B])
	})
	_, before := network.Parts(len(r.Hosts), links)
	if _, after := network.Parts(len(r.Hosts), fast); after > before {
		return links
	}
	return fast
}

// centre returns the hosts whose farthest is nearest, and of those the ones that are
// about as near to all as any. A tree has one.
func centre(n int, links []network.Link) (top []int) {
	const mostWork, aboutAsNear = 2e7, 1.06
	if len(links) < n || n*len(links) > mostWork {
		_, forest := distances(n, links, 0)
		return []int{middle(n, forest)}
	}
	degrees, farthest, sums := network.Degrees(n, links), make([]int, n), make([]int, n)
	best := slices.Index(degrees, slices.Max(degrees))
	partOf, _ := network.Parts(n, links)
	for v := range n {
		levels, _ := distances(n, links, v)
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

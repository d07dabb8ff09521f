package constraints

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/network"
)

func keptButForbidden(r *network.Ranked, _ []int) *Conflict {
	for _, l := range r.Keep {
		if forbidden(r, l) {
			hosts := names(r, l.A, l.B)
			return &Conflict{fmt.Sprintf("the link %s -- %s is both kept and forbidden; drop one of the two",
				hosts[0], hosts[1]), hosts}
		}
	}
	return nil
}

func keptLoop(r *network.Ranked, _ []int) *Conflict {
	if len(r.Keep) == 0 {
		return nil
	}
	loop := findLoop(network.Neighbors(len(r.Hosts), keptLinks(r)))
	if loop == nil {
		return nil
	}
	hosts := names(r, loop...)
	return &Conflict{fmt.Sprintf("the kept links %s -- %s form a loop; release one of them",
		strings.Join(hosts, " -- "), hosts[0]), hosts}
}

// findLoop returns the hosts of some cycle in order, or nil.
func findLoop(neighbors [][]int) []int {
	const unseen = -2
	parent := slices.Repeat([]int{unseen}, len(neighbors))
	for root := range neighbors {
		if parent[root] != unseen {
			continue
		}
		parent[root] = -1
		for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
			v := queue[0]
			for _, u := range neighbors[v] {
				if parent[u] == unseen {
					parent[u] = v
					queue = append(queue, u)
				} else if u != parent[v] {
					return closeLoop(parent, v, u)
				}
			}
		}
	}
	return nil
}

// closeLoop returns the path from v to u in the tree that parent describes.
func closeLoop(parent []int, v, u int) []int {
	fromRoot := func(v int) (path []int) {
		for ; v >= 0; v = parent[v] {
			path = append(path, v)
		}
		slices.Reverse(path)
		return path
	}
	left, right := fromRoot(v), fromRoot(u)
	for len(left) > 1 && len(right) > 1 && left[1] == right[1] {
		left, right = left[1:], right[1:]
	}
	slices.Reverse(right)
	return append(left, right[:len(right)-1]...)
}

func keptOverLimit(r *network.Ranked, limits []int) *Conflict {
	if len(r.Keep) == 0 {
		return nil
	}
	cables := network.Degrees(len(r.Hosts), r.Keep)
	for v, peers := range network.Neighbors(len(r.Hosts), keptLinks(r)) {
		if len(peers) <= limits[v] {
			continue
		}
		h, others := r.Hosts[v], names(r, peers...)
		reason := fmt.Sprintf("%s has %d kept cables (to %s) but a limit of %d; release one or raise the limit",
			h.Name, cables[v], words.List(others), h.Limit)
		if h.NoTransit && len(peers) > 1 {
			reason = fmt.Sprintf("%s forwards nothing, so it has one link, but its links to %s are kept; release all but one",
				h.Name, words.List(others))
		}
		return &Conflict{reason, append([]string{h.Name}, others...)}
	}
	return nil
}

// partWithoutPort finds hosts whose kept links use every port they have.
func partWithoutPort(r *network.Ranked, limits []int) *Conflict {
	if len(r.Keep) == 0 {
		return nil
	}
	kept := keptLinks(r)
	partOf, parts := network.Parts(len(limits), kept)
	free := make([]int, parts)
	for v, used := range network.Degrees(len(limits), kept) {
		free[partOf[v]] += limits[v] - used
	}
	full := slices.Index(free, 0)
	if parts == 1 || full < 0 {
		return nil
	}
	var hosts []string
	for v, part := range partOf {
		if part == full {
			hosts = append(hosts, r.Hosts[v].Name)
		}
	}
	return &Conflict{fmt.Sprintf(
		"the kept links among %s leave them no port to reach the other hosts; release a link or raise a limit",
		words.List(hosts)), hosts}
}

// cutOffByForbidden grows the set of hosts that allowed links reach from one
// that can branch. It passes over a host only because of a forbidden link, so it
// takes O((n + forbidden) log forbidden).
func cutOffByForbidden(r *network.Ranked, limits []int) *Conflict {
	n := len(limits)
	if len(r.Forbid) == 0 {
		return nil
	}
	if v := slices.Index(network.Degrees(n, r.Forbid), n-1); v >= 0 {
		return &Conflict{fmt.Sprintf("every link of %s is forbidden; allow one", r.Hosts[v].Name), names(r, v)}
	}
	root := slices.Index(limits, slices.Max(limits))
	var unreached []int
	for v := range n {
		if v != root {
			unreached = append(unreached, v)
		}
	}
	for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
		unreached = slices.DeleteFunc(unreached, func(u int) bool {
			allowed := !forbidden(r, network.Link{A: queue[0], B: u})
			if allowed && limits[u] > 1 {
				queue = append(queue, u)
			}
			return allowed
		})
	}
	if len(unreached) == 0 {
		return nil
	}
	hosts := names(r, unreached...)
	return &Conflict{fmt.Sprintf(
		"forbidden links cut %s off from %s (a host with one link cannot relay); allow a link or raise a limit",
		words.List(hosts), r.Hosts[root].Name), hosts}
}

// CheckBudget returns a *Conflict if it can prove that every tree needs more
// than maxNew links that do not exist today.
func CheckBudget(r *network.Ranked, maxNew int) error {
	limits := LinkLimits(r)
	var usable []network.Link
	var newKept []string
	// A host with room for one link joins one part, however many it is cabled to.
	attached := make([]bool, len(limits))
	use := func(l network.Link) {
		if limits[l.A] == 1 && attached[l.A] || limits[l.B] == 1 && attached[l.B] {
			return
		}
		attached[l.A], attached[l.B] = true, true
		usable = append(usable, l)
	}
	for _, l := range keptLinks(r) {
		use(l)
		if _, exists := slices.BinarySearchFunc(r.Cables, l, network.Link.Compare); !exists {
			newKept = append(newKept, strings.Join(names(r, l.A, l.B), " -- "))
		}
	}
	for _, l := range r.Cables {
		if !forbidden(r, l) && (limits[l.A] > 1 || limits[l.B] > 1 || len(limits) == 2) {
			use(l)
		}
	}
	partOf, parts := network.Parts(len(limits), usable)
	need := parts - 1 + len(newKept)
	if need <= maxNew {
		return nil
	}
	var firsts, causes []string
	for v, part := range partOf {
		if part == len(firsts) {
			firsts = append(firsts, r.Hosts[v].Name)
		}
	}
	if parts > 1 {
		causes = append(causes, fmt.Sprintf("today's usable cables leave %d parts (those of %s)", parts, words.List(firsts)))
	}
	if len(newKept) > 0 {
		causes = append(causes, "kept links are missing today ("+words.List(newKept)+")")
	}
	return &Conflict{fmt.Sprintf("%s, so the budget of new links, %d, is too small; allow at least %d",
		strings.Join(causes, " and "), maxNew, need), firsts}
}

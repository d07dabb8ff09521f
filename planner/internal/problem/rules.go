package problem

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// NoBudget is the Budget that allows any number of new links.
const NoBudget = -1

// A LinkSet is a sorted list of distinct links with A < B.
type LinkSet []network.Link

// SetOf returns the distinct links of a sorted list.
func SetOf(sorted []network.Link) LinkSet { return slices.Compact(slices.Clone(sorted)) }

// Has reports whether the link between a and b is in the set.
func (s LinkSet) Has(a, b int) bool {
	_, found := slices.BinarySearchFunc(s, network.Link{A: a, B: b}.Sorted(), network.Link.Compare)
	return found
}

// Rules are the constraints on particular links.
type Rules struct {
	Today, Keep, Forbid LinkSet
	Budget              int // the most links outside Today, or NoBudget

	// Open reports whether two hosts may be linked though Listed lacks the link.
	// If it is nil, any two may. Forbid overrides both.
	Open   func(a, b int) bool
	Listed LinkSet
	// Classes groups the hosts that Open cannot tell apart, and Partners lists for
	// each group those that it is open to. Both may be nil in a window.
	Classes, Partners [][]int
}

// Constrained reports whether the rules can exclude a tree.
func (r *Rules) Constrained() bool {
	return len(r.Keep)+len(r.Forbid) > 0 || r.Budget != NoBudget || r.Open != nil
}

// Barred reports whether no tree may link two hosts, whatever the budget.
func (r *Rules) Barred(a, b int) bool {
	return r.Open != nil && !r.Open(a, b) && !r.Listed.Has(a, b) || r.Forbid.Has(a, b)
}

// BarredLinks counts those of a tree.
func (r *Rules) BarredLinks(t routing.Tree) (count int) {
	if r.Open == nil {
		return t.Count(r.Forbid)
	}
	for v := 1; v < len(t); v++ {
		if r.Barred(v, t[v]) {
			count++
		}
	}
	return count
}

// WithinLimits reports whether t meets the limits.
func (p *Problem) WithinLimits(t routing.Tree) bool {
	for v, degree := range t.Degrees() {
		if degree > p.Limit[v] {
			return false
		}
	}
	return true
}

// Allows reports whether t meets the limits and the rules. It leaves the gates aside.
func (p *Problem) Allows(t routing.Tree) bool {
	return p.WithinLimits(t) && t.Count(p.Keep) == len(p.Keep) && p.BarredLinks(t) == 0 &&
		(p.Budget == NoBudget || p.NewLinks(t) <= p.Budget)
}

// CanConnect reports whether the limits leave each set of hosts that kept links
// join a port, and enough ports in all. The search takes that for granted.
func (p *Problem) CanConnect() bool {
	partOf, parts := network.Parts(p.N, p.Keep)
	free, total := make([]int, parts), 0
	for v, used := range network.Degrees(p.N, p.Keep) {
		free[partOf[v]] += p.Limit[v] - used
		total += p.Limit[v]
	}
	return total >= 2*(p.N-1) && (parts == 1 || slices.Min(free) > 0)
}

// NewLinks counts the links of t that do not exist today.
func (p *Problem) NewLinks(t routing.Tree) int { return p.N - 1 - t.Count(p.Today) }

// mostUsable is the most links that are worth listing: all among 775 hosts.
const mostUsable = 300_000

// Usable lists every link that a tree can have, or returns nil if they are too many.
func (p *Problem) Usable() LinkSet {
	p.cache.usableOnce.Do(func() {
		links, listed := p.possibleLinks()
		if !listed {
			return
		}
		// Two hosts with one link each would be a network of their own.
		links = slices.DeleteFunc(links, func(l network.Link) bool {
			return p.Barred(l.A, l.B) || p.N > 2 && p.Limit[l.A]+p.Limit[l.B] <= 2
		})
		slices.SortFunc(links, network.Link.Compare)
		p.cache.usable = append(LinkSet{}, slices.Compact(links)...)
	})
	return p.cache.usable
}

func (p *Problem) possibleLinks() (links []network.Link, listed bool) {
	if p.Budget == 0 {
		return slices.Clone(p.Today), true
	}
	classes, partners := p.Classes, p.Partners
	if classes == nil {
		classes, partners = [][]int{make([]int, p.N)}, [][]int{{0}}
		for v := range p.N {
			classes[0][v] = v
		}
	}
	ends := 0
	for class, members := range classes {
		for _, partner := range partners[class] {
			ends += len(members) * len(classes[partner])
		}
	}
	if ends > 2*mostUsable {
		return nil, false
	}
	links = slices.Clone(p.Listed)
	for class, members := range classes {
		for _, partner := range partners[class] {
			for _, a := range members {
				for _, b := range classes[partner] {
					if a < b {
						links = append(links, network.Link{A: a, B: b})
					}
				}
			}
		}
	}
	return links, true
}

// IsSparse reports whether so few links are usable that a method should work
// from their list.
func (p *Problem) IsSparse() bool {
	const linksPerHost = 6
	return (p.Open != nil || p.Budget == 0) && p.Usable() != nil && len(p.Usable()) <= linksPerHost*p.N
}

// LimitsBind reports whether a host has more usable links than it may take.
func (p *Problem) LimitsBind() bool {
	for v, degree := range network.Degrees(p.N, p.Usable()) {
		if degree > p.Limit[v] {
			return true
		}
	}
	return p.Usable() == nil
}

// Loops counts the independent loops of the usable links, which must be listed.
func (p *Problem) Loops() int { return max(len(p.Usable())-(p.N-1), 0) }

// ClassLinks returns few links that connect what Open does. They may be forbidden.
func (p *Problem) ClassLinks() (links []network.Link) {
	for class, members := range p.Classes {
		for _, partner := range p.Partners[class] {
			for _, v := range members {
				links = append(links, network.Link{A: v, B: p.Classes[partner][0]})
			}
		}
	}
	return links
}

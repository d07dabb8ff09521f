package problem

import (
	"slices"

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
}

// Constrained reports whether the rules can exclude a tree.
func (r *Rules) Constrained() bool { return len(r.Keep)+len(r.Forbid) > 0 || r.Budget != NoBudget }

// WithinLimits reports whether t meets the limits.
func (p *Problem) WithinLimits(t Tree) bool {
	for v, degree := range t.Degrees() {
		if degree > p.Limit[v] {
			return false
		}
	}
	return true
}

// Allows reports whether t meets the limits and the rules.
func (p *Problem) Allows(t Tree) bool {
	return p.WithinLimits(t) && t.Count(p.Keep) == len(p.Keep) && t.Count(p.Forbid) == 0 &&
		(p.Budget == NoBudget || p.NewLinks(t) <= p.Budget)
}

// NewLinks counts the links of t that do not exist today.
func (p *Problem) NewLinks(t Tree) int { return p.N - 1 - t.Count(p.Today) }

// Package network describes what is planned or audited: hosts with their port
// limits, cables with their rates, where new links may go, and traffic.
//
// A cable is one physical connection. A link is a pair of hosts joined by one
// or more cables.
package network

import (
	"cmp"
	"slices"
)

// Unlimited is the Limit of a host that may have any number of cables.
const Unlimited = 0

// A Host is a node of the network.
type Host struct {
	Name      string // unique in its network
	Limit     int    // the most cables it can take, or Unlimited
	NoTransit bool   // it forwards nothing for others
}

// A Link names two hosts by their indexes in Network.Hosts.
type Link struct{ A, B int }

// Sorted returns the link with its lower index first.
func (l Link) Sorted() Link { return Link{min(l.A, l.B), max(l.A, l.B)} }

// Compare orders links by A, then by B.
func (l Link) Compare(m Link) int { return cmp.Or(cmp.Compare(l.A, m.A), cmp.Compare(l.B, m.B)) }

// A LinkPolicy says where a link that does not exist today may go.
type LinkPolicy string

// The policies. The zero LinkPolicy is SiteLinks if the network has a candidate
// that is not kept, and else AnyLinks.
const (
	AnyLinks    LinkPolicy = "any"
	SiteLinks   LinkPolicy = "site"   // on candidates, and between two hosts of one site
	ListedLinks LinkPolicy = "listed" // on candidates only
)

// A Network is the input of planning and auditing. A link or demand from a
// host to itself has no effect.
type Network struct {
	Name    string
	Hosts   []Host
	Cables  []Link // today's cables; parallel ones repeat
	Keep    []Link // cables a plan must have; parallel ones repeat
	Forbid  []Link // links a plan must not have
	Traffic Traffic

	// HostFacts and CableFacts are parallel to Hosts and Cables. A list or an
	// entry is nil where nothing is known.
	HostFacts  []*HostFacts
	CableFacts []*CableFacts
	Bare       Bare

	// Candidates are cables that do not exist today, but can be built. One
	// marked Keep must be.
	Candidates []Cable
	NewLinks   LinkPolicy
	// A new link joins only roles that a cable or a candidate joins, or that
	// RolePairs lists, unless AnyRoles is set.
	RolePairs [][2]string
	AnyRoles  bool

	// LinkPrice is what a new cable costs that states no Price; nil if that is unknown. Currency
	// is that of all prices, as a sign or a code; empty if they are bare numbers.
	LinkPrice *float64
	Currency  string

	// Routing is how the network forwards, "ecmp" or "stp"; empty if nobody said.
	Routing string
	// PathCosts is how its bridges derive a port's cost from its rate.
	PathCosts PathCosts
}

// PathCosts is a method of spanning tree. The zero PathCosts means that nobody said, and acts as LongCosts.
type PathCosts string

// The methods.
const (
	LongCosts  PathCosts = "long"  // 32 bits, as in 802.1D-2004: 20000 at 1 Gbit/s
	ShortCosts PathCosts = "short" // 16 bits, as in 802.1D-1998: 4 at 1 Gbit/s
)

// Policy returns NewLinks, with its default worked out.
func (n *Network) Policy() LinkPolicy {
	switch {
	case n.NewLinks != "":
		return n.NewLinks
	case slices.ContainsFunc(n.Candidates, func(c Cable) bool { return !c.Keep }):
		return SiteLinks
	}
	return AnyLinks
}

// WithTransitRestored returns a copy in which no role stops a host from
// forwarding, or nil if none does.
func (n *Network) WithTransitRestored() *Network {
	var restored *Network
	for v, facts := range n.HostFacts {
		if facts == nil || !facts.NoTransitByRole || !n.Hosts[v].NoTransit {
			continue
		}
		if restored == nil {
			restored = new(*n)
			restored.Hosts = slices.Clone(n.Hosts)
		}
		restored.Hosts[v].NoTransit = false
	}
	return restored
}

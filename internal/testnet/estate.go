package testnet

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// Terms are what a plan is asked for. Those that are nil are off.
type Terms struct {
	Cost                     string // hops, power:2, length or price
	Budget, Hops             *int
	Utilization, Load, Price *float64
}

// Estate returns a network that mixes candidates, sites, roles, port speeds,
// parallel cables, one-way rates, replacements and lengths with kept and forbidden links, and terms for it.
func Estate(random *rand.Rand, n int) (*network.Network, Terms) {
	sometimes := func(oneIn int) bool { return random.IntN(oneIn) == 0 }
	policies := []network.LinkPolicy{"", network.AnyLinks, network.SiteLinks, network.ListedLinks}
	net := &network.Network{NewLinks: policies[random.IntN(len(policies))]}
	hasRoles, rates := sometimes(3), []float64{1e9, 1e9, 1e10}
	for v := range n {
		host := network.Host{Name: fmt.Sprintf("h%02d", v), Limit: 2 + random.IntN(4), NoTransit: sometimes(8)}
		facts := &network.HostFacts{Site: []string{"A", "A", "B", ""}[random.IntN(4)]}
		if hasRoles {
			facts.Role = []string{"core", "edge", ""}[random.IntN(3)]
		}
		if fast := 1 + random.IntN(host.Limit-1); sometimes(2) {
			facts.Speeds = []network.PortGroup{{Count: host.Limit - fast, Speed: 1e9}, {Count: fast, Speed: 1e10}}
		}
		net.Hosts, net.HostFacts = append(net.Hosts, host), append(net.HostFacts, facts)
	}
	facts := func(l network.Link) network.CableFacts {
		f := network.CableFacts{Rate: rates[random.IntN(3)], Length: new(float64(1 + (l.A*5+l.B*3)%7))}
		if sometimes(8) {
			f.BackRate = f.Rate / 2
		}
		if sometimes(8) {
			f.Bond = new(false)
		}
		return f
	}
	addCandidate := func(l network.Link, rated bool) {
		c := network.Cable{Link: l, CableFacts: facts(l)}
		c.HalfDuplex = sometimes(4)
		if !rated {
			c.Rate, c.BackRate = 0, 0
		}
		net.Candidates = append(net.Candidates, c)
	}
	for _, l := range Links(random, n, 0.75) {
		kind := random.IntN(7)
		if kind < 2 {
			addCandidate(l, kind == 1)
			continue
		}
		net.Cables, net.CableFacts = append(net.Cables, l), append(net.CableFacts, new(facts(l)))
		if kind == 2 {
			net.Cables, net.CableFacts = append(net.Cables, l), append(net.CableFacts, new(facts(l)))
		} else if kind == 3 { // one that is never bonded with today's, and may be shorter
			addCandidate(l, true)
			c := &net.Candidates[len(net.Candidates)-1]
			c.Length, c.Bond = new(float64(1+random.IntN(7))), new(false)
		}
	}
	if len(net.Cables) > 1 && sometimes(4) {
		net.Keep = net.Cables[:1]
	}
	net.Forbid = Links(random, n, 0.05)
	for _, l := range Links(random, n, 0.7) {
		there, back := float64(random.IntN(9))*1e8, float64(random.IntN(5))*1e8
		net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: l.A, B: l.B, Amount: there + back})
		net.Traffic.Forward = append(net.Traffic.Forward, there)
	}
	terms := Terms{Cost: []string{"hops", "hops", "power:2", "length"}[random.IntN(4)]}
	if sometimes(4) {
		terms.Budget = new(random.IntN(3))
	}
	if sometimes(5) {
		terms.Hops = new(2 + random.IntN(2))
	}
	if sometimes(2) {
		terms.Utilization = new([]float64{0.75, 1.25, 1.75}[random.IntN(3)])
	}
	if sometimes(5) {
		terms.Load = new(float64(15+random.IntN(25)) * 1e8)
	}
	return net, terms
}

// AddPrices gives most of an Estate's candidates a price, some of them a rival at another rate,
// and perhaps the network a price for any other link.
func AddPrices(random *rand.Rand, net *network.Network) {
	price := func() *float64 { return new(float64(random.IntN(12)) * 2.5) }
	for i, c := range net.Candidates {
		if random.IntN(8) > 0 {
			net.Candidates[i].Price = price()
		}
		if c.Rate > 0 && Count(net.Cables, c.Link) == 0 && random.IntN(2) == 0 {
			c.Rate, c.BackRate, c.HalfDuplex, c.Price, c.Bond = 1e10+1e9-c.Rate, 0, random.IntN(3) == 0, price(), new(false)
			net.Candidates = append(net.Candidates, c)
		}
	}
	if random.IntN(2) == 0 {
		net.LinkPrice = price()
	}
}

// MayBuild reports whether a link that is not listed may go between two hosts.
func MayBuild(net *network.Network, l network.Link) bool {
	a, b := net.FactsOf(l.A), net.FactsOf(l.B)
	joinsRoles := func(other network.Link) bool {
		x, y := net.FactsOf(other.A).Role, net.FactsOf(other.B).Role
		return x == a.Role && y == b.Role || x == b.Role && y == a.Role
	}
	hasRoles := slices.ContainsFunc(net.HostFacts, func(f *network.HostFacts) bool { return f != nil && f.Role != "" })
	return (net.Policy() == network.AnyLinks || net.Policy() == network.SiteLinks && a.Site == b.Site && a.Site != "") &&
		(!hasRoles || slices.ContainsFunc(net.Cables, joinsRoles) ||
			slices.ContainsFunc(net.Candidates, func(c network.Cable) bool { return joinsRoles(c.Link) }))
}

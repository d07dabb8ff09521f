package testnet

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// Terms are what a plan is asked for. Those that are nil are off.
type Terms struct {
	Cost              string // hops, power:2 or length
	Budget, Hops      *int
	Utilization, Load *float64
}

// Estate returns a network that mixes candidates, sites, roles, port speeds,
// parallel cables and lengths with kept and forbidden links, and terms for it.
func Estate(random *rand.Rand, n int) (*network.Network, Terms) {
	sometimes := func(oneIn int) bool { return random.IntN(oneIn) == 0 }
	net := &network.Network{NewLinks: []network.LinkPolicy{"", network.AnyLinks, network.SiteLinks, network.ListedLinks}[random.IntN(4)]}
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
		return network.CableFacts{Rate: rates[random.IntN(3)], Length: new(float64(1 + (l.A*5+l.B*3)%7))}
	}
	for _, l := range Links(random, n, 0.75) {
		switch kind := random.IntN(6); {
		case kind < 2:
			c := network.Cable{Link: l, CableFacts: facts(l)}
			c.Rate, c.HalfDuplex = c.Rate*float64(kind), sometimes(4)
			net.Candidates = append(net.Candidates, c)
		case kind == 2:
			net.Cables, net.CableFacts = append(net.Cables, l), append(net.CableFacts, new(facts(l)))
			fallthrough
		default:
			net.Cables, net.CableFacts = append(net.Cables, l), append(net.CableFacts, new(facts(l)))
		}
	}
	if len(net.Cables) > 1 && sometimes(4) {
		net.Keep = net.Cables[:1]
	}
	net.Forbid = Links(random, n, 0.05)
	for _, l := range Links(random, n, 0.7) {
		there, back := float64(random.IntN(9))*1e8, float64(random.IntN(5))*1e8
		net.Traffic.Pairs, net.Traffic.Forward = append(net.Traffic.Pairs, network.Demand{A: l.A, B: l.B, Amount: there + back}), append(net.Traffic.Forward, there)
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

// A Fit is what brute force says of a tree.
type Fit struct {
	Lawful, Fits bool
	Cost         float64
}

// BestFit returns the cheapest lawful tree that fits, or else the cheapest lawful one.
func BestFit(net *network.Network, terms Terms) Fit {
	best := Fit{Cost: math.Inf(1)}
	for tree := range Trees(len(net.Hosts)) {
		if f := JudgeFit(net, terms, tree); f.Lawful && (f.Fits && !best.Fits || f.Fits == best.Fits && f.Cost < best.Cost) {
			best = f
		}
	}
	return best
}

// listed returns the cables of a link, fastest first, or else its candidate.
func listed(net *network.Network, l network.Link) (cables []network.Cable, today bool) {
	for i := range net.Cables {
		if net.Cables[i].Sorted() == l {
			cables = append(cables, net.Cable(i))
		}
	}
	slices.SortStableFunc(cables, func(a, b network.Cable) int { return cmp.Compare(b.Rate, a.Rate) })
	if cables != nil {
		return cables, true
	}
	return slices.DeleteFunc(slices.Clone(net.Candidates), func(c network.Cable) bool { return c.Sorted() != l }), false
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
		(!hasRoles || slices.ContainsFunc(net.Cables, joinsRoles) || slices.ContainsFunc(net.Candidates, func(c network.Cable) bool { return joinsRoles(c.Link) }))
}

// JudgeFit judges a tree of an Estate.
func JudgeFit(net *network.Network, terms Terms, tree []network.Link) Fit {
	n := len(net.Hosts)
	f := Fit{Lawful: Lawful(net, tree, *cmp.Or(terms.Budget, &n)), Fits: true}
	for _, l := range tree {
		cables, _ := listed(net, l)
		f.Lawful = f.Lawful && (len(cables) > 0 || MayBuild(net, l) && terms.Cost != "length")
	}
	if !f.Lawful {
		return f
	}
	naive := Route(&network.Network{Hosts: net.Hosts, Cables: tree, Traffic: net.Traffic}, false, nil, nil)
	for hops, amount := range naive.ByHops {
		f.Cost += amount * map[string]float64{"hops": float64(hops), "power:2": float64(hops * hops)}[terms.Cost]
		f.Fits = f.Fits && (amount == 0 || hops <= *cmp.Or(terms.Hops, &n))
	}
	gate := *cmp.Or(terms.Utilization, new(1.0))
	staying, needs := make([][]float64, n), make([][]float64, n)
	for _, l := range tree {
		load := naive.Load[l.A][l.B] + naive.Load[l.B][l.A]
		need := max(naive.Load[l.A][l.B], naive.Load[l.B][l.A]) / gate * (1 - 1e-12)
		cables, today := listed(net, l)
		if len(cables) > 0 && cables[0].HalfDuplex {
			need = load / gate * (1 - 1e-12)
		}
		if terms.Cost == "length" {
			f.Cost += load * *cables[0].Length
		}
		f.Fits = f.Fits && load <= *cmp.Or(terms.Load, &load)
		if len(cables) > 0 && cables[0].Rate > 0 && !today {
			f.Fits, need = f.Fits && need <= cables[0].Rate, 0
		}
		for _, v := range []int{l.A, l.B} {
			left := need
			for i := 0; today && i < len(cables) && (i == 0 || left > 0); i++ {
				staying[v], left = append(staying[v], cables[i].Rate), left-cables[i].Rate
			}
			if !today {
				needs[v], left = append(needs[v], need), 0
			}
			f.Fits = f.Fits && left <= 0
		}
	}
	for v := range net.Hosts {
		f.Fits = f.Fits && len(staying[v])+len(needs[v]) <= net.Hosts[v].Limit && portsSuffice(net, v, staying[v], needs[v])
	}
	return f
}

// portsSuffice reports whether a host has a port for each need, beside the cables
// that stay. It knows speeds of 1G and 10G only.
func portsSuffice(net *network.Network, host int, staying, needs []float64) bool {
	count := func(rates []float64, above float64) int {
		return len(slices.DeleteFunc(slices.Clone(rates), func(rate float64) bool { return rate <= above }))
	}
	var today, speeds []float64
	for i, l := range net.Cables {
		if l.A == host || l.B == host {
			today = append(today, net.Cable(i).Rate)
		}
	}
	for _, g := range net.FactsOf(host).Speeds {
		speeds = append(speeds, slices.Repeat([]float64{g.Speed}, g.Count)...)
	}
	if speeds == nil {
		speeds = today
	}
	switch {
	case len(speeds) == 0:
		return true
	case count(needs, slices.Max(speeds)) > 0:
		return false
	case slices.Min(speeds) == slices.Max(speeds):
		return true
	}
	return count(needs, 1e9) <= count(speeds, 1e9)-count(staying, 1e9) || count(needs, 1e9) == 0
}

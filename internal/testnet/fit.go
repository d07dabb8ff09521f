package testnet

import (
	"cmp"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Fit is what brute force says of a tree.
type Fit struct {
	Lawful, Fits bool
	Cost         float64
	Hops         float64 // Σ traffic × hops, which breaks a tie in price
}

// BestFit returns the cheapest lawful tree that fits, or else the cheapest lawful one.
func BestFit(net *network.Network, terms Terms) Fit {
	best := Fit{Cost: math.Inf(1)}
	for tree := range Trees(len(net.Hosts)) {
		if f := JudgeFit(net, terms, tree); f.beats(best) {
			best = f
		}
	}
	return best
}

func (f Fit) beats(other Fit) bool {
	isCheaper := f.Cost < other.Cost || f.Cost == other.Cost && f.Hops < other.Hops
	return f.Lawful && (!other.Lawful || f.Fits && !other.Fits || f.Fits == other.Fits && isCheaper)
}

// A way is one set of cables for a link, from its A to its B.
type way struct {
	carrying bond
	staying  []float64 // the speeds of today's cables that it keeps plugged
	isNew    bool      // its one carrying cable is built
	upgrade  bool      // and that counts against the budget, although the link exists
}

// ways lists all that a link of an Estate could have.
func ways(net *network.Network, terms Terms, l network.Link) (all []way) {
	var today []network.Cable
	for i := range net.Cables {
		if net.Cables[i] == l {
			today = append(today, net.Cable(i))
		}
	}
	bothWays := func(c network.Cable) float64 { return c.Rate + cmp.Or(c.BackRate, c.Rate) }
	slices.SortStableFunc(today, func(a, b network.Cable) int {
		return cmp.Or(cmp.Compare(b.Rate, a.Rate), cmp.Compare(cmp.Or(b.BackRate, b.Rate), cmp.Or(a.BackRate, a.Rate)))
	})
	isKept := Count(net.Keep, l) > 0
	var kept []float64
	if isKept {
		kept = []float64{today[0].Rate}
	}
	for i, c := range today {
		if i == 0 || !isKept {
			all = append(all, way{carrying: bond{c}, staying: []float64{c.Rate}})
		}
		if i == 1 && c.Bond == nil && today[0].Bond == nil && areBonded(c, today[0]) {
			all = append(all, way{carrying: today, staying: []float64{c.Rate, c.Rate}})
		}
	}
	listed := today != nil
	for _, c := range net.Candidates {
		// Beside a kept cable, only a faster one would carry.
		if c.Link == l && !isLikeForLike(net, terms, c, today) && (!isKept || bothWays(c) > bothWays(today[0])) {
			all, listed = append(all, way{carrying: bond{c}, staying: kept, isNew: true, upgrade: today != nil}), true
		}
	}
	isFaster := today != nil && !isKept && today[0].Rate < 1e10 && net.FactsOf(l.A).Speeds != nil &&
		net.FactsOf(l.B).Speeds != nil
	if MayBuild(net, l) && terms.Cost != "length" && (!listed || isFaster) {
		all = append(all, way{carrying: bond{{Link: l}}, isNew: true, upgrade: listed})
	}
	return all
}

// isLikeForLike reports whether a candidate would replace one of today's cables by the same.
func isLikeForLike(net *network.Network, terms Terms, c network.Cable, today []network.Cable) bool {
	return net.FactsOf(c.A).Speeds == nil && net.FactsOf(c.B).Speeds == nil &&
		slices.ContainsFunc(today, func(t network.Cable) bool {
			return t.Rate == c.Rate && t.BackRate == 0 && (terms.Cost != "length" || *t.Length <= *c.Length)
		})
}

// JudgeFit judges a tree of an Estate, with the best of all ways to cable it.
func JudgeFit(net *network.Network, terms Terms, tree []network.Link) (best Fit) {
	n := len(net.Hosts)
	if !Lawful(net, tree, *cmp.Or(terms.Budget, &n)) {
		return best
	}
	naive := Route(&network.Network{Hosts: net.Hosts, Cables: tree, Traffic: net.Traffic}, false, nil, nil)
	chosen := make([]way, len(tree))
	var try func(link int)
	try = func(link int) {
		if link == len(tree) {
			if f := judgeWays(net, terms, naive, tree, chosen); f.beats(best) {
				best = f
			}
			return
		}
		for _, chosen[link] = range ways(net, terms, tree[link]) {
			try(link + 1)
		}
	}
	try(0)
	return best
}

func judgeWays(net *network.Network, terms Terms, naive *Naive, tree []network.Link, chosen []way) Fit {
	n, f := len(net.Hosts), Fit{Lawful: true, Fits: true}
	for hops, amount := range naive.ByHops {
		f.Cost += amount * map[string]float64{"hops": float64(hops), "power:2": float64(hops * hops)}[terms.Cost]
		f.Hops += amount * float64(hops)
		f.Fits = f.Fits && (amount == 0 || hops <= *cmp.Or(terms.Hops, &n))
	}
	gate, budget := *cmp.Or(terms.Utilization, new(1.0))*(1+1e-12), *cmp.Or(terms.Budget, &n)
	price := 0.0
	staying, needs := make([][]float64, n), make([][]float64, n)
	for i, l := range tree {
		w, lead := chosen[i], chosen[i].carrying[0]
		there, back := naive.Load[l.A][l.B]/gate, naive.Load[l.B][l.A]/gate
		if w.upgrade || Count(net.Cables, l) == 0 {
			budget--
		}
		if stated := cmp.Or(lead.Price, net.LinkPrice); w.isNew && stated != nil {
			price += *stated
		} else if w.isNew && (terms.Cost == "price" || terms.Price != nil) {
			f.Lawful = false
		}
		if terms.Cost == "length" {
			f.Cost += (there + back) * gate * *lead.Length
		}
		// fitsAt reports whether the link fits in ports of a speed.
		fitsAt := func(port float64) bool {
			count := float64(len(w.carrying))
			out := there / min(cmp.Or(lead.Rate, port), port) / count
			in := back / min(cmp.Or(lead.BackRate, lead.Rate, port), port) / count
			return max(out, in) <= 1 && (!lead.HalfDuplex || out+in <= 1)
		}
		load := naive.Load[l.A][l.B] + naive.Load[l.B][l.A]
		f.Fits = f.Fits && load <= *cmp.Or(terms.Load, &load) && fitsAt(math.MaxFloat64)
		for _, v := range []int{l.A, l.B} {
			staying[v] = append(staying[v], w.staying...)
			switch {
			case !w.isNew:
			case fitsAt(1e9) || lead.Rate > 0 && net.FactsOf(v).Speeds == nil: // only stated ports cap a candidate
				needs[v] = append(needs[v], 1e9)
			case fitsAt(1e10):
				needs[v] = append(needs[v], 1e10)
			default:
				needs[v] = append(needs[v], math.Inf(1))
			}
		}
	}
	for v, h := range net.Hosts {
		f.Lawful = f.Lawful && len(staying[v])+len(needs[v]) <= h.Limit
		f.Fits = f.Fits && portsSuffice(net, v, staying[v], needs[v])
	}
	if terms.Cost == "price" {
		f.Cost = price
	}
	f.Lawful, f.Fits = f.Lawful && budget >= 0, f.Fits && price <= *cmp.Or(terms.Price, &price)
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

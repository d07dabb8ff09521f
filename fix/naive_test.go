package fix_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/fix"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

type failure struct{ hosts, cables []int }

// failuresOf lists no failure, and then each cable and host that is to be survived.
func failuresOf(net *network.Network, survive audit.Survive) []failure {
	failures := []failure{{}}
	for i := range net.Cables {
		if survive.Links {
			failures = append(failures, failure{cables: []int{i}})
		}
	}
	for v := range net.Hosts {
		if survive.Hosts {
			failures = append(failures, failure{hosts: []int{v}})
		}
	}
	return failures
}

// naivePeak returns the highest utilisation by the naive router, and whether any two hosts are apart.
func naivePeak(net *network.Network, o audit.Options, f failure) (peak float64, isSplit bool) {
	routed := testnet.Route(net, o.Routing == audit.STP, f.hosts, f.cables)
	var up []network.Link
	for _, l := range net.Cables {
		if routed.Up[l.A][l.B] {
			up = append(up, l)
			if share := routed.Utilization(l.A, l.B); share > peak {
				peak = share
			}
		}
	}
	_, parts := network.Parts(len(net.Hosts), up)
	return peak, parts > 1+len(f.hosts)
}

func isOver(peak float64, o audit.Options) bool { return peak > *o.MaxUtilization*(1+1e-9) }

// naivePass judges a network in which every host forwards.
func naivePass(net *network.Network, o audit.Options) bool {
	for v, cables := range network.Degrees(len(net.Hosts), net.Cables) {
		if limit := net.Hosts[v].Limit; limit != network.Unlimited && cables > limit {
			return false
		}
	}
	return !slices.ContainsFunc(failuresOf(net, o.Survive), func(f failure) bool {
		peak, isSplit := naivePeak(net, o, f)
		return isSplit || isOver(peak, o)
	})
}

// smallNetwork returns a ring or a tree with some more links, and one cable on each.
func smallNetwork(random *rand.Rand, n int) *network.Network {
	net := &network.Network{Cables: testnet.Tree(random, n)}
	if random.IntN(4) > 0 {
		net.Cables = []network.Link{{A: 0, B: n - 1}}
		for v := 1; v < n; v++ {
			net.Cables = append(net.Cables, network.Link{A: v - 1, B: v})
		}
	}
	for _, l := range testnet.Links(random, n, 0.35) {
		if !slices.Contains(net.Cables, l) {
			net.Cables = append(net.Cables, l)
		}
	}
	for v := range n {
		net.Hosts = append(net.Hosts, network.Host{Name: fmt.Sprint("h", v)})
	}
	for range net.Cables {
		net.CableFacts = append(net.CableFacts,
			&network.CableFacts{Rate: 1e8 * float64(1+random.IntN(2)), Metric: float64(1 + random.IntN(3))})
	}
	for _, l := range testnet.Links(random, n, 0.8) {
		there, back := 1e6*float64(random.IntN(60)), 1e6*float64(random.IntN(20))
		net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: l.A, B: l.B, Amount: there + back})
		net.Traffic.Forward = append(net.Traffic.Forward, there)
	}
	return net
}

// gatesBelowPeak returns gates that a network misses by a little, if it has any load.
func gatesBelowPeak(random *rand.Rand, net *network.Network, routing audit.Routing) audit.Options {
	o := audit.Options{Routing: routing, Survive: audit.Survive{Links: random.IntN(2) == 0, Hosts: random.IntN(5) == 0}}
	worst := 0.01
	for _, f := range failuresOf(net, o.Survive) {
		peak, _ := naivePeak(net, o, f)
		worst = max(worst, peak)
	}
	o.MaxUtilization, o.Plan.Effort = new(worst*(0.65+0.3*random.Float64())), 0.1
	return o
}

func clone(net *network.Network) *network.Network {
	copied := *net
	copied.Cables, copied.CableFacts = slices.Clone(net.Cables), slices.Clone(net.CableFacts)
	return &copied
}

// An edit is one change, for brute force.
type edit struct {
	price   float64
	repeats bool
	make    func(*network.Network)
}

// editsOf lists every change, metrics last, since those hold for new cables too.
func editsOf(net *network.Network, o fix.Options) (edits []edit) {
	const mostMetric = 13 // longer than any path of a small network
	links := slices.Clone(net.Cables)
	add := func(c network.Cable) func(*network.Network) {
		return func(n *network.Network) {
			n.Cables, n.CableFacts = append(n.Cables, c.Link), append(n.CableFacts, &c.CableFacts)
		}
	}
	for i := range net.Cables {
		if !o.KeepCables && net.Candidates == nil {
			edits = append(edits, edit{price: 1, repeats: true, make: add(net.Cable(i))})
		}
	}
	for _, c := range net.Candidates {
		edits, links = append(edits, edit{price: *c.Price, make: add(c)}), append(links, c.Link)
		if i := slices.Index(net.Cables, c.Link); i >= 0 {
			edits = append(edits, edit{price: *c.Price, make: func(n *network.Network) { n.CableFacts[i] = &c.CableFacts }})
		}
	}
	for _, l := range slices.Compact(slices.SortedFunc(slices.Values(links), network.Link.Compare)) {
		for metric := range mostMetric {
			if !o.KeepMetrics && o.Audit.Routing != audit.STP {
				edits = append(edits, edit{make: func(n *network.Network) { setMetric(n, l, float64(metric+1)) }})
			}
		}
	}
	return edits
}

func setMetric(net *network.Network, l network.Link, metric float64) {
	for i, other := range net.Cables {
		if other == l {
			net.CableFacts[i] = new(*net.CableFacts[i])
			net.CableFacts[i].Metric = metric
		}
	}
}

// leastByBruteForce returns the lowest price that passes, and the fewest changes at that price; +Inf if none does.
func leastByBruteForce(net *network.Network, o fix.Options) (price float64, changes int) {
	price = math.Inf(1)
	edits := editsOf(net, o)
	var extend func(net *network.Network, from int, spent float64, made int)
	extend = func(net *network.Network, from int, spent float64, made int) {
		if spent > price || spent == price && made >= changes {
			return
		}
		if naivePass(net, o.Audit) {
			price, changes = spent, made
		}
		for i := len(edits) - 1; i >= from && made < *o.MaxChanges; i-- {
			next, after := clone(net), i+1
			edits[i].make(next)
			if edits[i].repeats {
				after = i
			}
			// A candidate is built once: beside today's cable or in its place.
			if !isBuiltTwice(next) {
				extend(next, after, spent+edits[i].price, made+1)
			}
		}
	}
	extend(net, 0, 0, 0)
	return price, changes
}

func isBuiltTwice(net *network.Network) bool {
	built := map[*float64]bool{}
	for _, facts := range net.CableFacts {
		if facts.Price != nil && built[facts.Price] {
			return true
		}
		built[facts.Price] = true
	}
	return false
}

// Package testnet makes small random networks for tests, and answers questions
// about them by brute force, sharing no code with the planner.
package testnet

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/network"
)

// Seeds yields count generators, each with its seed for the failure message.
func Seeds(count int) iter.Seq2[int, *rand.Rand] {
	return func(yield func(int, *rand.Rand) bool) {
		for seed := range count {
			if !yield(seed, rand.New(rand.NewPCG(uint64(seed), 7))) {
				return
			}
		}
	}
}

// Random returns n hosts whose limits admit a tree, with traffic of one of
// several kinds: dense, sparse, tied, fractional, per host.
func Random(random *rand.Rand, n int) *network.Network {
	net := &network.Network{Hosts: make([]network.Host, n)}
	ports, most := 0, 1+random.IntN(4)
	for v := range net.Hosts {
		net.Hosts[v] = network.Host{Name: fmt.Sprintf("h%02d", v), Limit: 1 + random.IntN(most)}
		ports += net.Hosts[v].Limit
	}
	for ; ports < 2*(n-1); ports++ {
		net.Hosts[random.IntN(n)].Limit++
	}
	if random.IntN(6) == 0 {
		net.Hosts[random.IntN(n)].Limit = network.Unlimited
	}
	kind := random.IntN(5)
	amount := func() float64 {
		return [...]float64{
			float64(random.IntN(100)), float64(random.IntN(3) / 2 * random.IntN(50)),
			float64(random.IntN(3)), float64(random.IntN(10)) / 10, math.Floor(math.Exp(4*random.Float64()) - 1),
		}[kind]
	}
	for a := range n {
		if kind == 4 {
			net.Traffic.Volumes = append(net.Traffic.Volumes, amount())
			continue
		}
		for b := range a {
			net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: a, B: b, Amount: amount()})
		}
	}
	return net
}

// Links returns each pair of n hosts with the given probability.
func Links(random *rand.Rand, n int, probability float64) (links []network.Link) {
	for a := range n {
		for b := range a {
			if random.Float64() < probability {
				links = append(links, network.Link{A: b, B: a})
			}
		}
	}
	return links
}

// Tree returns a random tree on n hosts.
func Tree(random *rand.Rand, n int) (links []network.Link) {
	order := random.Perm(n)
	for i := 1; i < n; i++ {
		links = append(links, network.Link{A: order[random.IntN(i)], B: order[i]}.Sorted())
	}
	return links
}

// Matrix returns the traffic between every two hosts.
func Matrix(net *network.Network) [][]float64 {
	r, sum := make([][]float64, len(net.Hosts)), 0.0
	for _, p := range net.Traffic.Volumes {
		sum += p
	}
	for a := range r {
		r[a] = make([]float64, len(r))
		for b, p := range net.Traffic.Volumes {
			if a != b && sum > 0 {
				r[a][b] = net.Traffic.Volumes[a] * p / sum
			}
		}
	}
	for _, d := range net.Traffic.Pairs {
		if d.A != d.B {
			r[d.A][d.B] += d.Amount
			r[d.B][d.A] += d.Amount
		}
	}
	return r
}

// Unreachable is the distance between hosts that no path joins.
const Unreachable = 1 << 20

// Distances returns the hops between every two hosts, by Floyd–Warshall, over
// paths that pass only through hosts for which through is true.
func Distances(n int, links []network.Link, through func(host int) bool) [][]int {
	d := make([][]int, n)
	for a := range d {
		d[a] = slices.Repeat([]int{Unreachable}, n)
		d[a][a] = 0
	}
	for _, l := range links {
		d[l.A][l.B], d[l.B][l.A] = 1, 1
	}
	for k := range n {
		if !through(k) {
			continue
		}
		for a := range n {
			for b := range n {
				d[a][b] = min(d[a][b], d[a][k]+d[k][b])
			}
		}
	}
	return d
}

// Cost returns Σ r·g(hops) over the unordered pairs.
func Cost(r [][]float64, links []network.Link, g func(hops int) float64) (cost float64) {
	for a, row := range Distances(len(r), links, func(int) bool { return true }) {
		for b, hops := range row[:a] {
			cost += r[a][b] * g(hops)
		}
	}
	return cost
}

// Trees yields all n^(n−2) trees on n hosts, from their Prüfer sequences.
func Trees(n int) iter.Seq[[]network.Link] {
	return func(yield func([]network.Link) bool) {
		if n == 1 {
			yield(nil)
			return
		}
		for code := range int(math.Round(math.Pow(float64(n), float64(n-2)))) {
			sequence, degree := make([]int, n-2), slices.Repeat([]int{1}, n)
			for i := range sequence {
				sequence[i], code = code%n, code/n
				degree[sequence[i]]++
			}
			var links []network.Link
			for _, v := range append(sequence, n-1) {
				leaf := slices.Index(degree, 1)
				links = append(links, network.Link{A: leaf, B: v}.Sorted())
				degree[leaf]--
				degree[v]--
			}
			if !yield(links) {
				return
			}
		}
	}
}

// Count returns how often a link occurs among links, in either direction.
func Count(links []network.Link, l network.Link) (count int) {
	for _, other := range links {
		if other.Sorted() == l.Sorted() {
			count++
		}
	}
	return count
}

// Lawful reports whether a tree meets the network's limits and rules, with at
// most maxNew new links.
func Lawful(net *network.Network, tree []network.Link, maxNew int) bool {
	ports, links := make([]int, len(net.Hosts)), make([]int, len(net.Hosts))
	for _, l := range tree {
		cables := max(Count(net.Keep, l), 1)
		ports[l.A], ports[l.B] = ports[l.A]+cables, ports[l.B]+cables
		links[l.A], links[l.B] = links[l.A]+1, links[l.B]+1
		if Count(net.Cables, l) == 0 {
			maxNew--
		}
	}
	for v, h := range net.Hosts {
		if h.Limit != network.Unlimited && ports[v] > h.Limit || h.NoTransit && links[v] > 1 {
			return false
		}
	}
	return maxNew >= 0 &&
		!slices.ContainsFunc(net.Keep, func(l network.Link) bool { return Count(tree, l) == 0 }) &&
		!slices.ContainsFunc(net.Forbid, func(l network.Link) bool { return Count(tree, l) > 0 })
}

// Optimum returns the least cost of any lawful tree, or +Inf if there is none.
func Optimum(net *network.Network, g func(hops int) float64, maxNew int) float64 {
	best, r := math.Inf(1), Matrix(net)
	for tree := range Trees(len(net.Hosts)) {
		if Lawful(net, tree, maxNew) {
			best = min(best, Cost(r, tree, g))
		}
	}
	return best
}

// Close reports whether two figures agree to nine digits.
func Close(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b))+1e-12 }

// Rank ranks a network, and fails the test if that is refused.
func Rank(t testing.TB, net *network.Network) *network.Ranked {
	t.Helper()
	r, err := net.Rank()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

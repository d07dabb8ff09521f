package testnet

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// Mesh returns a network with parallel cables, bonded or not, metrics and rates that differ by cable and
// by direction, hosts that forward nothing, shared risks and directed traffic.
func Mesh(random *rand.Rand, n int) *network.Network {
	net := &network.Network{}
	for v := range n {
		net.Hosts = append(net.Hosts, network.Host{Name: fmt.Sprintf("h%02d", v), NoTransit: random.IntN(6) == 0})
		net.HostFacts = append(net.HostFacts, &network.HostFacts{STPPriority: new(4096 * (7 + random.IntN(2)))})
	}
	net.HostFacts[0].Groups = []string{"feed"}
	net.Cables = slices.Concat(Tree(random, n), Links(random, n, 2.5/float64(n)))
	metrics := [][]float64{{0}, {1, 1, 2}, {0.1, 0.2, 0.3}}[random.IntN(3)]
	if random.IntN(3) == 0 {
		net.Cables = append(net.Cables, net.Cables[:1+random.IntN(len(net.Cables))]...)
	}
	style := random.IntN(4)
	for _, l := range net.Cables {
		facts := &network.CableFacts{
			Metric: metrics[random.IntN(len(metrics))], HalfDuplex: random.IntN(8) == 0,
			Rate:   []float64{1e9, 1e9, 2.5e9, 1e10, 1e10, 0}[random.IntN(6)],
			Groups: [][]string{nil, nil, {"duct"}, {"duct", "feed"}}[random.IntN(4)],
			Bond:   []*bool{nil, nil, new(true), new(false)}[(l.A+l.B+style)%4],
		}
		if back := metrics[random.IntN(len(metrics))]; back != facts.Metric && random.IntN(3) == 0 {
			facts.BackMetric = back
		}
		if random.IntN(6) == 0 {
			facts.BackRate = facts.Rate / 5
		}
		net.CableFacts = append(net.CableFacts, facts)
	}
	for _, l := range Links(random, n, 0.7) {
		there, back := float64(random.IntN(300))*1e6, float64(random.IntN(2)*random.IntN(300))*1e6
		net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: l.A, B: l.B, Amount: there + back})
		net.Traffic.Forward = append(net.Traffic.Forward, there)
	}
	return net
}

// Sent returns what each host sends to each other.
func Sent(net *network.Network) [][]float64 {
	sent := Matrix(net)
	for a := range sent {
		for b := range sent {
			sent[a][b] /= 2
		}
	}
	for i, forward := range net.Traffic.Forward {
		d := net.Traffic.Pairs[i]
		sent[d.A][d.B] += forward - d.Amount/2
		sent[d.B][d.A] -= forward - d.Amount/2
	}
	return sent
}

// A Naive is a router that works everything out anew, path by path.
type Naive struct {
	Load     [][]float64 // from host to host
	Up       [][]bool    // by hosts: the link works, and is not blocked
	Stranded float64     // between hosts that are up
	Longest  [][]int     // hops from host to host
	ByHops   []float64   // the traffic that takes so many

	metric [][]float64
	// ports lists, from host to host, the bonds that each take an equal share.
	ports map[network.Link][]bond
}

func square[T float64 | int | bool](n int) [][]T {
	rows := make([][]T, n)
	for a := range rows {
		rows[a] = make([]T, n)
	}
	return rows
}

// Route routes by ECMP or by spanning tree, with some hosts and cables down.
func Route(net *network.Network, stp bool, hostsDown, cablesDown []int) *Naive {
	n := len(net.Hosts)
	r := &Naive{Load: square[float64](n), Up: square[bool](n), Longest: square[int](n), ByHops: make([]float64, n),
		metric: square[float64](n), ports: map[network.Link][]bond{}}
	for i := range net.Cables {
		c := net.Cable(i)
		if !slices.Contains(cablesDown, i) && !slices.Contains(hostsDown, c.A) && !slices.Contains(hostsDown, c.B) {
			r.plug(c)
			r.plug(c.Reversed())
		}
	}
	for l := range r.ports {
		r.choose(l, stp)
	}
	if stp {
		r.block(net)
	}
	distance := r.distances(net)
	var send func(source, from, to, hops int, amount float64)
	send = func(source, from, to, hops int, amount float64) {
		var next []int
		for v, h := range net.Hosts {
			if r.Up[from][v] && (v == to || !h.NoTransit) &&
				math.Abs(r.metric[from][v]+distance[v][to]-distance[from][to]) < 1e-9 {
				next = append(next, slices.Repeat([]int{v}, len(r.ports[network.Link{A: from, B: v}]))...)
			}
		}
		if from == to {
			r.ByHops[hops] += amount
			r.Longest[source][to] = max(r.Longest[source][to], hops)
		}
		for _, v := range next {
			r.Load[from][v] += amount / float64(len(next))
			send(source, v, to, hops+1, amount/float64(len(next)))
		}
	}
	for a, row := range Sent(net) {
		for b, amount := range row {
			if !math.IsInf(distance[a][b], 1) {
				send(a, a, b, 0, amount)
			} else if !slices.Contains(hostsDown, a) && !slices.Contains(hostsDown, b) {
				r.Stranded += amount
			}
		}
	}
	return r
}

func (r *Naive) distances(net *network.Network) [][]float64 {
	d := square[float64](len(r.Up))
	for a := range d {
		for b := range d {
			d[a][b] = r.metric[a][b]
			if !r.Up[a][b] && a != b {
				d[a][b] = math.Inf(1)
			}
		}
	}
	for k, h := range net.Hosts {
		if h.NoTransit {
			continue
		}
		for a := range d {
			for b := range d {
				d[a][b] = min(d[a][b], d[a][k]+d[k][b])
			}
		}
	}
	return d
}

// block exchanges priority vectors, as bridges do, until none changes.
func (r *Naive) block(net *network.Network) {
	type vector struct {
		root   string
		cost   float64
		sender string
		via    int
	}
	id := func(v int) string {
		return fmt.Sprintf("%05d %s %s", *cmp.Or(net.FactsOf(v).STPPriority, new(32768)), net.FactsOf(v).MAC, net.Hosts[v].Name)
	}
	cost := func(a, b int) float64 { return r.ports[network.Link{A: a, B: b}][0].stpCost() }
	best := make([]vector, len(r.Up))
	for v := range best {
		best[v] = vector{id(v), 0, "", -1}
	}
	for changed := true; changed; {
		changed = false
		for v := range best {
			for u := range best {
				if !r.Up[v][u] || net.IsEndHost(v) || net.IsEndHost(u) {
					continue
				}
				offer := vector{best[u].root, best[u].cost + cost(v, u), id(u), u}
				if cmp.Or(cmp.Compare(offer.root, best[v].root), cmp.Compare(offer.cost, best[v].cost),
					cmp.Compare(offer.sender, best[v].sender)) < 0 {
					best[v], changed = offer, true
				}
			}
		}
	}
	for v := range best {
		if net.IsEndHost(v) {
			best[v].via = r.endHostLink(net, v)
		}
	}
	for a := range best {
		for b := range best {
			uses := func(v, u int) bool { return !net.IsEndHost(v) || best[v].via == u }
			r.Up[a][b] = r.Up[a][b] && (best[a].via == b || best[b].via == a) && uses(a, b) && uses(b, a)
		}
	}
}

// endHostLink returns the neighbour on the fastest link to a bridge that is not standby.
func (r *Naive) endHostLink(net *network.Network, v int) int {
	chosen, most := -1, 0.0
	for u, up := range r.Up[v] {
		if !up {
			continue
		}
		b := r.ports[network.Link{A: v, B: u}][0]
		merit := 1 + b.portSpeed()
		if !net.IsEndHost(u) {
			merit += 1e14
		}
		if slices.ContainsFunc(b, func(c network.Cable) bool { return !c.Standby }) {
			merit += 1e13
		}
		if merit > most || merit == most && net.Hosts[u].Name < net.Hosts[chosen].Name {
			chosen, most = u, merit
		}
	}
	return chosen
}

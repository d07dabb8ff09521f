package audit_test

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// mesh returns a small network: a tree or not, connected or not, with doubled
// cables and hosts that forward nothing.
func mesh(random *rand.Rand) *network.Network {
	n := 2 + random.IntN(5)
	net := testnet.Random(random, n)
	net.Cables = testnet.Links(random, n, 0.3*float64(random.IntN(2)))
	if random.IntN(5) > 0 {
		net.Cables = append(net.Cables, testnet.Tree(random, n)...)
	}
	for v := range net.Hosts {
		net.Hosts[v].NoTransit = random.IntN(5) == 0
	}
	return net
}

func mustAudit(t *testing.T, net *network.Network, o audit.Options) *audit.Report {
	t.Helper()
	o.Plan.Effort = 0.001
	r, err := audit.Audit(t.Context(), net, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// distances leaves out the failed parts: a bit for each host, then each cable.
func distances(net *network.Network, failed uint) [][]int {
	var left []network.Link
	for i, l := range net.Cables {
		if failed&(1<<(len(net.Hosts)+i)|1<<l.A|1<<l.B) == 0 {
			left = append(left, l)
		}
	}
	return testnet.Distances(len(net.Hosts), left, func(v int) bool { return !net.Hosts[v].NoTransit })
}

func lost(net *network.Network, failed uint) (sum float64) {
	traffic := testnet.Matrix(net)
	for a, row := range distances(net, failed) {
		for b, hops := range row[:a] {
			if hops == testnet.Unreachable {
				sum += traffic[a][b]
			}
		}
	}
	return sum
}

func TestLoadsAndCostAgainstBruteForce(t *testing.T) {
	for seed, random := range testnet.Seeds(400) {
		limit := 2
		r := mustAudit(t, mesh(random), audit.Options{MaxHops: &limit})
		net := &r.Network.Network
		d, loads := distances(net, 0), map[network.Link]float64{}
		var send func(from, to int, amount float64)
		send = func(from, to int, amount float64) {
			var next []int
			for v, h := range net.Hosts {
				if d[from][v] == 1 && d[v][to] == d[from][to]-1 && (v == to || !h.NoTransit) {
					next = append(next, v)
				}
			}
			for _, v := range next {
				loads[network.Link{A: from, B: v}.Sorted()] += amount / float64(len(next))
				send(v, to, amount/float64(len(next)))
			}
		}
		cost, connected, far := 0.0, true, 0
		for a, row := range testnet.Matrix(net) {
			for b, amount := range row {
				send(a, b, amount/2)
				cost, connected = cost+amount/2*float64(d[a][b]), connected && d[a][b] != testnet.Unreachable
				if a < b && amount > 0 && d[a][b] > limit && d[a][b] != testnet.Unreachable {
					far++
				}
			}
		}
		rules := map[audit.Rule]int{}
		for _, f := range r.Findings {
			rules[f.Rule]++
		}
		if r.Connected != connected || connected && !testnet.Close(r.Cost, cost) ||
			connected != (rules[audit.Disconnected] == 0) || rules[audit.OverHops] != far {
			t.Fatalf("seed %d: %+v, %v; want cost %v, connected %v, %d far pairs",
				seed, r.Measurement, r.Findings, cost, connected, far)
		}
		for _, l := range r.Links {
			if !testnet.Close(l.Load, loads[l.Link]) {
				t.Fatalf("seed %d: %+v, want %v", seed, l, loads[l.Link])
			}
		}
	}
}

func TestFailuresAgainstBruteForce(t *testing.T) {
	for seed, random := range testnet.Seeds(400) {
		net := mesh(random)
		f := planner.Failures{K: 1 + random.IntN(2), Ratio: []float64{1, 0.2, 5}[seed%3]}
		plan := planner.Options{Cost: planner.FailureCost(f)}
		r := mustAudit(t, net, audit.Options{Failures: []planner.Failures{f}, Plan: plan})
		net, n := &r.Network.Network, len(net.Hosts)
		var sum, weights float64
		for failed := range uint(1) << (n + len(net.Cables)) {
			if bits.OnesCount(failed) == f.K {
				weight := math.Pow(f.Ratio, float64(bits.OnesCount(failed&(1<<n-1))))
				sum, weights = sum+weight*lost(net, failed), weights+weight
			}
		}
		if risk := r.Risks[0]; !risk.Exact || !testnet.Close(risk.Probability*r.Network.Total, sum/weights) ||
			r.Connected && r.Cost != risk.Probability {
			t.Fatalf("seed %d: %+v, want %v", seed, risk, sum/weights/r.Network.Total)
		}

		got := map[string]float64{}
		for _, point := range r.SinglePoints {
			got[fmt.Sprint(point.Hosts)] = point.LostTraffic
			if point.CutOff != len(point.CutOffHosts) {
				t.Fatalf("seed %d: %+v", seed, point)
			}
		}
		if !r.Connected || !slices.ContainsFunc(net.Hosts, func(h network.Host) bool { return !h.NoTransit }) {
			continue
		}
		for part := range n + len(net.Cables) {
			hosts, splits := []int{part}, false
			if part >= n {
				hosts = []int{net.Cables[part-n].A, net.Cables[part-n].B}
			}
			for a, row := range distances(net, 1<<part) {
				for b, hops := range row {
					splits = splits || hops == testnet.Unreachable && a != part && b != part
				}
			}
			if amount, listed := got[fmt.Sprint(hosts)]; splits && !(listed && testnet.Close(amount, lost(net, 1<<part))) ||
				listed && !splits && !slices.ContainsFunc(net.Hosts, func(h network.Host) bool { return h.NoTransit }) {
				t.Fatalf("seed %d: %v splits the network: %v; got %+v", seed, hosts, splits, r.SinglePoints)
			}
		}
	}
}

func ring(n int) *network.Network {
	net := &network.Network{Traffic: network.Uniform(n)}
	for v := range n {
		net.Hosts = append(net.Hosts, network.Host{Name: fmt.Sprint(v)})
		net.Cables = append(net.Cables, network.Link{A: v, B: (v + 1) % n})
	}
	return net
}

func TestEstimatedRiskIsWithinItsError(t *testing.T) {
	// With k cables of a ring down, a pair d apart stays connected if all k lie on one side.
	const n, k = 80, 4
	oneSide := func(d int) float64 {
		return float64(d*(d-1)*(d-2)*(d-3)) / (n * (n - 1) * (n - 2) * (n - 3))
	}
	want := 0.0
	for d := 1; d < n; d++ {
		want += (1 - oneSide(d) - oneSide(n-d)) / (n - 1)
	}
	risk := mustAudit(t, ring(n), audit.Options{Failures: []planner.Failures{{K: k}}}).Risks[0]
	if risk.Exact || risk.StdError <= 0 || risk.StdError > 0.001 || math.Abs(risk.Probability-want) > 4*risk.StdError {
		t.Errorf("%+v, want %v", risk, want)
	}
}

func TestMeasureEstimatesAHugeMesh(t *testing.T) {
	const n = 30_001
	r, _ := ring(n).Rank()
	m, err := audit.Measure(t.Context(), r, planner.Cost{})
	if err != nil || !m.Estimated || !testnet.Close(m.MeanHops, (n+1)/4.0) {
		t.Errorf("%+v, %v", m, err)
	}
}

func TestSuggestionsBeatEverySingleExchange(t *testing.T) {
	hops := func(d int) float64 { return float64(d) }
	for seed, random := range testnet.Seeds(200) {
		n := 3 + random.IntN(6)
		net := testnet.Random(random, n)
		net.Cables = testnet.Tree(random, n)
		net.Keep = net.Cables[:seed%2]
		for v, degree := range network.Degrees(n, net.Cables) {
			net.Hosts[v].Limit = degree + random.IntN(2)
		}
		r := mustAudit(t, net, audit.Options{})
		net, traffic := &r.Network.Network, testnet.Matrix(&r.Network.Network)
		rewired := func(remove, add []network.Link) []network.Link {
			kept := slices.DeleteFunc(slices.Clone(net.Cables), func(l network.Link) bool { return slices.Contains(remove, l) })
			return append(kept, add...)
		}
		best := r.Cost
		for _, s := range r.Suggestions {
			tree := rewired(s.Remove, s.Add)
			if !testnet.Lawful(net, tree, n) || !testnet.Close(s.Cost, testnet.Cost(traffic, tree, hops)) || s.Cost >= r.Cost {
				t.Fatalf("seed %d: %+v", seed, s)
			}
			best = min(best, s.Cost)
		}
		for i := range net.Cables {
			for _, add := range testnet.Links(random, n, 1) {
				tree := rewired(net.Cables[i:i+1], []network.Link{add})
				_, parts := network.Parts(n, tree)
				if parts == 1 && testnet.Lawful(net, tree, n) && testnet.Cost(traffic, tree, hops) < best-1e-9 {
					t.Fatalf("seed %d: %v beats %+v", seed, tree, r.Suggestions)
				}
			}
		}
	}
}

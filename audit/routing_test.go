package audit_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// quick spares the tests of routing a search for the best tree.
var quick = planner.Options{Method: planner.TStar}

func sameShare(got float64, known bool, want float64) bool {
	if want == 0 || known && got == 0 { // which of a blocked link's cables is judged makes no difference
		return got == 0 && !(want > 0)
	}
	return known != math.IsNaN(want) && (!known || math.Abs(got-want) < 1e-9)
}

func TestRoutingAgainstANaiveRouter(t *testing.T) {
	for seed, random := range testnet.Seeds(600) {
		routing, o := []audit.Routing{audit.ECMP, audit.STP}[seed%2], quick
		o.Cost, _ = planner.ParseCost("power:2", 1)
		r := mustAudit(t, testnet.Mesh(random, 2+random.IntN(9)), audit.Options{Plan: o, Routing: routing, MaxHops: new(2)})
		naive := testnet.Route(&r.Network.Network, routing == audit.STP, nil, nil)
		for _, l := range r.Links {
			if !testnet.Close(l.LoadAB, naive.Load[l.A][l.B]) || !testnet.Close(l.LoadBA, naive.Load[l.B][l.A]) ||
				!sameShare(l.Utilization, l.Judged, naive.Utilization(l.A, l.B)) || l.Blocked == naive.Up[l.A][l.B] {
				t.Fatalf("seed %d: %+v, want %v and %v", seed, l, naive.Load[l.A][l.B], naive.Load[l.B][l.A])
			}
		}
		cost, far := 0.0, 0
		for hops, amount := range naive.ByHops {
			cost += amount * float64(hops*hops)
		}
		for _, d := range r.Network.Traffic.Pairs {
			if max(naive.Longest[d.A][d.B], naive.Longest[d.B][d.A]) > 2 {
				far++
			}
		}
		found := len(slices.DeleteFunc(r.Findings, func(f audit.Finding) bool { return f.Rule != audit.OverHops }))
		if r.Connected && (!testnet.Close(r.Cost, cost) || naive.Stranded > 0) || found != far {
			t.Fatalf("seed %d: cost %v and %d far pairs, want %v and %d", seed, r.Cost, found, cost, far)
		}
	}
}

// everyFailure lists the hosts and the cables of each single failure.
func everyFailure(net *network.Network) (failures [][2][]int) {
	groups := map[string][2][]int{}
	for v := range net.Hosts {
		failures = append(failures, [2][]int{{v}, nil})
		for _, name := range net.FactsOf(v).Groups {
			groups[name] = [2][]int{append(groups[name][0], v), groups[name][1]}
		}
	}
	for i := range net.Cables {
		failures = append(failures, [2][]int{nil, {i}})
		for _, name := range net.Cable(i).Groups {
			groups[name] = [2][]int{groups[name][0], append(groups[name][1], i)}
		}
	}
	for _, members := range groups {
		failures = append(failures, members)
	}
	return failures
}

func TestFailuresAgainstANaiveRouter(t *testing.T) {
	for seed, random := range testnet.Seeds(400) {
		routing, net := []audit.Routing{audit.ECMP, audit.STP}[seed%2], testnet.Mesh(random, 3+random.IntN(8))
		o := audit.Options{Plan: quick, Routing: routing, Survive: audit.Survive{Links: true, Hosts: true, Groups: true}}
		if seed%5 == 0 {
			o.Fail = []string{net.LinkName(net.Cables[0])}
		}
		r := mustAudit(t, net, o)
		ranked := &r.Network.Network
		var down []int
		for i, l := range ranked.Cables {
			if o.Fail != nil && (network.Link{A: r.Network.Index[l.A], B: r.Network.Index[l.B]}).Sorted() == net.Cables[0] {
				down = append(down, i)
			}
		}
		intact := testnet.Route(ranked, routing == audit.STP, nil, down)
		worst := slices.Repeat([]float64{math.NaN()}, len(r.Links))
		var want, got []float64
		for _, f := range everyFailure(ranked) {
			if f[0] == nil && len(f[1]) == 1 && slices.Contains(down, f[1][0]) &&
				len(want) < len(ranked.Hosts)+len(ranked.Cables)-len(down) {
				continue
			}
			naive := testnet.Route(ranked, routing == audit.STP, f[0], slices.Concat(down, f[1]))
			for i, l := range r.Links {
				if share := naive.Utilization(l.A, l.B); !math.IsNaN(share) && !(share <= worst[i]) {
					worst[i] = share
				}
			}
			want = append(want, naive.Stranded)
		}
		for i, l := range r.Links {
			if !sameShare(l.WorstUtilization, l.WorstCause != "", worst[i]) {
				t.Fatalf("seed %d: %+v, want %v", seed, l, worst[i])
			}
		}
		for _, outcome := range r.Outcomes {
			got = append(got, outcome.Stranded)
		}
		slices.Sort(got)
		slices.Sort(want)
		if intact.Stranded == 0 && down == nil && !slices.EqualFunc(got, want, testnet.Close) {
			t.Fatalf("seed %d: stranded %v, want %v", seed, got, want)
		}
	}
}

func TestAnInterruptStopsTheFailures(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	o := audit.Options{Survive: audit.Survive{Links: true}, Plan: planner.Options{Progress: func(string, float64) {
		calls++
		cancel()
	}}}
	if _, err := audit.Audit(ctx, ring(200), o); !errors.Is(err, context.Canceled) || calls == 0 || calls > 100 {
		t.Errorf("%v after %d failures", err, calls)
	}
}

func TestSpanningTreeAgainstLinuxBridges(t *testing.T) {
	t.Parallel()
	lab := testnet.NewLab(t)
	var blocked []string
	for seed, random := range testnet.Seeds(6) {
		const n = 6
		net := &network.Network{Traffic: network.Uniform(n)}
		for v, address := range random.Perm(n) {
			priority := 4096 * (7 + random.IntN(2))
			net.Hosts = append(net.Hosts, network.Host{Name: fmt.Sprintf("n%ds%d", seed, v)})
			net.HostFacts = append(net.HostFacts,
				&network.HostFacts{STPPriority: &priority, MAC: fmt.Sprintf("02000000%02x%02x", seed, address)})
			lab.AddBridge(net.Hosts[v].Name, fmt.Sprintf("02:00:00:00:%02x:%02x", seed, address), priority)
		}
		port := func(at, to string) string { return at + "-" + to }
		for _, l := range slices.Concat(testnet.Tree(random, n), testnet.Links(random, n, 0.4)) {
			if a, b, cost := net.Hosts[l.A].Name, net.Hosts[l.B].Name, 10*(1+random.IntN(3)); testnet.Count(net.Cables, l) == 0 {
				net.Cables, net.CableFacts = append(net.Cables, l), append(net.CableFacts, &network.CableFacts{STPCost: cost})
				lab.AddCable(a, port(a, b), b, port(b, a))
				lab.Run("bridge link set dev %s cost %d; bridge link set dev %s cost %[2]d", port(a, b), cost, port(b, a))
			}
		}
		r := mustAudit(t, net, audit.Options{Plan: quick, Routing: audit.STP})
		for _, l := range r.Links {
			if l.Blocked {
				blocked = append(blocked, port(r.Network.Hosts[l.BlockedAt].Name, r.Network.Hosts[l.A+l.B-l.BlockedAt].Name))
			}
		}
	}
	if len(blocked) < 12 {
		t.Errorf("only %d ports block", len(blocked))
	}
	lab.WantBlocking(blocked)
}

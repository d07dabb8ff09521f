package dotio_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// The work list is carried out on a model of the ports.
func TestTheWorkListCanBeCarriedOut(t *testing.T) {
	unplugged := 0
	for seed, random := range testnet.Seeds(400) {
		n, text := 3+random.IntN(6), "graph {"
		for i, l := range slices.Concat(testnet.Tree(random, n), testnet.Links(random, n, 0.3)) {
			text += fmt.Sprintf([]string{"h%d:p%d -- h%d:q%[2]d;",
				"h%[1]d:n -- h%[3]d;"}[min(seed%3, random.IntN(2))], l.A, i, l.B)
		}
		for _, l := range testnet.Links(random, n, 0.5) {
			text += fmt.Sprintf("h%d -- h%d [link=false, traffic=%d];", l.A, l.B, random.IntN(99))
		}
		d := read(t, text+"}", dotio.ReadOptions{MaxDegree: []int{dotio.DegreeCurrent, 3, 5, dotio.DegreeUnlimited}[seed%4]})
		result := plan(t, d, "hops")
		cabling := d.Cabling(result)

		// fits plugs the plan and the spare cables, and one more if asked.
		fits := func(extra ...dotio.Cable) bool {
			used, taken := make([]int, n), map[string]bool{}
			spare := slices.DeleteFunc(slices.Clone(cabling.Removed), func(c dotio.Cable) bool { return !c.Spare })
			for _, c := range slices.Concat(cabling.Plan, spare, extra) {
				for host, port := range map[int]string{c.A: c.APort(), c.B: c.BPort()} {
					socket, limit := fmt.Sprint(host, ":", port), result.Network.Hosts[host].Limit
					used[host]++
					if port != "" && taken[socket] || limit > 0 && used[host] > limit {
						return false
					}
					taken[socket] = true
				}
			}
			return true
		}
		if !fits() {
			t.Fatalf("seed %d: a port is used twice, or too many are", seed)
		}
		kept := 0
		for _, c := range cabling.Plan {
			if !c.Added {
				kept++
			}
		}
		if kept+len(cabling.Removed) != len(d.Network.Cables) {
			t.Fatalf("seed %d: cables are lost", seed)
		}
		for _, c := range cabling.Removed {
			if !c.Spare {
				unplugged++
				if fits(c) {
					t.Fatalf("seed %d: %+v is unplugged, but is in nobody's way in\n%s", seed, c, text)
				}
			}
		}
	}
	if unplugged < 400 {
		t.Errorf("only %d cables were unplugged", unplugged)
	}
}

// tangled returns a network with named ports, and cables that are parallel, kept,
// ignored, listed from both ends, or asked for on a port that may be taken.
func tangled(random *rand.Rand) string {
	n, text := 3+random.IntN(5), "graph { oob [ignore=true];"
	ports := make([]int, n)
	port := func(v int) string {
		ports[v]++
		if random.IntN(5) == 0 {
			return fmt.Sprint("h", v)
		}
		return fmt.Sprintf("h%d:p%d", v, ports[v])
	}
	tree := testnet.Tree(random, n)
	for _, l := range slices.Concat(tree, tree[:random.IntN(3)], testnet.Links(random, n, 0.2)) {
		a, b := port(l.A), port(l.B)
		text += fmt.Sprintf("%s -- %s [%s];\n", a, b, []string{"keep=true", "ignore=true", "", "", "", "", ""}[random.IntN(7)])
		if strings.Contains(a+b, ":") && random.IntN(4) == 0 && !strings.HasSuffix(text, "ignore=true];\n") {
			text += fmt.Sprintf("%s -- %s;\n", b, a)
		}
	}
	text += port(0) + " -- oob;\n"
	for _, l := range testnet.Links(random, n, 0.08) {
		text += fmt.Sprintf("h%d:p%d -- h%d:p%d [link=false, keep=true];\n", l.A, 1+random.IntN(4), l.B, 1+random.IntN(4))
	}
	for _, l := range testnet.Links(random, n, 0.6) {
		text += fmt.Sprintf("h%d -- h%d [link=false, traffic=%d];\n", l.A, l.B, random.IntN(99))
	}
	return text + "}"
}

// cableNames lists cables by their hosts and ports, whichever way they run.
func cableNames(net *network.Network) (names []string) {
	for i := range net.Cables {
		c := net.Cable(i)
		names = append(names, cableName(net, c.A, c.APort, c.B, c.BPort))
	}
	return names
}

func cableName(net *network.Network, a int, aPort string, b int, bPort string) string {
	x, y := net.Hosts[a].Name+":"+aPort, net.Hosts[b].Name+":"+bPort
	return min(x, y) + " " + max(x, y)
}

func TestTheWorkListLeadsFromTodayToThePlan(t *testing.T) {
	planned, moved := 0, 0
	for seed, random := range testnet.Seeds(500) {
		text := tangled(random)
		d := read(t, text, dotio.ReadOptions{MaxDegree: 3 + seed%3})
		objective := []string{"hops", "hops", "power:2", "failure:1"}[seed%4]
		result := plan(t, d, objective)
		if result == nil {
			continue
		}
		planned++
		r, cabling := &result.Network.Network, d.Cabling(result)
		name := func(c dotio.Cable) string { return cableName(r, c.A, c.APort(), c.B, c.BPort()) }
		plugged, spares := cableNames(d.Network), []string{}
		for _, c := range cabling.Removed {
			if i := slices.Index(plugged, name(c)); c.Spare {
				spares = append(spares, name(c))
			} else if i < 0 {
				t.Fatalf("seed %d: there is no cable %s to unplug in\n%s", seed, name(c), text)
			} else {
				plugged = slices.Delete(plugged, i, i+1)
			}
		}
		for _, c := range cabling.Plan {
			if c.Added {
				plugged = append(plugged, name(c))
			}
			if c.Added && testnet.Count(r.Cables, network.Link{A: c.A, B: c.B}) > 0 {
				moved++
			}
		}

		again := read(t, written(t, d, result, dotio.WriteOptions{Plain: true}), dotio.ReadOptions{})
		got := slices.Sorted(slices.Values(plugged))
		if want := slices.Sorted(slices.Values(append(cableNames(again.Network), spares...))); !slices.Equal(got, want) {
			t.Fatalf("seed %d: the work list gives\n%v, not the plan and its spares\n%v in\n%s", seed, got, want, text)
		}
		ends := strings.Fields(strings.Join(plugged, " "))
		for v, h := range r.Hosts {
			own := slices.DeleteFunc(slices.Clone(ends), func(end string) bool { return !strings.HasPrefix(end, h.Name+":") })
			used := len(own)
			for _, port := range r.FactsOf(v).HeldPorts {
				own = append(own, h.Name+":"+port)
			}
			named := slices.DeleteFunc(own, func(end string) bool { return end == h.Name+":" })
			if used > h.Limit || len(slices.Compact(slices.Sorted(slices.Values(named)))) < len(named) {
				t.Fatalf("seed %d: %s has %d cables, on %v, in\n%s", seed, h.Name, used, named, text)
			}
		}
		report, err := audit.Audit(t.Context(), again.Network,
			audit.Options{Plan: planner.Options{Cost: result.Objective, Effort: 0.001}})
		if err != nil || !report.Pass() || !testnet.Close(report.Cost, result.Cost) {
			t.Fatalf("seed %d: a plan that costs %v audits as %+v, %v in\n%s", seed, result.Cost, report, err, text)
		}
	}
	if planned < 300 || moved < 10 {
		t.Errorf("only %d plans, with %d cables moved", planned, moved)
	}
}

// The settings in a plan must make spanning tree use the cables that the plan counted on.
func TestAPlanWithKeptParallelCablesHoldsUnderSpanningTree(t *testing.T) {
	rates := []string{"1G", "1G", "1G/500M", "25G", "100G"}
	for seed, random := range testnet.Seeds(150) {
		n := 2 + random.IntN(3)
		text := fmt.Sprintf("graph { path_costs=%s;", []string{"long", "short"}[seed%2])
		tree := testnet.Tree(random, n)
		for _, l := range slices.Concat(tree, tree, tree[:random.IntN(2)]) {
			text += fmt.Sprintf("h%d -- h%d [keep=true, bandwidth=%q];", l.A, l.B, rates[random.IntN(len(rates))])
		}
		d := read(t, text+fmt.Sprintf(`h0 -- h%d [link=false, traffic="800M"] }`, n-1), dotio.ReadOptions{})
		result := plan(t, d, "hops")
		again := read(t, written(t, d, result, dotio.WriteOptions{Plain: true}), dotio.ReadOptions{})
		report, err := audit.Audit(t.Context(), again.Network, audit.Options{Routing: audit.STP})
		if peak, _ := result.Peak(); err != nil || report.Fullest().Utilization > peak*(1+1e-9) {
			t.Fatalf("seed %d: the plan's peak is %v, and the audit's %+v (%v), in\n%s", seed, peak, report.Fullest(), err, text)
		}
	}
}

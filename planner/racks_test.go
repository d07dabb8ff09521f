package planner_test

import (
	"math"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A seating is a tree of three switches in a row, with each server at one of them.
type seating struct {
	cost    float64
	busiest float64 // the greatest load on a link between switches
}

// seatings lists every such tree within the limits. Hosts 0 to 2 are the switches.
func seatings(net *network.Network, g func(hops int) float64) (all []seating) {
	n := len(net.Hosts)
	for middle := range 3 {
		place := make([]int, n) // in the row
		place[middle], place[(middle+1)%3], place[(middle+2)%3] = 1, 0, 2
		for code := range int(math.Pow(3, float64(n-3))) {
			used := [3]int{1, 2, 1}
			for v := 3; v < n; v++ {
				place[v], code = code%3, code/3
				used[place[v]]++
			}
			if slices.Max(used[:]) > net.Hosts[0].Limit {
				continue
			}
			var loads [2]float64
			cost := 0.0
			for _, d := range net.Traffic.Pairs {
				from, to := min(place[d.A], place[d.B]), max(place[d.A], place[d.B])
				cost += d.Amount * g(2+to-from)
				for link := from; link < to; link++ {
					loads[link] += d.Amount
				}
			}
			all = append(all, seating{cost, max(loads[0], loads[1])})
		}
	}
	return all
}

// With 11 hosts and a cost that is not affine, only branching on leaves can prove anything under a gate.
func TestRacksWithinGatesAgainstBruteForce(t *testing.T) {
	proven, impossible := 0, 0
	for seed, random := range testnet.Seeds(24) {
		g := func(hops int) float64 { return math.Pow(float64(hops), float64(1+min(seed%4, 1))) }
		net := &network.Network{Hosts: hostsWith(5, 5, 5, 1, 1, 1, 1, 1, 1, 1, 1)}
		totals := make([]float64, len(net.Hosts))
		for _, l := range testnet.Links(random, 8, 0.8) {
			d := network.Demand{A: l.A + 3, B: l.B + 3, Amount: float64(1 + random.IntN(30))}
			net.Traffic.Pairs = append(net.Traffic.Pairs, d)
			totals[d.A] += d.Amount
			totals[d.B] += d.Amount
		}
		all := seatings(net, g)
		cheapest := slices.MinFunc(all, func(a, b seating) int { return int(a.cost - b.cost) })
		gate := max(cheapest.busiest-1, slices.Max(totals))
		if seed%16 < 2 {
			gate = slices.MinFunc(all, func(a, b seating) int { return int(a.busiest - b.busiest) }).busiest - 1
		}
		optimum := math.Inf(1)
		for _, s := range all {
			if s.busiest <= gate {
				optimum = min(optimum, s.cost)
			}
		}
		plan := mustPlan(t, net, planner.Options{Cost: planner.CostFunc("g", g), MaxLoad: &gate})
		switch {
		case math.IsInf(optimum, 1):
			impossible++
			if !plan.NoneFits || plan.Optimal() || plan.MeetsGates() {
				t.Fatalf("seed %d: no tree fits, but the plan says: %s", seed, plan.Claim())
			}
		case !plan.Optimal() || !plan.MeetsGates() || plan.NoneFits || plan.Cost != optimum:
			t.Fatalf("seed %d: the optimum is %v, but the plan costs %v and says: %s", seed, optimum, plan.Cost, plan.Claim())
		case optimum > cheapest.cost:
			proven++
		}
	}
	if proven < 3 || impossible < 3 {
		t.Errorf("the gate raised the cost %d times, and left no tree %d times", proven, impossible)
	}
}

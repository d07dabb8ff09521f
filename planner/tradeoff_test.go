package planner_test

import (
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

func TestEachRowOfTheTradeoffCanBeHad(t *testing.T) {
	for seed, random := range testnet.Seeds(6) {
		const n, switches = 60, 6
		net := &network.Network{Hosts: hostsWith(slices.Repeat([]int{4}, n)...), Cables: testnet.Tree(random, n)}
		for v := 1; v < n; v++ {
			net.Cables[v-1] = network.Link{A: (v - 1) / 3, B: v}
			if seed%2 == 0 {
				net.Hosts[0].Limit, net.Hosts[v].Limit = 15, 1+11*min(switches/(v+1), 1)
				net.Cables[v-1].A = v % switches * min(v/switches, 1)
			}
		}
		if seed >= 4 { // the cut tree then proves the plan, and the drafts are brief
			net.Hosts = hostsWith(slices.Repeat([]int{network.Unlimited}, n)...)
		}
		for _, l := range testnet.Links(random, n, 0.08) {
			net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: l.A, B: l.B, Amount: float64(1 + random.IntN(99))})
		}
		o := planner.Options{Effort: 0.002, Seed: uint64(seed)}
		plan := mustPlan(t, net, o)
		rows := planner.Tradeoff(t.Context(), net, plan)
		if len(rows) < 5 || len(rows) > 10 || rows[0].NewLinks != 0 || rows[len(rows)-1].Cost < plan.Cost {
			t.Fatalf("seed %d: %v for a plan that costs %v", seed, rows, plan.Cost)
		}
		for i, row := range rows {
			o.MaxNewLinks = &row.NewLinks
			inOrder := i == 0 || row.Cost <= rows[i-1].Cost && row.NewLinks > rows[i-1].NewLinks
			if cost := mustPlan(t, net, o).Cost; cost > row.Cost || !inOrder {
				t.Fatalf("seed %d: %v gives %v, in %v", seed, row, cost, rows)
			}
		}
	}
}

// Estates have bonds and candidates beside today's cables, whose links are not new although their cables are.
func TestEachRowOfTheTradeoffMeetsTheGatesAsThePlanDoes(t *testing.T) {
	checked := 0
	for seed, random := range testnet.Seeds(80) {
		net, terms := testnet.Estate(random, 2+random.IntN(4))
		o := optionsOf(terms)
		o.SurviveLinks = seed%2 == 0
		plan, err := planner.Plan(t.Context(), net, o)
		if err != nil {
			continue
		}
		rows := planner.Tradeoff(t.Context(), net, plan)
		if len(rows) == 0 {
			t.Fatalf("seed %d: no rows", seed)
		}
		for _, row := range rows {
			checked++
			o.MaxNewLinks = &row.NewLinks
			got := mustPlan(t, net, o)
			if got.Cost > row.Cost*(1+1e-9) || len(got.Misses) > len(plan.Misses) ||
				len(got.Unprotected) > len(plan.Unprotected) {
				t.Fatalf("seed %d: %v gives %v with %v and %v", seed, row, got.Cost, got.Misses, got.Unprotected)
			}
		}
	}
	if checked < 50 {
		t.Errorf("only %d rows were checked", checked)
	}
}

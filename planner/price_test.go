package planner_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

func treeAsGiven(plan *planner.Result) (tree []network.Link) {
	for _, l := range plan.Links {
		tree = append(tree, network.Link{A: plan.Network.Index[l.Parent], B: plan.Network.Index[l.Child]}.Sorted())
	}
	return tree
}

func TestPricesAndBudgetsAgainstBruteForce(t *testing.T) {
	outcomes := map[string]int{}
	for seed, random := range testnet.Seeds(400) {
		net, terms := testnet.Estate(random, 3+random.IntN(4))
		testnet.AddPrices(random, net)
		if seed%2 == 0 {
			terms.Cost = "price"
		}
		if seed%2 == 1 || seed%10 == 0 {
			terms.Price = new(float64(random.IntN(8)) * 5)
		}
		best := testnet.BestFit(net, terms)
		plan, err := planner.Plan(t.Context(), net, optionsOf(terms))
		if err != nil || plan.RolesYielded {
			if best.Lawful {
				t.Fatalf("seed %d: %v, but %+v is a tree", seed, err, best)
			}
			continue
		}
		own := testnet.JudgeFit(net, terms, treeAsGiven(plan))
		bill, _ := plan.Bill()
		switch {
		case !own.Lawful || own.Fits != (len(plan.Misses) == 0) || terms.Cost == "price" && bill.Total != plan.Cost:
			t.Fatalf("seed %d: the plan is %+v, but says %v, %+v and %+v", seed, own, plan.Cost, bill, plan.Misses)
		case !best.Fits && (plan.Optimal() || !plan.NoneFits):
			t.Fatalf("seed %d: no tree fits, but the plan says %q and %v", seed, plan.Proof, plan.NoneFits)
		case !best.Fits:
			outcomes["misses"]++
		case !plan.Optimal() || !testnet.Close(plan.Cost, best.Cost) ||
			terms.Cost == "price" && !testnet.Close(own.Hops, best.Hops):
			t.Fatalf("seed %d: cost %v by %q with %+v, which is %+v, but the optimum is %+v",
				seed, plan.Cost, plan.Proof, plan.Misses, own, best)
		case bill.Total > 0:
			outcomes["builds"]++
		}
	}
	if outcomes["builds"] < 50 || outcomes["misses"] < 30 {
		t.Errorf("the cases are one-sided: %v", outcomes)
	}
}

func TestTheCheapestPlanThatSurvivesAgainstBruteForce(t *testing.T) {
	survivors := 0
	for seed, random := range testnet.Seeds(60) {
		n := 3 + random.IntN(3)
		net := testnet.Survey(random, n)
		for i := range net.Candidates {
			net.Candidates[i].Rate = 0
		}
		net.Candidates = net.Candidates[:min(len(net.Candidates), 12)]
		least := cheapestSurvivor(net)
		plan, err := planner.Plan(t.Context(), net, planner.Options{Cost: planner.PriceCost(), SurviveLinks: true, Effort: 0.02})
		if err != nil || !plan.MeetsGates() {
			if !math.IsInf(least, 1) {
				t.Fatalf("seed %d: %v, but %v buys a network that survives", seed, err, least)
			}
			continue
		}
		survivors++
		if bill, _ := plan.Bill(); plan.Cost != least || bill.Total != least || !plan.Optimal() {
			t.Fatalf("seed %d: %v by %q, with a bill of %v; the least is %v", seed, plan.Cost, plan.Proof, bill, least)
		}
		for budget, meets := range map[float64]bool{least: true, least - 1: false} {
			within := mustPlan(t, net, planner.Options{MaxPrice: &budget, SurviveLinks: true, Effort: 0.02})
			if within.MeetsGates() != meets || within.NoneFits == meets {
				t.Fatalf("seed %d: %v of %v gives %+v: %s", seed, budget, least, within.Misses, within.Claim())
			}
		}
	}
	if survivors < 30 {
		t.Errorf("only %d cases survive", survivors)
	}
}

// cheapestSurvivor tries every set of candidates, and returns +Inf if none outlives each one's failure.
func cheapestSurvivor(net *network.Network) float64 {
	n, least := len(net.Hosts), math.Inf(1)
	for set := range 1 << len(net.Candidates) {
		var cables []network.Link
		price := 0.0
		for i, c := range net.Candidates {
			if set>>i&1 == 1 {
				cables, price = append(cables, c.Link), price+*c.Price
			}
		}
		lawful := len(cables) >= n
		for v, degree := range network.Degrees(n, cables) {
			lawful = lawful && degree <= net.Hosts[v].Limit
		}
		if lawful && price < least && survives(n, cables, len(cables)) {
			least = price
		}
	}
	return least
}

// Idle hosts on cables of today change no price, but put a survey beyond the exact method. So
// the search and the bound must work alone, on a known answer.
func TestTheSearchAndTheBoundAgainstTheExactPrice(t *testing.T) {
	const sites, extras = 12, 10
	matched, cases := 0, 0
	for seed, random := range testnet.Seeds(12) {
		net := testnet.Survey(random, sites)
		net.Hosts[0].Limit = network.Unlimited
		exactly := planner.Options{Cost: planner.PriceCost(), Method: planner.Exact, Effort: 0.01}
		exact, err := planner.Plan(t.Context(), net, exactly)
		if err != nil || len(exact.Misses) > 0 {
			continue
		}
		for i := range extras {
			net.Cables = append(net.Cables, network.Link{A: 0, B: len(net.Hosts)})
			net.Hosts = append(net.Hosts, network.Host{Name: string(rune('A' + i))})
		}
		plan := mustPlan(t, net, planner.Options{Cost: planner.PriceCost(), Effort: 0.1})
		if !exact.Optimal() || len(plan.Misses) > 0 || plan.Cost < exact.Cost ||
			plan.LowerBound > exact.Cost || plan.LowerBound < exact.Cost/2 {
			t.Errorf("seed %d: %v with the bound %v, but the optimum is %v by %q",
				seed, plan.Cost, plan.LowerBound, exact.Cost, exact.Proof)
		}
		if cases++; plan.Cost == exact.Cost {
			matched++
		}
	}
	if cases < 8 || matched < cases-1 {
		t.Errorf("the search matched %d of %d optima", matched, cases)
	}
}

func TestEachBudgetOfTheTradeoffBuysItsCost(t *testing.T) {
	net := testnet.Survey(rand.New(rand.NewPCG(1, 2)), 22)
	cheapest := mustPlan(t, net, planner.Options{Cost: planner.PriceCost(), Effort: 0.05})
	generous := mustPlan(t, net, planner.Options{MaxPrice: new(2 * cheapest.Cost), Effort: 0.05})
	for _, plan := range []*planner.Result{cheapest, generous} {
		rows := planner.Tradeoff(t.Context(), net, plan)
		isDearerAndBetter := func(a, b planner.Budget) bool { return *a.Price < *b.Price && a.Cost > b.Cost }
		if len(rows) < 3 || len(rows) > 10 || *rows[0].Price != cheapest.Cost {
			t.Fatalf("%d rows from %v: %+v", len(rows), cheapest.Cost, rows)
		}
		for i, row := range rows {
			bought := mustPlan(t, net, planner.Options{MaxPrice: row.Price, Effort: 0.05})
			if len(bought.Misses) > 0 || bought.Cost > row.Cost*(1+1e-9) || i > 0 && !isDearerAndBetter(rows[i-1], row) {
				t.Errorf("%v buys %v with %+v, and not %v", *row.Price, bought.Cost, bought.Misses, row.Cost)
			}
		}
	}
}

func TestAKeptCandidateIsPaidForAndAnUnpricedOneIsNotUsed(t *testing.T) {
	candidate := func(a, b int, price *float64, keep bool) network.Cable {
		return network.Cable{Link: network.Link{A: a, B: b}, CableFacts: network.CableFacts{Price: price, Keep: keep}}
	}
	net := &network.Network{Hosts: hostsWith(0, 0, 0, 0), Candidates: []network.Cable{
		candidate(0, 1, new(100.0), true), candidate(0, 2, new(1.0), false), candidate(1, 2, new(2.0), false),
		candidate(2, 3, nil, false), candidate(0, 3, new(50.0), false),
	}}
	plan := mustPlan(t, net, planner.Options{Cost: planner.PriceCost()})
	if plan.Cost != 151 || !plan.Optimal() || len(plan.Warnings) != 1 ||
		slices.Contains(treeAsGiven(plan), network.Link{A: 2, B: 3}) {
		t.Errorf("%v by %q, with %q", plan.Cost, plan.Proof, plan.Warnings)
	}
	net.LinkPrice = new(7.0)
	if plan := mustPlan(t, net, planner.Options{Cost: planner.PriceCost()}); plan.Cost != 108 || plan.Warnings != nil {
		t.Errorf("%v at 7 a link, with %q", plan.Cost, plan.Warnings)
	}
}

func TestABudgetIsNotSpentForNoGain(t *testing.T) {
	for seed, random := range testnet.Seeds(100) {
		net := testnet.Survey(random, 4+random.IntN(2))
		options := planner.Options{MaxPrice: new(1e9), Effort: 0.02}
		plan, err := planner.Plan(t.Context(), net, options)
		if err != nil || len(plan.Misses) > 0 {
			continue
		}
		bill, _ := plan.Bill()
		options.MaxPrice = new(bill.Total - 0.01)
		if cheaper := mustPlan(t, net, options); len(cheaper.Misses) == 0 && testnet.Close(cheaper.Cost, plan.Cost) {
			t.Fatalf("seed %d: the plan spends %v, and less buys the same", seed, bill.Total)
		}
	}
}

package planner_test

import (
	"math"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

func optionsOf(terms testnet.Terms) planner.Options {
	cost, _ := planner.ParseCost(terms.Cost, 1)
	return planner.Options{
		Cost: cost, MaxNewLinks: terms.Budget, Effort: 0.02,
		MaxUtilization: terms.Utilization, MaxLoad: terms.Load, MaxHops: terms.Hops, MaxPrice: terms.Price,
	}
}

func TestPlansThatFitAgainstBruteForce(t *testing.T) {
	outcomes := map[string]int{}
	for seed, random := range testnet.Seeds(700) {
		net, terms := testnet.Estate(random, 3+random.IntN(4))
		best := testnet.BestFit(net, terms)
		plan, err := planner.Plan(t.Context(), net, optionsOf(terms))
		if err != nil && best.Lawful {
			t.Fatalf("seed %d: %v, but %+v is a tree", seed, err, best)
		}
		if err != nil || plan.RolesYielded {
			if err == nil && best.Lawful {
				t.Fatalf("seed %d: roles yielded, but %+v keeps them", seed, best)
			}
			outcomes["no tree"]++
			continue
		}
		own := testnet.JudgeFit(net, terms, treeAsGiven(plan))
		// Where nothing fits, brute force takes the shortest cables, and a plan those that miss least.
		sameCosts := best.Fits || terms.Cost != "length"
		switch {
		case !own.Lawful || sameCosts && !testnet.Close(own.Cost, plan.Cost) || own.Fits != (len(plan.Misses) == 0):
			t.Fatalf("seed %d: the plan is %+v, but says %v and %+v", seed, own, plan.Cost, plan.Misses)
		case best.Fits && !(plan.Optimal() && testnet.Close(plan.Cost, best.Cost)),
			sameCosts && plan.LowerBound > best.Cost*(1+1e-9):
			t.Fatalf("seed %d: cost %v by %q with the bound %v and %+v, but the optimum is %+v",
				seed, plan.Cost, plan.Proof, plan.LowerBound, plan.Misses, best)
		case !best.Fits && (plan.Optimal() || !plan.NoneFits):
			t.Fatalf("seed %d: no tree fits, but the plan says %q and %v", seed, plan.Proof, plan.NoneFits)
		case best.Fits:
			outcomes["fits"]++
		default:
			outcomes["misses"]++
		}
	}
	if outcomes["fits"] < 150 || outcomes["misses"] < 50 || outcomes["no tree"] < 20 {
		t.Errorf("the cases are one-sided: %v", outcomes)
	}
}

// ringWithChords returns hosts in a ring of 10G cables, with chords of 1G.
func ringWithChords(n int) *network.Network {
	net := &network.Network{Hosts: hostsWith(make([]int, n)...), NewLinks: network.ListedLinks}
	add := func(a, b int, rate float64) {
		net.Cables = append(net.Cables, network.Link{A: a, B: b % n})
		net.CableFacts = append(net.CableFacts, &network.CableFacts{Rate: rate})
	}
	for v := range n {
		add(v, v+1, 1e10)
		add(v, v+3, 1e9)
	}
	return net
}

func TestTheSearchFindsTheOnlyKindOfTreeThatFits(t *testing.T) {
	// Each host sends three places on, over the slow chord if hops alone count.
	for _, n := range []int{40, 1100} {
		net := ringWithChords(n)
		for v := 0; v+3 < n; v += 2 {
			net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: v, B: v + 3, Amount: 3e9})
		}
		plan := mustPlan(t, net, planner.Options{Effort: 0.05})
		if peak, _ := plan.Peak(); len(plan.Misses) > 0 || peak > 1 {
			t.Errorf("%d hosts: the peak is %v", n, peak)
		}
		if free := mustPlan(t, net, planner.Options{Effort: 0.01, MaxUtilization: new(math.Inf(1))}); free.Cost >= plan.Cost {
			t.Errorf("%d hosts: the rates cost nothing", n)
		}
	}
}

func TestALinkThatEveryTreeOverloadsExcusesNoOther(t *testing.T) {
	const n = 30
	net := ringWithChords(n)
	net.Hosts = append(net.Hosts, network.Host{Name: "heavy"})
	net.Cables = append(net.Cables, network.Link{A: n, B: 0}, network.Link{A: n, B: 1})
	net.CableFacts = append(net.CableFacts, &network.CableFacts{Rate: 1e8}, &network.CableFacts{Rate: 2e8})
	net.Traffic.Pairs = []network.Demand{{A: n, B: 0, Amount: 4e9}, {A: 5, B: 8, Amount: 3e9}, {A: 12, B: 15, Amount: 3e9}}
	plan := mustPlan(t, net, planner.Options{})
	if len(plan.Misses) != 1 || !testnet.Close(plan.Misses[0].Value, 10) || !plan.MeetsGates() || plan.Optimal() {
		t.Errorf("%+v by %q", plan.Misses, plan.Proof)
	}
}

func TestSitesTakeNoListOfPairs(t *testing.T) {
	const sites, size = 30, 50
	net := &network.Network{Hosts: hostsWith(slices.Repeat([]int{3}, sites*size)...)}
	for v := range net.Hosts {
		net.HostFacts = append(net.HostFacts, &network.HostFacts{Site: string(rune('A' + v/size))})
		peer := (7*v + 11) % len(net.Hosts)
		net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: v, B: peer, Amount: float64(1 + v%9)})
		if v%size == 0 && v > 0 {
			net.Candidates = append(net.Candidates, network.Cable{Link: network.Link{A: v, B: v - size/2}})
		}
	}
	plan := mustPlan(t, net, planner.Options{Effort: 0.005})
	r := plan.Network
	crossing := slices.DeleteFunc(linksOf(plan), func(l network.Link) bool { return r.FactsOf(l.A).Site == r.FactsOf(l.B).Site })
	isNoCandidate := func(l network.Link) bool { return max(r.Index[l.A], r.Index[l.B])%size != 0 }
	if len(crossing) != sites-1 || slices.ContainsFunc(crossing, isNoCandidate) {
		t.Errorf("links between sites: %v", crossing)
	}
}

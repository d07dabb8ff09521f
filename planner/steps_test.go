package planner_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// linksNamed returns cables as links between the hosts of a network, in order.
func linksNamed(net *network.Network, cables ...planner.Cable) (links []network.Link) {
	index := func(name string) int {
		return slices.IndexFunc(net.Hosts, func(h network.Host) bool { return h.Name == name })
	}
	for _, c := range cables {
		links = append(links, network.Link{A: index(c.A), B: index(c.B)}.Sorted())
	}
	return links
}

func countLinks(links []network.Link) map[network.Link]int {
	counts := map[network.Link]int{}
	for _, l := range links {
		counts[l.Sorted()]++
	}
	return counts
}

// strandedOn returns the traffic that has no path over some cables.
func strandedOn(net *network.Network, cables []network.Link) float64 {
	return testnet.Route(&network.Network{Hosts: net.Hosts, Cables: cables, Traffic: net.Traffic}, false, nil, nil).Stranded
}

func degree(cables []network.Link, host int) int {
	return len(slices.DeleteFunc(slices.Clone(cables), func(l network.Link) bool { return l.A != host && l.B != host }))
}

// carryOut makes or undoes one step, and checks that the port limits allow it.
func carryOut(t *testing.T, seed int, net *network.Network, cables []network.Link, step planner.Step, undo bool) []network.Link {
	if step.Action == planner.Configure {
		return cables
	}
	l := linksNamed(net, step.Cable)[0]
	if (step.Action == planner.Plug) == undo {
		i := slices.Index(cables, l)
		if i < 0 {
			t.Fatalf("seed %d: %+v finds no cable to unplug", seed, step)
		}
		return slices.Delete(cables, i, i+1)
	}
	cables = append(cables, l)
	for _, v := range []int{l.A, l.B} {
		// Today's network may be over its limits, and the way back ends there.
		if allowed := max(net.Hosts[v].Limit, degree(net.Cables, v)); degree(cables, v) > allowed ||
			!undo && degree(cables, v) > net.Hosts[v].Limit {
			t.Fatalf("seed %d: %+v finds no free port on %s", seed, step, net.Hosts[v].Name)
		}
	}
	return cables
}

func TestTheStepsLeadToThePlanAndBack(t *testing.T) {
	made := 0
	for seed, random := range testnet.Seeds(300) {
		net, terms := testnet.Estate(random, 3+random.IntN(4))
		options := optionsOf(terms)
		options.SurviveLinks = seed%4 == 0 && len(net.Hosts) < 6
		plan, err := planner.Plan(t.Context(), net, options)
		if err != nil || plan.RolesYielded {
			continue
		}
		cables, steps := slices.Clone(net.Cables), plan.Steps()
		for _, step := range steps {
			cables = carryOut(t, seed, net, cables, step, false)
			if want := strandedOn(net, cables); !testnet.Close(step.Stranded, want) {
				t.Fatalf("seed %d: %+v, but it strands %v", seed, step, want)
			}
		}
		c := plan.Cabling()
		if want := linksNamed(net, slices.Concat(c.Active, c.Standby, c.Spare)...); !maps.Equal(countLinks(cables), countLinks(want)) {
			t.Fatalf("seed %d: the steps give %v, and the plan is %v", seed, cables, want)
		}
		for _, step := range slices.Backward(steps) {
			cables = carryOut(t, seed, net, cables, step, true)
		}
		if !maps.Equal(countLinks(cables), countLinks(net.Cables)) {
			t.Fatalf("seed %d: the way back gives %v, and today is %v", seed, cables, net.Cables)
		}
		made += len(steps)
	}
	if made < 500 {
		t.Errorf("only %d steps were made", made)
	}
}

// finished returns the network once a plan's steps are made, its settings included.
func finished(net *network.Network, plan *planner.Result) *network.Network {
	c, tree := plan.Cabling(), plan.SpanningTree()
	after := &network.Network{Hosts: net.Hosts, Traffic: net.Traffic}
	after.Cables = linksNamed(net, slices.Concat(c.Active, c.Standby, c.Spare)...)
	for _, l := range after.Cables {
		facts := &network.CableFacts{}
		for _, cost := range tree.Costs {
			if linksNamed(net, planner.Cable{A: cost.A, B: cost.B})[0] == l {
				facts.STPCost = cost.Cost
			}
		}
		after.CableFacts = append(after.CableFacts, facts)
	}
	for _, h := range net.Hosts {
		facts := &network.HostFacts{}
		for _, p := range tree.Priorities {
			if p.Host == h.Name {
				facts.STPPriority = &p.Priority
			}
		}
		after.HostFacts = append(after.HostFacts, facts)
	}
	return after
}

func TestAFinishedNetworkHasNothingToChange(t *testing.T) {
	changed := 0
	for seed, random := range testnet.Seeds(200) {
		n := 3 + random.IntN(4)
		net := testnet.Random(random, n)
		net.Cables = slices.Concat(testnet.Tree(random, n), testnet.Links(random, n, 0.2))
		options := planner.Options{Effort: 0.02, SurviveLinks: seed%4 == 0 && n < 6}
		plan := mustPlan(t, net, options)
		if len(plan.Steps()) > 0 {
			changed++
		}
		if again := mustPlan(t, finished(net, plan), options); len(again.Steps()) > 0 {
			t.Fatalf("seed %d: after %+v\nthere is still %+v", seed, plan.Steps(), again.Steps())
		}
	}
	if changed < 100 {
		t.Errorf("only %d plans changed anything", changed)
	}
}

package fix_test

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/fix"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

func mustFix(t *testing.T, net *network.Network, o fix.Options) *fix.Result {
	t.Helper()
	result, err := fix.Fix(t.Context(), net, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// addCandidates offers one cable on each of some links, new or not, and leaves some hosts one free port or none.
func addCandidates(random *rand.Rand, net *network.Network) {
	for _, l := range append(testnet.Links(random, len(net.Hosts), 0.5), network.Link{A: 0, B: 1}) {
		facts := network.CableFacts{Rate: 1e8 * float64(1+random.IntN(3)), Metric: float64(1 + random.IntN(3)),
			Price: new(float64(1 + random.IntN(5)))}
		if i := slices.Index(net.Cables, l); i >= 0 {
			facts.Metric = net.Cable(i).Metric
		}
		if !slices.ContainsFunc(net.Candidates, func(c network.Cable) bool { return c.Link == l }) {
			net.Candidates = append(net.Candidates, network.Cable{Link: l, CableFacts: facts})
		}
	}
	for v, cables := range network.Degrees(len(net.Hosts), net.Cables) {
		if random.IntN(3) == 0 {
			net.Hosts[v].Limit = max(cables+random.IntN(2), 2)
		}
	}
}

func TestAgainstBruteForce(t *testing.T) {
	for _, c := range []struct {
		name       string
		options    fix.Options
		routing    audit.Routing
		candidates bool

		networks int
	}{
		{name: "metrics", options: fix.Options{KeepCables: true, MaxChanges: new(2)}, networks: 30},
		{name: "cables", options: fix.Options{KeepMetrics: true, MaxChanges: new(4)}, networks: 70},
		{name: "both", options: fix.Options{MaxChanges: new(2)}, networks: 30},
		{name: "spanning tree", options: fix.Options{MaxChanges: new(4)}, routing: audit.STP, networks: 70},
		{name: "candidates", options: fix.Options{KeepMetrics: true, MaxChanges: new(4)}, candidates: true, networks: 70},
		{name: "candidates and metrics", options: fix.Options{MaxChanges: new(2)}, candidates: true, networks: 15},
	} {
		t.Run(c.name, func(t *testing.T) {
			proven, missed := 0, 0
			for seed, random := range testnet.Seeds(c.networks) {
				net, o := smallNetwork(random, 4+random.IntN(2)), c.options
				if c.candidates {
					addCandidates(random, net)
				}
				o.Audit = gatesBelowPeak(random, net, c.routing)
				result := mustFix(t, net, o)
				price, changes := leastByBruteForce(net, o)
				passes := naivePass(result.Network, o.Audit)
				isLeast := passes && result.Price == price && len(result.Changes) == changes
				switch {
				case passes != result.After.Pass() || len(result.Changes) > *o.MaxChanges:
					t.Errorf("seed %d: %d changes pass: %v, but by the naive router: %v",
						seed, len(result.Changes), result.After.Pass(), passes)
				case result.Least && !isLeast:
					t.Errorf("seed %d: %d changes for %v are called least, but %d for %v pass",
						seed, len(result.Changes), result.Price, changes, price)
				case result.Least:
					proven++
				case !isLeast && !math.IsInf(price, 1):
					missed++
					t.Logf("seed %d: %d changes for %v, which pass: %v; %d for %v do",
						seed, len(result.Changes), result.Price, passes, changes, price)
				}
			}
			if missed > 0 || proven == 0 {
				t.Errorf("%d results are not the least, and %d are proven to be", missed, proven)
			}
		})
	}
}

// without returns a result's network with one change left out.
func without(given *network.Network, result *fix.Result, change fix.Change) *network.Network {
	net := clone(result.Network)
	for _, i := range change.Cables {
		switch change.Action {
		case fix.AddCable:
			net.Cables, net.CableFacts = slices.Delete(net.Cables, i, i+1), slices.Delete(net.CableFacts, i, i+1)
		case fix.SetMetric:
			model := i
			addsIt := func(c fix.Change) bool { return c.Action == fix.AddCable && c.Cables[0] == i }
			if k := slices.IndexFunc(result.Changes, addsIt); k >= 0 {
				model = result.Changes[k].Like
			}
			net.CableFacts[i] = given.CableFacts[model]
		}
	}
	return net
}

// TestEveryChangeIsNeeded takes networks with all that a cable can have, and some with a series.
func TestEveryChangeIsNeeded(t *testing.T) {
	mended := 0
	for seed, random := range testnet.Seeds(80) {
		net := testnet.Mesh(random, 5+random.IntN(5))
		snapshots := []*network.Network{net}
		o := fix.Options{Audit: gatesBelowPeak(random, net, audit.ECMP)}
		o.Audit.Survive.Hosts, o.Audit.Survive.Groups, o.Audit.Plan.Effort = false, seed%5 == 0, 0.01
		if seed%4 == 0 {
			snapshots = testnet.WithSeries(random, net, 3)
		}
		result := mustFix(t, net, o)
		if len(result.Network.Cables) < len(net.Cables) || !slices.Equal(result.Network.Cables[:len(net.Cables)], net.Cables) {
			t.Errorf("seed %d: a cable has gone", seed)
		}
		if !result.After.Pass() || result.Changes == nil {
			continue
		}
		mended++
		for _, snapshot := range snapshots {
			fixed := clone(result.Network)
			fixed.Traffic = snapshot.Traffic
			for _, f := range failuresOf(fixed, o.Audit.Survive) {
				if peak, _ := naivePeak(fixed, o.Audit, f); isOver(peak, o.Audit) {
					t.Errorf("seed %d: the naive router finds %v with %v down", seed, peak, f)
				}
			}
		}
		o.Audit.SkipBest = true
		for _, change := range result.Changes {
			report, err := audit.Audit(t.Context(), without(net, result, change), o.Audit)
			sparesUnrated := slices.ContainsFunc(change.Mends, func(m string) bool { return strings.HasSuffix(m, "no rate") })
			if err != nil || report.Pass() && !sparesUnrated || change.Mends == nil {
				t.Fatalf("seed %d: %+v is not needed, or does not say why (%v)", seed, change, err)
			}
			isOnItsLink := func(c fix.Change) bool {
				return c.Action == change.Action && c.Model.Sorted() == change.Model.Sorted()
			}
			isAlone := len(slices.DeleteFunc(slices.Clone(result.Changes), isOnItsLink)) == len(result.Changes)-1
			isMended := func(f audit.Finding) bool { return f.Message == change.Mends[0] }
			if isAlone && !sparesUnrated && !change.OfToday && !slices.ContainsFunc(report.Findings, isMended) {
				t.Errorf("seed %d: an audit without the change does not find that %s", seed, change.Mends[0])
			}
		}
	}
	if mended < 20 {
		t.Errorf("only %d networks were mended", mended)
	}
}

// TestBottlenecksHoldUnderAnyMetrics checks the rate that a link is said to need.
func TestBottlenecksHoldUnderAnyMetrics(t *testing.T) {
	found := 0
	for seed, random := range testnet.Seeds(40) {
		net := smallNetwork(random, 6)
		o := fix.Options{Audit: gatesBelowPeak(random, net, audit.ECMP), MaxChanges: new(0)}
		for _, b := range mustFix(t, net, o).Bottlenecks {
			found++
			for range 20 {
				other, worst := clone(net), 0.0
				for _, l := range net.Cables {
					setMetric(other, l, float64(1+random.IntN(9)))
				}
				for _, f := range failuresOf(other, o.Audit.Survive) {
					if share := testnet.Route(other, false, f.hosts, f.cables).Utilization(b.A, b.B); share > worst {
						worst = share
					}
				}
				if worst < b.Utilization*(1-1e-9) || !testnet.Close(b.Needs**o.Audit.MaxUtilization, b.Rate*b.Utilization) {
					t.Fatalf("seed %d: %+v, but some metrics give %v", seed, b, worst)
				}
			}
		}
	}
	if found == 0 {
		t.Error("no network had a bottleneck")
	}
}

func TestNoOtherFindingGetsWorse(t *testing.T) {
	for seed, random := range testnet.Seeds(40) {
		net := smallNetwork(random, 6)
		if seed%2 == 0 {
			addCandidates(random, net)
		}
		net.Forbid = testnet.Links(random, 6, 0.1)
		o := fix.Options{Audit: gatesBelowPeak(random, net, audit.ECMP)}
		o.Audit.MaxHops, o.Audit.RequireTree, o.Audit.Plan.Effort = new(2), seed%5 == 0, 0.01
		fixed := mustFix(t, net, o).Network
		report, err := audit.Audit(t.Context(), fixed, audit.Options{Baseline: net, SkipBest: true,
			MaxHops: o.Audit.MaxHops, RequireTree: o.Audit.RequireTree, MaxUtilization: new(math.Inf(1))})
		if err != nil || !report.Pass() {
			t.Errorf("seed %d: %v, %v", seed, report.Findings, err)
		}
	}
}

// TestBaseline lets traffic grow, so that some links were too full before and may stay so.
func TestBaseline(t *testing.T) {
	for seed, random := range testnet.Seeds(30) {
		old := smallNetwork(random, 5)
		o := fix.Options{Audit: gatesBelowPeak(random, old, audit.ECMP), KeepMetrics: seed%2 == 0}
		o.Audit.Baseline, o.Audit.Plan.Effort = old, 0.01
		grown := clone(old)
		grown.Traffic = old.Traffic.Scaled(1.3)
		if seed%3 == 0 { // and a host may lose its protection
			grown.Cables, grown.CableFacts = append(grown.Cables, grown.Cables[0]), append(grown.CableFacts, grown.CableFacts[0])
			o.Audit.Baseline, grown = grown, old
		}
		if result := mustFix(t, grown, o); !result.After.Pass() && !o.Audit.Survive.Hosts {
			t.Errorf("seed %d: cables can mend all, but %v remain", seed, result.After.Findings)
		}
	}
}

func TestSameOnAnyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for seed, random := range testnet.Seeds(4) {
		net := smallNetwork(random, 14)
		o := fix.Options{Audit: gatesBelowPeak(random, net, audit.ECMP)}
		o.Audit.Plan.Effort = 0.03
		runtime.GOMAXPROCS(1)
		one := mustFix(t, net, o)
		runtime.GOMAXPROCS(5)
		many := mustFix(t, net, o)
		if !reflect.DeepEqual(one.Changes, many.Changes) || !reflect.DeepEqual(one.Network, many.Network) {
			t.Errorf("seed %d: %v on one core, and %v on five", seed, one.Changes, many.Changes)
		}
	}
}

// TestInterrupt ends the search at each of its first steps.
func TestInterrupt(t *testing.T) {
	for seed, random := range testnet.Seeds(40) {
		net := smallNetwork(random, 8)
		if seed%2 == 0 {
			addCandidates(random, net)
		}
		o := fix.Options{Audit: gatesBelowPeak(random, net, audit.ECMP)}
		ctx, cancel := context.WithCancel(t.Context())
		steps := 0
		o.Audit.Plan.Progress = func(stage string, _ float64) {
			if stage == fix.Stage {
				steps++
			}
			if steps > 2*seed {
				cancel()
			}
		}
		result, err := fix.Fix(ctx, net, o)
		cancel()
		if err != nil || result.After.Pass() != naivePass(result.Network, o.Audit) || seed == 0 && !result.Interrupted {
			t.Errorf("seed %d: %+v, %v", seed, result, err)
		}
	}
}

// TestGroupOfOneCable must not double a cable, since its like would fail with it.
func TestGroupOfOneCable(t *testing.T) {
	net := &network.Network{
		Hosts:      []network.Host{{Name: "a"}, {Name: "b"}, {Name: "c"}},
		Cables:     []network.Link{{A: 0, B: 1}, {A: 1, B: 2}},
		CableFacts: []*network.CableFacts{{Rate: 10}, {Rate: 10, Groups: []string{"duct"}}},
		Traffic:    network.Traffic{Pairs: []network.Demand{{A: 0, B: 1, Amount: 30}}},
	}
	result := mustFix(t, net, fix.Options{Audit: audit.Options{Survive: audit.Survive{Groups: true}}})
	if len(result.Changes) != 1 || result.Changes[0].Like != 0 || len(result.After.Findings) != 1 {
		t.Errorf("%+v leave %+v", result.Changes, result.After.Findings)
	}
}

// TestBudget takes the price of each fix for the budget, and then a little less.
func TestBudget(t *testing.T) {
	for seed, random := range testnet.Seeds(30) {
		net := smallNetwork(random, 5)
		addCandidates(random, net)
		o := fix.Options{Audit: gatesBelowPeak(random, net, audit.ECMP), KeepMetrics: true}
		free := mustFix(t, net, o)
		if !free.Least || free.Price == 0 {
			continue
		}
		for _, budget := range []float64{free.Price, free.Price - 0.5} {
			o.Audit.MaxPrice = &budget
			if result := mustFix(t, net, o); result.Price > budget || result.After.Pass() != (budget == free.Price) {
				t.Errorf("seed %d: %v is spent of %v, and the least is %v", seed, result.Price, budget, free.Price)
			}
		}
	}
}

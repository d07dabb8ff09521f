package audit_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

// changed returns a copy of a network with one random edit. Hosts keep their indexes.
func changed(random *rand.Rand, was *network.Network) *network.Network {
	net := new(*was)
	net.Hosts, net.Cables, net.CableFacts = slices.Clone(was.Hosts), slices.Clone(was.Cables), slices.Clone(was.CableFacts)
	i, ends := random.IntN(len(net.Cables)), random.Perm(len(net.Hosts))
	facts, link := new(*net.CableFacts[i]), network.Link{A: ends[0], B: ends[1]}.Sorted()
	// The naive router needs all the cables of a link to say the same of bonding.
	moved := new(*facts)
	if twin := slices.IndexFunc(net.Cables, func(l network.Link) bool { return l.Sorted() == link }); twin >= 0 {
		moved.Bond = net.CableFacts[twin].Bond
	}
	switch random.IntN(8) {
	case 0, 1:
		net.Cables, net.CableFacts = slices.Delete(net.Cables, i, i+1), slices.Delete(net.CableFacts, i, i+1)
	case 2:
		net.Cables, net.CableFacts = append(net.Cables, link), append(net.CableFacts, moved)
	case 3:
		net.Cables[i], net.CableFacts[i] = link, moved
	case 4:
		facts.Rate, facts.BackRate, net.CableFacts[i] = []float64{0, 1e9, 1e10}[random.IntN(3)], 0, facts
	case 5:
		facts.Metric, net.CableFacts[i] = float64(1+random.IntN(3)), facts
	case 6:
		net.Hosts[link.A].NoTransit = !net.Hosts[link.A].NoTransit
	case 7:
		net.Traffic = was.Traffic.Scaled(0.5 + random.Float64())
	}
	return net
}

// A naiveAudit is what the naive router says of a network, whole and after each single failure.
type naiveAudit struct {
	oneWay      map[network.Link]float64 // the utilisation from A to B, with nothing down
	stranded    float64
	utilization map[linkUnder]float64 // the highest; NaN for a link that is not judged
	// A host is safe if no failure of a kind parts it from most bridges, and exposed if one does.
	// It is neither if some failure leaves no such majority.
	safe, exposed map[hostUnder]bool
}

type linkUnder struct {
	link    network.Link
	failure string // empty for none
}

type hostUnder struct {
	host int
	kind string
}

// inRankOrder lists the cables as ranking does, since their order breaks a tie between parallel ones.
func inRankOrder(net *network.Network) *network.Network {
	ranked, _ := net.Rank()
	ordered := new(*net)
	ordered.Cables, ordered.CableFacts = nil, nil
	for _, i := range ranked.CableIndex {
		ordered.Cables, ordered.CableFacts = append(ordered.Cables, net.Cables[i]), append(ordered.CableFacts, net.CableFacts[i])
	}
	return ordered
}

func auditNaively(net *network.Network, stp bool) naiveAudit {
	net = inRankOrder(net)
	a := naiveAudit{utilization: map[linkUnder]float64{}, oneWay: map[network.Link]float64{},
		safe: map[hostUnder]bool{}, exposed: map[hostUnder]bool{}}
	whole := testnet.Route(net, stp, nil, nil)
	a.stranded = whole.Stranded
	for _, l := range net.Cables {
		a.utilization[linkUnder{link: l.Sorted()}] = whole.Utilization(l.A, l.B)
		a.oneWay[l], a.oneWay[network.Link{A: l.B, B: l.A}] = whole.UtilizationFrom(l.A, l.B), whole.UtilizationFrom(l.B, l.A)
	}
	for v, reaches := range reachMostBridges(net, whole, nil) {
		a.safe[hostUnder{v, "cable"}], a.safe[hostUnder{v, "host"}] = reaches, reaches
	}
	try := func(kind, failure string, hosts, cables []int) {
		routed := testnet.Route(net, stp, hosts, cables)
		for _, l := range net.Cables {
			if key, share := (linkUnder{l.Sorted(), failure}), routed.Utilization(l.A, l.B); share > a.utilization[key] {
				a.utilization[key] = share
			}
		}
		reaches := reachMostBridges(net, routed, hosts)
		for v := range net.Hosts {
			if key := (hostUnder{v, kind}); !slices.Contains(hosts, v) && (reaches == nil || !reaches[v]) {
				a.safe[key], a.exposed[key] = false, a.exposed[key] || reaches != nil
			}
		}
	}
	for i, l := range net.Cables {
		try("cable", fmt.Sprint(l.Sorted()), nil, []int{i})
	}
	for v := range net.Hosts {
		try("host", fmt.Sprint(v), []int{v}, nil)
	}
	return a
}

// reachMostBridges says which hosts reach the part with over half of the working bridges. It is nil if no part has.
func reachMostBridges(net *network.Network, routed *testnet.Naive, hostsDown []int) []bool {
	isBridge := func(v int) bool { return !net.Hosts[v].NoTransit && !slices.Contains(hostsDown, v) }
	up := slices.DeleteFunc(slices.Clone(net.Cables), func(l network.Link) bool { return !routed.Up[l.A][l.B] })
	for from, distances := range testnet.Distances(len(net.Hosts), up, isBridge) {
		reaches, majority := make([]bool, len(distances)), 0
		for v, hops := range distances {
			reaches[v] = hops != testnet.Unreachable
			if isBridge(v) && reaches[v] {
				majority++
			} else if isBridge(v) {
				majority--
			}
		}
		if isBridge(from) && majority > 0 {
			return reaches
		}
	}
	return nil
}

// worsened returns the rules that a change has broken.
func worsened(before, after naiveAudit, limit float64) map[audit.Rule]bool {
	rules := map[audit.Rule]bool{audit.Disconnected: after.stranded > before.stranded*(1+1e-9)}
	for key, share := range after.utilization {
		whole := linkUnder{link: key.link}
		was, existed := before.utilization[whole]
		if math.IsNaN(share) && (!existed || !math.IsNaN(was)) {
			rules[audit.Unmeasured] = true
		}
		rule, excuses := audit.OverUtilization, []float64{limit, was}
		if key != whole {
			rule, excuses = audit.FailureOverload, append(excuses, before.utilization[key], after.utilization[whole])
		}
		if share > 0 && !slices.ContainsFunc(excuses, func(excuse float64) bool { return share <= excuse*(1+1e-9) }) {
			rules[rule] = true
		}
	}
	for direction, share := range after.oneWay {
		if share > limit*(1+1e-9) && !(share <= before.oneWay[direction]*(1+1e-9)) {
			rules[audit.OverUtilization] = true
		}
	}
	for key, isExposed := range after.exposed {
		rules[audit.LostProtection] = rules[audit.LostProtection] || isExposed && before.safe[key]
	}
	return rules
}

func newRules(r *audit.Report) map[audit.Rule]bool {
	rules := map[audit.Rule]bool{}
	for _, f := range r.Findings {
		rules[f.Rule] = rules[f.Rule] || !f.InBaseline
	}
	return rules
}

func TestABaselineFailsWhatTheNaiveRouterFindsWorse(t *testing.T) {
	const limit = 0.5
	seen, passed := map[audit.Rule]int{}, 0
	for seed, random := range testnet.Seeds(600) {
		before, routing := testnet.Mesh(random, 3+random.IntN(6)), []audit.Routing{audit.ECMP, audit.STP}[seed%2]
		o := audit.Options{Plan: quick, Routing: routing, Baseline: before, MaxUtilization: new(limit), SkipBestOfMesh: true,
			Survive: audit.Survive{Links: true, Hosts: true}}
		if r := mustAudit(t, before, o); !r.Pass() || r.Baseline.Resolved != nil || r.Baseline.Changed != nil {
			t.Fatalf("seed %d: nothing changed, but got %+v and %+v", seed, r.Findings, r.Baseline)
		}

		after := changed(random, before)
		r := mustAudit(t, after, o)
		stp := routing == audit.STP
		got, want := newRules(r), worsened(auditNaively(before, stp), auditNaively(after, stp), limit)
		for rule, isBroken := range want {
			// A host that no longer reaches the rest at all is reported as that.
			if isBroken && !got[rule] && (rule != audit.LostProtection || !got[audit.Disconnected]) {
				t.Fatalf("seed %d: no new %s in %+v", seed, rule, r.Findings)
			} else if isBroken {
				seen[rule]++
			}
		}
		for _, rule := range []audit.Rule{audit.OverUtilization, audit.FailureOverload} {
			if got[rule] && !want[rule] {
				t.Fatalf("seed %d: a false %s in %+v", seed, rule, r.Findings)
			}
		}
		if r.Pass() {
			passed++
		}
	}
	for _, rule := range []audit.Rule{
		audit.Disconnected, audit.OverUtilization, audit.FailureOverload, audit.LostProtection, audit.Unmeasured,
	} {
		if seen[rule] < 10 || passed < 100 {
			t.Errorf("only %d changes broke %s, and %d passed", seen[rule], rule, passed)
		}
	}
}

func TestTrafficThatGrowsByItsHeadroomJustFits(t *testing.T) {
	const limit = 0.8
	for seed, random := range testnet.Seeds(100) {
		net, stp := testnet.Mesh(random, 3+random.IntN(6)), seed%2 == 1
		o := audit.Options{Plan: quick, Routing: []audit.Routing{audit.ECMP, audit.STP}[seed%2], MaxUtilization: new(limit),
			Survive: audit.Survive{Links: true, Hosts: true}}
		want := 0.0
		if headroom := mustAudit(t, net, o).Headroom(); headroom != nil {
			net.Traffic, want = net.Traffic.Scaled(1+headroom.Growth), limit
		}
		peak := 0.0
		for _, share := range auditNaively(net, stp).utilization {
			if share > peak {
				peak = share
			}
		}
		if !testnet.Close(peak, want) {
			t.Fatalf("seed %d: the peak is %v, want %v", seed, peak, want)
		}
	}
}

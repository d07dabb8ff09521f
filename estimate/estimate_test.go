package estimate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// cabled returns hosts h0, h1... in which port toN leads to host N.
func cabled(hosts int, links ...network.Link) *network.Network {
	net := &network.Network{Cables: links}
	for v := range hosts {
		net.Hosts = append(net.Hosts, network.Host{Name: fmt.Sprint("h", v)})
	}
	for _, l := range links {
		net.CableFacts = append(net.CableFacts, &network.CableFacts{APort: fmt.Sprint("to", l.B), BPort: fmt.Sprint("to", l.A)})
	}
	return net
}

func ring(hosts int) (links []network.Link) {
	for v := range hosts {
		links = append(links, network.Link{A: v, B: (v + 1) % hosts})
	}
	return links
}

// randomMesh returns a ring with chords. Its traffic is far from gravity: each pair's is off by a random factor.
func randomMesh(random *rand.Rand, hosts, chords int) *network.Network {
	links := ring(hosts)
	for len(links) < hosts+chords {
		l := network.Link{A: random.IntN(hosts), B: random.IntN(hosts)}
		if l.B-l.A > 1 && l.B-l.A < hosts-1 && !slices.Contains(links, l) {
			links = append(links, l)
		}
	}
	net, sizes := cabled(hosts, links...), make([]float64, hosts)
	for a := range hosts {
		sizes[a] = 1 + 3*random.Float64()
		for b := range a {
			amount := 1e6 * sizes[a] * sizes[b] * math.Exp(0.7*random.NormFloat64())
			net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: a, B: b, Amount: amount})
			net.Traffic.Forward = append(net.Traffic.Forward, amount*random.Float64())
		}
	}
	return net
}

// loadsOf returns what each host sends to each neighbour under ECMP, with some cables down.
func loadsOf(t *testing.T, net *network.Network, traffic network.Traffic, down ...int) map[network.Link]float64 {
	loaded := *net
	loaded.Traffic = traffic
	r, err := loaded.Rank()
	if err != nil {
		t.Fatal(err)
	}
	var failure routing.Failure
	for _, cable := range down {
		failure.Cables = append(failure.Cables, slices.Index(r.CableIndex, cable))
	}
	mesh, loads := routing.New(r, routing.ECMP).With(failure), map[network.Link]float64{}
	for link, load := range mesh.Route(t.Context(), routing.PathCost{ByHops: routing.HopCosts(mesh.N)}).Loads {
		a, b := r.Index[mesh.Links[link].A], r.Index[mesh.Links[link].B]
		loads[network.Link{A: a, B: b}], loads[network.Link{A: b, B: a}] = load.AB, load.BA
	}
	return loads
}

// countersOf returns the exact readings of each host's port "own", and then of the cables' ports.
func countersOf(t *testing.T, net *network.Network, down ...int) (ports []Port) {
	for v := range net.Hosts {
		ports = append(ports, Port{Host: v, Name: "own", Speed: 1e10})
	}
	for i, pair := range net.Traffic.Pairs {
		there, back := net.Traffic.Directions(i)
		a, b := &ports[pair.A], &ports[pair.B]
		a.In, a.Out, b.In, b.Out = a.In+there, a.Out+back, b.In+back, b.Out+there
	}
	loads := loadsOf(t, net, net.Traffic, down...)
	for i := range net.Cables {
		for _, c := range []network.Cable{net.Cable(i), net.Cable(i).Reversed()} {
			ports = append(ports, Port{Host: c.A, Name: c.APort, Speed: 1e10, In: loads[c.Reversed().Link], Out: loads[c.Link]})
		}
	}
	return ports
}

func estimate(t *testing.T, net *network.Network, ports []Port, o Options) *Result {
	t.Helper()
	result, err := Traffic(net, ports, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// failureError returns the summed error over the summed load, with each cable down in turn.
func failureError(t *testing.T, net *network.Network, estimated network.Traffic) float64 {
	var missed, total float64
	for cable := range net.Cables {
		got := loadsOf(t, net, estimated, cable)
		for l, want := range loadsOf(t, net, net.Traffic, cable) {
			missed, total = missed+math.Abs(got[l]-want), total+want
		}
	}
	return missed / total
}

func TestLoadsAfterFailuresFollowTheTrueTraffic(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 1))
		net := randomMesh(random, 14, 8)
		for _, facts := range net.CableFacts {
			facts.Metric = float64(1 + random.IntN(1+int(seed%3)))
		}
		ports := countersOf(t, net)
		if exact := estimate(t, net, ports, Options{}); exact.CounterError > 0.002 || exact.Warnings != nil {
			t.Errorf("seed %d: exact counters are missed by %g, with warnings %q", seed, exact.CounterError, exact.Warnings)
		}
		for i := range ports {
			ports[i].In *= 1 + 0.03*random.NormFloat64()
			ports[i].Out *= 1 + 0.03*random.NormFloat64()
		}
		result := estimate(t, net, ports, Options{})
		if off := failureError(t, net, result.Traffic); off > 0.05 || !result.Traffic.Estimated {
			t.Errorf("seed %d: loads after failures are off by %g", seed, off)
		}
		random.Shuffle(len(ports), func(i, j int) { ports[i], ports[j] = ports[j], ports[i] })
		if !reflect.DeepEqual(estimate(t, net, ports, Options{}), result) {
			t.Errorf("seed %d: the order of the readings changes the estimate", seed)
		}
	}
}

func portOf(ports []Port, host int, name string) *Port {
	return &ports[slices.IndexFunc(ports, func(p Port) bool { return p.Host == host && p.Name == name })]
}

func TestFaultyCountersAreNamedAndDoLittleHarm(t *testing.T) {
	type ports = []Port
	without := func(drop func(Port) bool) func(ports) ports {
		return func(all ports) ports { return slices.DeleteFunc(all, drop) }
	}
	change := func(name string, edit func(*Port)) func(ports) ports {
		return func(all ports) ports {
			edit(portOf(all, 3, name))
			return all
		}
	}
	add := func(more ...Port) func(ports) ports { return func(all ports) ports { return append(all, more...) } }
	for name, c := range map[string]struct {
		spoil   func(ports) ports
		warning string
	}{
		"virtual ports": {add(Port{Host: 3, Name: "Vl10", In: 9e8, Out: 9e8}, Port{Host: 3, Name: "x", Type: "l3ipvlan", In: 9e8},
			Port{Host: 3, Name: "own.100", In: 9e8}, Port{Host: 3, Name: "lo", In: 9e15}), ""},
		"a bond beside its members": {add(Port{Host: 3, Name: "Port-channel1", In: 9e8, Out: 9e8}), ""},
		"a port that is down":       {add(Port{Host: 3, Name: "spare", Down: true, In: 9e8}), ""},
		"a second name":             {change("to4", func(p *Port) { p.Name, p.Description = "17", "TO4" }), ""},
		"repeats":                   {func(all ports) ports { return append(all, all...) }, "up to 2 readings each"},
		"an unpolled host":          {without(func(p Port) bool { return p.Host == 3 }), "starts or ends at h3 is a guess"},
		"only the cables' ports":    {without(func(p Port) bool { return p.Name == "own" }), "and 8 more is a guess"},
		"an own port is missing":    {change("own", func(p *Port) { p.Out = 0 }), "do not add up at h3"},
		"no reading":                {change("to4", func(p *Port) { p.In = math.NaN() }), "missing or negative: h3:to4"},
		"a negative reading":        {change("own", func(p *Port) { p.In = -5 }), "missing or negative: h3:own"},
		"a wrap":                    {change("to4", func(p *Port) { p.Out = 4e17 }), "more than the port can carry: h3:to4"},
		"a reset":                   {change("to4", func(p *Port) { p.In, p.Out = 0, 0 }), "h3 -> h4 (0 sent"},
		"a spike":                   {change("to4", func(p *Port) { p.Out = 9e9 }), "h3 -> h4 (9G sent"},
		"an unread link": {without(func(p Port) bool { return p.Host == 3 && p.Name == "to4" || p.Host == 4 && p.Name == "to3" }),
			"1 link without counters; add those of h3:to4"},
	} {
		net := randomMesh(rand.New(rand.NewPCG(1, 2)), 14, 8)
		result := estimate(t, net, c.spoil(countersOf(t, net)), Options{})
		if all := strings.Join(result.Warnings, "\n"); !strings.Contains(all, c.warning) || c.warning == "" && all != "" {
			t.Errorf("%s: the warnings are %q, want %q", name, all, c.warning)
		}
		if off := failureError(t, net, result.Traffic); off > 0.05 {
			t.Errorf("%s: loads after failures are off by %g", name, off)
		}
	}
}

func TestAnIdleLinkOnALoopIsBlocked(t *testing.T) {
	net := randomMesh(rand.New(rand.NewPCG(1, 3)), 7, 0)
	for idle := range net.Cables {
		ports := countersOf(t, net, idle)
		for _, o := range []Options{{Routing: "stp"}, {BlockIdle: true}} {
			result, want := estimate(t, net, ports, o), []int{idle}
			if o.Routing == "stp" && idle == 3 { // opposite the root, it blocks anyway
				want = nil
			}
			if !slices.Equal(result.Blocked, want) || result.CounterError > 0.002 {
				t.Errorf("cable %d, %+v: blocked are %v, with an error of %g", idle, o, result.Blocked, result.CounterError)
			}
		}
		result := estimate(t, net, ports, Options{})
		if result.Blocked != nil || !strings.Contains(strings.Join(result.Warnings, "\n"), "use --routing stp") {
			t.Errorf("cable %d under ECMP: blocked are %v, with warnings %q", idle, result.Blocked, result.Warnings)
		}
	}
}

func TestAQuietSwitchKeepsItsUplinks(t *testing.T) {
	net := cabled(4, ring(4)...)
	net.Traffic.Pairs = []network.Demand{{A: 0, B: 1, Amount: 1e8}, {A: 1, B: 2, Amount: 1e8}, {A: 3, B: 1, Amount: 8e3}}
	if result := estimate(t, net, countersOf(t, net), Options{BlockIdle: true}); result.Blocked != nil {
		t.Errorf("blocked are %v", result.Blocked)
	}
}

func TestSwitchesHaveNoTrafficWhereTheDiagramShowsEverySource(t *testing.T) {
	net := cabled(6, append(ring(4), network.Link{A: 0, B: 4}, network.Link{A: 2, B: 5})...)
	net.Hosts[4].NoTransit, net.Hosts[5].NoTransit = true, true
	net.Traffic.Pairs = []network.Demand{{A: 4, B: 5, Amount: 1e8}}
	result := estimate(t, net, countersOf(t, net)[6:], Options{})
	if pairs := result.Traffic.Pairs; len(pairs) != 1 || math.Abs(pairs[0].Amount/1e8-1) > 0.005 || result.Warnings != nil {
		t.Errorf("the pairs are %v, with warnings %q", pairs, result.Warnings)
	}
}

func TestALinkThatTheRoutingNeverUsesIsNamed(t *testing.T) {
	net := randomMesh(rand.New(rand.NewPCG(1, 4)), 5, 0)
	ports, loads := countersOf(t, net), loadsOf(t, net, net.Traffic)
	net.CableFacts[0].Metric = 100
	result := estimate(t, net, ports, Options{})
	var missed, total float64
	for l, got := range loadsOf(t, net, result.Traffic) {
		missed, total = missed+math.Abs(got-loads[l]), total+loads[l]
	}
	if math.Abs(result.CounterError-missed/total) > 1e-6 || !strings.Contains(strings.Join(result.Warnings, "\n"), "h0 -> h1") {
		t.Errorf("the counter error is %g, want %g, with warnings %q", result.CounterError, missed/total, result.Warnings)
	}
}

func TestBondsAddUpAndGiveTheirSpeeds(t *testing.T) {
	named := cabled(2, network.Link{B: 1}, network.Link{B: 1})
	named.CableFacts = []*network.CableFacts{{APort: "GigabitEthernet0/1"}, {APort: "GigabitEthernet0/2"}}
	portless := &network.Network{Hosts: named.Hosts, Cables: named.Cables}
	for net, peer := range map[*network.Network]*int{named: nil, portless: new(1)} {
		result := estimate(t, net, []Port{
			{Name: "Gi0/1", Peer: peer, In: 1e6, Out: 3e6, Speed: 1e9},
			{Name: "Gi0/2", Peer: peer, In: 2e6, Out: 4e6, Speed: 1e9},
			{Name: "Po1", Peer: peer, In: 3e6, Out: 7e6, Speed: 2e9},
		}, Options{})
		loads := loadsOf(t, net, result.Traffic)
		if math.Abs(loads[network.Link{B: 1}]/7e6-1) > 0.005 || math.Abs(loads[network.Link{A: 1}]/3e6-1) > 0.005 {
			t.Errorf("the loads are %v, want 7M and 3M", loads)
		}
		if !slices.Equal(result.Speeds, []float64{1e9, 1e9}) {
			t.Errorf("the speeds are %v", result.Speeds)
		}
	}
}

func TestRefusals(t *testing.T) {
	net := randomMesh(rand.New(rand.NewPCG(1, 5)), 6, 0)
	scaled := func(factor float64) []Port {
		ports := countersOf(t, net)
		for i := range ports {
			ports[i].In, ports[i].Out = factor*ports[i].In, factor*ports[i].Out
		}
		return ports
	}
	for want, ports := range map[string][]Port{
		"only 2 of 6 links are too few for an estimate; add those of h1:to2, h2:to3": slices.DeleteFunc(scaled(1),
			func(p Port) bool { return p.Host > 0 }),
		"raw totals":        scaled(86400),
		"no traffic":        scaled(0),
		"the network lacks": {{Host: 6}},
	} {
		if _, err := Traffic(net, ports, Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

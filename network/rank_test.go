package network_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

func TestRankBreaksTiesByLimitThenName(t *testing.T) {
	net := network.Network{
		Hosts: []network.Host{{Name: "d", Limit: 2}, {Name: "c", Limit: 2}, {Name: "b", Limit: 3}, {Name: "hub"}},
		// In floats 0.1 + 0.2 is more than 0.3, but d must not win by that.
		Traffic: network.Traffic{Pairs: []network.Demand{{A: 0, B: 3, Amount: 0.1}, {A: 3, B: 0, Amount: 0.2},
			{A: 1, B: 3, Amount: 0.3}, {A: 2, B: 3, Amount: 0.3}, {A: 1, B: 1, Amount: 9}}},
	}
	r, err := net.Rank()
	if err != nil || !slices.Equal(r.Index, []int{3, 2, 1, 0}) {
		t.Fatalf("got %+v, %v", r, err)
	}
}

func TestRankIgnoresOrder(t *testing.T) {
	for seed, random := range testnet.Seeds(200) {
		net := testnet.Random(random, 1+random.IntN(9))
		net.Cables = testnet.Links(random, len(net.Hosts), 0.4)
		to := random.Perm(len(net.Hosts))
		other := network.Network{Hosts: slices.Clone(net.Hosts),
			Traffic: network.Traffic{Volumes: slices.Clone(net.Traffic.Volumes)}}
		for v, h := range net.Hosts {
			other.Hosts[to[v]] = h
		}
		for v, p := range net.Traffic.Volumes {
			other.Traffic.Volumes[to[v]] = p
		}
		for _, l := range slices.Backward(net.Cables) {
			other.Cables = append(other.Cables, network.Link{A: to[l.B], B: to[l.A]})
		}
		for _, d := range slices.Backward(net.Traffic.Pairs) {
			other.Traffic.Pairs = append(other.Traffic.Pairs, network.Demand{A: to[d.B], B: to[d.A], Amount: d.Amount})
		}
		a, _ := net.Rank()
		b, _ := other.Rank()
		a.Index, b.Index, a.CableIndex, b.CableIndex = nil, nil, nil, nil
		if diff := cmp.Diff(a, b); diff != "" {
			t.Fatalf("seed %d: %s", seed, diff)
		}
	}
}

// There are enough hosts for their pairs to be sorted in several blocks.
func TestRankMergesPairsAndKeepsTheirDirections(t *testing.T) {
	for seed, random := range testnet.Seeds(3) {
		net, sent := network.Network{Hosts: make([]network.Host, 1024*(2+seed)+seed)}, map[network.Link]float64{}
		for range 20_000 {
			a, there, back := random.IntN(len(net.Hosts)), float64(random.IntN(3)), float64(random.IntN(3))
			b := (a + 700*random.IntN(5)) % len(net.Hosts)
			net.Traffic.Pairs = append(net.Traffic.Pairs, network.Demand{A: a, B: b, Amount: there + back})
			net.Traffic.Forward = append(net.Traffic.Forward, there)
			if a != b && there+back > 0 {
				sent[network.Link{A: a, B: b}] += there
				sent[network.Link{A: b, B: a}] += back
			}
		}
		r, err := net.Rank()
		if err != nil {
			t.Fatal(err)
		}
		got, last := map[network.Link]float64{}, network.Link{}
		for i, d := range r.Traffic.Pairs {
			l, a, b := network.Link{A: d.A, B: d.B}, r.Index[d.A], r.Index[d.B]
			if l.A >= l.B || l.Compare(last) <= 0 {
				t.Fatalf("seed %d: %v follows %v", seed, l, last)
			}
			got[network.Link{A: a, B: b}], got[network.Link{A: b, B: a}] = r.Traffic.Directions(i)
			last = l
		}
		if !maps.Equal(got, sent) {
			t.Errorf("seed %d: the ranked traffic differs from that given", seed)
		}
	}
}

func TestRankRefusesNonsense(t *testing.T) {
	two := []network.Host{{Name: "a"}, {Name: "b"}}
	pair := func(amount float64) network.Traffic {
		return network.Traffic{Pairs: []network.Demand{{A: 0, B: 1, Amount: amount}}}
	}
	for name, net := range map[string]network.Network{
		"no hosts":       {},
		"negative limit": {Hosts: []network.Host{{Limit: -1}}},
		"unknown host":   {Hosts: two, Cables: []network.Link{{A: 0, B: 2}}},
		"negative":       {Hosts: two, Traffic: pair(-1)},
		"NaN":            {Hosts: two, Traffic: pair(math.NaN())},
		"overflow":       {Hosts: two, Traffic: pair(math.MaxFloat64)},
		"short volumes":  {Hosts: two, Traffic: network.Traffic{Volumes: []float64{1}}},
	} {
		if _, err := net.Rank(); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

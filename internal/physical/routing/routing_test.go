package routing_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

// Package audit compares whole audits, failures included, with the naive router.

func TestLoadsAgainstANaiveRouter(t *testing.T) {
	for seed, random := range testnet.Seeds(300) {
		r := testnet.Rank(t, testnet.Mesh(random, 2+random.IntN(8)))
		protocol := []routing.Protocol{routing.ECMP, routing.STP}[seed%2]
		mesh, naive := routing.New(r, protocol), testnet.Route(&r.Network, protocol == routing.STP, nil, nil)
		for i, load := range mesh.JudgedLoads(t.Context()) {
			l := mesh.Links[i]
			if !testnet.Close(load.AB, naive.Load[l.A][l.B]) || !testnet.Close(load.BA, naive.Load[l.B][l.A]) {
				t.Fatalf("seed %d: %v carries %+v, want %v and %v", seed, l, load, naive.Load[l.A][l.B], naive.Load[l.B][l.A])
			}
		}
	}
}

func TestATreeAgainstItsPaths(t *testing.T) {
	for seed, random := range testnet.Seeds(200) {
		n := 2 + random.IntN(10)
		r := testnet.Rank(t, testnet.Random(random, n))
		links := testnet.Tree(random, n)
		tree, squares := routing.TreeOf(n, links), make([]float64, n+1)
		for hops := range squares {
			squares[hops] = float64(hops * hops)
		}
		matrix := testnet.Matrix(&r.Network)
		want := testnet.Cost(matrix, links, func(h int) float64 { return squares[h] })
		if got := tree.Cost(&r.Traffic, squares); !testnet.Close(got, want) {
			t.Fatalf("seed %d: the cost is %v, want %v", seed, got, want)
		}
		want = testnet.Cost(matrix, links, func(h int) float64 { return float64(h) })
		if got := routing.Sum(tree.Loads(&r.Traffic)); !testnet.Close(got, want) {
			t.Fatalf("seed %d: the loads add up to %v, want %v", seed, got, want)
		}
	}
}

func cablesOf(facts ...network.CableFacts) (cables []network.Cable) {
	for _, f := range facts {
		cables = append(cables, network.Cable{Link: network.Link{A: 0, B: 1}, CableFacts: f})
	}
	return cables
}

func TestParallelCables(t *testing.T) {
	type facts = network.CableFacts
	for name, c := range map[string]struct {
		cables    []network.Cable
		bonds     [][]int
		ecmp, stp float64
	}{
		"equal":         {cablesOf(facts{Rate: 10}, facts{Rate: 10}), [][]int{{0, 1}}, 20, 20},
		"unequal":       {cablesOf(facts{Rate: 1}, facts{Rate: 10}), [][]int{{0}, {1}}, 10, 10},
		"kept apart":    {cablesOf(facts{Rate: 10, Bond: new(false)}, facts{Rate: 10}), [][]int{{0}, {1}}, 20, 10},
		"joined":        {cablesOf(facts{Rate: 1, Bond: new(true)}, facts{Rate: 10, Bond: new(true)}), [][]int{{0, 1}}, 11, 11},
		"equal metrics": {cablesOf(facts{Rate: 1, Metric: 5}, facts{Rate: 10, Metric: 5}), [][]int{{0}, {1}}, 2, 10},
		"one unrated":   {cablesOf(facts{}, facts{Rate: 1}), [][]int{{0}, {1}}, 1, 1},
	} {
		ecmp, stp := routing.BondOf(c.cables, routing.ECMP).Rate, routing.BondOf(c.cables, routing.STP).Rate
		if bonds := routing.BondsAmong(c.cables); !reflect.DeepEqual(bonds, c.bonds) || ecmp != c.ecmp || stp != c.stp {
			t.Errorf("%s: the bonds %v carry %v under ECMP, and %v under spanning tree", name, bonds, ecmp, stp)
		}
	}
}

// The costs are those that 802.1D recommends: in table 17-3 of 2004, and table 8-5 of 1998.
func TestDefaultPortCosts(t *testing.T) {
	for rate, want := range map[float64][2]float64{1e7: {2e6, 100}, 1e8: {2e5, 19}, 1e9: {2e4, 4}, 1e10: {2e3, 2}} {
		net := &network.Network{Hosts: []network.Host{{Name: "a"}, {Name: "b"}}, Traffic: network.Uniform(2),
			Cables: []network.Link{{A: 0, B: 1}}, CableFacts: []*network.CableFacts{{Rate: rate}}}
		long := routing.New(testnet.Rank(t, net), routing.STP).STPCosts()[0]
		net.PathCosts = network.ShortCosts
		if short := routing.New(testnet.Rank(t, net), routing.STP).STPCosts()[0]; [2]float64{long, short} != want {
			t.Errorf("%g bit/s costs %v and %v, want %v", rate, long, short, want)
		}
	}
}

func TestAStackBlocksNoLeg(t *testing.T) {
	net := &network.Network{
		Hosts:     []network.Host{{Name: "a"}, {Name: "b"}, {Name: "c"}},
		HostFacts: []*network.HostFacts{{Stack: "pair"}, {Stack: "pair"}, {}},
		Cables:    []network.Link{{A: 0, B: 1}, {A: 0, B: 2}, {A: 1, B: 2}},
		Traffic:   network.Uniform(3),
	}
	blocks := func() bool {
		return slices.Max(routing.New(testnet.Rank(t, net), routing.STP).Spanning().CableBlockedAt) >= 0
	}
	if blocks() {
		t.Error("a leg of the bond to a stack is blocked")
	}
	if net.HostFacts = nil; !blocks() {
		t.Error("the loop of three lone switches is not blocked")
	}
}

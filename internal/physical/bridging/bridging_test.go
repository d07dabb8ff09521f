package bridging_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
	"github.com/dot-gorst/dot-gorst/network"
)

// treeWithSpares returns switches whose cables are a tree, and standby ones beside it.
func treeWithSpares(random *rand.Rand, n int) *network.Network {
	net := &network.Network{Traffic: network.Uniform(n), Cables: testnet.Tree(random, n)}
	for v := range n {
		net.Hosts = append(net.Hosts, network.Host{Name: fmt.Sprint("s", v)})
		net.HostFacts = append(net.HostFacts, &network.HostFacts{STPPriority: new(4096 * (6 + random.IntN(3)))})
	}
	for _, l := range testnet.Links(random, n, 0.4) {
		if testnet.Count(net.Cables, l) == 0 {
			net.Cables = append(net.Cables, l)
		}
	}
	for i := range net.Cables {
		rate := []float64{1e8, 1e9, 1e10}[random.IntN(3)]
		net.CableFacts = append(net.CableFacts, &network.CableFacts{Rate: rate, Standby: i >= n-1})
	}
	return net
}

func TestTheSettingsFormTheTreeWhateverTheAddresses(t *testing.T) {
	for seed, random := range testnet.Seeds(300) {
		r := testnet.Rank(t, treeWithSpares(random, 3+random.IntN(6)))
		settled := bridging.Settle(r).After.Network
		settled.HostFacts, settled.CableFacts = slices.Clone(settled.HostFacts), slices.Clone(settled.CableFacts)
		for i := range settled.Cables {
			facts := settled.Cable(i).CableFacts
			facts.Standby, settled.CableFacts[i] = false, &facts
		}
		for range 4 {
			for v, address := range random.Perm(len(r.Hosts)) {
				facts := settled.FactsOf(v)
				facts.MAC, settled.HostFacts[v] = fmt.Sprintf("0200000000%02x", address), &facts
			}
			naive := testnet.Route(&settled, true, nil, nil)
			for i, l := range r.Cables {
				if naive.Up[l.A][l.B] == r.Cable(i).Standby {
					t.Fatalf("seed %d: %+v forwards: %v", seed, r.Cable(i), naive.Up[l.A][l.B])
				}
			}
		}
	}
}

func TestSettingsThatAreRightStay(t *testing.T) {
	for seed, random := range testnet.Seeds(300) {
		settled := bridging.Settle(testnet.Rank(t, treeWithSpares(random, 3+random.IntN(6)))).After
		if again := bridging.Settle(settled.Ranked); again.ChangedCosts() != nil || again.ChangedPriorities() != nil {
			t.Fatalf("seed %d: the costs %v and the priorities %v change again", seed, again.ChangedCosts(),
				again.ChangedPriorities())
		}
	}
}

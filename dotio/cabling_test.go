package dotio_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/testnet"
)

// The work list is carried out on a model of the ports.
func TestTheWorkListCanBeCarriedOut(t *testing.T) {
	unplugged := 0
	for seed, random := range testnet.Seeds(400) {
		n, text := 3+random.IntN(6), "graph {"
		for i, l := range slices.Concat(testnet.Tree(random, n), testnet.Links(random, n, 0.3)) {
			text += fmt.Sprintf([]string{"h%d:p%d -- h%d:q%[2]d;", "h%[1]d:n -- h%[3]d;"}[min(seed%3, random.IntN(2))], l.A, i, l.B)
		}
		for _, l := range testnet.Links(random, n, 0.5) {
			text += fmt.Sprintf("h%d -- h%d [link=false, traffic=%d];", l.A, l.B, random.IntN(99))
		}
		d := read(t, text+"}", dotio.ReadOptions{MaxDegree: []int{dotio.DegreeCurrent, 3, 5, dotio.DegreeUnlimited}[seed%4]})
		result := plan(t, d, "hops")
		cabling := d.Cabling(result)

		// fits plugs the plan and the spare cables, and one more if asked.
		fits := func(extra ...dotio.Cable) bool {
			used, taken := make([]int, n), map[string]bool{}
			spare := slices.DeleteFunc(slices.Clone(cabling.Removed), func(c dotio.Cable) bool { return !c.Spare })
			for _, c := range slices.Concat(cabling.Plan, spare, extra) {
				for host, port := range map[int]string{c.A: c.APort(), c.B: c.BPort()} {
					socket, limit := fmt.Sprint(host, ":", port), result.Network.Hosts[host].Limit
					if used[host]++; port != "" && taken[socket] || limit > 0 && used[host] > limit {
						return false
					}
					taken[socket] = true
				}
			}
			return true
		}
		if !fits() {
			t.Fatalf("seed %d: a port is used twice, or too many are", seed)
		}
		kept := 0
		for _, c := range cabling.Plan {
			if !c.Added {
				kept++
			}
			for host, port := range map[int]string{c.A: c.APort(), c.B: c.BPort()} {
				idle := func(r dotio.Cable) bool {
					return r.Spare && (r.A == host && r.APort() != "" || r.B == host && r.BPort() != "")
				}
				if c.Added && port == "" && slices.ContainsFunc(cabling.Removed, idle) {
					t.Fatalf("seed %d: a new cable has no port, though one could be freed", seed)
				}
			}
		}
		if kept+len(cabling.Removed) != len(d.Network.Cables) {
			t.Fatalf("seed %d: cables are lost", seed)
		}
		for _, c := range cabling.Removed {
			if !c.Spare {
				if unplugged++; fits(c) {
					t.Fatalf("seed %d: %+v is unplugged, but is in nobody's way", seed, c)
				}
			}
		}
	}
	if unplugged < 400 {
		t.Errorf("only %d cables were unplugged", unplugged)
	}
}

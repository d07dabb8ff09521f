package pipeline

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// A Shortfall is a host that has too much traffic for its own links, in every tree.
type Shortfall struct {
	Host int
	// Needs is the least rate that one of its links must have to meet the gate, and Has the
	// highest that one can have.
	Needs, Has float64
}

// slowHosts proves that no tree fits, where it finds a shortfall.
var slowHosts = method{needs: shortfallTraits, run: func(j *job, s *stage.Stage) stage.Finding {
	return stage.Finding{Finished: shortfallsOf(s, j.Best().Tree) != nil}
}}

const shortfallTraits = stage.TreeLoads | stage.MeansMustFit | stage.PairsListed

// shortfallsOf looks among the hosts that have an overloaded link in some tree, as every tree
// must. It leaves out hosts with a single link, whose misses are unavoidable as they stand.
func shortfallsOf(s *stage.Stage, t routing.Tree) (shortfalls []Shortfall) {
	const mostHosts = 40 // each takes O(n + m)
	if !s.Has(shortfallTraits) {
		return nil
	}
	var hosts []int
	misses, _ := s.Misses(t)
	for _, m := range misses {
		for _, v := range [2]int{m.Link.A, m.Link.B} {
			if m.Gate == problem.OnUtilization && s.Limit[v] > 1 && !slices.Contains(hosts, v) {
				hosts = append(hosts, v)
			}
		}
	}
	for _, v := range hosts[:min(len(hosts), mostHosts)] {
		perRate := s.Gates.Utilization / cmp.Or(s.RateFactor, 1)
		if load, room := leastBusiestLoad(s.Problem, v), mostCapacity(s.Problem, v); perRate > 0 && routing.Exceeds(load, room) {
			shortfalls = append(shortfalls, Shortfall{v, load / perRate, room / perRate})
		}
	}
	return shortfalls
}

// mostCapacity returns the most that any link of a host could carry one way.
func mostCapacity(p *problem.Problem, host int) (most float64) {
	for peer := range p.N {
		if peer != host && !p.Barred(host, peer) && (p.Budget != 0 || p.Today.Has(host, peer)) {
			oneWay, _ := p.Capacity(network.Link{A: host, B: peer})
			most = max(most, oneWay)
		}
	}
	return most
}

// leastBusiestLoad returns a load that some link of a host carries one way, in every tree.
//
// Its links share its traffic, so one has at least an even share. And each peer lies either
// behind the same link as its heaviest peer, which then carries the traffic of both, or behind
// another. In that case the host relays between the two, and every third host adds at least
// the lesser of its traffic with them.
func leastBusiestLoad(p *problem.Problem, host int) (least float64) {
	peers := p.Peers()[host]
	if len(peers) == 0 {
		return 0
	}
	heaviest := slices.MaxFunc(peers, func(a, b routing.Peer) int { return cmp.Compare(a.Amount, b.Amount) })
	withHeaviest := make([]float64, p.N)
	for _, third := range p.Peers()[heaviest.Host] {
		withHeaviest[third.Host] = third.Amount
	}
	type choice struct {
		together routing.Load // from the host and back
		apart    float64      // one way
	}
	var choices []choice
	for _, peer := range peers {
		if peer == heaviest {
			continue
		}
		relayed := heaviest.Amount + withHeaviest[peer.Host]
		for _, third := range p.Peers()[peer.Host] {
			if int(third.Host) != host {
				relayed += min(third.Amount, withHeaviest[third.Host])
			}
		}
		choices = append(choices, choice{loadWith(p, host, peer), relayed / 2})
	}
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(b.apart, a.apart) })
	sum := loadWith(p, host, heaviest)
	least = max(sum.AB, sum.BA)
	for _, c := range choices {
		sum.AB, sum.BA = sum.AB+c.together.AB, sum.BA+c.together.BA
		least = max(least, min(max(sum.AB, sum.BA), c.apart))
	}
	return max(least, max(sum.AB, sum.BA)/float64(p.Limit[host]))
}

// loadWith returns a host's traffic to a peer as AB, and from it as BA.
func loadWith(p *problem.Problem, host int, peer routing.Peer) routing.Load {
	forward, back := p.Directions(int(peer.Pair))
	if p.Pairs[peer.Pair].A != host {
		forward, back = back, forward
	}
	return routing.Load{AB: forward, BA: back}
}

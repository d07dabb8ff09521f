package constraints

import (
	"fmt"
	"slices"
	"sort"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A Certificate says whether the paper's main theorem applies. If it holds, no
// tree within the limits costs less than T*, for any nondecreasing cost.
type Certificate struct {
	Holds   bool     // conditions (2) and (4) are both met
	Monge   bool     // condition (4), on traffic alone, is met
	Reason  string   // why, in words
	Witness []string // hosts that break a condition, in the order Reason names them
}

// Certify decides the theorem's conditions in time linear in the hosts and the
// traffic given. If any order of the hosts meets them, their ranking does.
func Certify(r *network.Ranked) Certificate {
	if broken, found := breaksMonge(r); found {
		return broken
	}
	limits := LinkLimits(r)
	for v := 1; v < len(limits); v++ {
		if limits[v] > limits[v-1] {
			hosts := names(r, v-1, v)
			return Certificate{Monge: true, Witness: hosts, Reason: fmt.Sprintf(
				"limits rise along the traffic order, against condition (2): "+
					"%s is busier than %s, which can take more links (%d against %d)",
				hosts[0], hosts[1], limits[v], limits[v-1])}
		}
	}
	return Certificate{Holds: true, Monge: true,
		Reason: "traffic meets the Monge-like condition (4), and limits do not rise along the traffic order (2)"}
}

// breaksMonge checks condition (4), which holds when for all neighbouring
// ranks v, v+1 the lead r(v,u) − r(v+1,u) is nonnegative and nonincreasing
// over the other hosts u. Volumes always meet it.
//
// Under (4) each host's peers are the top ranks with no gap, so a scan that
// stops at the end of both rows or at the first breach reads each pair twice.
func breaksMonge(r *network.Ranked) (Certificate, bool) {
	if len(r.Traffic.Pairs) == 0 {
		return Certificate{}, false
	}
	// Real traffic usually breaks it among the busiest few hosts, so those are checked first.
	const few = 16
	pairs, n := r.Traffic.Pairs, len(r.Hosts)
	for _, hosts := range slices.Compact([]int{min(few, n), n}) {
		end := sort.Search(len(pairs), func(i int) bool { return pairs[i].A >= hosts })
		rows := routing.PeersOf(n, pairs[:end])
		for v := range hosts - 1 {
			if broken, found := compareRows(r, v, rows[v], rows[v+1]); found {
				return broken, true
			}
		}
	}
	return Certificate{}, false
}

// compareRows checks condition (4) for the ranks v and v+1, whose peers are upper and lower.
func compareRows(r *network.Ranked, v int, upper, lower []routing.Peer) (Certificate, bool) {
	take := func(row *[]routing.Peer, u int) (amount float64) {
		if len(*row) > 0 && int((*row)[0].Host) == u {
			amount, *row = (*row)[0].Amount, (*row)[1:]
		}
		return amount
	}
	// The smallest lead so far, with its rounding allowance, and where it was.
	least, leastAt := 0.0, -1
	for u := 0; len(upper)+len(lower) > 0; u++ {
		a, b := take(&upper, u), take(&lower, u)
		if u == v || u == v+1 {
			continue // r(v,v) is undefined: the comparison steps over this gap
		}
		slack := network.Tolerance * max(a, b)
		if a-b < -slack {
			hosts := names(r, v, v+1, u)
			return Certificate{Witness: hosts, Reason: fmt.Sprintf(
				"traffic breaks the Monge-like condition (4): %s ranks above %s but has less traffic with %s",
				hosts[0], hosts[1], hosts[2])}, true
		}
		if leastAt >= 0 && a-b-slack > least {
			hosts := names(r, v, v+1, leastAt, u)
			return Certificate{Witness: hosts, Reason: fmt.Sprintf(
				"traffic breaks the Monge-like condition (4): "+
					"%s leads %s by less in traffic with %s than with the lower-ranked %s",
				hosts[0], hosts[1], hosts[2], hosts[3])}, true
		}
		if leastAt < 0 || a-b+slack < least {
			least, leastAt = a-b+slack, u
		}
	}
	return Certificate{}, false
}

// Package constraints answers two questions about a ranked network: can a
// tree exist at all, and does the theorem of Anazawa's paper prove T* optimal?
package constraints

import (
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/network"
)

// A Conflict proves that no tree meets the constraints.
type Conflict struct {
	Reason string   // what contradicts what, and what to relax
	Hosts  []string // the hosts involved, if it is a matter of particular ones
}

func (c *Conflict) Error() string { return "no tree exists: " + c.Reason }

// LinkLimits returns how many links each host can have in a tree: its limit
// less the ports that parallel kept cables take, 1 if it forwards nothing, and
// never more than there are other hosts.
func LinkLimits(r *network.Ranked) []int {
	n := len(r.Hosts)
	parallel := map[int]int{}
	for i := 1; i < len(r.Keep); i++ {
		if l := r.Keep[i]; l == r.Keep[i-1] {
			parallel[l.A]++
			parallel[l.B]++
		}
	}
	limits := make([]int, n)
	for v, h := range r.Hosts {
		limits[v] = max(n-1, 1)
		if h.NoTransit {
			limits[v] = 1
		}
		if h.Limit != network.Unlimited {
			limits[v] = min(limits[v], h.Limit-parallel[v])
		}
	}
	return limits
}

// Check returns a *Conflict if it can prove that no tree meets the limits and
// the kept and forbidden links. Without forbidden links it misses no conflict;
// with them the question is NP-hard, and nil does not prove that a tree exists.
func Check(r *network.Ranked) error {
	limits := LinkLimits(r)
	for _, check := range []func(*network.Ranked, []int) *Conflict{
		keptButForbidden, portTaken, keptLoop, keptOverLimit, tooFewPorts, partWithoutPort, cutOffByForbidden,
	} {
		if conflict := check(r, limits); conflict != nil {
			return conflict
		}
	}
	return nil
}

// tooFewPorts checks the paper's Σ l ≥ 2(n−1).
func tooFewPorts(r *network.Ranked, limits []int) *Conflict {
	have, need := 0, 2*(len(limits)-1)
	for _, limit := range limits {
		have += limit
	}
	if have >= need {
		return nil
	}
	missing := fmt.Sprintf("%d ports are", need-have)
	if need-have == 1 {
		missing = "1 port is"
	}
	remedy := "raise a limit or add a switch"
	if slices.ContainsFunc(r.Hosts, func(h network.Host) bool { return h.NoTransit }) {
		remedy = "a host that forwards nothing offers one; raise a limit or let a host forward"
	}
	return &Conflict{Reason: fmt.Sprintf("%s missing: a tree of %d hosts needs %d and they offer %d; %s",
		missing, len(limits), need, have, remedy)}
}

func keptLinks(r *network.Ranked) []network.Link { return slices.Compact(slices.Clone(r.Keep)) }

func forbidden(r *network.Ranked, l network.Link) bool {
	_, found := slices.BinarySearchFunc(r.Forbid, l.Sorted(), network.Link.Compare)
	return found
}

func names(r *network.Ranked, hosts ...int) []string {
	out := make([]string, len(hosts))
	for i, v := range hosts {
		out[i] = r.Hosts[v].Name
	}
	return out
}

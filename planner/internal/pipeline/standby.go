package pipeline

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/physical/standby"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// leaveRoomForStandby searches again without the ports and the new links that standby cables
// need, because the best tree often uses those very ones. The next tree may need them
// elsewhere, so it goes on for a few rounds.
var leaveRoomForStandby = method{run: func(j *job, s *stage.Stage) stage.Finding {
	const rounds = 4
	hasGaps := func() bool { return len(j.Best().Protection.Unprotected) > 0 }
	ports, newLinks, t := make([]int, s.N), 0, j.Best().Tree
	for range rounds {
		if t == nil || !hasGaps() {
			break
		}
		needed := standby.Wish(s.Lay(t))
		grew := len(newOnes(needed)) > newLinks && j.MaxNewLinks != nil
		for v, count := range portsOf(s.N, needed) {
			grew = grew || count > ports[v]
			ports[v] = max(ports[v], count)
		}
		if !grew {
			return stage.Finding{}
		}
		newLinks = max(newLinks, len(newOnes(needed)))
		t = searchWithout(j, s.Problem, ports, newLinks)
	}
	if !hasGaps() && !j.isProven() {
		// The rounds may have reserved more than the standby cables took in the end.
		added := newOnes(j.Best().Protection.Cables)
		searchWithout(j, s.Problem, portsOf(s.N, added), len(added))
	}
	return stage.Finding{}
}}

func newOnes(cables []fit.Cable) []fit.Cable {
	return slices.DeleteFunc(slices.Clone(cables), func(c fit.Cable) bool { return c.Today != fit.None })
}

// portsOf counts the ports that some cables take on each of n hosts.
func portsOf(n int, cables []fit.Cable) []int {
	ports := make([]int, n)
	for _, c := range cables {
		ports[c.A]++
		ports[c.B]++
	}
	return ports
}

// searchWithout offers and returns the best tree that leaves some ports and new links unused,
// as far as a tree can. It returns nil if it finds none.
func searchWithout(j *job, whole *problem.Problem, ports []int, newLinks int) routing.Tree {
	const share = 0.3
	p := withoutPorts(whole, ports)
	if j.MaxNewLinks != nil && *j.MaxNewLinks-newLinks < p.N-1 {
		p.Budget = max(*j.MaxNewLinks-newLinks, 0)
	}
	if !p.CanConnect() {
		return nil
	}
	if p.Series != nil && len(j.snapshots) > 0 {
		p.Series = routing.Excerpt(p.Series, j.snapshots)
	}
	options := j.furtherSearchOptions(whole, share, "leaving room for standby cables")
	t := search.Best(j.ctx, p, []routing.Tree{j.Best().Tree}, options)
	j.Offer(t)
	return t
}

// withoutPorts lowers each host's limit by some ports, while enough remain for a tree.
func withoutPorts(whole *problem.Problem, ports []int) *problem.Problem {
	p := whole.Copy()
	p.Limit, p.Room = slices.Clone(p.Limit), slices.Clone(p.Room)
	surplus := -2 * (p.N - 1)
	for _, limit := range p.Limit {
		surplus += limit
	}
	keptLinks, keptCables := network.Degrees(p.N, p.Keep), network.Degrees(p.N, p.Model.Keep)
	for v, h := range p.Model.Hosts {
		if h.Limit == network.Unlimited {
			continue
		}
		links := max(h.Limit-(keptCables[v]-keptLinks[v])-ports[v], keptLinks[v], 1, p.Limit[v]-surplus)
		if links < p.Limit[v] {
			surplus, p.Limit[v] = surplus-(p.Limit[v]-links), links
		}
		if p.Room != nil {
			p.Room[v] = max(p.Room[v]-ports[v], p.Limit[v])
		}
	}
	return p
}

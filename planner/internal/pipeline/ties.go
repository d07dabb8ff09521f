package pipeline

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/exact"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/racks"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// The methods in this file choose among trees of equal merit.

// preferToday keeps as many of today's links as the best cost allows.
var preferToday = method{breaksTies: true, run: func(j *job, s *stage.Stage) stage.Finding {
	p := s.Problem
	if j.Prefer(routing.TreeOf(p.N, p.Today)) || len(p.Today) == 0 {
		return stage.Finding{}
	}
	// A random walk soon sees the few ties of a small tree, and racks have few ties too.
	n := float64(p.N)
	work := int64(min(1500*n*n*n, 1e6*n, 4e8))
	if racks.Suits(p) {
		work = min(work, 1e8)
	}
	j.Prefer(search.PreferToday(j.ctx, p, j.Best().Tree, work, j.Seed))
	if p.Weight == nil && isSmall(j, s) {
		branchForFewerNewLinks(j, p)
	}
	return stage.Finding{}
}}

// branchForFewerNewLinks lowers the budget for as long as the cost stays the same. Where
// many trees tie, a random walk seldom finds the one with the fewest new links.
func branchForFewerNewLinks(j *job, p *problem.Problem) {
	for p.NewLinks(j.Best().Tree) > 0 {
		best, fewer := j.Best(), p.Copy()
		fewer.Budget = p.NewLinks(best.Tree) - 1
		ceiling := math.Nextafter(best.Cost+2*network.Tolerance*math.Abs(best.Cost), math.Inf(1))
		if t, _ := exact.BranchBelow(j.ctx, fewer, ceiling, branchWork); !j.Prefer(t) {
			return
		}
	}
}

// preferForwarding keeps as much of the tree that forwards today as the best cost allows.
// Among today's cables, every other link of the tree would take settings to change.
var preferForwarding = method{breaksTies: true, run: func(j *job, s *stage.Stage) stage.Finding {
	forwarding := routing.New(s.Model.Ranked, routing.STP).Forwarding().LinksUp()
	forwarding = slices.DeleteFunc(slices.Clone(forwarding), func(l network.Link) bool { return s.Barred(l.A, l.B) })
	if !j.Prefer(routing.TreeOf(s.N, forwarding)) {
		restoreOneByOne(j, s, forwarding)
	}
	return stage.Finding{}
}}

func hasLoopsToday(_ *job, s *stage.Stage) bool {
	_, parts := network.Parts(s.N, s.Today)
	return len(s.Today) > s.N-parts
}

// restoreOneByOne puts each of some links into the best tree, in place of one that is not
// among them, if the tree is none the worse.
func restoreOneByOne(j *job, s *stage.Stage, wanted problem.LinkSet) {
	const mostWork = 2e8
	tries := mostWork / int(s.WorkPerTree())
	for _, in := range wanted {
		best := j.Best().Tree
		if best.Has(in.A, in.B) {
			continue
		}
		for _, out := range pathOf(best, in.A, in.B) {
			if wanted.Has(out.A, out.B) {
				continue
			}
			if tries--; tries < 0 {
				return
			}
			// The cost comes first, because judging a tree with standby cables takes long.
			t := exchanged(best, out, in)
			isDearer := j.Best().Fits() && t != nil && s.Allows(t) && routing.Exceeds(s.CostOf(t), j.Best().Cost)
			if !isDearer && j.Prefer(t) {
				break
			}
		}
	}
}

// exchanged returns a tree with one link in place of another, which is given parent first.
func exchanged(t routing.Tree, out, in network.Link) routing.Tree {
	links := slices.DeleteFunc(t.Links(), func(l network.Link) bool { return l == out })
	return routing.TreeOf(len(t), append(links, in))
}

// pathOf lists the links between two hosts, each with the parent first.
func pathOf(t routing.Tree, a, b int) (links []network.Link) {
	_, top := t.Paths().Between(a, b)
	for _, v := range [2]int{a, b} {
		for ; v != top; v = t[v] {
			links = append(links, network.Link{A: t[v], B: v})
		}
	}
	return links
}

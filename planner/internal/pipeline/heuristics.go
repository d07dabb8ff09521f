package pipeline

import (
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/exact"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/racks"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// The methods in this file claim no bound, so they are valid for every stage.

// found is the Finding of a method that only gives a tree, which may be nil.
func found(t routing.Tree) stage.Finding { return stage.Finding{Trees: []routing.Tree{t}} }

var todaysTree = method{run: func(_ *job, s *stage.Stage) stage.Finding { return found(routing.TreeOf(s.N, s.Today)) }}

// todaysTreeAgain has today's tree, which is among the starts already, judged in a new stage.
var todaysTreeAgain = method{run: func(j *job, s *stage.Stage) stage.Finding {
	j.Consider(routing.TreeOf(s.N, s.Today))
	return stage.Finding{}
}}

// earlierTrees has all the starts judged in a new stage.
var earlierTrees = method{run: func(j *job, _ *stage.Stage) stage.Finding {
	for _, t := range j.Starts() {
		j.Consider(t)
	}
	return stage.Finding{}
}}

// theDraft gives the tree of the mode Draft. Every stage has this step, so that a plan with a
// budget is either proven or has been compared with its draft.
var theDraft = method{run: func(j *job, _ *stage.Stage) stage.Finding { return found(j.draft()) }}

// anneal searches from all the starts, and then reseats the leaves of racks.
var anneal = method{run: func(j *job, s *stage.Stage) stage.Finding {
	j.Offer(search.Best(j.ctx, s.Problem, j.Starts(), j.searchOptions(s.Problem, annealingShare(s.Problem), "searching")))
	reseat(j, s.Problem, 1)
	return stage.Finding{}
}}

// annealingShare is how much of the default work the first search gets.
func annealingShare(p *problem.Problem) float64 {
	share := 1.0
	if racks.Suits(p) { // it only has to find a skeleton
		const inFullUpTo, least = 60, 0.03 // hosts, and a share
		share = min(max(inFullUpTo/float64(p.N), least), 1)
	}
	if p.IsSparse() && !p.LimitsBind() {
		share *= 0.4 // every exchange of links is open to it, so it settles early
	}
	return share
}

// needsCeiling reports whether the exact methods that follow prune so much better with a
// good tree that the search should go before them.
func needsCeiling(j *job, s *stage.Stage) bool {
	return s.IsSparse() || hasFewHubs(j, s) && s.N > autoSubsetHosts
}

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

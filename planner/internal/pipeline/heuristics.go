package pipeline

import (
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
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

package planner

import (
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/exact"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/racks"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
)

// preferToday keeps as many of today's links as the best cost allows.
func (s *solver) preferToday() {
	p := s.p
	if s.takeIfAsGood(routing.TreeOf(p.N, p.Today)) || len(p.Today) == 0 {
		return
	}
	// A walk has seen the few ties of a small tree soon, and those of seated leaves are few too.
	n := float64(p.N)
	work := int64(min(1500*n*n*n, 1e6*n, 4e8))
	if racks.Suits(p) {
		work = min(work, 1e8)
	}
	s.takeIfAsGood(search.PreferToday(s.ctx, p, s.best, work, s.options.Seed))
	// Where many trees tie, a walk seldom finds the one with the fewest new links.
	for p.Weight == nil && p.N <= autoBranchHosts && p.NewLinks(s.best) > 0 {
		fewer := p.Copy()
		fewer.Budget = p.NewLinks(s.best) - 1
		ceiling := math.Nextafter(s.cost+2*network.Tolerance*math.Abs(s.cost), math.Inf(1))
		t, _ := exact.BranchBelow(s.ctx, fewer, ceiling, branchWork)
		if !s.takeIfAsGood(t) {
			return
		}
	}
}

// takeIfAsGood makes t the best tree unless it is worse. It may be nil.
func (s *solver) takeIfAsGood(t routing.Tree) bool {
	if t == nil || !s.p.Allows(t) {
		return false
	}
	if slices.Equal(t, s.best) {
		return true
	}
	cost, v := s.price(t), s.verdictOf(t)
	if order := v.compare(s.verdict); order > 0 || order == 0 && !problem.AtMost(cost, s.cost) {
		return false
	}
	s.best, s.cost, s.verdict = t, cost, v
	s.checkProof()
	return true
}

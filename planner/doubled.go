package planner

import (
	"context"
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// priceDoubledCables corrects the cost of failures where a link may have several
// cables. The paper's formula, which all methods go by, takes each link for one
// cable. So the trees found are priced by the router, as an audit would price
// them, and only trying every tree proves anything.
func (s *solver) priceDoubledCables() {
	failures, onFailures := s.options.Cost.Failures()
	if !onFailures || math.IsInf(failures.Ratio, 1) && failures.Alpha == nil || !s.mayDoubleCables() {
		return
	}
	s.price = func(t routing.Tree) float64 {
		mesh := routing.New(s.p.Lay(t).Network(), routing.ECMP)
		split, err := failures.Split(mesh.N, len(mesh.Cables))
		if err != nil {
			return math.Inf(1)
		}
		return mesh.Risk(context.WithoutCancel(s.ctx), split, s.options.Seed).Probability
	}
	s.bound, s.boundBy, s.repriced = 0, ByBound, true
	s.theorem.Holds, s.theorem.Reason, s.theorem.Witness = false, "its formula for failures knows no parallel cables", nil
	s.restart()
	if s.p.Allows(s.tstar) {
		s.tstarCost = s.price(s.tstar)
	}
	if s.options.Method != TStar && s.proof == Unproven && s.p.N <= autoBranchHosts {
		s.judgeByLoops(false)
	}
}

func (s *solver) mayDoubleCables() bool {
	if len(s.ranked.Keep) > len(s.p.Keep) {
		return true
	}
	for i := 0; i < len(s.p.Listed) && s.p.Model.IsRated(); i++ {
		if len(s.p.Model.Offer(s.p.Listed[i]).Bundles) > 1 {
			return true
		}
	}
	return false
}

package planner

import (
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/physical/standby"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/search"
)

// protect returns a tree's standby cables. A plan that is cut short needs them too.
func (s *solver) protect(t routing.Tree) *standby.Protection {
	terms := standby.Terms{Budget: math.MaxInt32, Gate: gatesOf(s.p, s.options).Utilization}
	if s.options.MaxNewLinks != nil {
		terms.Budget = *s.options.MaxNewLinks - s.p.NewLinks(t)
	}
	protection := standby.Protect(context.WithoutCancel(s.ctx), s.p.Lay(t), terms)
	s.judgingWork += protection.Work
	s.doubtful = s.doubtful || !protection.Certain && len(protection.Unprotected)+len(protection.Overloads) > 0
	return &protection
}

// surviveLinks goes on from the best tree to the best that standby cables can protect.
func (s *solver) surviveLinks() {
	if !s.options.SurviveLinks {
		return
	}
	if s.verdict.fits() {
		s.ungatedBound = s.lowerBound()
	}
	s.surviving = true
	s.verdict = s.verdictOf(s.best)
	if s.verdict.isProtected() {
		return
	}
	s.proof, s.exhausted = Unproven, false
	if s.options.Method == TStar {
		return
	}
	s.consider(routing.TreeOf(s.p.N, s.p.Today))
	s.leaveRoom()
	if s.proof == Unproven && (s.p.N <= autoBranchHosts || s.p.IsSparse()) {
		s.judgeByLoops(!s.repriced)
	}
}

// leaveRoom searches again without the ports and the new links that standby cables
// would like, for the best tree often fills those very ones. Another tree may need
// them elsewhere, so it goes on for a few rounds.
func (s *solver) leaveRoom() {
	const rounds, share = 4, 0.3
	reserved, newCables, t := make([]int, s.p.N), 0, s.best
	for round := 0; round < rounds && t != nil && len(s.verdict.protection.Unprotected) > 0; round++ {
		wished, wishedNew := demandsOf(s.p.N, standby.Wish(s.p.Lay(t)))
		grew := wishedNew > newCables && s.options.MaxNewLinks != nil
		for v, ports := range wished {
			grew = grew || ports > reserved[v]
			reserved[v] = max(reserved[v], ports)
		}
		if !grew {
			return
		}
		newCables = max(newCables, wishedNew)
		t = s.searchWithout(reserved, newCables, share)
	}
	if cables := s.verdict.protection.Cables; len(s.verdict.protection.Unprotected) == 0 && s.proof == Unproven {
		// What the rounds reserved in vain is free again.
		used, usedNew := demandsOf(s.p.N, slices.DeleteFunc(slices.Clone(cables), func(c fit.Cable) bool { return c.Today != fit.None }))
		s.searchWithout(used, usedNew, share)
	}
}

// demandsOf counts the ports that some cables take on each of n hosts, and the new ones.
func demandsOf(n int, cables []fit.Cable) (ports []int, newCables int) {
	ports = make([]int, n)
	for _, c := range cables {
		ports[c.A]++
		ports[c.B]++
		if c.Today == fit.None {
			newCables++
		}
	}
	return ports, newCables
}

// searchWithout offers and returns the best tree that leaves some ports and new
// links unused, as far as a tree can. It returns nil if it finds none.
func (s *solver) searchWithout(ports []int, newLinks int, share float64) routing.Tree {
	p := s.p.Copy()
	p.Limit, p.Room = slices.Clone(p.Limit), slices.Clone(p.Room)
	surplus, kept := -2*(p.N-1), network.Degrees(p.N, p.Keep)
	for _, limit := range p.Limit {
		surplus += limit
	}
	keptCables := network.Degrees(p.N, s.ranked.Keep)
	for v, h := range s.ranked.Hosts {
		if h.Limit == network.Unlimited {
			continue
		}
		links := max(h.Limit-(keptCables[v]-kept[v])-ports[v], kept[v], 1, p.Limit[v]-surplus)
		if links < p.Limit[v] {
			surplus, p.Limit[v] = surplus-(p.Limit[v]-links), links
		}
		if p.Room != nil {
			p.Room[v] = max(p.Room[v]-ports[v], p.Limit[v])
		}
	}
	if budget := s.options.MaxNewLinks; budget != nil && *budget-newLinks < p.N-1 {
		p.Budget = max(*budget-newLinks, 0)
	}
	if !p.CanConnect() {
		return nil
	}
	options := s.searchOptions(share, "leaving room for standby cables")
	options.Seed += uint64(len(s.starts))
	if p.Series != nil && len(s.snapshots) > 0 {
		p.Series = routing.Excerpt(p.Series, s.snapshots)
	}
	t := search.Best(s.ctx, p, []routing.Tree{s.best}, options)
	s.offer(t)
	return t
}

// describeProtection fills in a result's standby cables, and what they leave open.
func (s *solver) describeProtection(r *Result) {
	p := s.verdict.protection
	if p == nil {
		return
	}
	for _, c := range p.Cables {
		r.Standby = append(r.Standby, Standby{c.Link, int(c.Today), int(c.Candidate), c.Rate})
	}
	for _, gap := range p.Unprotected {
		r.Unprotected = append(r.Unprotected, Unprotected{gap.Link, gap.Lost})
	}
	for _, o := range p.Overloads {
		r.Misses = append(r.Misses, Miss{Gate: GateFailure, Link: o.Link, Cause: o.Cause, Value: o.Utilization, Limit: gatesOf(s.p, s.options).Utilization})
	}
}

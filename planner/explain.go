package planner

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// explainTStar names the first rule that T* breaks.
func (s *solver) explainTStar() error {
	breach := func(format string, l network.Link) error {
		return fmt.Errorf("%w: T* "+format+"; the method auto looks for a tree that complies", ErrNotFound, s.ranked.LinkName(l))
	}
	for _, l := range s.p.Keep {
		if !s.tstar.Has(l.A, l.B) {
			return breach("lacks the kept link %s", l)
		}
	}
	for _, l := range s.p.Forbid {
		if s.tstar.Has(l.A, l.B) {
			return breach("has the forbidden link %s", l)
		}
	}
	for _, l := range s.tstar.Links() {
		if s.p.Barred(l.A, l.B) {
			return breach("has the link %s, which cannot be built", l)
		}
	}
	return fmt.Errorf("%w: T* needs %s, over the budget of %d; the method auto looks for a tree that complies",
		ErrNotFound, words.Count(s.p.NewLinks(s.tstar), "new link"), s.p.Budget)
}

// explainNoTree says what to relax, and claims that no tree exists only if
// every one was ruled out.
func (s *solver) explainNoTree() error {
	rules, remedies := []string{"the port limits"}, []string{"raise a limit"}
	links := func(kind string, set problem.LinkSet, remedy string) {
		if len(set) > 0 {
			rules = append(rules, fmt.Sprintf("the %s links (%s)", kind, words.ListOf(set, s.ranked.LinkName)))
			remedies = append(remedies, remedy)
		}
	}
	links("kept", s.p.Keep, "release a kept link")
	links("forbidden", s.p.Forbid, "allow a forbidden link")
	if s.p.Open != nil {
		rule, remedy := reachOf(s.p)
		rules, remedies = append(rules, rule), append(remedies, remedy)
	}
	if s.p.Budget != problem.NoBudget {
		rules = append(rules, "the budget of "+words.Count(s.p.Budget, "new link"))
		remedies = append(remedies, "allow more new links")
	}
	all, relax := strings.Join(rules, " and "), strings.Join(remedies, ", or ")
	if s.exhausted {
		return &constraints.Conflict{Reason: fmt.Sprintf("%s cannot all be met; %s", all, relax)}
	}
	if s.ctx.Err() != nil {
		return fmt.Errorf("%w before the search was cut short; give it more time, or %s", ErrNotFound, relax)
	}
	return fmt.Errorf("%w that meets %s, though there may be one; %s", ErrNotFound, all, relax)
}

// reachOf says in words where links may go, and how to widen that.
func reachOf(p *problem.Problem) (rule, remedy string) {
	rule, remedy = "the roles that links join today", "use --roles ignore"
	switch p.Model.Policy() {
	case network.SiteLinks:
		rule, remedy = "the cables, the candidates and the links within a site", "add a candidate, or use --links any"
	case network.ListedLinks:
		rule, remedy = "the cables and the candidates", "add a candidate, or use --links any"
	}
	if figure := p.Model.Figure; figure != "" && p.Model.JoinsAll() {
		return fmt.Sprintf("the links whose %s is known", figure), fmt.Sprintf("give more links a %s, or hosts lat and lon", figure)
	} else if figure != "" {
		return fmt.Sprintf("%s, as far as their %s is known", rule, figure), fmt.Sprintf("give more links a %s, or %s", figure, remedy)
	}
	return rule, remedy
}

// checkReach returns a conflict if the links that may be built leave hosts apart.
func checkReach(p *problem.Problem) error {
	if p.Open == nil {
		return nil
	}
	links := []network.Link(p.Usable())
	if links == nil {
		links = slices.Concat(p.Listed, p.ClassLinks())
	}
	partOf, parts := network.Parts(p.N, links)
	if parts == 1 {
		return nil
	}
	sizes := make([]int, parts)
	for _, part := range partOf {
		sizes[part]++
	}
	var apart []string
	largest := slices.Index(sizes, slices.Max(sizes))
	for v, part := range partOf {
		if part != largest {
			apart = append(apart, p.Model.Hosts[v].Name)
		}
	}
	rule, remedy := reachOf(p)
	return &constraints.Conflict{Reason: fmt.Sprintf("%s do not reach %s; %s", rule, words.List(apart), remedy), Hosts: apart}
}

package pipeline

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/exact"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
	"github.com/dot-gorst/dot-gorst/planner/internal/stage"
)

// Run wraps these errors. It returns a *constraints.Conflict when it has proven that no tree exists.
var (
	ErrNotFound = errors.New("no tree was found")
	ErrTooLarge = errors.New("too large to solve exactly")
)

var (
	refuseTStar  = method{refuse: explainTStar}
	refuseNoTree = method{refuse: explainNoTree}
	refuseSize   = method{refuse: checkExactSize}
)

// checkFeasible returns a conflict where simple counting shows that no tree exists.
func checkFeasible(r Request) error {
	ranked := r.Problem.Model.Planned
	if err := constraints.Check(ranked); err != nil {
		return err
	}
	if r.MaxNewLinks != nil {
		if err := constraints.CheckBudget(ranked, *r.MaxNewLinks); err != nil {
			return err
		}
	}
	return checkReach(r.Problem)
}

// explainTStar names the first rule that T* breaks.
func explainTStar(j *job, s *stage.Stage) error {
	breach := func(format string, l network.Link) error {
		return fmt.Errorf("%w: T* "+format+"; the method auto looks for a tree that complies", ErrNotFound, s.Model.LinkName(l))
	}
	for _, l := range s.Keep {
		if !j.tstar.Tree.Has(l.A, l.B) {
			return breach("lacks the kept link %s", l)
		}
	}
	for _, l := range s.Forbid {
		if j.tstar.Tree.Has(l.A, l.B) {
			return breach("has the forbidden link %s", l)
		}
	}
	for _, l := range j.tstar.Tree.Links() {
		if s.Barred(l.A, l.B) {
			return breach("has the link %s, which cannot be built", l)
		}
	}
	return fmt.Errorf("%w: T* needs %s, over the budget of %d; the method auto looks for a tree that complies",
		ErrNotFound, words.Count(s.NewLinks(j.tstar.Tree), "new link"), s.Budget)
}

// explainNoTree says what to relax, and claims that no tree exists only if
// every one was ruled out.
func explainNoTree(j *job, s *stage.Stage) error {
	rules, remedies := []string{"the port limits"}, []string{"raise a limit"}
	links := func(kind string, set problem.LinkSet, remedy string) {
		if len(set) > 0 {
			rules = append(rules, fmt.Sprintf("the %s links (%s)", kind, words.ListOf(set, s.Model.LinkName)))
			remedies = append(remedies, remedy)
		}
	}
	links("kept", s.Keep, "release a kept link")
	links("forbidden", s.Forbid, "allow a forbidden link")
	if s.Open != nil {
		rule, remedy := reachOf(s.Problem)
		rules, remedies = append(rules, rule), append(remedies, remedy)
	}
	if s.Budget != problem.NoBudget {
		rules = append(rules, "the budget of "+words.Count(s.Budget, "new link"))
		remedies = append(remedies, "allow more new links")
	}
	all, relax := strings.Join(rules, " and "), strings.Join(remedies, ", or ")
	if j.NoneFits() {
		return &constraints.Conflict{Reason: fmt.Sprintf("%s cannot all be met; %s", all, relax)}
	}
	if j.ctx.Err() != nil {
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
	if !p.Model.MayUse(fit.NewCable) {
		rule, remedy = "the cables and the candidates that have a price", "add such a candidate, or give --link-price"
	}
	figure := string(p.Model.Figure)
	switch {
	case figure == "":
		return rule, remedy
	case p.Model.JoinsAll():
		return "the links whose " + figure + " is known", "give more links a " + figure + ", or hosts lat and lon"
	}
	return rule + ", as far as their " + figure + " is known", "give more links a " + figure + ", or " + remedy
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

// isSizeDecisive is false where only trying shows how long a proof takes: on a sparse
// network, and on one with few hubs.
func isSizeDecisive(j *job, s *stage.Stage) bool { return !s.IsSparse() && !hasFewHubs(j, s) }

// checkExactSize returns ErrTooLarge if the problem is beyond the size that is always proven.
func checkExactSize(j *job, s *stage.Stage) error {
	const remedy = "the method auto gives a tree with a bound"
	limit, under := exactBranchHosts, "under a cost that is not linear in hops"
	switch {
	case s.ByPrice && s.Budget <= 0 && !j.SurviveLinks:
		limit, under = exact.MaxByParentHosts, "by price"
	case s.ByPrice:
		limit, under = allTreesHosts, "by price, with a budget of new links or standby cables"
	case !s.Affine:
	case s.Budget > 0:
		under = "with a budget of new links"
	case s.Weight != nil:
		limit, under = exact.MaxByParentHosts, "under lengths or delays"
	case hasRulesBesideRoles(s.Problem):
		limit, under = exact.MaxByParentHosts, "with kept or forbidden links"
	default:
		limit, under = exact.SubsetsReach(s.Problem), "with these port limits"
	}
	switch {
	case s.N <= limit:
		return nil
	case hasFewHubs(j, s) && !s.ByPrice:
		return fmt.Errorf("%w: the traffic leaves too many ways to seat the hosts at the switches; %s", ErrTooLarge, remedy)
	}
	return fmt.Errorf("%w: the network has %d hosts, and the limit is %d hosts %s; %s", ErrTooLarge, s.N, limit, under, remedy)
}

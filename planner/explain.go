package planner

import (
	"fmt"
	"strings"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

func (s *solver) linkName(l network.Link) string {
	return s.ranked.Hosts[l.A].Name + " -- " + s.ranked.Hosts[l.B].Name
}

func newLinks(count int) string {
	if count == 1 {
		return "1 new link"
	}
	return fmt.Sprintf("%d new links", count)
}

// explainTStar names the first rule that T* breaks.
func (s *solver) explainTStar() error {
	breach := func(format string, l network.Link) error {
		return fmt.Errorf("%w: T* "+format+"; the method auto looks for a tree that complies", ErrNotFound, s.linkName(l))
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
	return fmt.Errorf("%w: T* needs %s, over the budget of %d; the method auto looks for a tree that complies",
		ErrNotFound, newLinks(s.p.NewLinks(s.tstar)), s.p.Budget)
}

// explainNoTree says what to relax, and claims that no tree exists only if
// every one was ruled out.
func (s *solver) explainNoTree() error {
	rules, remedies := []string{"the port limits"}, []string{"raise a limit"}
	links := func(kind string, set problem.LinkSet, remedy string) {
		const shown = 4
		var names []string
		for _, l := range set[:min(len(set), shown)] {
			names = append(names, s.linkName(l))
		}
		if len(set) > shown {
			names = append(names, fmt.Sprintf("%d more", len(set)-shown))
		}
		if len(set) > 0 {
			rules = append(rules, fmt.Sprintf("the %s links (%s)", kind, strings.Join(names, ", ")))
			remedies = append(remedies, remedy)
		}
	}
	links("kept", s.p.Keep, "release a kept link")
	links("forbidden", s.p.Forbid, "allow a forbidden link")
	if s.p.Budget != problem.NoBudget {
		rules = append(rules, "the budget of "+newLinks(s.p.Budget))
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

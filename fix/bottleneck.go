package fix

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// A bottleneck is a link of today that is over its limit even with the highest of all metrics.
type bottleneck struct {
	link  int
	trial *trial // with that metric
	state *linkState
}

// findBottlenecks looks at the overloaded links, the worst first. Under spanning tree it finds none where there is a loop.
func (s *search) findBottlenecks(step step) {
	const atLeast = 3 // links, whatever the work
	if !s.isForest && (s.protocol == routing.STP || s.hasBlockedCables()) {
		return
	}
	overloaded := slices.DeleteFunc(s.linksInNeed(s.today), func(link int) bool { return !s.today.links[link].isOver })
	slices.SortStableFunc(overloaded, func(a, b int) int {
		return compareRounded(s.today.links[b].strain(), s.today.links[a].strain())
	})
	for i, link := range overloaded {
		if i >= atLeast && step.isOver() && !s.isForest {
			break
		}
		t, b := s.today, &s.links[link].builds[0]
		if len(kindsAmong(b.cables)) > 1 {
			continue
		}
		if !s.isForest {
			longest := s.metricsInUse[len(s.metricsInUse)-1] * float64(len(s.given.Hosts))
			t = s.audit(step, t.withMetrics(link, metrics{longest, longest}))
		}
		if t != nil && t.links[link].isOver {
			s.bottlenecks = append(s.bottlenecks, bottleneck{link, t, &t.links[link]})
		}
	}
}

// hasBlockedCables reports whether some cables are taken for blocked, and so are longer than any metric makes a link.
func (p *problem) hasBlockedCables() bool {
	for i := range p.given.CableFacts {
		if p.given.Cable(i).Blocked {
			return true
		}
	}
	return false
}

package fix

import (
	"cmp"
	"context"
	"math"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A meter counts work, so that a search stops at the same place on any machine. Its unit is
// about a nanosecond of one core.
type meter struct {
	spent, budget float64
	progress      func(stage string, done float64)

	routingWork float64 // to route all traffic once
	retuneWork  float64 // to reroute it for one link's metric
	seriesWork  float64 // to route all snapshots of a series
	auditWork   float64
}

// The work of each kind, as measured on public backbones.
const (
	workPerArcAndHost = 45  // to route toward one host
	workPerPair       = 30  // to carry its traffic
	workPerSample     = 3   // to carry one snapshot of it
	workPerItem       = 100 // to look at a host or a link
	workPerCandidate  = 2e3 // to rank it
	workPerFailure    = 1e4 // beside rerouting
	workPerAudit      = 1e5 // whatever its size

	routingsPerAudit   = 3
	passesPerTreeAudit = 20
	// To reroute around one of m links takes so many routings over √m: around any, and around a busy one.
	reroutingOfAny, reroutingOfBusy = 0.5, 1.5
)

// newMeter gives a network a budget that grows with its hosts, from one second to five.
func newMeter(today *audit.Report, o planner.Options) meter {
	const budgetPerHost, leastBudget, mostBudget = 7e7, 1e9, 5e9
	r := today.Network
	hosts, links, pairs := float64(len(r.Hosts)), float64(max(len(today.Links), 1)), float64(len(r.Traffic.Pairs))
	budget := min(max(budgetPerHost*hosts, leastBudget), mostBudget)
	m := meter{budget: budget * cmp.Or(o.Effort, 1), progress: o.Progress}
	m.routingWork = workPerArcAndHost*hosts*2*links + workPerPair*pairs
	m.retuneWork = reroutingOfBusy*m.routingWork/math.Sqrt(links) + workPerItem*links

	intactWork, failureWork := routingsPerAudit*m.routingWork, reroutingOfAny*m.routingWork/math.Sqrt(links)
	if today.Routing == audit.STP || links < hosts { // a tree takes one pass
		pass := workPerItem*(hosts+links) + workPerPair*pairs
		intactWork, failureWork = passesPerTreeAudit*pass, pass
	}
	if series := r.Traffic.Series; series != nil {
		m.seriesWork = m.routingWork + workPerSample*float64(len(series.Times))*(float64(len(series.Flows))+hosts*hosts)
		intactWork, failureWork = intactWork+m.seriesWork, m.seriesWork
	}
	failureWork += workPerFailure + workPerItem*(hosts+2*links)
	intactWork += workPerAudit + workPerCandidate*float64(len(r.Candidates))
	m.auditWork = intactWork + failureWork*float64(len(today.Outcomes))
	return m
}

func (m *meter) done() float64 { return min(m.spent/m.budget, 1) }

func (m *meter) spend(work float64) {
	m.spent += work
	if m.progress != nil {
		m.progress(Stage, m.done())
	}
}

// A step is a part of the search. It may go on until a share of the work is spent, or its context ends.
type step struct {
	context.Context
	meter *meter
	until float64
}

func (m *meter) within(ctx context.Context, share float64) step {
	return step{ctx, m, share * m.budget}
}

// forShare returns a step that may spend a share of all work from now on.
func (m *meter) forShare(ctx context.Context, share float64) step {
	return m.within(ctx, m.done()+share)
}

// half returns a step that ends when half of the work that is left to this one is spent.
func (s step) half() step { return step{s.Context, s.meter, (s.meter.spent + s.until) / 2} }

func (s step) isOver() bool { return s.Err() != nil || s.meter.spent >= s.until }

func (s step) affords(work float64) bool { return s.Err() == nil && s.meter.spent+work <= s.until }

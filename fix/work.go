package fix

import (
	"cmp"
	"context"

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

// newMeter estimates each kind of work from the size of a network. The factors were measured on public backbones.
func newMeter(today *audit.Report, o planner.Options) meter {
	const (
		budgetPerHost, leastBudget, mostBudget = 7e7, 1e9, 6e9

		perArcAndHost, perPair, perSample = 45, 30, 3
		// Rerouting around one link takes as long as routing so many links' share of all paths.
		meanLinkShare, busyLinkShare = 4, 10
		perFailure, perAudit         = 10e3, 100e3
		perItem                      = 100 // a host or a link, after each failure
		perCandidate                 = 2e3
		passesPerTreeAudit           = 20
		routingsPerAudit             = 3
	)
	r := today.Network
	hosts, links := float64(len(r.Hosts)), float64(max(len(today.Links), busyLinkShare))
	budget := min(max(budgetPerHost*hosts, leastBudget), mostBudget)
	m := meter{budget: budget * cmp.Or(o.Effort, 1), progress: o.Progress}
	m.routingWork = perArcAndHost*hosts*2*links + perPair*float64(len(r.Traffic.Pairs))
	m.retuneWork = m.routingWork*busyLinkShare/links + perItem*links
	failureWork := m.routingWork*meanLinkShare/links + perItem*links
	m.auditWork = perAudit + routingsPerAudit*m.routingWork
	if today.Routing == audit.STP || len(today.Links) < len(r.Hosts) { // a tree takes one pass
		treeWork := perItem*(hosts+links) + perPair*float64(len(r.Traffic.Pairs))
		m.auditWork = perAudit + passesPerTreeAudit*treeWork
		failureWork = min(failureWork, treeWork)
	}
	if series := r.Traffic.Series; series != nil {
		m.seriesWork = m.routingWork + perSample*float64(len(series.Times))*(float64(len(series.Flows))+hosts*hosts)
		m.auditWork, failureWork = m.auditWork+m.seriesWork, m.seriesWork
	}
	m.auditWork += perCandidate * float64(len(r.Candidates))
	m.auditWork += float64(len(today.Outcomes)) * (perFailure + failureWork + perItem*(hosts+links))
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

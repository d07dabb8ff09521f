package fix

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A trial is a design that has been audited.
type trial struct {
	design
	outlay
	defects
	report *audit.Report
	links  []linkState // by link

	isOverBudget bool // that is no defect, since the way to a cheap design may lead through dear ones

	peak float64 // the highest utilisation, with failures too
	// oddMetrics counts the new metrics that are neither round nor in use, and shift sums the factors by which all change.
	oddMetrics int
	shift      float64
}

// defects sum up what is wrong with a design, the gravest first.
type defects struct {
	harm          int     // findings that it must not make new or worse, and does
	apart, cutOff float64 // hosts that are disconnected, and that failures cut off
	others        int     // findings of the remaining rules
	// worst is the highest ratio of a load to its limit, less 1, and excess the sum of those. Both are 0 if none is over.
	worst, excess float64
}

// A linkState is how full a link is in a trial.
type linkState struct {
	*audit.Link     // nil if it has no cable
	at          int // its index in the report
	// These have the utilisation with nothing more down and under the link's worst failure, and their limits.
	intact, intactLimit, failed, failedLimit float64
	failure                                  *audit.Failure

	isOver     bool // it has a finding on its utilisation
	cutsOff    bool // its only cable has one for the hosts that it would cut off
	ownFailure bool // its worst failure is that of one of its own cables
}

func (t *trial) passes() bool { return t.defects == defects{} }

func compareRounded(a, b float64) int { return cmp.Compare(routing.Rounded(a), routing.Rounded(b)) }

// compareDefects is negative if less is wrong with this trial than with the other.
func (t *trial) compareDefects(other *trial) int {
	// Where a link stays too full, a change of metric must take this much excess away to be worth making.
	const leastGain = 0.01
	excess := func(t *trial) float64 { return t.excess + leastGain*float64(t.metrics) }
	order := cmp.Or(t.harm-other.harm, cmp.Compare(t.apart, other.apart), cmp.Compare(t.cutOff, other.cutOff),
		t.others-other.others, compareRounded(t.worst, other.worst))
	if order != 0 || t.excess == 0 {
		return order
	}
	return compareRounded(excess(t), excess(other))
}

// compare is negative if this trial is the better result.
func (t *trial) compare(other *trial) int {
	return cmp.Or(t.compareDefects(other), t.outlay.compare(other.outlay),
		compareRounded(t.peak, other.peak), t.oddMetrics-other.oddMetrics, compareRounded(t.shift, other.shift))
}

// isBetter takes nil for a design that could not be judged.
func isBetter(t, than *trial) bool { return t != nil && (than == nil || t.compare(than) < 0) }

// deficit weighs the defects in one figure, for a greedy choice. Each kind outweighs the lesser ones.
func (d defects) deficit() float64 {
	const weight = 100
	return ((d.apart*weight+d.cutOff)*weight+float64(d.others))*weight + d.excess
}

func (s *search) newTrial(d design, report *audit.Report) *trial {
	t := &trial{design: d, outlay: s.outlayOf(d), report: report, links: make([]linkState, len(d))}
	for i := range report.Links {
		l := &report.Links[i]
		link := s.linkAt[l.Link]
		t.links[link] = linkState{Link: l, at: i, intact: l.Utilization, failed: l.WorstUtilization, failure: l.WorstFailure}
		t.peak = max(t.peak, l.Utilization, l.WorstUtilization)
	}
	for link := range t.links {
		// A link with no finding is within its limits, which a baseline may have raised.
		l := &t.links[link]
		l.intactLimit, l.failedLimit = max(report.MaxUtilization, l.intact), max(report.MaxUtilization, l.intact, l.failed)
	}
	for _, f := range report.Findings {
		s.noteFinding(t, f)
	}
	for link, c := range d {
		l := &t.links[link]
		l.ownFailure = l.failure != nil && s.failedLink(t, l.failure) == link
		if c.metrics != (metrics{}) {
			was := s.buildIn(d, link).metrics()
			t.shift += math.Abs(math.Log(c.metrics[0]/was[0])) + math.Abs(math.Log(c.metrics[1]/was[1]))
			if !s.isUsual(c.metrics[0]) || !s.isUsual(c.metrics[1]) {
				t.oddMetrics++
			}
		}
	}
	if routing.Exceeds(report.Cost, s.maxCost) {
		t.harm++
	}
	if s.today != nil && t.apart == s.today.apart { // else more traffic has a path
		s.noteRisks(t)
	}
	return t
}

// noteRisks counts as harm what no rule forbids, and no engineer would do.
func (s *search) noteRisks(t *trial) {
	// Relief in a failure is not worth an overload on every day.
	if routing.Exceeds(t.worstIntact(), s.today.worstIntact()) {
		t.harm++
	}
	for link, l := range t.links {
		if l.Link != nil && routing.Exceeds(l.Load, s.mostUnseen(t, link)) {
			t.harm, s.sparedUnrated = t.harm+1, true
		}
	}
}

// mostUnseen returns today's load for a link with no rate among links that are judged, since any more might
// only hide an overload. For other links it returns +Inf.
func (s *search) mostUnseen(t *trial, link int) float64 {
	if !s.isRated || t.links[link].Judged {
		return math.Inf(1)
	}
	return cmp.Or(s.today.links[link].Link, &audit.Link{}).Load
}

// worstIntact returns the highest ratio of a utilisation to its limit with nothing more down, or 1 if none is over.
func (t *trial) worstIntact() float64 {
	worst := 1.0
	for _, l := range t.links {
		worst = max(worst, l.intact/l.intactLimit)
	}
	return worst
}

func (s *search) noteFinding(t *trial, f audit.Finding) {
	switch f.Rule {
	case audit.OverUtilization, audit.FailureOverload, audit.OverLoad:
		s.noteOverload(t, f)
	case audit.Disconnected, audit.FailureCutOff, audit.LostProtection:
		s.noteCutOff(t, f)
	case audit.OverPrice:
		t.isOverBudget = true
	default:
		key := findingKey(f)
		if s.today == nil {
			s.otherFindings[key] = max(s.otherFindings[key], f.Measure)
		} else if was, known := s.otherFindings[key]; !known || routing.Exceeds(f.Measure, was) {
			t.harm++
		}
		if !f.InBaseline {
			t.others++
		}
	}
}

// findingKey is the same for a finding in every trial, however bad it is there.
func findingKey(f audit.Finding) string {
	if f.Rule == audit.LostProtection || f.Rule == audit.FailureCutOff { // hosts may have one for each kind of failure
		return f.Message
	}
	return fmt.Sprint(f.Rule, f.Hosts, f.Port)
}

func (s *search) noteOverload(t *trial, f audit.Finding) {
	l := &t.links[s.linkOf(f)]
	switch {
	case f.Rule == audit.OverUtilization:
		l.intactLimit, l.failedLimit = f.Limit, max(f.Limit, t.report.MaxUtilization)
		if f.InBaseline {
			l.failedLimit = max(l.failedLimit, l.failed)
		}
	case f.Rule == audit.FailureOverload:
		l.failed, l.failedLimit, l.failure = f.Measure, f.Limit, f.Failure
	}
	if !f.InBaseline {
		over := f.Measure/max(f.Limit, math.SmallestNonzeroFloat32) - 1
		t.worst, t.excess = max(t.worst, over), t.excess+over
		l.isOver = l.isOver || f.Rule != audit.OverLoad
	}
}

func (s *search) noteCutOff(t *trial, f audit.Finding) {
	switch {
	case f.InBaseline:
	case f.Rule == audit.Disconnected:
		t.apart += f.Measure
	default:
		t.cutOff += f.Measure
		if link := s.failedLink(t, f.Failure); link != None {
			t.links[link].cutsOff = true
		}
	}
}

// linkOf returns the link that a finding is on.
func (p *problem) linkOf(f audit.Finding) int {
	return p.linkAt[network.Link{A: f.Hosts[0], B: f.Hosts[1]}.Sorted()]
}

// failedLink returns the link of a failure that takes one cable and no more, or else None.
func (p *problem) failedLink(t *trial, f *audit.Failure) int {
	// A group of one cable is not that cable: one like it would be in the group too.
	if f == nil || len(f.Hosts) > 0 || len(f.Cables) != 1 || !p.Audit.Survive.Links {
		return None
	}
	return p.linkAt[t.report.Network.Cables[f.Cables[0]]]
}

// isUsual reports whether a metric is one that a person would choose.
func (s *search) isUsual(metric float64) bool {
	_, isInUse := slices.BinarySearch(s.metricsInUse, metric)
	return isInUse || math.Mod(metric, 10) == 0
}

package fix

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/network"
)

// A search audits designs, and keeps the best.
type search struct {
	*problem
	judge *audit.Judge
	meter
	err error // of an audit, unless it was cut short

	otherFindings map[string]float64 // today's that are neither overloads nor cut-offs, with their measures
	maxCost       float64            // that keeps the gap from growing past its gate
	metricsInUse  []float64          // sorted

	today, best  *trial
	cablesAlone  *trial // the best that changes no metric
	affordable   *trial // the best within any budget
	unaffordable *trial // the best of all, if that is over the budget
	bottlenecks  []bottleneck
	// sparedUnrated means that some design was turned down for putting more on a link with no rate.
	sparedUnrated bool
	isProven      bool
	trimmed       string // the key of the last design that was found to need all its changes
}

func newSearch(ctx context.Context, net *network.Network, before *audit.Report, o Options) (*search, error) {
	gates, open := o.Audit, withoutAssumedLimits(net, o.AssumedLimits)
	gates.Plan.Progress = nil
	judge, err := audit.NewJudge(ctx, open, gates)
	if err != nil {
		return nil, err
	}
	report, err := judge.Check(ctx, open)
	if err != nil {
		return nil, err
	}
	s := &search{problem: newProblem(net, open, report, o), judge: judge, meter: newMeter(report, o.Audit.Plan),
		otherFindings: map[string]float64{}, maxCost: math.Inf(1)}
	if o.Audit.MaxGap != nil && before.Best != nil {
		s.maxCost = max(before.Cost, before.Best.Cost*(1+*o.Audit.MaxGap))
	}
	for i := range net.Cables {
		m := metricsOf(net.Cable(i))
		s.metricsInUse = append(s.metricsInUse, m[:]...)
	}
	s.metricsInUse = slices.Compact(slices.Sorted(slices.Values(s.metricsInUse)))
	s.today = s.newTrial(make(design, len(s.links)), report)
	s.best, s.cablesAlone, s.affordable = s.today, s.today, s.today
	return s, nil
}

// run is the whole schedule. Each step may spend work until its share of all is gone.
func (s *search) run(ctx context.Context) {
	s.findBottlenecks(s.within(ctx, 0.1))
	if !s.KeepCables {
		s.buy(s.within(ctx, 0.3))
	}
	if s.maxMetrics == 0 || s.isForest && s.hasOnlyPlainLinks() {
		s.isProven, _ = s.enumerateCables(s.within(ctx, 1))
	} else {
		s.searchMetrics(ctx)
	}
	s.trim(ctx, s.best)
	s.polish(ctx)
	s.trim(ctx, s.best)
	// The proofs know nothing of the best tree, of designs that were turned down although they pass, or of unknown prices.
	s.isProven = s.isProven && s.Audit.MaxGap == nil && !s.sparedUnrated && (s.best.cables == 0 || s.unpricedLinks() == nil)
	if s.best.isOverBudget {
		s.unaffordable, s.isProven = s.best, false
		s.best = s.trim(ctx, s.affordable)
	}
}

// searchMetrics widens the search round by round, until the result is proven or the work is spent.
func (s *search) searchMetrics(ctx context.Context) {
	const (
		widening, mostWidth = 3, 27
		moreForCables       = 2 // work, once it is money that the search may save
	)
	_, toConnect := s.enumerateCables(s.forShare(ctx, 0.05))
	bound := s.lowerBound(toConnect)
	for width := 1; width <= mostWidth; width *= widening {
		if s.KeepCables || s.bottlenecks == nil {
			s.tune(s.stepForMetricsAlone(ctx), s.today, width, false)
		}
		if !s.KeepCables && (s.best.cables > 0 || s.best.excess > 0) {
			if width == 1 {
				s.budget *= moreForCables
			}
			s.tune(s.within(ctx, 0.9), s.cablesAlone, width, true)
			s.improveCables(s.within(ctx, 0.95), s.trim(ctx, s.best))
			s.tradeCablesForMetrics(s.within(ctx, 1), width)
		}
		s.trim(ctx, s.best)
		s.isProven = s.meets(s.within(ctx, 1), bound)
		if s.isProven {
			break
		}
	}
	// The proof ends at the first design that passes. Another of as many changes may leave more room.
	if s.isProven && s.best.metrics > 0 {
		s.tune(s.within(ctx, 1), s.try(ctx, withoutMetrics(s.best.design)), widening, false)
	}
}

// stepForMetricsAlone leaves most of the work to the search with cables, if there may be one.
func (s *search) stepForMetricsAlone(ctx context.Context) step {
	if s.KeepCables || s.best.cables == 0 && s.best.excess == 0 {
		return s.within(ctx, 1)
	}
	return s.forShare(ctx, (1-s.done())/4)
}

func withoutMetrics(d design) design {
	d = slices.Clone(d)
	for link := range d {
		d[link].metrics = metrics{}
	}
	return d
}

// tradeCablesForMetrics tunes the metrics around other fixed cables than the best design's, the most alike first.
func (s *search) tradeCablesForMetrics(step step, width int) {
	roots := s.cablesToTuneAround()
	distance := func(d design) (links int) {
		for link, c := range s.best.design {
			if c.build != d[link].build {
				links++
			}
		}
		return links
	}
	slices.SortStableFunc(roots, func(a, b design) int {
		return cmp.Or(distance(a)-distance(b), s.outlayOf(a).compare(s.outlayOf(b)))
	})
	isTried := map[string]bool{}
	for _, root := range roots {
		if step.isOver() {
			return
		}
		if key := root.key(); !isTried[key] && (s.best.excess > 0 || s.outlayOf(root).compare(s.best.outlay) < 0) {
			isTried[key] = true
			s.tune(step, s.try(step, root), width, false)
		}
	}
}

// cablesToTuneAround lists the best design's cables less one, and one link's alone. Where there are few of
// those, it lists each with one candidate more too.
func (s *search) cablesToTuneAround() (roots []design) {
	const (
		fewCables = 3  // so few that metrics might make one do
		fewRoots  = 40 // whose square is still a short list
	)
	var moves []move
	for link, l := range s.links {
		for _, build := range s.smallerBuilds(link, s.best.design[link].build) {
			roots = append(roots, withoutMetrics(s.best.withBuild(link, build)))
		}
		for build := 1; build < len(l.builds); build++ {
			if l.candidates != nil || build == 1 && s.best.cables <= fewCables {
				roots, moves = append(roots, s.today.withBuild(link, build)), append(moves, move{link: link, build: build})
			}
		}
	}
	if !s.hasCandidates || len(roots) > fewRoots {
		return roots
	}
	for _, root := range slices.Clone(roots) {
		for _, m := range moves {
			if root[m.link].build == 0 {
				roots = append(roots, root.withBuild(m.link, m.build))
			}
		}
	}
	return roots
}

// try audits a design, and keeps it if it is the best. It returns nil if the design
// changes too much or lacks ports, or if ctx has ended.
func (s *search) try(ctx context.Context, d design) *trial {
	if o := s.outlayOf(d); o.changes() > s.maxChanges || o.metrics > s.maxMetrics {
		return nil
	}
	for link, c := range d {
		isUnbuilt := c.metrics != (metrics{}) && s.buildIn(d, link).cables == nil
		if isUnbuilt || c.build > 0 && !s.hasPorts(d, link, c.build) {
			return nil
		}
	}
	t := s.audit(ctx, d)
	if isBetter(t, s.best) {
		s.best = t
	}
	if isBetter(t, s.affordable) && !t.isOverBudget {
		s.affordable = t
	}
	if isBetter(t, s.cablesAlone) && t.metrics == 0 {
		s.cablesAlone = t
	}
	return t
}

// audit is try for any design, and keeps nothing.
func (s *search) audit(ctx context.Context, d design) *trial {
	if ctx.Err() != nil {
		return nil
	}
	s.spend(s.auditWork)
	net, _ := s.apply(d)
	report, err := s.judge.Check(ctx, net)
	if err != nil {
		if ctx.Err() == nil {
			s.err = cmp.Or(s.err, err)
		}
		return nil
	}
	return s.newTrial(d, report)
}

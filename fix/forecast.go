package fix

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// A forecast ranks changes of metric by the few scenarios that fill a trial's links most. That is far
// less work than an audit of each.
type forecast struct {
	*search
	*penalties
	scenarios []*scenario
	linkOf    []int   // by the report's link
	penalty   float64 // with no change
}

func (s *search) newForecast(ctx context.Context, t *trial, p *penalties) *forecast {
	const mostScenarios = 8
	f := &forecast{search: s, penalties: p}
	byPenalty, own := []int{}, map[int]float64{}
	for _, l := range t.report.Links {
		link := s.linkAt[l.Link]
		state := &t.links[link]
		f.linkOf, byPenalty = append(f.linkOf, link), append(byPenalty, link)
		own[link] = p.of(link, l.Load, state.intact, state.elsewhere())
	}
	slices.SortStableFunc(byPenalty, func(a, b int) int { return cmp.Compare(own[b], own[a]) })
	type key struct {
		failure, time string
	}
	known := map[key]bool{}
	add := func(failure *audit.Failure, link int, k key) {
		if !known[k] && len(f.scenarios) < mostScenarios {
			known[k], f.scenarios = true, append(f.scenarios, s.newScenario(ctx, t, failure, link))
		}
	}
	for _, link := range byPenalty {
		l := &t.links[link]
		add(nil, link, key{time: l.Time})
		if s.movesTraffic(t, l.failure) && l.failed > l.intact {
			add(l.failure, link, key{failure: fmt.Sprint(l.failure)})
		}
	}
	if len(byPenalty) > 0 {
		f.penalty = f.rank(ctx, []retuning{{link: byPenalty[0], metrics: t.design[byPenalty[0]].metrics}})[0].penalty
	}
	return f
}

// movesTraffic is false for no failure, and for that of one cable in a bond.
func (p *problem) movesTraffic(t *trial, f *audit.Failure) bool {
	if link := p.failedLink(t, f); link != None {
		b := p.buildIn(t.design, link)
		return !b.isOneBond || len(b.cables) == 1
	}
	return f != nil
}

// rank fills in the penalty of each retuning, and returns them with the lowest first, and none that plainly repeats another.
func (f *forecast) rank(ctx context.Context, retunings []retuning) []retuning {
	type usage struct{ load, intact, failed float64 }
	count := len(f.linkOf)
	usages := make([]usage, len(retunings)*count)
	for _, sc := range f.scenarios {
		f.tryAll(ctx, sc, retunings, func(i int, loads []routing.Load) {
			for at, load := range loads {
				u, share := &usages[i*count+at], sc.utilization(at, load)
				if sc.isIntact {
					u.load, u.intact = max(u.load, load.Total()), max(u.intact, share)
				} else {
					u.failed = max(u.failed, share)
				}
			}
		})
	}
	for i := range retunings {
		for at, u := range usages[i*count : (i+1)*count] {
			retunings[i].penalty += f.of(f.linkOf[at], u.load, u.intact, u.failed)
		}
	}
	slices.SortStableFunc(retunings, func(a, b retuning) int { return compareRounded(a.penalty, b.penalty) })
	if f.report.Outcomes != nil { // other failures may tell them apart
		return retunings
	}
	return slices.CompactFunc(retunings, func(a, b retuning) bool {
		isRestoring := a.metrics == metrics{} || b.metrics == metrics{}
		return a.link == b.link && compareRounded(a.penalty, b.penalty) == 0 && !isRestoring
	})
}

// tolls returns by lane what a unit of traffic less would take off the penalty.
func (f *forecast) tolls(sc *scenario) []float64 {
	const (
		relief     = 0.2   // the share of a load over which the slope is taken
		negligible = 0.003 // of the highest toll
	)
	tolls := make([]float64, 2*len(sc.Loads))
	for at, load := range sc.Loads {
		link, share := f.linkOf[at], sc.utilization(at, load)
		penalty := func(factor float64) float64 {
			if sc.isIntact {
				return f.of(link, factor*load.Total(), factor*share, 0)
			}
			return f.of(link, 0, 0, factor*share)
		}
		busier := max(load.AB, load.BA)
		for side, amount := range [2]float64{load.AB, load.BA} {
			if amount > 0 {
				tolls[2*at+side] = (penalty(amount/busier) - penalty(amount/busier*(1-relief))) / (relief * amount)
			}
		}
	}
	least := negligible * slices.Max(tolls)
	for lane, toll := range tolls {
		if toll < least {
			tolls[lane] = 0
		}
	}
	return tolls
}

// propose lists the retunings that are worth a forecast: those that move the most traffic off the links of the
// highest penalty, and those that restore a metric.
func (f *forecast) propose(ctx context.Context, mayChange func(link int) bool) (retunings []retuning) {
	const (
		workPerExpansion     = 0.012 // of the budget
		fewest, most         = 40, 600
		breakpointsInRouting = 8 // their work
	)
	reliefs := map[retuning]float64{}
	for _, sc := range f.scenarios {
		f.spend(breakpointsInRouting * f.routingWork)
		for lane, found := range sc.Breakpoints(ctx, f.tolls(sc)) {
			if link := f.linkOf[lane/2]; mayChange(link) {
				for _, metric := range slices.Sorted(maps.Keys(found)) {
					for _, r := range f.retuningsAround(f.design, link, lane%2, metric) {
						reliefs[r] += found[metric]
					}
				}
			}
		}
	}
	retunings = slices.SortedFunc(maps.Keys(reliefs), func(a, b retuning) int {
		return cmp.Or(cmp.Compare(reliefs[b], reliefs[a]), compareRetunings(a, b))
	})
	// A link's further values count for less, so that a few links do not take all places.
	earlier := map[int]float64{}
	for _, r := range retunings {
		earlier[r.link]++
		reliefs[r] /= earlier[r.link]
	}
	slices.SortStableFunc(retunings, func(a, b retuning) int { return cmp.Compare(reliefs[b], reliefs[a]) })
	affordable := min(max(workPerExpansion*f.budget/f.retuneWork/float64(len(f.scenarios)), fewest), most)
	retunings = retunings[:min(len(retunings), int(affordable))]
	for link, c := range f.design {
		// The tuner cannot raise one direction and lower the other at once.
		was, restored := f.buildIn(f.design, link).metrics(), retuning{link: link}
		isOneWay := (was[0]-c.metrics[0])*(was[1]-c.metrics[1]) >= 0
		if c.metrics != (metrics{}) && isOneWay && !slices.Contains(retunings, restored) {
			retunings = append(retunings, restored)
		}
	}
	return retunings
}

func compareRetunings(a, b retuning) int {
	return cmp.Or(a.link-b.link, slices.Compare(a.metrics[:], b.metrics[:]))
}

// retuningsAround returns the whole metrics at a breakpoint, where traffic splits, and just past it, where it all moves.
func (p *problem) retuningsAround(d design, link, side int, breakpoint float64) (retunings []retuning) {
	breakpoint = routing.Rounded(breakpoint)
	present, values := p.metricsIn(d, link)[side], []float64{breakpoint}
	if breakpoint >= present {
		values = append(values, math.Floor(breakpoint)+1)
	}
	if breakpoint <= present {
		values = append(values, math.Ceil(breakpoint)-1)
	}
	for _, value := range values {
		if r, ok := p.retuningTo(d, link, side, value); ok {
			retunings = append(retunings, r)
		}
	}
	return retunings
}

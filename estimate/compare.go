package estimate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
)

// compare finds how well the modelled loads, by lane, explain the measured ones.
func (e *estimator) compare(modelled []float64) {
	var missed, total float64
	var lanes []int
	floor := e.negligible()
	for lane, measured := range e.loads {
		if math.IsNaN(measured) {
			continue
		}
		missed, total = missed+math.Abs(modelled[lane]-measured), total+measured
		if differ(modelled[lane], measured, floor) {
			lanes = append(lanes, lane)
		}
	}
	e.CounterError = missed / total
	miss := func(lane int) float64 { return math.Abs(modelled[lane] - e.loads[lane]) }
	slices.SortStableFunc(lanes, func(a, b int) int { return cmp.Compare(miss(b), miss(a)) })
	describe := func(lane int) string {
		return fmt.Sprintf("%s (%s measured, %s modelled)",
			e.laneName(lane), amount.Short(e.loads[lane]), amount.Short(modelled[lane]))
	}
	warnOf(e, lanes, "no traffic explains the counters of %s, so the diagram or its routing may be wrong there", describe)
}

// warnOfUnderstated names the busy cables that the counters show fuller than the estimate does.
// An audit judges the estimate, so it could pass them although they are over its limit.
func (e *estimator) warnOfUnderstated(modelled []float64) {
	const (
		busy   = 0.5  // the lowest limit on utilisation that is in common use
		margin = 0.02 // of a cable's rate; noise in the counters explains less
	)
	type finding struct {
		lane               int
		measured, modelled float64
	}
	var findings []finding
	for lane, load := range e.loads {
		capacity, isBond := e.capacity(lane)
		if isBond {
			load *= max(1, e.ends[lane].skew.out, e.ends[lane^1].skew.in)
		}
		f := finding{lane, load / capacity, modelled[lane] / capacity}
		if capacity > 0 && f.measured > max(busy, f.modelled+margin) {
			findings = append(findings, f)
		}
	}
	slices.SortStableFunc(findings, func(a, b finding) int { return cmp.Compare(b.measured, a.measured) })
	describe := func(f finding) string {
		text := fmt.Sprintf("%s (%s measured", e.laneName(f.lane), words.Percent(f.measured))
		if _, isBond := e.capacity(f.lane); isBond {
			text += " on the bond's fullest cable"
		}
		return fmt.Sprintf("%s, %s judged)", text, words.Percent(f.modelled))
	}
	warnOf(e, findings, "the counters show more load than is judged on %s", describe)
}

// capacity returns the rate of a lane as an audit has it, or 0 if that is unknown. It also
// reports whether the link is one bond, over which audits spread the load evenly.
func (e *estimator) capacity(lane int) (rate float64, isBond bool) {
	if e.mesh.Bare.Rates {
		return 0, false
	}
	var cables []network.Cable
	for _, i := range e.cablesOf([]int{lane / 2}) {
		c := e.mesh.Cable(i)
		c.Rate = cmp.Or(c.Rate, e.Speeds[e.mesh.CableIndex[i]])
		cables = append(cables, c)
	}
	bond := routing.BondOf(cables, e.protocol)
	if lane%2 == 1 {
		bond = bond.Reversed()
	}
	return bond.Rate, len(cables) > 1 && len(routing.BondsAmong(cables)) == 1
}

// warnOfSlowPorts names the cables whose ports have negotiated a lower speed than the diagram gives them.
func (e *estimator) warnOfSlowPorts() {
	var slow []string
	for i := range e.mesh.Cables {
		c, speed := e.mesh.Cable(i), e.Speeds[e.mesh.CableIndex[i]]
		if speed > 0 && routing.Exceeds(c.Rate, speed) && !e.mesh.Bare.Rates {
			slow = append(slow, fmt.Sprintf("%s (%s, drawn as %s)", e.mesh.LinkName(c.Link), amount.Short(speed),
				amount.Short(c.Rate)))
		}
	}
	warnOf(e, slow, "ports run slower than the diagram says, and links are judged by the diagram: %s",
		func(s string) string { return s })
}

package report

import (
	"context"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A Plan is a result with what is needed to set it beside today's network.
type Plan struct {
	*planner.Result
	Document *dotio.Document
	// Today is the network under ECMP. TodaysTree is the same under spanning
	// tree, and is connected only where the plan is one for switches.
	Today, TodaysTree Standing
	// Bridged means that the settings of spanning tree are asked for.
	Bridged  bool
	Tradeoff []planner.Budget // nil unless it is asked for

	cables *cabling.Work // nil until it is needed
}

// A Standing is how today's cables do under one routing.
type Standing struct {
	audit.Measurement
	Peak *float64 // nil if no link is judged
}

// MeasureToday fills in Today and TodaysTree.
func (p *Plan) MeasureToday(ctx context.Context) (err error) {
	p.Today, err = p.measure(ctx, audit.ECMP)
	r, budget := p.Network, p.Options.MaxNewLinks
	forSwitches := p.Bridged || p.Options.SurviveLinks || budget != nil && *budget == 0 || r.Routing == string(audit.STP)
	if err == nil && forSwitches && distinct(r.Cables) >= len(r.Hosts) {
		p.TodaysTree, err = p.measure(ctx, audit.STP)
	}
	return err
}

func (p *Plan) measure(ctx context.Context, by audit.Routing) (s Standing, err error) {
	s.Measurement, err = audit.MeasureBy(ctx, p.Network, p.Objective, by)
	if s.Connected && !s.Estimated {
		peak, judged := audit.PeakBy(ctx, p.Network, by)
		s.Peak = when(judged, peak)
	}
	return s, err
}

// work spares the check that Result.Work makes on each call.
func (p *Plan) work() *cabling.Work {
	if p.cables == nil {
		p.cables = p.Work()
	}
	return p.cables
}

// Summary returns the result in one line.
func (p *Plan) Summary() string {
	return p.heading().Title + ". " + p.Claim()
}

func (p *Plan) heading() dotio.Heading {
	return p.Document.PlanHeading(p.Result, dotio.WriteOptions{Today: p.Today.Measurement, TodaysTree: p.TodaysTree.Measurement})
}

func (p *Plan) price(value float64) string { return amount.Price(value, p.Network.Currency) }

func (p *Plan) format(traffic float64) string { return amount.Unit(p.Document.Unit).Format(traffic) }

// distinct counts the links among sorted cables.
func distinct(cables []network.Link) (links int) {
	for i, l := range cables {
		if i == 0 || l != cables[i-1] {
			links++
		}
	}
	return links
}

// idleSwitches lists the hosts that could forward, but would carry nothing.
func (p *Plan) idleSwitches() (idle []int) {
	r := p.Network
	busy := make([]bool, len(r.Hosts))
	for _, l := range p.Links {
		if l.Load > 0 {
			busy[l.Parent], busy[l.Child] = true, true
		}
	}
	for v, h := range r.Hosts {
		if !busy[v] && !h.NoTransit && h.Limit != 1 && r.Total > 0 {
			idle = append(idle, v)
		}
	}
	return idle
}

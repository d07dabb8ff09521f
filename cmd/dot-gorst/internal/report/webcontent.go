package report

import (
	"context"
	"math"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/webpage"
	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// WebPage returns what the page of -T html shows of the audit.
func (a *Audit) WebPage(ctx context.Context) (webpage.Content, error) {
	return a.explorable(ctx).content(ctx, a.write)
}

// WebPage returns what the page of -T html shows of the plan.
func (p *Plan) WebPage(ctx context.Context) (webpage.Content, error) {
	return p.explorable(ctx).content(ctx, p.write)
}

func (a *Audit) explorable(ctx context.Context) *explorable {
	protocol, down := routing.ECMP, routing.Failure{Hosts: a.DownHosts}
	if a.Routing == audit.STP {
		protocol = routing.STP
	}
	for i, c := range a.Cables {
		if c.Down {
			down.Cables = append(down.Cables, i)
		}
	}
	e := &explorable{r: a.Network, format: a.format}
	e.mesh = routing.New(a.Network, protocol).With(down)
	e.links = e.route(ctx, e.mesh)
	for i, l := range a.Links {
		e.links[i].worst, e.links[i].worstCause, e.links[i].isReversed = l.WorstUtilization, l.WorstCause, l.Reversed
	}
	for _, o := range a.Outcomes {
		failed := routing.Failure{Hosts: o.Failure.Hosts, Cables: o.Failure.Cables}
		e.failures = append(e.failures, failure{Failure: failed, name: o.Cause,
			peak: o.PeakUtilization, stranded: o.Stranded, cutOff: o.CutOff, cutOffHosts: o.CutOffHosts, expected: o.Expected})
	}
	return e
}

func (p *Plan) explorable(ctx context.Context) *explorable {
	e := &explorable{r: p.Network, format: p.format}
	if !p.Options.SurviveLinks {
		e.links = append(p.treeLinks(), p.spareLinks()...)
		return e
	}
	e.mesh = p.work().Settings().After
	e.drawnOrder = e.mesh.CableIndex
	e.links = e.route(ctx, e.mesh)
	survey := bridging.FailEachCable(ctx, e.mesh)
	for cable, o := range survey.Outcomes {
		f := failure{Failure: routing.Failure{Cables: []int{cable}}, name: e.mesh.CableName(e.mesh.Cable(cable)),
			stranded: o.Stranded, cutOff: o.CutOff, cutOffHosts: o.CutOffHosts, expected: o.Unexcused == 0}
		if !math.IsNaN(o.Peak) {
			f.peak = o.Peak
		}
		e.failures = append(e.failures, f)
	}
	for link, worst := range survey.Worst {
		if !math.IsNaN(worst.Utilization) {
			e.links[link].worst, e.links[link].worstCause = worst.Utilization, e.failures[worst.Cause].name
		}
	}
	return e
}

func (p *Plan) treeLinks() []linkFigures {
	links := make([]linkFigures, len(p.Links))
	for i, l := range p.Links {
		links[i] = linkFigures{Link: network.Link{A: l.Parent, B: l.Child}, load: routing.Load{AB: l.Down, BA: l.Up}}
		if p.Usage != nil {
			u := p.Usage[i]
			links[i].rate, links[i].backRate, links[i].judged, links[i].utilization = u.Rate, u.BackRate, u.Judged, u.Utilization
			if u.Judged {
				links[i].load = routing.Load{AB: u.PeakDown, BA: u.PeakUp}
			}
		}
	}
	return links
}

// spareLinks returns the links beside the tree, all of whose cables are spare.
func (p *Plan) spareLinks() (links []linkFigures) {
	seen := map[network.Link]bool{}
	for _, c := range p.work().PluggedAtLast() {
		if c.Spare && !seen[c.Link.Sorted()] {
			links = append(links, linkFigures{Link: c.Link, cables: string(webpage.Idle)})
		}
		seen[c.Link.Sorted()] = true
	}
	return links
}

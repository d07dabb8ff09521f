package report

import (
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/dotio"
	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/cabling"
	"github.com/dot-gorst/dot-gorst/internal/fit"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/internal/routing"
	"github.com/dot-gorst/dot-gorst/internal/words"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A Plan is a result with what is needed to set it beside today's network.
type Plan struct {
	*planner.Result
	Document *dotio.Document
	Today    audit.Measurement

	cables *cabling.Work // nil until it is needed
}

func (p *Plan) work() *cabling.Work {
	if p.cables == nil {
		p.cables = cabling.Of(p.Result)
	}
	return p.cables
}

// Summary returns the result in one line.
func (p *Plan) Summary() string {
	return phrase.Headline(p.Result, p.Today) + ". " + phrase.Proof(p.Result)
}

func (p *Plan) format(traffic float64) string { return amount.Unit(p.Document.Unit).Format(traffic) }

// Warnings lists what someone should know before cabling the plan.
func (p *Plan) Warnings() []string {
	warnings := slices.Concat(p.missWarnings(), p.todayWarnings())
	r := p.Network
	for _, clash := range fit.Clashes(&r.Network) {
		warnings = append(warnings, clash.Describe(&r.Network)+wherePlugged(p.Document, r, clash.Socket))
	}
	if p.RolesYielded {
		warnings = append(warnings, "roles yield: no tree joins only the roles that cables join today, or keeps every server a leaf")
	}
	if p.IsTStar && len(p.Pulled) > 0 {
		warnings = append(warnings, "the traffic order runs out of ports, so T* pulls forward "+words.ListOf(p.Pulled, r.HostName))
	}
	switch {
	case p.Interrupted:
		warnings = append(warnings, "interrupted: the search was cut short, and this is the best tree so far")
	case p.TimedOut:
		warnings = append(warnings, "the time limit cut the search short")
	}
	return warnings
}

// Notices lists what the plan does that a flag would stop.
func (p *Plan) Notices() (notices []string) {
	r, crossing := p.Network, 0
	for i := 0; i < len(p.Links) && r.HostFacts != nil && r.Policy() == network.AnyLinks; i++ {
		l := p.Links[i]
		a, b := r.FactsOf(l.Parent).Site, r.FactsOf(l.Child).Site
		if !l.Existing && a != b && p.work().Model.Listed(network.Link{A: l.Parent, B: l.Child}) == nil {
			crossing++
		}
	}
	if crossing > 0 {
		notices = append(notices, fmt.Sprintf("the plan has %s between sites (--links site keeps them within one)", words.Count(crossing, "new link")))
	}
	return notices
}

func (p *Plan) missWarnings() (warnings []string) {
	const shown = 10
	for _, m := range p.Misses[:min(len(p.Misses), shown)] {
		warnings = append(warnings, p.describeMiss(m))
	}
	if len(p.Misses) > shown {
		warnings = append(warnings, fmt.Sprintf("%s over a limit too", isAre(len(p.Misses)-shown, "more link")))
	}
	switch {
	case len(p.Misses) == 0 || p.Options.Method == planner.TStar:
	case p.NoneFits:
		warnings = append(warnings, "a tree that fits is proven impossible; this one misses least of those found")
	default:
		warnings = append(warnings, "no tree that fits was found, though there may be one; this one misses least")
	}
	return warnings
}

func (p *Plan) describeMiss(m planner.Miss) string {
	r, always := p.Network, ""
	if m.Unavoidable {
		always = ", as in every tree"
	}
	switch m.Gate {
	case planner.GateLoad:
		return fmt.Sprintf("load: %s carries %s, over the limit of %s%s", r.LinkName(m.Link), p.format(m.Value), p.format(m.Limit), always)
	case planner.GateHops:
		return fmt.Sprintf("hops: %s and %s are %.0f hops apart, over the limit of %.0f", r.HostName(m.Link.A), r.HostName(m.Link.B), m.Value, m.Limit)
	}
	rate := p.Usage[slices.IndexFunc(p.Links, func(l planner.Link) bool { return l.Child == m.Link.B })].Rate
	text := fmt.Sprintf("overload: %s runs at %s of its %s, over the limit of %s%s", r.LinkName(m.Link),
		words.PercentBeside(m.Value, m.Limit), phrase.Rate(rate), words.ExactPercent(m.Limit), always)
	if m.Limit > 0 {
		text += "; it would need " + phrase.Rate(amount.RoundUp(rate*m.Value/m.Limit))
	}
	return text
}

func (p *Plan) todayWarnings() (warnings []string) {
	r := p.Network
	_, parts := network.Parts(len(r.Hosts), r.Cables)
	redundant := len(r.Cables) - (len(r.Hosts) - parts)
	if lost := redundant - (len(r.Keep) - distinct(r.Keep)); lost > 0 && p.losesCables() {
		warnings = append(warnings, fmt.Sprintf("the plan loses redundancy: today's network has %s more than it needs to connect, and in a tree any one failure cuts hosts off",
			words.Count(lost, "cable")))
	}
	if p.Today.Connected && routing.Exceeds(p.Cost, p.Today.Cost) {
		why := "a tree has longer paths than a mesh, and no spare ones"
		switch {
		case redundant > 0 && !p.losesCables():
			why = "a tree has longer paths than a mesh"
		case redundant > 0:
		case p.IsTStar && !p.Optimal():
			why = "today's tree is better than T*, or does not meet the constraints"
		case len(p.Usage) > 0:
			why = "today's tree overloads a link, or does not meet the constraints"
		default:
			why = "today's tree does not meet the constraints"
		}
		warnings = append(warnings, fmt.Sprintf("the plan costs %s: %s", phrase.Against(p.Cost, p.Today.Cost, "less", "today's network"), why))
	}
	return warnings
}

// losesCables is false for a plan that only chooses among today's cables, and
// leaves all the others plugged.
func (p *Plan) losesCables() bool {
	if budget := p.Options.MaxNewLinks; budget == nil || *budget > 0 {
		return true
	}
	return slices.ContainsFunc(p.work().Removed, func(c cabling.Cable) bool { return !c.Spare })
}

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

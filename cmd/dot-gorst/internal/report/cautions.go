package report

import (
	"fmt"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// Cautions lists what someone should know before cabling the plan.
func (p *Plan) Cautions() []string {
	warnings := slices.Concat(p.unprotectedWarnings(), p.missWarnings(), p.todayWarnings(), p.widthWarnings())
	r := p.Network
	for _, clash := range fit.Clashes(&r.Network) {
		warnings = append(warnings, clash.Describe(&r.Network)+wherePlugged(p.Document, r, clash.Socket))
	}
	if p.RolesYielded {
		warnings = append(warnings, "roles yield: no tree joins only the roles that cables join today, "+
			"or keeps every server a leaf")
	}
	if p.IsTStar && len(p.Pulled) > 0 && !p.work().IsIdle() {
		warnings = append(warnings, "the traffic order runs out of ports, so T* pulls forward "+
			words.ListOf(p.Pulled, r.HostName))
	}
	switch {
	case p.Interrupted:
		warnings = append(warnings, "interrupted: the search was cut short, and this is the best tree so far")
	case p.TimedOut:
		warnings = append(warnings, "the time limit cut the search short")
	}
	return warnings
}

// Notices lists what the plan does or leaves out that a flag would change.
func (p *Plan) Notices() (notices []string) {
	r, crossing := p.Network, 0
	anywhere := r.Policy() == network.AnyLinks
	for _, l := range p.Links {
		crosses := anywhere && !l.Existing && r.FactsOf(l.Parent).Site != r.FactsOf(l.Child).Site
		if crosses && p.work().Model.Listed(network.Link{A: l.Parent, B: l.Child}) == nil {
			crossing++
		}
	}
	if crossing > 0 {
		notices = append(notices, fmt.Sprintf("the plan has %s between sites (--links site keeps them within one)",
			words.Count(crossing, "new link")))
	}
	added := len(slices.DeleteFunc(slices.Clone(p.Links), func(l planner.Link) bool { return l.Existing }))
	if 3*added > len(p.Links) && p.Today.Connected && p.Tradeoff == nil && !p.Objective.IsPrice() &&
		p.Options.Method != planner.TStar {
		notices = append(notices, fmt.Sprintf("the plan recables %d of its %d links (--tradeoff shows what fewer "+
			"would gain)", added, len(p.Links)))
	}
	if series := r.Traffic.Series; series != nil {
		notices = append(notices, fmt.Sprintf("the plan's DOT stores the mean, and not the %d snapshots; "+
			"to judge it at its peaks, give --traffic again", len(series.Times)))
	}
	return notices
}

func (p *Plan) unprotectedWarnings() (warnings []string) {
	const shown = 10
	for _, gap := range p.Unprotected[:min(len(p.Unprotected), shown)] {
		warnings = append(warnings, fmt.Sprintf("unprotected: no standby cable covers %s, "+
			"and its failure cuts off %s of traffic", p.Network.LinkName(gap.Link), p.format(gap.LostTraffic)))
	}
	if len(p.Unprotected) > shown {
		warnings = append(warnings, isAre(len(p.Unprotected)-shown, "more link")+" unprotected too")
	}
	return warnings
}

func (p *Plan) missWarnings() (warnings []string) {
	const shown = 10
	for _, m := range p.Misses[:min(len(p.Misses), shown)] {
		warnings = append(warnings, p.describeMiss(m))
	}
	if len(p.Misses) > shown {
		warnings = append(warnings, fmt.Sprintf("%s over a limit too", isAre(len(p.Misses)-shown, "more link")))
	}
	for _, s := range p.Shortfalls[:min(len(p.Shortfalls), shown)] {
		warnings = append(warnings, fmt.Sprintf("in any tree, %s needs a faster uplink: one of its links must have at least %s, "+
			"and the fastest can have %s", p.Network.HostName(s.Host), amount.Short(amount.RoundUp(s.Needs)), amount.Short(s.Has)))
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
		return fmt.Sprintf("load: %s carries %s, over the limit of %s%s", r.LinkName(m.Link), p.format(m.Value),
			p.format(m.Limit), always)
	case planner.GateFailure:
		return fmt.Sprintf("failure-overload: %s runs at %s when a cable of %s is down, over the limit of %s", r.LinkName(m.Link),
			words.PercentBeside(m.Value, m.Limit), r.LinkName(m.Cause), words.ExactPercent(m.Limit))
	case planner.GatePrice:
		return fmt.Sprintf("price: the new cables cost %s, over the budget of %s", p.price(m.Value), p.price(m.Limit))
	case planner.GateHops:
		return fmt.Sprintf("hops: %s and %s are %.0f hops apart, over the limit of %.0f", r.HostName(m.Link.A),
			r.HostName(m.Link.B), m.Value, m.Limit)
	}
	usage := p.Usage[slices.IndexFunc(p.Links, func(l planner.Link) bool { return l.Parent == m.Link.A && l.Child == m.Link.B })]
	rate := usage.Rate
	text := fmt.Sprintf("overload: %s runs at %s of its %s, over the limit of %s%s", r.LinkName(m.Link),
		words.PercentBeside(m.Value, m.Limit), amount.Short(rate)+words.When(usage.Time), words.ExactPercent(m.Limit), always)
	if m.Limit > 0 {
		text += "; it would need " + amount.Short(amount.RoundUp(rate*m.Value/m.Limit))
	}
	return text
}

func (p *Plan) todayWarnings() (warnings []string) {
	r := p.Network
	_, parts := network.Parts(len(r.Hosts), r.Cables)
	redundant := len(r.Cables) - (len(r.Hosts) - parts)
	switch lost := redundant - (len(r.Keep) - distinct(r.Keep)); {
	case lost <= 0 || !p.losesCables():
	case lost <= p.work().Spares():
		warnings = append(warnings, "the tree alone loses redundancy, so leave the spare cables plugged; "+
			"the plan's DOT has them only under --survive links")
	default:
		warnings = append(warnings, fmt.Sprintf("the plan loses redundancy: today's network has %s more than it needs to connect, "+
			"and the tree alone has none (--survive links keeps standby cables)", words.Count(lost, "cable")))
	}
	today, name := p.Today, "today's network"
	if p.TodaysTree.Connected {
		today, name, redundant = p.TodaysTree, "today's spanning tree", 0
	}
	if today.Connected && routing.Exceeds(p.Cost, today.Cost) && !p.Objective.IsPrice() {
		why := "a tree has longer paths than a mesh, and no spare ones"
		switch {
		case redundant > 0:
		case p.IsTStar && !p.Optimal():
			why = "today's tree is better than T*, or does not meet the constraints"
		case p.Options.SurviveLinks:
			why = "today's tree does not meet the constraints, or not with every one cable down"
		case len(p.Usage) > 0:
			why = "today's tree overloads a link, or does not meet the constraints"
		default:
			why = "today's tree does not meet the constraints"
		}
		warnings = append(warnings, fmt.Sprintf("the plan costs %s: %s", words.Against(p.Cost, today.Cost, "less", name), why))
	}
	return warnings
}

// losesCables is false for a plan with standby cables, or one that only chooses
// among today's cables and leaves all the others plugged. It is false too where the
// heading says already what is lost.
func (p *Plan) losesCables() bool {
	if p.Options.SurviveLinks || p.work().IsIdle() || p.work().LosesProtection() {
		return false
	}
	if budget := p.Options.MaxNewLinks; (budget == nil || *budget > 0) && !p.Bridged {
		return true
	}
	return p.work().Unplugs()
}

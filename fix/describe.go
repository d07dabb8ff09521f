package fix

import (
	"cmp"
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// describe fills in a result from the best design, but for its audits.
func (s *search) describe(ctx context.Context, r *Result) {
	best := s.best
	net, changes := s.apply(best.design)
	r.Network, r.Bill, r.OutOfPorts = s.withAssumedLimits(net), s.billOf(best.design), s.outOfPorts(best)
	const shareForReasons, fewChanges = 0.5, 20
	isAffordable := float64(len(changes))*s.auditWork <= shareForReasons*s.budget || len(changes) <= fewChanges
	for link := range best.design {
		ofCables := s.mendedByCables(ctx, link, isAffordable)
		for _, c := range changes[link] {
			c.Mends, c.OfToday = ofCables, !isAffordable
			if c.Action == SetMetric {
				c.Mends, c.OfToday = s.mendedSince(s.audit(ctx, best.withMetrics(link, metrics{})), None), false
			}
			r.Changes = append(r.Changes, c)
		}
	}
	slices.SortStableFunc(r.Changes, func(a, b Change) int {
		order := []Action{SetMetric, ReplaceCable, AddCable}
		return slices.Index(order, a.Action) - slices.Index(order, b.Action)
	})
	if alone := s.cablesAlone; best.metrics > 0 && !s.KeepCables {
		r.CablesAlone = &Alternative{Pass: alone.passes() && !alone.isOverBudget,
			OverBudget: alone.passes() && alone.isOverBudget,
			Cables:     alone.cables, Bill: s.billOf(alone.design)}
	}
	for _, full := range s.bottlenecks {
		r.Bottlenecks = append(r.Bottlenecks, s.describeBottleneck(full))
	}
	slices.SortStableFunc(r.Bottlenecks, func(a, b Bottleneck) int { return cmp.Compare(b.Utilization, a.Utilization) })
}

// withAssumedLimits puts them back, and raises those that the new cables pass.
func (p *problem) withAssumedLimits(net *network.Network) *network.Network {
	net.Hosts = slices.Clone(p.given.Hosts)
	degrees := network.Degrees(len(net.Hosts), net.Cables)
	for _, v := range p.AssumedLimits {
		if h := &net.Hosts[v]; h.Limit != network.Unlimited {
			h.Limit = max(h.Limit, degrees[v])
		}
	}
	return net
}

// mendedByCables audits the best design without a link's new cables, or else takes the link's findings of today.
func (s *search) mendedByCables(ctx context.Context, link int, audits bool) []string {
	c := s.best.design[link]
	switch {
	case c.build == 0:
		return nil
	case !audits:
		return s.mendedSince(s.today, link)
	case s.links[link].today == nil:
		return s.mendedSince(s.audit(ctx, s.best.with(link, choice{})), None)
	}
	without := s.audit(ctx, s.best.withBuild(link, 0))
	// The link's own findings say it best.
	own := s.mendedSince(without, link)
	isOwn := func(message string) bool { return slices.Contains(own, message) }
	return append(own, slices.DeleteFunc(s.mendedSince(without, None), isOwn)...)
}

// mendedSince lists the findings of another trial that the best one lacks, or has less of: those on one link, or
// with None all.
func (s *search) mendedSince(other *trial, link int) (messages []string) {
	if other == nil {
		return nil
	}
	remaining := map[string]float64{}
	for _, f := range s.best.report.Findings {
		remaining[findingKey(f)] = max(remaining[findingKey(f)], f.Measure)
	}
	isMended := func(f audit.Finding) bool {
		left, remains := remaining[findingKey(f)]
		return !f.InBaseline && (!remains || compareRounded(left, f.Measure) < 0)
	}
	for _, f := range other.report.Findings {
		if isMended(f) && (link == None || f.OnLink && s.linkOf(f) == link) {
			messages = append(messages, f.Message)
		}
	}
	for i, l := range other.links {
		if link == None && l.Link != nil && routing.Exceeds(l.Load, s.mostUnseen(other, i)) {
			messages = append(messages, other.report.Network.LinkName(l.AsListed())+" carries more than today, and has no rate")
		}
	}
	return messages
}

func (s *search) describeBottleneck(full bottleneck) Bottleneck {
	l := full.state
	_, _, _, rate := l.Fuller()
	b := Bottleneck{Link: s.given.Cables[s.links[full.link].today[0]],
		Utilization: l.intact, Rate: rate, Needs: rate * l.strain()}
	if compareRounded(l.failed/l.failedLimit, l.intact/l.intactLimit) > 0 {
		b.Utilization, b.Cause = l.failed, l.failure.Name
	}
	return b
}

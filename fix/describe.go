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
	r.Network, r.Price, r.Warnings = s.withAssumedLimits(net), best.price, s.warnings
	r.OutOfPorts = s.outOfPorts(best)
	var withoutCables *trial
	if best.cables > 0 {
		withoutCables = s.audit(ctx, s.withoutSteadyCables(best.design))
	}
	step := s.forShare(ctx, 1)
	for link := range best.design {
		ofCables := s.mendedByCables(step, link, withoutCables)
		for _, c := range changes[link] {
			c.Mends = ofCables
			if c.Action == SetMetric {
				c.Mends = s.mendedSince(s.audit(ctx, best.withMetrics(link, metrics{})), None)
			}
			r.Changes = append(r.Changes, c)
		}
	}
	slices.SortStableFunc(r.Changes, func(a, b Change) int {
		order := []Action{SetMetric, ReplaceCable, AddCable}
		return slices.Index(order, a.Action) - slices.Index(order, b.Action)
	})
	if alone := s.cablesAlone; best.metrics > 0 && !s.KeepCables {
		r.CablesAlone = &Alternative{Pass: alone.passes(), Cables: alone.cables, Price: alone.price}
	}
	for _, neck := range s.bottlenecks {
		r.Bottlenecks = append(r.Bottlenecks, s.describeBottleneck(neck))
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

func (p *problem) withoutSteadyCables(d design) design {
	d = slices.Clone(d)
	for link := range d {
		if p.isSteady(link) {
			d[link].build = 0
		}
	}
	return d
}

// mendedByCables takes the link's own findings where it has any without the cables that move no traffic. That
// spares an audit for each link. Once the work is spent it takes the link's findings of today.
func (s *search) mendedByCables(step step, link int, withoutCables *trial) []string {
	if s.best.design[link].build == 0 {
		return nil
	}
	if own := s.mendedSince(withoutCables, link); own != nil {
		return own
	}
	if step.isOver() {
		return s.mendedSince(s.today, link)
	}
	return s.mendedSince(s.audit(step, s.best.with(link, choice{})), None)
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

func (s *search) describeBottleneck(neck bottleneck) Bottleneck {
	l := neck.state
	_, _, _, rate := l.Fuller()
	b := Bottleneck{Link: s.given.Cables[s.links[neck.link].today[0]],
		Utilization: l.intact, Rate: rate, Needs: rate * l.strain()}
	if compareRounded(l.failed/l.failedLimit, l.intact/l.intactLimit) > 0 {
		b.Utilization = l.failed
		for _, o := range neck.trial.report.Outcomes {
			if failureKey(o.Failure) == failureKey(l.failure) {
				b.Cause = cmp.Or(b.Cause, o.Cause)
			}
		}
	}
	return b
}

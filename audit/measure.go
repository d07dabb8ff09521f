package audit

import (
	"context"
	"fmt"
	"math"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A Measurement is what a network's cables cost, with traffic on shortest paths.
type Measurement struct {
	// Connected means that every two hosts have a path. Otherwise the other
	// fields are zero.
	Connected bool
	Cost      float64
	MeanHops  float64
	// Estimated means that Cost, and perhaps MeanHops, come from a sample.
	Estimated bool
}

// Measure prices the network's Cables under ECMP without auditing them. On a
// mesh too large to route in a few seconds, it estimates from a sample of the hosts.
func Measure(ctx context.Context, r *network.Ranked, cost planner.Cost) (Measurement, error) {
	return MeasureBy(ctx, r, cost, ECMP)
}

// MeasureBy is Measure under either routing.
func MeasureBy(ctx context.Context, r *network.Ranked, cost planner.Cost, by Routing) (Measurement, error) {
	if len(r.Cables) < len(r.Hosts)-1 {
		return Measurement{}, nil
	}
	mesh := by.mesh(r)
	if !mesh.Connected() {
		return Measurement{}, nil
	}
	pathCost, _, err := pathCostOf(mesh, cost)
	if err != nil {
		return Measurement{}, err
	}
	return measurementOf(ctx, mesh, mesh.Measure(ctx, pathCost), cost, 0)
}

// PeakBy returns the highest utilisation of the network's Cables, and whether any
// is judged. It routes all traffic, however large the network.
func PeakBy(ctx context.Context, r *network.Ranked, by Routing) (peak float64, judged bool) {
	mesh := by.mesh(r).Forwarding()
	if !mesh.IsRated() {
		return 0, false
	}
	for link, load := range mesh.JudgedLoads(ctx) {
		if share := mesh.Bond(link).Utilization(load, &r.Traffic); !math.IsNaN(share) {
			peak, judged = max(peak, routing.Rounded(share)), true
		}
	}
	return peak, judged
}

func (by Routing) mesh(r *network.Ranked) *routing.Mesh {
	if by == STP {
		return routing.New(r, routing.STP)
	}
	return routing.New(r, routing.ECMP)
}

// pathCostOf also counts the links that lack the figure which the cost adds up.
func pathCostOf(mesh *routing.Mesh, cost planner.Cost) (t routing.PathCost, unknown int, err error) {
	if figure, ok := cost.Figure(); ok {
		t, unknown = mesh.CostByFigure(figure)
		return t, unknown, nil
	}
	if _, ok := cost.Failures(); ok {
		cost = planner.Cost{}
	}
	t.ByHops, err = cost.ByHops(mesh.Ranked)
	return t, 0, err
}

// measurementOf sums up the routing of a connected mesh.
func measurementOf(ctx context.Context, mesh *routing.Mesh, routed routing.Routed, cost planner.Cost,
	seed uint64) (Measurement, error) {
	m := Measurement{Connected: true, Cost: routed.Cost, MeanHops: routed.MeanHops, Estimated: routed.Estimated}
	if failures, ok := cost.Failures(); ok {
		risk, err := riskOf(ctx, mesh, failures, seed)
		if err != nil {
			return Measurement{}, err
		}
		m.Cost, m.Estimated = risk.Probability, m.Estimated || !risk.Exact
	}
	if cost.IsPrice() {
		m.Cost = 0 // the cables that a network has are paid for
	}
	return m, ctx.Err()
}

func riskOf(ctx context.Context, mesh *routing.Mesh, f planner.Failures, seed uint64) (Risk, error) {
	split, err := f.Split(mesh.N, mesh.CableCount())
	if err != nil {
		return Risk{}, err
	}
	risk := mesh.Risk(ctx, split, seed)
	return Risk{f.K, risk.Probability, risk.Exact, risk.StdError}, nil
}

// measure fills in the cost and the links.
func (a *auditor) measure(ctx context.Context) error {
	pathCost, unknown, err := pathCostOf(a.mesh, a.Objective)
	switch {
	case err != nil:
		return err
	case unknown > 0 && unknown == len(a.mesh.LinksUp()):
		return fmt.Errorf("no cable has a %s; set it on the edges, or lat and lon on the hosts", a.Objective)
	case unknown > 0:
		a.note("the cost leaves out %s with no %s", words.Count(unknown, "link"), a.Objective)
	}
	active := a.mesh.Forwarding()
	routed := active.Route(ctx, pathCost)
	peaks := active.Peaks(ctx, routed.Loads)
	for link, load := range routed.Loads {
		a.Links = append(a.Links, a.describeLink(active, link, load, peaks[link]))
	}
	a.describeCables(active, routed.Loads)
	if backups := a.mesh.AssumedBackups(); backups != nil {
		a.Warnings = append(a.Warnings, "parallel cables of unequal rates are no bond, so the slower are taken to stand by: "+
			words.ListOf(backups, a.Network.LinkName)+"; give them a metric, or set bond=true if they do share the load")
	}
	if a.Routing == STP {
		spanning := a.mesh.Spanning()
		a.Spanning = &Spanning{Roots: spanning.Roots}
		for _, tie := range spanning.Ties {
			a.Spanning.Ties = append(a.Spanning.Ties, Tie(tie))
		}
		for link, host := range spanning.BlockedAt {
			a.Links[link].Blocked, a.Links[link].BlockedAt = host >= 0, max(host, 0)
		}
	}
	if active.Connected() {
		a.Measurement, err = measurementOf(ctx, a.mesh, routed, a.Objective, a.options.Plan.Seed)
	}
	return err
}

func (a *auditor) describeLink(active *routing.Mesh, link int, load routing.Load, peak routing.Peak) Link {
	first, end := active.Span(link)
	bond := active.Bond(link)
	judged := bond.Judged(peak.Load)
	l := Link{
		Link: active.Links[link], Cables: end - first, Reversed: a.isReversed(first), Down: active.CablesUp(link) == 0,
		Load: load.Total(), LoadAB: load.AB, LoadBA: load.BA, PeakAB: judged.AB, PeakBA: judged.BA,
		Rate: bond.Rate, BackRate: bond.BackRate,
	}
	if share := bond.Utilization(peak.Load, &a.Network.Traffic); !math.IsNaN(share) {
		l.Judged, l.Utilization, l.Time = true, routing.Rounded(share), peak.Time(&a.Network.Traffic, bond)
	}
	return l
}

// describeCables splits each link's load over its cables.
func (a *auditor) describeCables(active *routing.Mesh, loads []routing.Load) {
	a.Cables = make([]Cable, 0, len(active.Cables))
	for link, load := range loads {
		shares, carries := active.CableLoads(link, load)
		for i, share := range shares {
			down := active.IsCableDown(len(a.Cables))
			a.Cables = append(a.Cables, Cable{Link: link, Load: share, Down: down, Backup: !carries[i] && !down})
		}
	}
}

// isReversed reports whether the network lists a cable from its higher rank.
func (a *auditor) isReversed(cable int) bool {
	r := a.Network
	return a.given.Cables[r.CableIndex[cable]].A != r.Index[r.Cables[cable].A]
}

func (a *auditor) measureRisks(ctx context.Context) error {
	for _, point := range a.mesh.SinglePoints(ctx) {
		a.SinglePoints = append(a.SinglePoints, SinglePoint(point))
	}
	for _, f := range a.options.Failures {
		risk, err := riskOf(ctx, a.mesh, f, a.options.Plan.Seed)
		if err != nil && a.mesh == a.intact {
			return err
		} else if err == nil { // with so much down already, it may not be possible
			a.Risks = append(a.Risks, risk)
		}
	}
	return nil
}

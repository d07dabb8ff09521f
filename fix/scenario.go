package fix

import (
	"cmp"
	"context"
	"slices"

	"github.com/dot-gorst/dot-gorst/audit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
)

// A scenario is one state of a trial's network: with a failure or none, and of a series at one time.
type scenario struct {
	*routing.Tuner
	isIntact bool
	bonds    []routing.Bond // by the report's link, as the tuner's loads are
	trial    *trial
}

func (s *search) newScenario(ctx context.Context, t *trial, f *audit.Failure, link int) *scenario {
	mesh := meshOf(t, f)
	if mesh.Traffic.Series != nil {
		s.spend(s.seriesWork)
		peaks := mesh.Peaks(ctx, make([]routing.Load, len(mesh.Links)))
		at, _ := mesh.Find(s.links[link].ranks)
		mesh = mesh.At(peaks[at].Snapshot)
	}
	s.spend(s.routingWork)
	sc := &scenario{Tuner: routing.NewTuner(ctx, mesh), isIntact: f == nil, trial: t}
	for link := range mesh.Links {
		sc.bonds = append(sc.bonds, mesh.Bond(link))
	}
	return sc
}

// utilization is 0 for a link that is not judged.
func (sc *scenario) utilization(at int, load routing.Load) float64 {
	if share := sc.bonds[at].Utilization(load, &sc.trial.report.Network.Traffic); share > 0 {
		return share
	}
	return 0
}

// tryAll shows the loads after each of some retunings.
func (s *search) tryAll(ctx context.Context, sc *scenario, retunings []retuning, visit func(i int, loads []routing.Load)) {
	asked := make([]routing.Retuning, len(retunings))
	for i, r := range retunings {
		metrics := cmp.Or(r.metrics, s.buildIn(sc.trial.design, r.link).metrics())
		asked[i] = routing.Retuning{Link: sc.trial.links[r.link].at, Metrics: metrics}
	}
	s.spend(s.routingWork + s.retuneWork*float64(len(asked)))
	sc.Try(ctx, asked, visit)
}

// meshOf returns a trial's network as the router sees it, with a failure that may be nil.
func meshOf(t *trial, f *audit.Failure) *routing.Mesh {
	down := routing.Failure{Hosts: slices.Clone(t.report.DownHosts)}
	for i, c := range t.report.Cables {
		if c.Down {
			down.Cables = append(down.Cables, i)
		}
	}
	if f != nil {
		down.Hosts, down.Cables = append(down.Hosts, f.Hosts...), append(down.Cables, f.Cables...)
	}
	return routing.New(t.report.Network, routing.ECMP).With(down)
}

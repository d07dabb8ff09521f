package planner

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/pipeline"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

func (o Options) validate() error {
	isNegative := func(gate *float64) bool { return gate != nil && !(*gate >= 0) }
	switch {
	case modes[o.Method] == 0:
		return fmt.Errorf("unknown method %q: choose auto, tstar or exact", o.Method)
	case !(o.Effort >= 0) || math.IsInf(o.Effort, 0):
		return fmt.Errorf("the effort is %v; it must be a number above 0", o.Effort)
	case o.MaxNewLinks != nil && *o.MaxNewLinks < 0:
		return fmt.Errorf("the budget of new links is %d; it must be 0 or more", *o.MaxNewLinks)
	case isNegative(o.MaxPrice):
		return fmt.Errorf("the most that a plan may cost is %v; it must be 0 or more", *o.MaxPrice)
	case isNegative(o.MaxUtilization), isNegative(o.MaxLoad), o.MaxHops != nil && *o.MaxHops < 0:
		return errors.New("a gate on utilisation, load or hops must be 0 or more")
	}
	return nil
}

// request states the options in the terms of the pipeline.
func (o Options) request(r *network.Ranked, mode pipeline.Mode) (pipeline.Request, error) {
	p, err := o.problem(r)
	if err != nil {
		return pipeline.Request{}, err
	}
	request := pipeline.Request{
		Problem: p, Mode: mode,
		Gates: o.gates(p), UtilizationAsked: o.MaxUtilization != nil, SurviveLinks: o.SurviveLinks, MaxNewLinks: o.MaxNewLinks,
		Effort: cmp.Or(o.Effort, 1), Seed: o.Seed, Progress: o.Progress,
	}
	if failures, ok := o.Cost.Failures(); ok && (failures.Alpha != nil || !math.IsInf(failures.Ratio, 1)) {
		request.SplitFailures = failures.Split
	}
	return request, nil
}

func (o Options) problem(r *network.Ranked) (*problem.Problem, error) {
	g, err := o.Cost.ByHops(r)
	if err != nil {
		return nil, err
	}
	p, err := problem.Of(r, g, o.terms(o.Cost), o.MaxNewLinks)
	if err == nil && o.Cost.isPrice {
		p = p.InPrice()
	}
	return p, err
}

// terms returns what the options ask of the cables under a cost.
func (o Options) terms(cost Cost) fit.Terms {
	terms := fit.TermsOf(o.MaxUtilization, cost.figure, o.MaxNewLinks)
	if cost.isPrice || o.MaxPrice != nil {
		return terms.WithPrices(o.MaxUtilization, o.MaxPrice)
	}
	return terms
}

// gates returns those that can be judged, and that some tree could miss.
func (o Options) gates(p *problem.Problem) problem.Gates {
	gates := problem.NoGates()
	if p.Model.IsRated() {
		gates.Utilization = o.utilizationGate()
	}
	if o.MaxLoad != nil {
		gates.Load = *o.MaxLoad
	}
	if o.MaxPrice != nil {
		gates.Price = *o.MaxPrice
	}
	if o.MaxHops != nil && *o.MaxHops < p.N-1 {
		gates.Hops = *o.MaxHops
	}
	return gates
}

func (o Options) utilizationGate() float64 { return *cmp.Or(o.MaxUtilization, new(1.0)) }

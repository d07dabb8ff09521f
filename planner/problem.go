package planner

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner/internal/problem"
)

// newProblem states a network in numbers, without its gates.
func newProblem(r *network.Ranked, o Options) (*problem.Problem, error) {
	g, err := o.Cost.ByHops(r)
	if err != nil {
		return nil, err
	}
	figure, weighted := o.Cost.Figure()
	p := problem.New(r, constraints.LinkLimits(r), g)
	p.Today, p.Keep, p.Forbid = problem.SetOf(r.Cables), problem.SetOf(r.Keep), problem.SetOf(r.Forbid)
	p.Model = fit.New(r, fit.TermsOf(o.MaxUtilization, figure, o.MaxNewLinks))
	if o.MaxNewLinks != nil && *o.MaxNewLinks < p.N-1 {
		p.Budget = *o.MaxNewLinks
	}
	p.Ports = p.Model.Ports
	for v := range p.Ports {
		p.Room = append(p.Room, cmp.Or(r.Hosts[v].Limit, math.MaxInt32))
	}
	if p.Ports != nil || weighted || !p.Model.JoinsAll() {
		p.Listed = listedLinks(p)
	}
	if weighted {
		return p, addWeights(p, figure)
	}
	if !p.Model.JoinsAll() {
		restrict(p, func(int) bool { return true })
	}
	return p, nil
}

func listedLinks(p *problem.Problem) problem.LinkSet {
	links := slices.Concat(p.Today, p.Keep)
	for _, c := range p.Model.Candidates {
		links = append(links, c.Link)
	}
	slices.SortFunc(links, network.Link.Compare)
	return slices.Compact(links)
}

// restrict lets a link that is not listed join only hosts that take part, and
// only as their sites and roles allow.
func restrict(p *problem.Problem, takesPart func(host int) bool) {
	members, partners := p.Model.Classes(p.N, takesPart)
	p.Classes, p.Partners = append([][]int{}, members...), partners
	p.Open = func(a, b int) bool { return p.Model.Joins(a, b) && takesPart(a) && takesPart(b) }
}

// addWeights keeps to the links whose length or delay is known.
func addWeights(p *problem.Problem, figure network.Figure) error {
	weights, known := make(map[network.Link]float64, len(p.Listed)), false
	p.Listed = slices.DeleteFunc(p.Listed, func(l network.Link) bool {
		offer := p.Model.Offer(l)
		weights[l], known = offer.Weight, known || offer.Known
		return !offer.Known && !p.Keep.Has(l.A, l.B)
	})
	p.Weight = func(a, b int) float64 {
		weight, listed := weights[network.Link{A: a, B: b}.Sorted()]
		if !listed {
			weight, _ = directFigure(p, figure, a, b)
		}
		return weight
	}
	placed := make([]bool, p.N)
	for v := range placed {
		_, placed[v] = directFigure(p, figure, v, v)
	}
	if !known && !slices.Contains(placed, true) && p.N > 1 {
		return fmt.Errorf("no cable or candidate has a %s; set it on the edges, or lat and lon on the hosts", figure)
	}
	if !p.Model.JoinsAll() || slices.Contains(placed, false) {
		restrict(p, func(v int) bool { return placed[v] })
	}
	if p.N <= problem.TableHosts {
		p.ExpandVolumes()
	}
	return nil
}

// directFigure returns the length or delay of a new cable laid as the crow flies.
func directFigure(p *problem.Problem, figure network.Figure, a, b int) (float64, bool) {
	return p.Model.FigureOf(network.Cable{Link: network.Link{A: a, B: b}}, figure)
}

// gatesOf returns the gates that can be judged.
func gatesOf(p *problem.Problem, o Options) problem.Gates {
	gates := problem.NoGates()
	if p.Model.IsRated() {
		gates.Utilization = *cmp.Or(o.MaxUtilization, new(1.0))
	}
	if o.MaxLoad != nil {
		gates.Load = *o.MaxLoad
	}
	if o.MaxHops != nil && *o.MaxHops < p.N-1 {
		gates.Hops = *o.MaxHops
	}
	return gates
}

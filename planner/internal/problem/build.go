package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dot-gorst/dot-gorst/constraints"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/network"
)

// Of states a network in numbers, with its rules and without gates. g is the cost by hops,
// unless the terms name a figure. maxNewLinks is nil for no budget.
func Of(r *network.Ranked, g []float64, terms fit.Terms, maxNewLinks *int) (*Problem, error) {
	weighted, model := terms.Figure != "", fit.New(r, terms)
	r = model.Planned
	p := New(r, constraints.LinkLimits(r), g)
	p.Model, p.Today, p.Keep, p.Forbid = model, SetOf(r.Cables), SetOf(r.Keep), SetOf(r.Forbid)
	if maxNewLinks != nil && *maxNewLinks < p.N-1 {
		p.Budget = *maxNewLinks
	}
	p.Ports = p.Model.Ports
	for v := range p.Ports {
		p.Room = append(p.Room, cmp.Or(r.Hosts[v].Limit, math.MaxInt32))
	}
	if p.Ports != nil || weighted || terms.Priced || !p.Model.JoinsAll() {
		p.Listed = listedLinks(p)
	}
	if weighted {
		return p, addWeights(p)
	}
	if !p.Model.JoinsAll() {
		restrict(p, func(int) bool { return true })
	}
	return p, nil
}

func listedLinks(p *Problem) LinkSet {
	links := slices.Concat(p.Today, p.Keep)
	for i, c := range p.Model.Candidates {
		if p.Model.MayUse(fit.Origin{Today: fit.None, Candidate: int32(i)}) {
			links = append(links, c.Link)
		}
	}
	slices.SortFunc(links, network.Link.Compare)
	return slices.Compact(links)
}

// restrict lets a link that is not listed join only hosts that take part, and
// only as their sites and roles allow.
func restrict(p *Problem, takesPart func(host int) bool) {
	members, partners := p.Model.Classes(p.N, takesPart)
	p.Classes, p.Partners = append([][]int{}, members...), partners
	p.Open = func(a, b int) bool { return p.Model.Joins(a, b) && takesPart(a) && takesPart(b) }
}

// addWeights keeps to the links whose length or delay is known.
func addWeights(p *Problem) error {
	weights, known := make(map[network.Link]float64, len(p.Listed)), false
	p.Listed = slices.DeleteFunc(p.Listed, func(l network.Link) bool {
		offer := p.Model.Offer(l)
		weights[l], known = offer.Weight, known || offer.Known
		return !offer.Known && !p.Keep.Has(l.A, l.B)
	})
	p.Weight = func(a, b int) float64 {
		weight, listed := weights[network.Link{A: a, B: b}.Sorted()]
		if !listed {
			weight, _ = p.DirectWeight(a, b)
		}
		return weight
	}
	placed := make([]bool, p.N)
	for v := range placed {
		_, placed[v] = p.DirectWeight(v, v)
	}
	if !known && !slices.Contains(placed, true) && p.N > 1 {
		return fmt.Errorf("no cable or candidate has a %s; set it on the edges, or lat and lon on the hosts", p.Model.Figure)
	}
	if !p.Model.JoinsAll() || slices.Contains(placed, false) {
		restrict(p, func(v int) bool { return placed[v] })
	}
	if p.N <= TableHosts {
		p.ExpandVolumes()
	}
	return nil
}

// DirectWeight returns the length or delay of a new cable laid in a straight line.
func (p *Problem) DirectWeight(a, b int) (weight float64, known bool) {
	return p.Model.FigureOf(network.Cable{Link: network.Link{A: a, B: b}}, p.Model.Figure)
}

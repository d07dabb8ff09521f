package problem

import (
	"context"

	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// Beside a stack, traffic also takes the legs that the tree lacks. So the functions here ask
// the router for what the rest of the package reads off the tree.

// A Routed is a layout with its traffic on it.
type Routed struct {
	Cost, MeanHops float64
	Links          []RoutedLink // in the order of the layout's ActiveLinks

	mesh *routing.Mesh
}

// A RoutedLink has its figures as seen from its A.
type RoutedLink struct {
	network.Link
	Bond routing.Bond
	Mean routing.Load
	Peak routing.Peak
}

// Route puts the traffic on a layout's cables, in O(n·m).
func (p *Problem) Route(layout *fit.Layout) Routed {
	ctx, mesh, pathCost := context.Background(), layout.Forwarding(), routing.PathCost{ByHops: p.G}
	if p.Weight != nil {
		pathCost, _ = mesh.CostByFigure(p.Model.Figure)
	}
	routed := mesh.Route(ctx, pathCost)
	peaks, out := mesh.Peaks(ctx, routed.Loads), Routed{Cost: routed.Cost, MeanHops: routed.MeanHops, mesh: mesh}
	for _, l := range layout.ActiveLinks() {
		i, _ := mesh.Find(l.Sorted())
		link := RoutedLink{l, mesh.Bond(i), routed.Loads[i], peaks[i]}
		if l.A > l.B {
			link.Bond, link.Mean, link.Peak.Load = link.Bond.Reversed(), link.Mean.Reversed(), link.Peak.Reversed()
		}
		out.Links = append(out.Links, link)
	}
	return out
}

// routedFigures returns what the gates are held against, and the hops beyond their gate.
func (p *Problem) routedFigures(layout *fit.Layout) (figures []Miss, extraHops float64) {
	routed := p.Route(layout)
	for _, l := range routed.Links {
		figures = append(figures,
			Miss{OnUtilization, l.Link, l.Bond.Utilization(l.Peak.Load, &p.Model.Traffic), p.Gates.UtilizationOf(l.Link)},
			Miss{OnLoad, l.Link, l.Mean.Total(), p.Gates.Load})
	}
	if p.Gates.Hops == NoHops {
		return figures, 0
	}
	farthest, count := routed.mesh.FarPairs(context.Background(), p.Gates.Hops, 1)
	for _, pair := range farthest {
		figures = append(figures, Miss{OnHops, pair.Link, float64(pair.Hops), float64(p.Gates.Hops)})
	}
	return figures, float64(count)
}

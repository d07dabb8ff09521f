package dotio

import (
	"fmt"
	"io"

	"github.com/dot-gorst/dot-gorst/dotio/internal/draw"
	"github.com/dot-gorst/dot-gorst/dotio/internal/rewrite"
	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/cabling"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/fit"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/internal/words"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// WritePlan writes a plan of this document's network as an undirected graph,
// which Read takes as a complete input.
func (d *Document) WritePlan(w io.Writer, plan *planner.Result, o WriteOptions) error {
	work, tree := cabling.Of(plan), make([]network.Link, len(plan.Links))
	for i, l := range plan.Links {
		tree[i] = network.Link{A: l.Parent, B: l.Child}
	}
	out := d.newOutput(plan.Network, plan.Objective, tree, o)
	out.Set("gorst_cost", amount.Exact(plan.Cost))
	out.Set("gorst_lower_bound", amount.Exact(plan.LowerBound))
	out.Set("gorst_status", phrase.Status(plan))
	out.Set("gorst_proof", string(plan.Proof))

	built := map[int32]bool{}
	for i := range work.Plan {
		if c := &work.Plan[i]; c.Candidate != fit.None {
			built[c.Candidate] = true
		}
	}
	out.StoreHosts(work.Degrees, work.Model.Ports, built)
	out.addTree(plan, work)
	for i := 0; i < len(work.Removed) && o.Diff; i++ {
		c, note := &work.Removed[i], "removed: unplug it"
		if c.Spare {
			note = "removed: spare"
		}
		out.addGhost(toWrite(c), dot.NewAttr("gorst_change", "removed"), draw.Removed, draw.Flag{Notes: []string{note}})
	}

	status := phrase.Proof(plan)
	if added := work.Added(); len(plan.Network.Cables) > 0 {
		status += fmt.Sprintf(" %s kept, %d added, %d removed.", words.Count(len(work.Plan)-added, "link"), added, len(work.Removed))
	}
	out.picture.Title, out.picture.Lines = draw.Line{Text: phrase.Headline(plan, o.Today)}, []draw.Line{{Text: status}}
	return out.write(w, work.Degrees, nil)
}

func toWrite(c *cabling.Cable) rewrite.Cable {
	return rewrite.Cable{Ends: c.Sockets(), Origin: c.Origin, Rate: c.Rate}
}

func (o *output) addTree(plan *planner.Result, work *cabling.Work) {
	loads, usageAbove := loadShares(plan, work), map[int]planner.Usage{}
	for i, usage := range plan.Usage {
		usageAbove[plan.Links[i].Child] = usage
	}
	for i := range work.Plan {
		c := &work.Plan[i]
		drawn := draw.Cable{Ends: c.Sockets(), Load: loads[i], State: draw.Kept}
		if c.Added && len(o.ranked.Cables) > 0 {
			drawn.State = draw.Added
		} else if c.Added {
			drawn.State = draw.Built
		}
		if o.isStyled() {
			drawn.Notes = []string{phrase.Change(c.Added)}
		}
		o.add(o.Edge(toWrite(c)), drawn)
	}
	o.Out.EdgeData = func(i int, attrs []dot.Attr) []dot.Attr {
		if i >= len(work.Plan) {
			return attrs
		}
		attrs = append(attrs, dot.NewAttr("gorst_load", amount.Exact(loads[i])))
		if usage := usageAbove[work.Plan[i].B]; usage.Judged {
			attrs = append(attrs, dot.NewAttr(attrUtilization, amount.Exact(usage.Utilization)))
		}
		return append(attrs, dot.NewAttr("gorst_change", phrase.Change(work.Plan[i].Added)))
	}
}

// loadShares gives each cable of a plan an even share of its link's load.
func loadShares(plan *planner.Result, work *cabling.Work) []float64 {
	loads, link := make([]float64, 0, len(work.Plan)), 0
	for cables := range work.Links {
		for range cables {
			loads = append(loads, plan.Links[link].Load/float64(len(cables)))
		}
		link++
	}
	return loads
}

package dotio

import (
	"fmt"
	"io"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/amount"
	"github.com/dot-gorst/dot-gorst/internal/dot"
	"github.com/dot-gorst/dot-gorst/internal/phrase"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// WritePlan writes a plan of this document's network as an undirected graph,
// which Read takes as a complete input.
func (d *Document) WritePlan(w io.Writer, plan *planner.Result, o WriteOptions) error {
	cabling := d.Cabling(plan)
	c := d.newCanvas(plan.Network, plan.Objective, cabling.Degrees(len(plan.Network.Hosts)), o)
	c.setData("gorst_cost", amount.Exact(plan.Cost))
	c.setData("gorst_lower_bound", amount.Exact(plan.LowerBound))
	c.setData("gorst_status", phrase.Status(plan))
	c.setData("gorst_proof", string(plan.Proof))

	tree := make([]network.Link, len(plan.Links))
	for i, l := range plan.Links {
		tree[i] = network.Link{A: l.Parent, B: l.Child}
	}
	s := c.newStylist(tree, cabling.Plan)
	for i := range cabling.Plan {
		cable := &cabling.Plan[i]
		e, look := c.edgeFor(cable), linkLook{color: grey, note: phrase.Change(cable.Added)}
		if cable.Added {
			if look.color = blue; len(d.cables) > 0 {
				look.sign = "+"
			}
		}
		s.styleLink(&e, cable, look)
		c.out.Edges.Append(e)
	}
	c.out.EdgeData = func(i int, attrs []dot.Attr) []dot.Attr {
		if i >= len(cabling.Plan) {
			return attrs
		}
		return append(attrs, dot.NewAttr("gorst_load", amount.Exact(cabling.Plan[i].Load)), dot.NewAttr("gorst_change", phrase.Change(cabling.Plan[i].Added)))
	}
	for i := 0; i < len(cabling.Removed) && o.Diff; i++ {
		cable, note := &cabling.Removed[i], "removed: unplug it"
		if cable.Spare {
			note = "removed: spare"
		}
		c.out.Edges.Append(s.ghost(cable, dot.NewAttr("gorst_change", "removed"), faint, note))
	}
	c.passIgnored()
	s.styleHosts(nil)
	s.finish(c.planHeadline(plan, cabling, s))
	return c.out.Write(w)
}

func (c *canvas) planHeadline(plan *planner.Result, cabling *Cabling, s *stylist) headline {
	h := headline{title: headlineLine{phrase.Headline(plan, c.Today), ink}}
	status, key := phrase.Proof(plan), []string{"Width is load" + s.unitNote() + "."}
	if kept, added := cabling.changes(); len(c.cables) > 0 {
		status += fmt.Sprintf(" %s kept, %d added, %d removed.", phrase.Count(kept, "link"), added, len(cabling.Removed))
		if s.recolored {
			key = append(key, "Marked +: added.")
		} else {
			key = append(key, "Grey: kept. Blue, marked +: added.")
		}
	}
	if c.Diff && len(cabling.Removed) > 0 {
		key = append(key, "Dashed: removed.")
	}
	h.lines = []headlineLine{{status, slate}, {strings.Join(append(key, "#0 is the busiest host."), " "), slate}}
	return h
}

package dotio

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/dot-gorst/dot-gorst/dotio/internal/draw"
	"github.com/dot-gorst/dot-gorst/dotio/internal/rewrite"
	"github.com/dot-gorst/dot-gorst/dotio/internal/stored"
	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
	"github.com/dot-gorst/dot-gorst/internal/text/dot"
	"github.com/dot-gorst/dot-gorst/network"
	"github.com/dot-gorst/dot-gorst/planner"
)

// WritePlan writes a plan of this document's network as an undirected graph,
// which Read takes as a complete input.
func (d *Document) WritePlan(w io.Writer, plan *planner.Result, o WriteOptions) error {
	work, out := plan.Work(), d.newOutput(plan.Network, plan.Objective, o)
	if err := out.hang(plan, work); err != nil {
		return err
	}
	out.Set("gorst_cost", amount.Exact(plan.Cost))
	out.Set("gorst_lower_bound", amount.Exact(plan.LowerBound))
	out.Set("gorst_status", plan.Status())
	out.Set("gorst_proof", string(plan.Proof))

	built := map[int32]bool{}
	for _, c := range work.InUse() {
		if c.Candidate != fit.None {
			built[c.Candidate] = true
		}
	}
	out.StoreHosts(work.Degrees, work.Model.Ports, built)
	costs := stpCosts(work)
	out.addTree(plan, work, costs)
	out.addStandby(work, costs)
	for i := 0; i < len(work.Removed) && o.Diff; i++ {
		c, note := &work.Removed[i], "removed: unplug it"
		if c.Spare {
			note = "removed: spare"
		}
		out.addGhost(toWrite(c), dot.NewAttr("gorst_change", "removed"), draw.Removed, draw.Flag{Notes: []string{note}})
	}

	heading := d.PlanHeading(plan, o)
	status := heading.Standing
	if added := cabling.Added(work.Plan); len(plan.Network.Cables) > 0 {
		status += fmt.Sprintf(" %s kept, %d added, %d removed.", words.Count(len(work.Plan)-added, "link"), added, len(work.Removed))
	}
	if len(work.Standby) > 0 {
		status += fmt.Sprintf(" %s, %d new.", words.Count(len(work.Standby), "standby cable"), cabling.Added(work.Standby))
	}
	out.picture.Title = draw.Line{Text: heading.Title}
	out.picture.Lines = append(heading.warningLines(), draw.Line{Text: status, Alarm: !plan.MeetsGates()})
	if heading.Peak != "" {
		out.picture.Lines = append(out.picture.Lines, draw.Line{Text: heading.Peak})
	}
	return out.write(w, work.Degrees, nil)
}

// hang chooses the host at the top of the picture.
func (o *output) hang(plan *planner.Result, work *cabling.Work) error {
	top, err := o.chosenTop()
	if err != nil || !o.isStyled() {
		return err
	}
	n, links := len(o.ranked.Hosts), work.Tree.Links()
	switch {
	case o.Root != "":
	case len(work.Standby) > 0 && work.Settings().Root != bridging.NoRoot:
		top = []int{work.Settings().Root}
	case len(top) > 0:
	case plan.IsTStar && plan.Theorem.Holds && work.Degrees[0] == slices.Max(work.Degrees):
		top = []int{0}
	case len(draw.HighestByRole(o.ranked)) == 1:
		top = draw.HighestByRole(o.ranked)
	default:
		top = []int{draw.Middle(n, links)}
	}
	o.picture.Levels, o.picture.Tree = draw.Levels(n, links, top[0])
	if o.Root == "" && !draw.CanHang(o.Out, o.picture.Levels[0]) {
		o.picture.Levels, o.picture.Tree = draw.Levels(n, links, 0)
	}
	return nil
}

func toWrite(c *cabling.Cable) rewrite.Cable {
	return rewrite.Cable{Ends: c.Sockets(), Origin: c.Origin, Rate: c.Rate}
}

func (o *output) addTree(plan *planner.Result, work *cabling.Work, costs []int) {
	loads, usageAbove, busier := loadShares(plan, work), map[int]planner.Usage{}, map[int]draw.Direction{}
	for i, usage := range plan.Usage {
		usageAbove[plan.Links[i].Child], busier[plan.Links[i].Child] = usage, draw.Busier(usage.PeakDown, usage.PeakUp)
	}
	atStake := map[network.Link]float64{}
	for _, gap := range plan.Unprotected {
		atStake[gap.Link] = gap.LostTraffic
	}
	for i := range work.Plan {
		c := &work.Plan[i]
		drawn := draw.Cable{Load: loads[i], State: draw.Kept}
		if usage := usageAbove[c.B]; usage.Judged {
			drawn.Judged, drawn.Utilization, drawn.Toward = true, usage.Utilization, busier[c.B]
		}
		if c.Added && len(o.ranked.Cables) > 0 {
			drawn.State = draw.Added
		} else if c.Added {
			drawn.State = draw.Built
		}
		if o.isStyled() {
			drawn.Notes = []string{cabling.Change(c.Added)}
		}
		if lost, unprotected := atStake[c.Link]; unprotected {
			drawn.Flag = drawn.With("unprotected", "its failure cuts off "+o.picture.Unit.Format(lost))
		}
		// Only a root that is asked for may turn an edge: programs rely on the parent coming first.
		if o.Root != "" && o.isBelow(c.A, c.B) {
			c, drawn.Toward = new(c.Reversed()), drawn.Toward.Reversed()
		}
		drawn.Ends = c.Sockets()
		o.add(o.plannedEdge(c, costs[i]), drawn)
	}
	o.Out.EdgeData = func(i int, attrs []dot.Attr) []dot.Attr {
		if i >= len(work.Plan) {
			return attrs
		}
		attrs = append(attrs, dot.NewAttr("gorst_load", amount.Exact(loads[i])))
		if usage := usageAbove[work.Plan[i].B]; usage.Judged {
			attrs = append(attrs, dot.NewAttr(attrUtilization, amount.Exact(usage.Utilization)))
		}
		return append(attrs, dot.NewAttr("gorst_change", cabling.Change(work.Plan[i].Added)))
	}
}

// addStandby adds the standby cables, and the priorities that keep them blocked.
func (o *output) addStandby(work *cabling.Work, costs []int) {
	if len(work.Standby) == 0 {
		return
	}
	for _, rank := range work.Settings().ChangedPriorities() {
		o.SetHost(rank, "stp_priority", strconv.Itoa(work.Settings().Priorities[rank]))
	}
	for i := range work.Standby {
		c := work.Standby[i]
		if o.isBelow(c.A, c.B) {
			c = c.Reversed()
		}
		e := o.plannedEdge(&c, costs[len(work.Plan)+i])
		e.Own = append(e.Own, dot.NewAttr(stored.Standby, "true"), dot.NewAttr("gorst_load", "0"), dot.NewAttr("gorst_change", cabling.Change(c.Added)))
		drawn := draw.Cable{Ends: c.Sockets(), State: draw.Kept, Idle: draw.Standby, Flag: draw.Flag{Notes: []string{cabling.Change(c.Added)}}}
		if c.Added {
			drawn.State = draw.Added
		}
		o.add(e, drawn)
	}
}

// stpCosts returns the cost to write on each cable in use, or 0. With standby cables,
// only those costs tell which is the plan's tree.
func stpCosts(work *cabling.Work) []int {
	if len(work.Standby) == 0 {
		return make([]int, len(work.Plan))
	}
	return work.NewCosts()
}

func (o *output) plannedEdge(c *cabling.Cable, stpCost int) dot.Edge {
	cable := toWrite(c)
	cable.STPCost = stpCost
	return o.Edge(cable)
}

// loadShares gives each cable of a plan its share of its link's load.
func loadShares(plan *planner.Result, work *cabling.Work) []float64 {
	loads, links := make([]float64, 0, len(work.Plan)), plan.Links
	for cables := range work.Links {
		if len(cables) == 1 {
			loads = append(loads, links[0].Load)
		} else {
			loads = append(loads, work.Loads(cables, routing.Load{AB: links[0].Down, BA: links[0].Up})...)
		}
		links = links[1:]
	}
	return loads
}

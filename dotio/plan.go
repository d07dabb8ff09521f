package dotio

import (
	"context"
	"fmt"
	"io"
	"math"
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
	if err := out.arrangePlan(plan, work); err != nil {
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
	out.StoreTransit(work.Degrees)
	const nearlyAll = 0.9
	out.isNewBuild = float64(cabling.Added(work.InUse())) >= nearlyAll*float64(len(work.InUse()))
	if o.Diff && out.isStyled() {
		out.steps = stepNumbers(work)
	}
	costs := stpCosts(work)
	out.addTree(plan, work, costs)
	out.addStandby(work, costs)
	out.addUnused(work)
	out.addHosts(work.PortsAtLast())
	if plan.Options.SurviveLinks && out.isStyled() {
		out.showWorstCases(work.Settings().After)
	}

	heading := d.PlanHeading(plan, o)
	out.picture.Title, out.picture.Warnings, out.picture.ShowsRanks = draw.Line{Text: heading.Title}, heading.Warnings, true
	out.picture.Lines = []draw.Line{{Text: heading.Standing + cableCounts(work), Alarm: !plan.MeetsGates()}}
	return out.write(w)
}

// cableCounts says what becomes of today's cables, if there are any. A spare one may stay, so it is not removed.
func cableCounts(work *cabling.Work) string {
	added := cabling.Added(work.InUse())
	kept, spare := len(work.InUse())-added, work.Spares()
	if kept+len(work.Removed) == 0 {
		return ""
	}
	text := fmt.Sprintf(" %s kept, %d added, %d removed", words.Count(kept+spare, "cable"), added, len(work.Removed)-spare)
	if idle := spare + len(work.Standby); idle > 0 {
		text += fmt.Sprintf("; %d will stand by", idle)
	}
	return text + "."
}

// arrangePlan gives each host its level. Where roles or a pair of roots say what is on top,
// all the cables that stay have a say; else only the tree has.
func (o *output) arrangePlan(plan *planner.Result, work *cabling.Work) error {
	top, err := o.chosenTop()
	if err != nil || !o.isStyled() {
		return err
	}
	n, links := len(o.ranked.Hosts), make([]network.Link, len(work.Plan))
	for i, c := range work.Plan {
		links[i] = c.Link
	}
	if o.Root != "" {
		o.picture.Tiers = draw.HungFrom(n, links, top[0])
		return nil
	}
	if len(work.Standby) > 0 && work.Settings().Root != bridging.NoRoot && !slices.Contains(top, work.Settings().Root) {
		top = []int{work.Settings().Root}
	}
	switch {
	case len(top) > 1 || draw.HasUpperRoles(o.ranked):
		for _, c := range slices.Concat(work.Standby, work.Removed) {
			if c.Standby || c.Spare {
				links = append(links, c.Link)
			}
		}
	case len(top) == 1 && draw.IsFarOut(n, links, top[0]): // the plan has left today's root at its edge
		top = nil
	case top == nil && plan.IsTStar && plan.Theorem.Holds && work.Degrees[0] == slices.Max(work.Degrees):
		top = []int{0}
	}
	o.picture.Tiers = draw.TiersOf(o.ranked, links, top)
	return nil
}

// stepNumbers returns the step of the work list that plugs or unplugs each cable. It returns
// none where they are so many that they would hide the network.
func stepNumbers(work *cabling.Work) map[*cabling.Cable]int {
	const mostNumbered = 60
	if cabling.Added(work.InUse())+len(work.Removed)-work.Spares() > mostNumbered {
		return nil
	}
	numbers := map[*cabling.Cable]int{}
	for i, step := range work.Steps() {
		if step.Cable != nil {
			numbers[step.Cable] = i + 1
		}
	}
	return numbers
}

// addUnused shows the spare cables, and with Diff those that must go. Only Diff gives them
// edges, because programs take a plan's edges for its cables.
func (o *output) addUnused(work *cabling.Work) {
	for i := range work.Removed {
		c := &work.Removed[i]
		drawn := draw.Cable{Ends: c.Sockets(), State: draw.Removed, Step: o.steps[c]}
		drawn.Notes = []string{"removed: unplug it"}
		if c.Spare {
			drawn = o.planned(c, work)
			drawn.Idle = draw.Spare
		}
		if o.Diff {
			o.addGhost(toWrite(c), dot.NewAttr(stored.Change, "removed"), drawn)
		} else if c.Spare && o.isStyled() {
			o.picture.Spares = append(o.picture.Spares, drawn)
		}
	}
}

// showWorstCases gives each cable how full its link gets with any one cable down.
func (o *output) showWorstCases(after *routing.Mesh) {
	if !after.IsRated() {
		return
	}
	worst := bridging.FailEachCable(context.Background(), after).Worst
	for i := range o.picture.Cables {
		c := &o.picture.Cables[i]
		link, found := after.Find(network.Link{A: c.Ends[0].Host, B: c.Ends[1].Host}.Sorted())
		if found && c.State < draw.Removed && !math.IsNaN(worst[link].Utilization) {
			c.Worst, c.WorstCause = worst[link].Utilization, after.LinkName(after.Cables[worst[link].Cause])
		}
	}
}

func toWrite(c *cabling.Cable) rewrite.Cable {
	return rewrite.Cable{Ends: c.Sockets(), Origin: c.Origin, Rate: c.Rate}
}

// planned returns the look of a cable that is plugged once the plan's work is done.
func (o *output) planned(c *cabling.Cable, work *cabling.Work) draw.Cable {
	if !o.isStyled() {
		return draw.Cable{}
	}
	built := work.Model.AsBuilt(c.Cable)
	if built.A != c.A {
		built = built.Reversed()
	}
	drawn := draw.Cable{Ends: c.Sockets(), Facts: built.CableFacts, State: draw.Kept}
	if price := work.Model.NewPrice(c.Origin); price != nil {
		drawn.Price = *price
	}
	switch {
	case c.Added && o.isNewBuild:
		drawn.State = draw.Built
	case c.Added:
		drawn.State = draw.Added
	case o.isNewBuild:
		drawn.Badge = "kept"
	}
	return drawn
}

func (o *output) addTree(plan *planner.Result, work *cabling.Work, costs []int) {
	loads, linkOf := loadShares(plan, work), make([]int32, len(work.Plan))
	for i := 1; i < len(work.Plan); i++ {
		if linkOf[i] = linkOf[i-1]; work.Plan[i].Link != work.Plan[i-1].Link {
			linkOf[i]++
		}
	}
	// A cable that is in no bond with those that carry its link's load only waits.
	waits := func(i int) bool { return loads[i] == 0 && plan.Links[linkOf[i]].Load > 0 }
	usageOf := func(i int) planner.Usage {
		if plan.Usage == nil || waits(i) {
			return planner.Usage{}
		}
		return plan.Usage[linkOf[i]]
	}
	atStake := map[network.Link]float64{}
	for _, gap := range plan.Unprotected {
		atStake[gap.Link] = gap.LostTraffic
	}
	for i := range work.Plan {
		c, usage := &work.Plan[i], usageOf(i)
		// Only a root that is asked for may turn an edge: programs rely on the parent coming first.
		if o.Root != "" && o.isBelow(c.A, c.B) {
			c, usage.PeakDown, usage.PeakUp = new(c.Reversed()), usage.PeakUp, usage.PeakDown
		}
		drawn := o.planned(c, work)
		drawn.Step = o.steps[&work.Plan[i]]
		drawn.Load, drawn.Judged, drawn.Utilization = loads[i], usage.Judged, usage.Utilization
		if usage.Judged {
			drawn.Toward = drawn.Fuller(usage.PeakDown, usage.PeakUp)
		} else if waits(i) {
			drawn.Idle = draw.Standby
		}
		if lost, unprotected := atStake[work.Plan[i].Link]; unprotected {
			drawn.Flag = drawn.With("unprotected", "its failure cuts off "+o.picture.Unit.Format(lost))
		}
		o.add(o.plannedEdge(c, costs[i]), drawn)
	}
	o.Out.EdgeData = func(i int, attrs []dot.Attr) []dot.Attr {
		if i >= len(work.Plan) {
			return attrs
		}
		attrs = append(attrs, dot.NewAttr("gorst_load", amount.Exact(loads[i])))
		if usage := usageOf(i); usage.Judged {
			attrs = append(attrs, dot.NewAttr(attrUtilization, amount.Exact(usage.Utilization)))
		}
		return append(attrs, dot.NewAttr(stored.Change, cabling.Change(work.Plan[i].Added)))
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
		e.Own = append(e.Own, dot.NewAttr(stored.Standby, "true"), dot.NewAttr("gorst_load", "0"),
			dot.NewAttr(stored.Change, cabling.Change(c.Added)))
		drawn := o.planned(&c, work)
		drawn.Idle, drawn.Step = draw.Standby, o.steps[&work.Standby[i]]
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

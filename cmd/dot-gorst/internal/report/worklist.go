package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/physical/order"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

// workList writes the numbered steps, the way back, and the cables that stay without carrying.
func (p *Plan) workList(out page) {
	steps := p.work().Steps()
	if len(steps) == 0 {
		out.heading("Work list: nothing to plug, unplug or set.")
		p.idleCables(out)
		return
	}
	title := words.Count(len(steps), "step")
	if bill, priced := p.Bill(); priced && bill.Unpriced > 0 {
		title += ", " + p.price(bill.Total) + " as far as prices are known"
	} else if priced {
		title += ", " + p.price(bill.Total) + " in all"
	}
	out.heading("Work list: %s", title)
	if math.IsNaN(steps[0].Stranded) && len(p.Network.Cables) > 0 {
		out.line("These are too many to put in order, so hosts are cut off until the last.")
	}
	p.stepTable(out, len(steps), func(i int) []string { return p.stepRow(steps[i]) })
	p.idleCables(out)
	if !slices.ContainsFunc(steps, func(s cabling.Step) bool { return s.Action != cabling.Plug }) {
		out.heading("The way back is to unplug those cables again, from the last to the first.")
		return
	}
	out.heading("The way back; start with the line that undoes the last step made")
	p.stepTable(out, len(steps), func(i int) []string { return p.undoRow(steps, len(steps)-1-i) })
}

func (p *Plan) stepTable(out page, count int, row func(i int) []string) {
	numbered := func(i int) []string { return append([]string{strconv.Itoa(i+1) + "."}, row(i)...) }
	out.table(table{header: []string{"step", "do", "what", "note"}, plain: true, count: count, row: numbered})
}

func (p *Plan) stepRow(step cabling.Step) []string {
	if step.Action == cabling.Configure {
		return []string{"Set", p.settingText(step.Setting, false)}
	}
	c, verb := step.Cable, "Unplug"
	var notes []string
	if step.Action == cabling.Plug {
		verb, notes = "Plug", p.plugNotes(c)
		if c.Candidate != fit.None {
			verb = "Build"
		}
	} else if _, forbidden := fit.Count(p.Network.Forbid, c.Link); forbidden > 0 {
		notes = []string{"it is forbidden"}
	}
	what := p.cableText(c)
	if price := p.work().Model.NewPrice(c.Origin); price != nil {
		what += ", for " + p.price(*price)
	}
	return []string{verb, what, strings.Join(append(notes, p.stateNotes(step.State)...), "; ")}
}

// undoRow takes back a step, which leaves the state of the step before it.
func (p *Plan) undoRow(steps []cabling.Step, i int) []string {
	step, notes := steps[i], []string{"undoes step " + strconv.Itoa(i+1)}
	if step.Action == cabling.Configure {
		return []string{"Set", p.settingText(step.Setting, true), notes[0]}
	}
	var state order.State
	if i > 0 {
		state = steps[i-1].State
	}
	state.Loop = step.BreaksLoop
	verb := "Plug"
	if step.Action == cabling.Plug {
		verb = "Unplug"
	}
	return []string{verb, p.cableText(step.Cable), strings.Join(append(notes, p.stateNotes(state)...), "; ")}
}

func (p *Plan) cableText(c *cabling.Cable) string {
	ends := c.Sockets()
	text := p.Network.SocketName(ends[0]) + " -- " + p.Network.SocketName(ends[1])
	if c.Rate > 0 {
		text += ", " + rateText(c.Rate)
	}
	return text
}

func (p *Plan) settingText(setting cabling.Setting, back bool) string {
	value := amount.Exact(setting.To)
	if back {
		value = amount.Exact(setting.From)
	}
	if back && setting.ForNewCable {
		value = "what it was"
	}
	if setting.Kind == cabling.Priority {
		return fmt.Sprintf("the priority of %s to %s", p.Network.HostName(setting.Port.Bridge), value)
	}
	near, far := p.portName(setting.Port), p.portName(p.work().Settings().Far(setting.Port))
	switch {
	case setting.Kind == cabling.Cost:
		return fmt.Sprintf("the cost of %s -- %s to %s, at both ends", near, far, value)
	case back:
		return p.Network.HostName(setting.Port.Bridge) + " to use the link that it used before"
	}
	return fmt.Sprintf("%s -- %s to be the active link of %s", near, far, p.Network.HostName(setting.Port.Bridge))
}

func (p *Plan) stateNotes(state order.State) (notes []string) {
	if state.Loop {
		notes = append(notes, "closes a loop")
	}
	if state.CutOff > 0 {
		notes = append(notes, fmt.Sprintf("cut off meanwhile: %s (%s stranded)",
			words.FirstOf(state.CutOffHosts, state.CutOff, p.Network.HostName), p.format(state.Stranded)))
	}
	return notes
}

func (p *Plan) plugNotes(c *cabling.Cable) (notes []string) {
	if c.Standby {
		notes = append(notes, "as standby")
	}
	if c.Today != fit.None {
		notes = append(notes, "moved from a port that is needed")
	}
	for side := range 2 {
		if note := p.portNote(c, side); note != "" {
			notes = append(notes, note)
		}
	}
	return notes
}

// idleCables lists those of today that stay plugged, and carry nothing.
func (p *Plan) idleCables(out page) {
	work := p.work()
	standby := slices.DeleteFunc(slices.Clone(work.Standby), func(c cabling.Cable) bool { return c.Added })
	spare := slices.DeleteFunc(slices.Clone(work.Removed), func(c cabling.Cable) bool { return !c.Spare })
	for _, list := range []struct {
		title  string
		cables []cabling.Cable
	}{{"Leave %s as standby:", standby}, {"Spare, %s, which may stay plugged under spanning tree:", spare}} {
		if len(list.cables) > 0 && !p.Bridged { // the settings list the ports that block
			out.line(list.title, words.Count(len(list.cables), "cable"))
			row := func(i int) []string { return []string{p.idleCableText(&list.cables[i])} }
			out.table(table{header: []string{"cable"}, plain: true, count: len(list.cables), row: row})
		}
	}
}

// idleCableText marks a cable that the plan could do without, but that goes on carrying in its bond.
func (p *Plan) idleCableText(c *cabling.Cable) string {
	if p.work().IsInBond(c) {
		return p.cableText(c) + " (it carries traffic, as a member of a bond)"
	}
	return p.cableText(c)
}

// portNote says what to know of the port at one end of a cable to plug.
func (p *Plan) portNote(c *cabling.Cable, side int) string {
	s, speed := c.Sockets()[side], c.Speeds[side]
	host, kind := p.Network.HostName(s.Host), "a free port"
	own := fit.SpeedOf(p.work().Model.Facts(c.Link, c.Origin))
	mixed := speed >= own && speed > 0 && len(p.work().Model.Ports[s.Host]) > 1
	if mixed {
		kind = "a free " + amount.Short(speed) + " port"
	}
	switch _, unnamed := slices.BinarySearch(p.work().Unnamed, s.Host); {
	case speed > 0 && speed < own && len(p.Network.FactsOf(s.Host).Speeds) > 0:
		return host + " has no " + amount.Short(own) + " port left"
	case s.Port != "":
	case unnamed:
		return "take " + kind + " on " + host
	case mixed:
		return amount.Short(speed) + " port on " + host
	}
	return ""
}

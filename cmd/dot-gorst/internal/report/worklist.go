package report

import (
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/internal/physical/fit"
	"github.com/dot-gorst/dot-gorst/internal/text/amount"
)

func (p *Plan) workList(out page) {
	work := p.work()
	var unplug, plug, plugStandby, leave, spare []*cabling.Cable
	for i := range work.Removed {
		if c := &work.Removed[i]; c.Spare {
			spare = append(spare, c)
		} else {
			unplug = append(unplug, c)
		}
	}
	for i := range work.Plan {
		if c := &work.Plan[i]; c.Added {
			plug = append(plug, c)
		}
	}
	for i := range work.Standby {
		if c := &work.Standby[i]; c.Added {
			plugStandby = append(plugStandby, c)
		} else {
			leave = append(leave, c)
		}
	}
	if p.Bridged {
		spare = nil // the settings list them
	}
	if len(unplug)+len(plug)+len(plugStandby) == 0 {
		out.heading("Work list: nothing to plug or unplug.")
	} else {
		out.heading("Work list")
	}
	unplugTitle, plugTitle := "Unplug %s to free the ports:", "Plug %s:"
	if p.Options.SurviveLinks {
		unplugTitle = "Unplug %s:"
	}
	if !slices.ContainsFunc(plug, func(c *cabling.Cable) bool { return c.Candidate == fit.None }) && len(p.Network.Cables) == 0 {
		plugTitle = "Build %s:"
	}
	for _, step := range []struct {
		title  string
		cables []*cabling.Cable
	}{{unplugTitle, unplug}, {plugTitle, plug}, {"Once spanning tree is set, plug %s as standby:", plugStandby},
		{"Leave %s as standby:", leave}, {"Spare (-T stp says how to block them), %s:", spare}} {
		if len(step.cables) > 0 {
			out.line(step.title, words.Count(len(step.cables), "cable"))
			out.table(table{[]string{"from", "", "to", ""}, true, len(step.cables), func(i int) []string { return p.workRow(step.cables[i]) }})
		}
	}
}

func (p *Plan) workRow(c *cabling.Cable) []string {
	r, ends := p.Network, c.Sockets()
	row := []string{r.SocketName(ends[0]), "--", r.SocketName(ends[1])}
	if p.Usage != nil {
		row = append(row, rateText(c.Rate))
	}
	if _, forbidden := fit.Count(r.Forbid, c.Link); forbidden > 0 && c.Spare {
		row = append(row, "(forbidden: block it)")
	}
	if c.Added && c.Today != fit.None {
		row = append(row, "(moved from a port that is needed)")
	}
	for side := 0; side < len(ends) && c.Added; side++ {
		if note := p.portNote(c, side); note != "" {
			row = append(row, "("+note+")")
		}
	}
	return row
}

// portNote says what to know of the port at one end of a cable to plug.
func (p *Plan) portNote(c *cabling.Cable, side int) string {
	s, speed := c.Sockets()[side], c.Speeds[side]
	host, kind := p.Network.HostName(s.Host), "one"
	mixed := speed > 0 && len(p.work().Model.Ports[s.Host]) > 1
	if mixed {
		kind = "a " + amount.Short(speed) + " port"
	}
	switch _, unnamed := slices.BinarySearch(p.work().Unnamed, s.Host); {
	case speed > 0 && speed < c.Rate && len(p.Network.FactsOf(s.Host).Speeds) > 0:
		return host + " has no port this fast left"
	case s.Port != "":
	case unnamed:
		return "no named port is free on " + host + ": choose " + kind
	case mixed:
		return amount.Short(speed) + " port on " + host
	}
	return ""
}

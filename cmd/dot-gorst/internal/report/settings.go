package report

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// Settings writes what must change for spanning tree to form the plan's tree.
func (p *Plan) Settings(w io.Writer) error {
	out := newTextPage(w)
	p.opening(out)
	p.figures(out)
	p.workList(out)
	p.settingsTables(out)
	return out.Flush()
}

func (p *Plan) settingsTables(out page) {
	if !p.work().HasLoops() {
		out.heading("Spanning tree: nothing to change, for no cable is spare.")
		return
	}
	s := p.work().Settings()
	if s.Root == bridging.NoRoot {
		out.heading("Spanning tree: no host is a bridge.")
	} else {
		out.heading("Spanning tree: the root is %s, with priority %d.", p.Network.HostName(s.Root), s.Priorities[s.Root])
	}
	var priorities, costs, blocks, uplinks [][]string
	for _, v := range s.ChangedPriorities() {
		priorities = append(priorities, []string{p.Network.HostName(v), strconv.Itoa(routing.Priority(&s.Before.Network, v)), strconv.Itoa(s.Priorities[v])})
	}
	stated := s.Before.STPCosts()
	for _, link := range s.ChangedCosts() {
		l := s.Before.Links[link]
		costs = append(costs, []string{p.portName(link, l.A), p.portName(link, l.B), fmt.Sprintf("%.0f", stated[link]), fmt.Sprintf("%.0f", s.Costs[link])})
	}
	for _, b := range s.Blocks() {
		row := []string{p.portName(b.Link, b.Host), p.portName(b.Link, b.Peer)}
		if b.Either {
			row = append(row, "(or the far end, as their addresses decide)")
		}
		if !s.After.IsEndHost(b.Host) {
			blocks = append(blocks, row)
		}
	}
	for _, u := range s.Uplinks() {
		uplinks = append(uplinks, []string{p.portName(u.Link, u.Host), p.portName(u.Link, u.Peer)})
	}
	if len(priorities)+len(costs) == 0 {
		out.line("No priority or cost has to change.")
	}
	for _, part := range []struct {
		title  string
		header []string
		rows   [][]string
	}{
		{"Set these priorities:", []string{"bridge", "from", "to"}, priorities},
		{"Set these costs, at both ends:", []string{"port", "far end", "from", "to"}, costs},
		{"Then these ports block:", []string{"port", "far end"}, blocks},
		{"Have each of these end hosts use this link, and its others only if it fails:", []string{"port", "far end"}, uplinks},
	} {
		if part.rows != nil {
			out.line("%s", part.title)
			out.table(tableOf(part.header, part.rows))
		}
	}
}

// portName names what spanning tree takes for one port: for parallel cables, their bond.
func (p *Plan) portName(link, host int) string {
	ports := p.work().Settings().Ports(link, host)
	switch {
	case len(ports) == 1:
		return p.Network.SocketName(network.Socket{Host: host, Port: ports[0]})
	case ports[0] == "":
		return fmt.Sprintf("%s (the bond of %d cables)", p.Network.HostName(host), len(ports))
	}
	return fmt.Sprintf("%s (the bond of %s)", p.Network.HostName(host), strings.Join(ports, ", "))
}

func (p *Plan) widthWarnings() []string {
	const widest = 7
	if !p.Bridged && len(p.Standby) == 0 || p.work().Settings().Width() <= widest {
		return nil
	}
	return []string{fmt.Sprintf("the tree is %d bridges wide, and the default timers of spanning tree are meant for up to %d; --max-hops makes a narrower one",
		p.work().Settings().Width(), widest)}
}

// failurePeak is nil unless the plan is to survive failures, and a link is judged.
func (p *Plan) failurePeak() *float64 {
	if !p.Options.SurviveLinks {
		return nil
	}
	peak, judged := p.work().Settings().FailurePeak(context.Background())
	return when(judged, peak)
}

type settingsJSON struct {
	Root       *string        `json:"root"`
	Width      int            `json:"width"`
	Priorities []priorityJSON `json:"priorities"`
	Costs      []portCostJSON `json:"costs"`
	Blocked    []portJSON     `json:"blocked"`
	Uplinks    []portJSON     `json:"uplinks"`
}

type priorityJSON struct {
	Host     string `json:"host"`
	Priority int    `json:"priority"`
}

type portJSON struct {
	Host string  `json:"host"`
	Peer string  `json:"peer"`
	Port *string `json:"port"`
}

type portCostJSON struct {
	portJSON
	Cost int `json:"cost"`
}

func (p *Plan) settingsJSON() *settingsJSON {
	s, hosts := p.work().Settings(), p.Network.Hosts
	out := &settingsJSON{Width: s.Width(), Priorities: []priorityJSON{}, Costs: []portCostJSON{}, Blocked: []portJSON{}, Uplinks: []portJSON{}}
	if s.Root != bridging.NoRoot {
		out.Root = &hosts[s.Root].Name
	}
	ports := func(link, host, peer int) (list []portJSON) {
		for _, port := range s.Ports(link, host) {
			list = append(list, portJSON{hosts[host].Name, hosts[peer].Name, orNull(port)})
		}
		return list
	}
	for _, v := range s.ChangedPriorities() {
		out.Priorities = append(out.Priorities, priorityJSON{hosts[v].Name, s.Priorities[v]})
	}
	for _, link := range s.ChangedCosts() {
		l := s.Before.Links[link]
		for _, port := range append(ports(link, l.A, l.B), ports(link, l.B, l.A)...) {
			out.Costs = append(out.Costs, portCostJSON{port, int(s.Costs[link])})
		}
	}
	for _, b := range s.Blocks() {
		out.Blocked = append(out.Blocked, ports(b.Link, b.Host, b.Peer)...)
	}
	for _, u := range s.Uplinks() {
		out.Uplinks = append(out.Uplinks, ports(u.Link, u.Host, u.Peer)...)
	}
	return out
}

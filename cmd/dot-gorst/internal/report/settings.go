package report

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
)

// Settings writes what must change for spanning tree to form the plan's tree.
func (p *Plan) Settings(w io.Writer) error {
	out := newTextPage(w)
	p.opening(out)
	p.workList(out)
	p.spanningTree(out)
	p.figures(out)
	return out.Flush()
}

// spanningTree writes the tree that forms once the work is done.
func (p *Plan) spanningTree(out page) {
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
	if s.ChangedPriorities() == nil && s.ChangedCosts() == nil {
		out.line("No priority or cost has to change.")
	}
	ends := func(port bridging.Port) []string { return []string{p.portName(port), p.portName(s.Far(port))} }
	var blocks, uplinks [][]string
	for _, b := range s.Blocks() {
		row := ends(b.Port)
		if b.Either {
			row = append(row, "(or the far end, as their addresses decide)")
		}
		if !s.After.IsEndHost(b.Bridge) {
			blocks = append(blocks, row)
		}
	}
	for _, port := range s.Uplinks() {
		uplinks = append(uplinks, ends(port))
	}
	if blocks != nil {
		out.line("These ports block:")
		out.table(tableOf([]string{"port", "far end"}, blocks))
	}
	if uplinks != nil {
		out.line("Each of these end hosts uses this link, and its others only if it fails:")
		out.table(tableOf([]string{"port", "far end"}, uplinks))
	}
}

// portName names what spanning tree takes for one port: for parallel cables, their bond.
func (p *Plan) portName(port bridging.Port) string {
	r, first := p.Network, port.Sockets[0]
	if len(port.Sockets) == 1 {
		return r.SocketName(first)
	}
	owner, isShared := r.HostName(first.Host), first.Host != port.Sockets[len(port.Sockets)-1].Host
	if isShared {
		owner = "the stack " + r.FactsOf(first.Host).Stack
	}
	var names []string
	for _, s := range port.Sockets {
		if isShared {
			s.Port = r.SocketName(s)
		}
		names = append(names, s.Port)
	}
	if slices.Contains(names, "") {
		return fmt.Sprintf("%s (the bond of %d cables)", owner, len(names))
	}
	return fmt.Sprintf("%s (the bond of %s)", owner, strings.Join(names, ", "))
}

func (p *Plan) widthWarnings() []string {
	const widest = 7
	if !p.Bridged && len(p.Standby) == 0 || p.work().Settings().Width() <= widest {
		return nil
	}
	return []string{fmt.Sprintf("the tree is %d bridges wide, and the default timers of spanning tree are meant for up to %d; "+
		"--max-hops makes a narrower one", p.work().Settings().Width(), widest)}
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
	out := &settingsJSON{Width: s.Width(), Priorities: []priorityJSON{}, Costs: []portCostJSON{},
		Blocked: []portJSON{}, Uplinks: []portJSON{}}
	if s.Root != bridging.NoRoot {
		out.Root = &hosts[s.Root].Name
	}
	ports := func(port bridging.Port) (list []portJSON) {
		for _, socket := range port.Sockets {
			list = append(list, portJSON{hosts[socket.Host].Name, hosts[port.Peer].Name, orNull(socket.Port)})
		}
		return list
	}
	for _, v := range s.ChangedPriorities() {
		out.Priorities = append(out.Priorities, priorityJSON{hosts[v].Name, s.Priorities[v]})
	}
	for _, segment := range s.ChangedCosts() {
		near := s.Port(segment, s.Before.Segments()[segment].A)
		for _, port := range append(ports(near), ports(s.Far(near))...) {
			out.Costs = append(out.Costs, portCostJSON{port, int(s.Costs[segment])})
		}
	}
	for _, b := range s.Blocks() {
		out.Blocked = append(out.Blocked, ports(b.Port)...)
	}
	for _, port := range s.Uplinks() {
		out.Uplinks = append(out.Uplinks, ports(port)...)
	}
	return out
}

package report

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// A System is a kind of switch.
type System string

// The systems that there are commands for.
const (
	Linux System = "linux"
	IOS   System = "ios"
)

// ScriptOptions say which commands to write.
type ScriptOptions struct {
	System System
	VLANs  string // as IOS lists them; empty for all
	Undo   bool   // go back to the file's values
}

// A Script sets spanning tree on every switch.
type Script struct {
	ScriptOptions
	Warnings []string
	text     bytes.Buffer
}

// Write writes the commands.
func (s *Script) Write(w io.Writer) error {
	_, err := w.Write(s.text.Bytes())
	return err
}

// A bridge is a switch with its settings.
type bridge struct {
	name     string
	priority int
	stated   bool         // the file gives that priority
	ports    []bridgePort // towards other switches
}

type bridgePort struct {
	names  []string // several for a bond; one that is unknown is empty
	bonded bool     // on a member of a stack, a bond may have only one name
	peer   string
	cost   float64
	stated bool // the file gives that cost
}

// Commands returns the plan's settings for a system. Its defaults are not
// 802.1D's, so every priority is set, and every port between switches.
func (p *Plan) Commands(o ScriptOptions) (*Script, error) {
	script, settings := &Script{ScriptOptions: o}, p.work().Settings()
	if err := p.checkPortNames(settings); err != nil {
		return nil, err
	}
	if o.Undo {
		settings = bridging.AsToday(p.Network)
	}
	bridges := bridgesOf(settings, o)
	if err := checkOddNames(bridges, o.System); err != nil {
		return nil, err
	}
	script.Warnings = script.warningsOf(bridges)
	p.openScript(script)
	for _, b := range bridges {
		script.command("")
		script.comment("%s", inert(b.name))
		if o.System == IOS {
			script.setIOS(b, p.Network.PathCosts)
		} else {
			script.setLinux(b)
		}
	}
	for _, port := range settings.Uplinks() {
		script.command("")
		script.comment("Have the end host %s use its link to %s, and its others only if that fails.",
			inert(p.Network.HostName(port.Bridge)), inert(p.Network.HostName(port.Peer)))
	}
	return script, nil
}

func (p *Plan) openScript(script *Script) {
	work := p.work()
	switch {
	case script.Undo:
		script.comment("The file's own spanning tree settings, to go back to.")
	case work.IsIdle():
		script.comment("Nothing to change. These commands only restate what the file says, or takes for granted.")
	default:
		script.comment("Spanning tree settings, from the root outward.")
	}
	script.comment("Run each block on its own switch, in this order. Links may pause while the tree forms anew.")
	if cabling.Added(work.InUse()) > 0 || work.Unplugs() {
		script.comment("Cables have to move too: see the plan's work list, and its way back.")
	}
	for _, warning := range slices.Concat(p.heading().Warnings, script.Warnings) {
		script.comment("Warning: %s", inert(warning))
	}
}

// bridgesOf lists the switches that have a link to another, with values in the system's range.
func bridgesOf(s *bridging.Settings, o ScriptOptions) (bridges []bridge) {
	priorities, costs := s.DistinctPriorities(), s.CostsUpTo(routing.MaxShortCost)
	switch {
	case o.System == IOS:
		priorities, costs = s.SteppedPriorities(), s.CostsUpTo(s.Before.MostSTPCost())
	case o.Undo:
		priorities = s.Priorities
	}
	for _, v := range s.Bridges() {
		for _, member := range s.Before.Members(v) {
			b := bridge{name: s.Before.HostName(member), priority: priorities[v],
				stated: s.Before.FactsOf(member).STPPriority != nil}
			for _, segment := range s.Before.SegmentsAt(v) {
				if port := portOf(s, s.Port(segment, v), member); port.names != nil && s.JoinsBridges(segment) {
					port.cost = costs[segment]
					b.ports = append(b.ports, port)
				}
			}
			slices.SortFunc(b.ports, func(x, y bridgePort) int { return network.ComparePorts(x.names[0], y.names[0]) })
			if b.ports != nil {
				bridges = append(bridges, b)
			}
		}
	}
	return bridges
}

// portOf returns the part of a port that is on one host.
func portOf(s *bridging.Settings, port bridging.Port, host int) bridgePort {
	statesCost := func(cable int) bool { return s.Before.Cable(cable).STPCost > 0 }
	own := bridgePort{peer: s.Before.HostName(port.Peer), bonded: len(port.Sockets) > 1}
	own.stated = slices.ContainsFunc(s.Before.Segments()[port.Segment].Cables, statesCost)
	for _, socket := range port.Sockets {
		if socket.Host == host {
			own.names = append(own.names, socket.Port)
		}
	}
	return own
}

// portsWhere lists the ports whose names meet a test.
func portsWhere(bridges []bridge, test func(name string) bool) (list []string) {
	for _, b := range bridges {
		for _, port := range b.ports {
			if i := slices.IndexFunc(port.names, test); i >= 0 {
				list = append(list, fmt.Sprintf("%s towards %s", strings.TrimSuffix(b.name+":"+port.names[i], ":"), port.peer))
			}
		}
	}
	return list
}

// IOS has no quoting, so only a name that looks like an interface's is safe.
var iosInterface = regexp.MustCompile(`^[A-Za-z][\w./:-]*( \d[\d./:]*)?$`)

func somePorts(ports []string) string {
	const shown = 40
	return words.Some(ports[:min(len(ports), shown)], len(ports))
}

// checkPortNames refuses where cables that stay have ports with no name, for the file could say them.
func (p *Plan) checkPortNames(s *bridging.Settings) error {
	var unnamed []string
	for _, c := range p.work().PluggedAtLast() {
		if c.Added || p.Network.IsEndHost(c.A) || p.Network.IsEndHost(c.B) || s.Before.BridgeOf(c.A) == s.Before.BridgeOf(c.B) {
			continue
		}
		for side, socket := range c.Sockets() {
			if socket.Port == "" {
				unnamed = append(unnamed, p.Network.HostName(socket.Host)+" towards "+
					p.Network.HostName(c.Sockets()[1-side].Host))
			}
		}
	}
	if unnamed != nil {
		return fmt.Errorf("commands need the names of the ports of %s; write them as in a:swp1 -- b:swp2", somePorts(unnamed))
	}
	return nil
}

func checkOddNames(bridges []bridge, system System) error {
	isOdd := func(name string) bool {
		return strings.ContainsFunc(name, unicode.IsControl) || system == IOS && name != "" && !iosInterface.MatchString(name)
	}
	if odd := portsWhere(bridges, isOdd); odd != nil {
		return fmt.Errorf("%s has no interface with a name like that of %s; name the ports as the switches do",
			system, somePorts(odd))
	}
	return nil
}

func (s *Script) warningsOf(bridges []bridge) (warnings []string) {
	warn := func(applies bool, text string) {
		if applies {
			warnings = append(warnings, text)
		}
	}
	hasBond := func(b bridge) bool {
		return slices.ContainsFunc(b.ports, func(port bridgePort) bool { return port.bonded })
	}
	unnamed := portsWhere(bridges, func(name string) bool { return name == "" })
	odd := portsWhere(bridges, func(name string) bool { return strings.ContainsAny(name, "/: ") })
	warn(unnamed != nil, "some ports have no name yet, so complete their commands by hand: "+words.List(unnamed))
	warn(s.Undo, "these are the values of the file, and those that a device had may differ; compare with its saved configuration")
	warn(s.Undo && s.System == IOS, "the method of path costs stays as the plan's commands set it; restore it by hand")
	warn(s.System == Linux && odd != nil, "a Linux interface has no slash, colon or blank in its name, "+
		"so check the ports of "+words.List(odd))
	warn(s.System == IOS && s.VLANs == "", "these commands give all VLANs one tree; "+
		"name the VLANs with --vlans to leave the others as they are")
	warn(s.System == IOS && slices.ContainsFunc(bridges, hasBond),
		"the numbers of port-channels are not known: give each the cost that the commands give its members")
	return warnings
}

func (s *Script) command(format string, args ...any) { fmt.Fprintf(&s.text, format+"\n", args...) }

func (s *Script) comment(format string, args ...any) {
	remark := "# "
	if s.System == IOS {
		remark = "! "
	}
	s.command(remark+format, args...)
}

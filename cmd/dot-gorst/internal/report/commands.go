package report

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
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

// A Script sets spanning tree on every switch.
type Script struct {
	Warnings []string
	text     bytes.Buffer
	remark   string // starts a comment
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
	ports    []bridgePort // towards other switches
}

type bridgePort struct {
	names  []string // several for a bond
	peer   string
	cost   float64
	bonded bool // on a member of a stack, a bond may have only one name
}

// Commands returns the plan's settings for a system. Its defaults are not
// 802.1D's, so every priority is set, and every port between switches.
func (p *Plan) Commands(system System) (*Script, error) {
	settings := p.work().Settings()
	// Each range is that of the system's manual.
	script, priorities, costs := &Script{remark: "#"}, settings.DistinctPriorities(), settings.CostsUpTo(math.MaxUint16)
	if system == IOS {
		script.remark, priorities, costs = "!", settings.SteppedPriorities(), settings.CostsUpTo(routing.MaxSTPCost)
	}
	bridges := p.bridges(priorities, costs)
	if err := checkPortNames(bridges, system); err != nil {
		return nil, err
	}
	script.comment("Spanning tree settings, from the root outward. Run each block on its own switch,")
	script.comment("in this order. Links may pause while the tree forms anew.")
	if work := p.work(); cabling.Added(work.InUse()) > 0 || work.Unplugs() {
		script.comment("Then follow the plan's work list, for cables have to move too.")
	}
	for _, b := range bridges {
		script.command("")
		script.comment("%s", inert(b.name))
		if system == IOS {
			script.setIOS(b)
		} else {
			script.setLinux(b)
		}
	}
	for _, u := range settings.Uplinks() {
		script.command("")
		script.comment("Have the end host %s use its link to %s, and its others only if that fails.", inert(p.Network.HostName(u.Bridge)), inert(p.Network.HostName(u.Peer)))
	}
	script.warn(bridges, system)
	return script, nil
}

func (p *Plan) bridges(priorities []int, costs []float64) (bridges []bridge) {
	s := p.work().Settings()
	for _, v := range s.Bridges() {
		for _, member := range s.Before.Members(v) {
			b := bridge{name: p.Network.HostName(member), priority: priorities[v]}
			for _, segment := range s.Before.SegmentsAt(v) {
				port := s.Port(segment, v)
				own := bridgePort{peer: p.Network.HostName(port.Peer), cost: costs[segment], bonded: len(port.Sockets) > 1}
				for _, socket := range port.Sockets {
					if socket.Host == member {
						own.names = append(own.names, socket.Port)
					}
				}
				if own.names != nil && s.JoinsBridges(segment) {
					b.ports = append(b.ports, own)
				}
			}
			slices.SortFunc(b.ports, func(x, y bridgePort) int { return network.ComparePorts(x.names[0], y.names[0]) })
			if b.ports != nil { // a lone switch has no loop to break
				bridges = append(bridges, b)
			}
		}
	}
	return bridges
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

func checkPortNames(bridges []bridge, system System) error {
	const shown = 40
	some := func(ports []string) string { return words.Some(ports[:min(len(ports), shown)], len(ports)) }
	if unnamed := portsWhere(bridges, func(name string) bool { return name == "" }); unnamed != nil {
		return fmt.Errorf("commands need the names of the ports of %s; write them as in a:swp1 -- b:swp2, and for a new cable in the plan's DOT, which you then plan with --max-new-links 0",
			some(unnamed))
	}
	isOdd := func(name string) bool {
		return strings.ContainsFunc(name, unicode.IsControl) || system == IOS && !iosInterface.MatchString(name)
	}
	if odd := portsWhere(bridges, isOdd); odd != nil {
		return fmt.Errorf("%s has no interface with a name like that of %s; name the ports as the switches do", system, some(odd))
	}
	return nil
}

func (s *Script) warn(bridges []bridge, system System) {
	if odd := portsWhere(bridges, func(name string) bool { return strings.ContainsAny(name, "/: ") }); odd != nil && system == Linux {
		s.Warnings = append(s.Warnings, "a Linux interface has no slash, colon or blank in its name, so check the ports of "+words.List(odd))
	}
	hasBond := func(b bridge) bool {
		return slices.ContainsFunc(b.ports, func(port bridgePort) bool { return port.bonded })
	}
	if system == IOS && slices.ContainsFunc(bridges, hasBond) {
		s.Warnings = append(s.Warnings, "the numbers of port-channels are not known: give each the cost that the commands give its members")
	}
}

func (s *Script) command(format string, args ...any) { fmt.Fprintf(&s.text, format+"\n", args...) }

func (s *Script) comment(format string, args ...any) { s.command(s.remark+" "+format, args...) }

// inert makes a name safe in a comment: on one line, quoted for a shell that takes
// no comments when pasted into, and without the ? at which IOS stops to give help.
func inert(name string) string {
	return words.ShellWord(strings.ReplaceAll(OneLine(name), "?", `\x3f`))
}

func inertList(names []string) string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = inert(name)
	}
	return strings.Join(list, ", ")
}

// setLinux finds the bridge, and any bond, as the master of a port.
func (s *Script) setLinux(b bridge) {
	const masterIf = `$(ip -d -o link show dev %s | sed -n 's|.* master \([^ ]*\).*%s_slave.*|\1|p')`
	for i, port := range b.ports {
		if port.bonded {
			s.comment("%s: a bond gets the cost, or else each of its ports", inertList(port.names))
		}
		for j, name := range port.names {
			device := words.ShellWord(name)
			if port.bonded {
				s.command("bond="+masterIf, device, "bond")
				device = "${bond:-" + device + "}"
			}
			if i+j == 0 {
				s.command("bridge="+masterIf, device, "bridge")
				s.command(`ip link set dev "${bridge:-br0}" type bridge stp_state 1 priority %d`, b.priority)
			}
			s.command("bridge link set dev %s cost %.0f", device, port.cost)
		}
	}
}

func (s *Script) setIOS(b bridge) {
	s.command("configure terminal")
	s.command("spanning-tree pathcost method long")
	s.command("spanning-tree vlan 1-4094 priority %d", b.priority)
	for _, port := range b.ports {
		if port.bonded {
			s.comment("%s are one bonded link: set this cost on their port-channel too", inertList(port.names))
		}
		for _, name := range port.names {
			s.command("interface %s\n spanning-tree cost %.0f\n exit", name, port.cost)
		}
	}
	s.command("end")
}

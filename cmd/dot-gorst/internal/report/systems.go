package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dot-gorst/dot-gorst/internal/helper/words"
	"github.com/dot-gorst/dot-gorst/network"
)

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
	hasPriority := false
	setPriority := func() {
		s.command(`ip link set dev "${bridge:-br0}" type bridge stp_state 1 priority %d`, b.priority)
		hasPriority = true
	}
	for _, port := range b.ports {
		if port.bonded {
			s.comment("%s: their bond gets the cost, or each of them if they are in none", inertList(port.names))
		}
		for _, name := range port.names {
			if name == "" {
				s.toComplete(port, fmt.Sprintf("bridge link set dev PORT cost %.0f", port.cost))
				continue
			}
			device := words.ShellWord(name)
			if port.bonded {
				s.command("bond="+masterIf, device, "bond")
				device = "${bond:-" + device + "}"
			}
			if !hasPriority {
				s.command("bridge="+masterIf, device, "bridge")
				setPriority()
			}
			s.command("bridge link set dev %s cost %.0f", device, port.cost)
		}
	}
	if !hasPriority {
		s.command("bridge=br0")
		setPriority()
	}
}

func (s *Script) setIOS(b bridge, method network.PathCosts) {
	priority, cost := "spanning-tree vlan "+cmp.Or(s.VLANs, "1-4094")+" priority", "spanning-tree cost"
	if s.VLANs != "" {
		cost = "spanning-tree vlan " + s.VLANs + " cost"
	}
	// The way back to a value that the file does not state is the device's default.
	set := func(setting string, value float64, stated bool) string {
		if s.Undo && !stated {
			return "no " + setting
		}
		return fmt.Sprintf("%s %.0f", setting, value)
	}
	s.command("configure terminal")
	if !s.Undo {
		s.command("spanning-tree pathcost method %s", cmp.Or(method, network.LongCosts))
	}
	s.command("%s", set(priority, float64(b.priority), b.stated))
	for _, port := range b.ports {
		if port.bonded {
			s.comment("%s: a bond, so give its port-channel this cost too", inertList(port.names))
		}
		for _, name := range port.names {
			if name == "" {
				s.toComplete(port, "interface PORT", " "+set(cost, port.cost, port.stated), " exit")
			} else {
				s.command("interface %s\n %s\n exit", name, set(cost, port.cost, port.stated))
			}
		}
	}
	s.command("end")
}

// toComplete writes the commands for a port with no name as remarks, so that the rest can be run as it is.
func (s *Script) toComplete(port bridgePort, commands ...string) {
	s.comment("To do: put the name of the port towards %s for PORT, and run this.", inert(port.peer))
	for _, command := range commands {
		s.comment("  %s", command)
	}
}

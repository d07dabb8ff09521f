package bridging

import (
	"cmp"
	"slices"

	"github.com/dot-gorst/dot-gorst/internal/physical/routing"
	"github.com/dot-gorst/dot-gorst/network"
)

// ChangedPriorities lists the hosts whose priority differs from the network's.
func (s *Settings) ChangedPriorities() (hosts []int) {
	for v, priority := range s.Priorities {
		if priority != routing.Priority(&s.Before.Network, v) {
			hosts = append(hosts, v)
		}
	}
	return hosts
}

// ChangedCosts lists the segments whose cost differs from the network's.
func (s *Settings) ChangedCosts() (segments []int) {
	for i, cost := range s.Costs {
		if cost != s.stated[i] && s.JoinsBridges(i) {
			segments = append(segments, i)
		}
	}
	return segments
}

// A Port is one end of a segment: one socket, or those of a bond.
type Port struct {
	Segment      int
	Bridge, Peer int
	Sockets      []network.Socket // of a stack, they may be on several members
}

// Port returns a segment's end at one of its bridges.
func (s *Settings) Port(segment, bridge int) Port {
	port := Port{Segment: segment, Bridge: bridge, Peer: s.segments[segment].Peer(bridge)}
	for _, cable := range s.segments[segment].Cables {
		port.Sockets = append(port.Sockets, s.Before.CableFrom(bridge, cable).Sockets()[0])
	}
	slices.SortFunc(port.Sockets, func(a, b network.Socket) int {
		return cmp.Or(a.Host-b.Host, network.ComparePorts(a.Port, b.Port))
	})
	return port
}

// Far returns the other end of a port's segment.
func (s *Settings) Far(p Port) Port { return s.Port(p.Segment, p.Peer) }

// A Block is a port that carries nothing until another fails.
type Block struct {
	Port
	Either bool // the two bridges' addresses decide which of them blocks
}

// Blocks lists the segments that are not the tree's, each at the end that blocks or stands by.
func (s *Settings) Blocks() (blocks []Block) {
	spanning := s.After.Spanning()
	for i, segment := range s.segments {
		if host := spanning.CableBlockedAt[segment.Cables[0]]; host >= 0 {
			_, certain := routing.CompareBridges(&s.After.Network, segment.A, segment.B)
			level := s.JoinsBridges(i) && spanning.RootCost[segment.A] == spanning.RootCost[segment.B]
			blocks = append(blocks, Block{s.Port(i, s.After.BridgeOf(host)), level && !certain})
		}
	}
	return blocks
}

// Uplinks lists, for each end host that has a choice, the port that it is to use.
func (s *Settings) Uplinks() (uplinks []Port) {
	for v := range s.Before.Hosts {
		segments := s.Before.SegmentsAt(v)
		if len(segments) < 2 || !s.Before.IsEndHost(v) {
			continue
		}
		if i := slices.IndexFunc(segments, func(segment int) bool { return s.inTree[segment] }); i >= 0 {
			uplinks = append(uplinks, s.Port(segments[i], v))
		}
	}
	return uplinks
}

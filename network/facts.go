package network

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// CableFacts is what is known of a cable beside its two hosts. The zero value
// knows nothing.
type CableFacts struct {
	// APort and BPort name its ports at the link's A and B.
	APort, BPort string
	// Keep means that a plan must have this very cable. An entry of Network.Keep for
	// its link may stand for it, but need not be there.
	Keep bool

	Rate       float64 // in bit/s, in each direction unless BackRate is set; 0 if unknown
	HalfDuplex bool    // both directions share the rate
	Metric     float64 // its routing cost; 0 means 1
	// BackRate and BackMetric hold from B to A, where that differs from A to B. Each is 0 if it does not.
	BackRate, BackMetric float64
	// Bond says whether the cable is bonded with those parallel to it. If it is nil,
	// it is bonded with those of the same rate.
	Bond *bool
	// Price is what a candidate costs to build; nil if it is unknown.
	Price *float64
	// Added marks a cable that a plan has added, and whose price an audit therefore counts.
	Added bool

	Length *float64 // in metres
	Delay  *float64 // in seconds
	Groups []string // shared-risk groups, whose members fail together

	STPCost int // at both ends; 0 for the default of its link's rate
	// Blocked means that the cable is seen to carry nothing today. Under either routing,
	// traffic then takes it only where there is no other way.
	Blocked bool
	Standby bool // an end host uses it only when its other links are down
}

// A Cable is one physical connection.
type Cable struct {
	Link
	CableFacts
}

// Reversed returns the same cable as seen from its other end.
func (c Cable) Reversed() Cable {
	c.A, c.B, c.APort, c.BPort = c.B, c.A, c.BPort, c.APort
	if c.BackRate != 0 {
		c.Rate, c.BackRate = c.BackRate, c.Rate
	}
	if c.BackMetric != 0 {
		c.Metric, c.BackMetric = c.BackMetric, cmp.Or(c.Metric, 1)
	}
	return c
}

// Sockets returns the cable's two ends.
func (c Cable) Sockets() [2]Socket { return [2]Socket{{c.A, c.APort}, {c.B, c.BPort}} }

// A Socket is a port of a host. Port is empty if it has no name.
type Socket struct {
	Host int
	Port string
}

// ComparePorts orders the names of ports as a switch does: swp2 before swp10.
func ComparePorts(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }

// compare puts first the parallel cable that a plan would rather use.
func (f *CableFacts) compare(g *CableFacts) int {
	rank := func(later bool) int {
		if later {
			return 1
		}
		return 0
	}
	figure := func(x *float64) float64 { return *cmp.Or(x, new(math.Inf(1))) }
	return cmp.Or(
		rank(!f.Keep)-rank(!g.Keep),
		cmp.Compare(g.Rate, f.Rate),
		cmp.Compare(cmp.Or(g.BackRate, g.Rate), cmp.Or(f.BackRate, f.Rate)),
		rank(f.Standby)-rank(g.Standby),
		cmp.Compare(cmp.Or(f.Metric, 1), cmp.Or(g.Metric, 1)),
		cmp.Compare(f.BackMetric, g.BackMetric),
		rank(f.Bond != nil && !*f.Bond)-rank(g.Bond != nil && !*g.Bond),
		cmp.Compare(figure(f.Length), figure(g.Length)),
		cmp.Compare(figure(f.Delay), figure(g.Delay)),
		cmp.Compare(figure(f.Price), figure(g.Price)),
		ComparePorts(f.APort, g.APort),
		ComparePorts(f.BPort, g.BPort),
		slices.Compare(f.Groups, g.Groups),
	)
}

// HostFacts is what is known of a host beside its limit. The zero value knows
// nothing.
type HostFacts struct {
	Label string // what people call it, if its name does not tell
	Site  string // a host with no site is its own
	Role  string // no role is one more role
	Place *Place
	// Stack names the stack or MLAG pair that the host is a member of, if any.
	Stack string

	// Speeds lists its ports by speed. If it is empty, they have the speeds of
	// today's cables. Any further port counts as the slowest.
	Speeds []PortGroup
	// SpeedsAssumed means that nobody stated the Speeds, so that they neither cap a
	// candidate's rate nor allow a faster cable in place of today's.
	SpeedsAssumed bool
	// HeldPorts names the ports of cables that are not part of the network.
	HeldPorts []string
	// LimitAssumed means that nobody stated Host.Limit, so that a limit of 1
	// does not make it an end host.
	LimitAssumed bool
	// NoTransitByRole means that Host.NoTransit follows from Role alone.
	NoTransitByRole bool

	Groups      []string // shared-risk groups
	STPPriority *int     // nil for 802.1D's default
	MAC         string   // twelve hexadecimal digits in lower case, or empty
}

// A PortGroup is so many ports of one speed, in bit/s.
type PortGroup struct {
	Count int
	Speed float64
}

// A Place is a latitude and a longitude, in degrees.
type Place struct{ Lat, Lon float64 }

// Cable returns cable i of Cables with its facts.
func (n *Network) Cable(i int) Cable {
	if n.CableFacts == nil || n.CableFacts[i] == nil {
		return Cable{Link: n.Cables[i]}
	}
	return Cable{n.Cables[i], *n.CableFacts[i]}
}

// FactsOf returns what is known of a host.
func (n *Network) FactsOf(host int) HostFacts {
	if n.HostFacts == nil || n.HostFacts[host] == nil {
		return HostFacts{}
	}
	return *n.HostFacts[host]
}

// IsEndHost reports whether a host forwards nothing or states one port. Such a
// host is no bridge, and nobody expects it to outlive its only cable.
func (n *Network) IsEndHost(host int) bool {
	h := n.Hosts[host]
	return h.NoTransit || h.Limit == 1 && !n.FactsOf(host).LimitAssumed
}

// LinkName returns "a -- b".
func (n *Network) LinkName(l Link) string { return n.HostName(l.A) + " -- " + n.HostName(l.B) }

// HostName returns the name of a host for people, with any label in brackets.
func (n *Network) HostName(host int) string { return n.SocketName(Socket{Host: host}) }

// SocketName is HostName with host:port, if the port has a name.
func (n *Network) SocketName(s Socket) string {
	name := n.Hosts[s.Host].Name
	if s.Port != "" {
		name += ":" + s.Port
	}
	if n.HostFacts != nil && n.HostFacts[s.Host] != nil && n.HostFacts[s.Host].Label != "" {
		name += " (" + n.HostFacts[s.Host].Label + ")"
	}
	return name
}

// CableName returns "a:p1 -- b:p2", with the ports that have names.
func (n *Network) CableName(c Cable) string {
	ends := c.Sockets()
	return n.SocketName(ends[0]) + " -- " + n.SocketName(ends[1])
}

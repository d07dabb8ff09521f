package planner

import (
	"github.com/dot-gorst/dot-gorst/internal/physical/bridging"
)

// A Cable is one cable between two hosts, which are given by name.
type Cable struct {
	A, B         string   // in the tree, A is the parent
	APort, BPort string   // empty if the port has no name
	Rate         float64  // in its faster direction; 0 if unknown
	Added        bool     // it has to be plugged
	Price        *float64 // of a new cable; nil if it is not known, or the cable is one of today's
}

// Cabling is a plan as cables. One that must move to another port is both added and
// among those to unplug.
type Cabling struct {
	// Active follows the plan's links in order. A link has several cables if they are
	// kept, or if its load needs them.
	Active  []Cable
	Standby []Cable // they carry nothing until another fails
	Spare   []Cable // today's that the plan does without; they may stay if they are blocked
	Unplug  []Cable // today's that must come out
}

// Cabling returns the cables that the plan uses, and what becomes of the rest of today's.
func (r *Result) Cabling() (c Cabling) {
	work := r.Work()
	for _, cable := range work.Plan {
		c.Active = append(c.Active, named(work, cable))
	}
	for _, cable := range work.Standby {
		c.Standby = append(c.Standby, named(work, cable))
	}
	for _, cable := range work.Removed {
		if cable.Spare {
			c.Spare = append(c.Spare, named(work, cable))
		} else {
			c.Unplug = append(c.Unplug, named(work, cable))
		}
	}
	return c
}

// SpanningTree holds the settings under which the switches form exactly a plan's tree, with
// its standby and spare cables plugged. It lists only what differs from the network, and
// gives hosts by name.
type SpanningTree struct {
	Root       string // empty if no host is a bridge
	Priorities []BridgePriority
	Costs      []PathCost
	Blocked    []BlockedLink
}

// A BridgePriority is a priority to set on a switch.
type BridgePriority struct {
	Host     string
	Priority int
}

// A PathCost is a cost to set at both ends of a link. A bond is one port.
type PathCost struct {
	A, B string
	Cost int
}

// A BlockedLink carries nothing until another link fails. Host's port blocks, unless it is an
// end host, which runs no spanning tree and must be set to leave the link idle.
type BlockedLink struct {
	Host, Peer string
	EitherEnd  bool // the two bridges' addresses decide which of them blocks
}

// SpanningTree returns the settings that the plan needs.
func (r *Result) SpanningTree() (tree SpanningTree) {
	s, hosts := r.Work().Settings(), r.Network.Hosts
	if s.Root != bridging.NoRoot {
		tree.Root = hosts[s.Root].Name
	}
	for _, v := range s.ChangedPriorities() {
		tree.Priorities = append(tree.Priorities, BridgePriority{hosts[v].Name, s.Priorities[v]})
	}
	for _, i := range s.ChangedCosts() {
		segment := s.Before.Segments()[i]
		tree.Costs = append(tree.Costs, PathCost{hosts[segment.A].Name, hosts[segment.B].Name, int(s.Costs[i])})
	}
	for _, b := range s.Blocks() {
		tree.Blocked = append(tree.Blocked, BlockedLink{hosts[b.Bridge].Name, hosts[b.Peer].Name, b.Either})
	}
	return tree
}

package dotio

import (
	"github.com/dot-gorst/dot-gorst/internal/physical/cabling"
	"github.com/dot-gorst/dot-gorst/planner"
)

// A Cable is a cable of a plan, or one of today's that the plan does without.
type Cable struct {
	A, B  int     // by rank; in a plan A is the parent
	Load  float64 // its share of its link's
	Rate  float64 // 0 if unknown
	Added bool    // it has to be plugged
	// Spare is set on a removed cable that is in nobody's way: it may stay
	// plugged, if it is blocked.
	Spare bool

	aPort, bPort string
}

// APort returns the name of the port at A, or "".
func (c *Cable) APort() string { return c.aPort }

// BPort returns the name of the port at B, or "".
func (c *Cable) BPort() string { return c.bPort }

// Cabling is a plan as work on cables. A cable that must move to another port is
// both removed and added.
type Cabling struct {
	// Plan follows the plan's links in order. A link has one cable, unless
	// several are kept or its load needs them.
	Plan []Cable
	// Standby cables carry nothing until another fails.
	Standby []Cable
	Removed []Cable
	// Unnamed lists the hosts that name their ports, but have no freed one for
	// a new cable.
	Unnamed []int
}

// Degrees counts the ports that the plan uses on each of its hosts, by rank.
func (c *Cabling) Degrees(hosts int) []int {
	degrees := make([]int, hosts)
	for _, cables := range [][]Cable{c.Plan, c.Standby} {
		for i := range cables {
			degrees[cables[i].A]++
			degrees[cables[i].B]++
		}
	}
	return degrees
}

// Cabling works out which of today's cables a plan of this document keeps,
// which it needs out of the way, and which ports its new cables take.
func (d *Document) Cabling(plan *planner.Result) *Cabling {
	work := plan.Work()
	c := &Cabling{Plan: exported(work.Plan), Standby: exported(work.Standby), Removed: exported(work.Removed),
		Unnamed: work.Unnamed}
	for i, load := range loadShares(plan, work) {
		c.Plan[i].Load = load
	}
	return c
}

func exported(cables []cabling.Cable) []Cable {
	out := make([]Cable, len(cables))
	for i, c := range cables {
		out[i] = Cable{A: c.A, B: c.B, Rate: c.Rate, Added: c.Added, Spare: c.Spare, aPort: c.Port(0), bPort: c.Port(1)}
	}
	return out
}
